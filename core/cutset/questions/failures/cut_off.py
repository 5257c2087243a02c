"""Who a failure cuts off.

Where the objective has sources, the remaining nodes that no source reaches any longer, along the
open directions. Otherwise, those parted from the largest piece left of their part of the network.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from cutset.arrays import Flags, Integers
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem
from cutset.problem.evaluator import Remains
from cutset.structure.cut_nodes import Forest, grow

Runs = list[tuple[int, int]]  # stretches of the forest's order


class CutOff:
    """Answers for one element in the time that its edges take. More elements take a recount, and
    so does any where a link is closed in one direction."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._has_sources = problem, OBJECTIVES[problem.objective].has_sources

    def by(self, nodes: tuple[int, ...], edges: tuple[int, ...]) -> list[Integers]:
        """The nodes' positions, in stretches that cost nothing until they are read."""
        if len(nodes) + len(edges) != 1 or not self._is_two_way:
            return [Remains(self._problem, nodes, edges).cut_off_from(self._whole)]
        if not self._splits[nodes[0] if nodes else self._problem.graph.n + edges[0]]:
            return []
        pieces, fed = self._pieces(nodes, edges), self._sources_before
        if not self._has_sources:
            pieces.remove(max(pieces, key=lambda runs: sum(end - start for start, end in runs)))
        elif fed[pieces[0][-1][1]] == fed[pieces[0][0][0]]:
            return []
        else:
            pieces = [runs for runs in pieces if all(fed[start] == fed[end] for start, end in runs)]
        return [self._order[start:end] for runs in pieces for start, end in runs]

    def _pieces(self, nodes: tuple[int, ...], edges: tuple[int, ...]) -> list[Runs]:
        """What is left of the element's part. First the rest, whose runs span the whole part."""
        forest, graph = self._forest, self._problem.graph
        if nodes:
            at = int(forest.rank[nodes[0]])
            missing, loose, child = [(at, at + 1)], [], at + 1
            while child < at + forest.size[nodes[0]]:
                end = child + int(forest.size[forest.order[child]])
                loose += [(child, end)] * bool(forest.low[forest.order[child]] >= at)
                child = end
        else:
            at = int(max(forest.rank[end[edges[0]]] for end in (graph.tails, graph.heads)))
            missing, loose = [], [(at, at + int(forest.size[forest.order[at]]))]
        first = int(self._root_at[at])
        last = first + int(forest.size[forest.order[first]])
        holes = [(first, first), *missing, *loose, (last, last)]
        return [[(left[1], right[0]) for left, right in pairwise(holes)], *([run] for run in loose)]

    @cached_property
    def _is_two_way(self) -> bool:
        return bool(self._problem.capacity.all() and self._problem.reverse_capacity.all())

    @cached_property
    def _whole(self) -> Remains:
        return Remains(self._problem, (), ())

    @cached_property
    def _forest(self) -> Forest:
        graph = self._problem.graph
        forest = Forest.blank(graph.n)
        grow(graph, np.zeros(graph.n + len(graph.tails), bool), np.arange(graph.n), forest)
        return forest

    @cached_property
    def _order(self) -> Integers:
        return self._forest.order.astype(np.int64)

    @cached_property
    def _root_at(self) -> Integers:
        """For each place in the order, that of its root."""
        is_root = self._forest.parent[self._order] < 0
        return np.maximum.accumulate(np.arange(len(is_root)) * is_root)

    @cached_property
    def _sources_before(self) -> Integers:
        gives = self._problem.is_source & (self._problem.source_limit > 0)
        return np.append(0, np.cumsum(gives[self._order]))

    @cached_property
    def _splits(self) -> Flags:
        """The elements that may cut someone off."""
        forest, problem = self._forest, self._problem
        hung = np.flatnonzero(forest.parent >= 0)
        splits = np.append(problem.is_source, np.zeros(len(problem.edge_cost), bool))
        splits[forest.parent[hung][forest.low[hung] >= forest.rank[forest.parent[hung]]]] = True
        splits[problem.graph.n + forest.via[hung][forest.low[hung] == forest.rank[hung]]] = True
        return splits
