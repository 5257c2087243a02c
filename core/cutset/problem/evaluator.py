"""The core's own count of any set's value. It shares no code with a solver."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutset.arrays import Flags, Indices, Integers, frozen
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import Number
from cutset.problem.traversal import label_pieces, mark_nearby, weigh_nearby

if TYPE_CHECKING:
    from cutset.problem import Problem
    from cutset.problem.delivery import Shortfall
    from cutset.problem.demands import Demands


class Remains:
    """The pieces left by a removal.

    Values are in the problem's integer units. With `unrounded`, they are floats in the user's
    units, counted from those weights or demands.
    """

    def __init__(
        self,
        problem: "Problem",
        nodes: ArrayLike,
        edges: ArrayLike,
        unrounded: NDArray[Any] | None = None,
    ) -> None:
        graph = problem.graph
        self.problem = problem
        self.chosen = np.asarray(nodes, np.int64), np.asarray(edges, np.int64)
        self.weight: NDArray[Any] = problem.weight
        self.demand: NDArray[Any] | None = problem.demands.amount if problem.demands else None
        if unrounded is not None and problem.demands:
            self.demand = unrounded
        elif unrounded is not None:
            self.weight = unrounded
        self.node_gone = np.zeros(graph.n, bool)
        self.edge_gone = np.zeros(len(graph.tails), bool)
        self.node_gone[self.chosen[0]] = self.edge_gone[self.chosen[1]] = True
        if problem.groups is not None:
            taken = problem.groups.taken(self.chosen[1])
            self.node_gone[taken[taken < graph.n]] = True
            self.edge_gone[taken[taken >= graph.n] - graph.n] = True

    @cached_property
    def _labelled(self) -> tuple[Indices, int]:
        piece = np.empty(self.problem.graph.n, np.int32)
        return piece, label_pieces(self.problem.graph, self.node_gone, self.edge_gone, piece)

    @property
    def piece(self) -> Indices:
        """Each node's piece, or -1 if it is removed."""
        return self._labelled[0]

    @property
    def count(self) -> int:
        return self._labelled[1]

    @cached_property
    def piece_weight(self) -> NDArray[Any]:
        totals = np.zeros(self.count + 1, self.weight.dtype)  # removed nodes land in the last slot
        np.add.at(totals, self.piece, self.weight)
        return totals[:-1]

    @cached_property
    def supplied(self) -> Flags:
        """For each piece, whether it holds a source."""
        supplied = np.zeros(self.count + 1, bool)
        supplied[self.piece[self.problem.is_source]] = True
        return supplied[:-1]

    @cached_property
    def reached(self) -> Flags:
        """For each node, whether a path leads to it from a source, along the open directions."""
        problem, graph = self.problem, self.problem.graph
        if problem.by_connection:
            return np.append(self.supplied, False)[self.piece]
        from cutset.problem.routing import mark_reached

        is_lost = self.edge_gone | self.node_gone[graph.tails] | self.node_gone[graph.heads]
        is_open = np.column_stack([problem.capacity, problem.reverse_capacity]) > 0
        is_open[is_lost] = False
        reached = problem.is_source & (problem.source_limit > 0) & ~self.node_gone
        mark_reached(graph, is_open.ravel(), reached, np.empty(graph.n, np.int32))
        return reached

    @cached_property
    def shortfall(self) -> "Shortfall":
        """Under ``delivery``: the load of remaining nodes that cannot be served, and where."""
        from cutset.problem.delivery import intact_flow

        return intact_flow(self.problem).shortfall(self.node_gone, self.edge_gone)

    @cached_property
    def shortage(self) -> tuple[Integers, Integers]:
        """The nodes of the `shortfall` and its full edges; none under another objective."""
        if self.problem.objective != "delivery":
            return np.empty(0, np.int64), np.empty(0, np.int64)
        return frozen(np.flatnonzero(self.shortfall.is_short)), self.shortfall.bottleneck

    def cut_off_from(self, before: "Remains") -> Integers:
        """The remaining nodes that lost their sources, or else the largest piece of their part."""
        if OBJECTIVES[self.problem.objective].has_sources:
            return np.flatnonzero(before.reached & ~self.reached & ~self.node_gone)
        left = np.flatnonzero(self.piece >= 0)
        piece, part = self.piece[left], before.piece[left]
        # Each piece's size, with its number to settle ties.
        key = (np.bincount(piece) * self.count - np.arange(self.count))[piece]
        largest = np.zeros(before.count, np.int64)
        np.maximum.at(largest, part, key)
        lost: Integers = left[key < largest[part]]
        return lost

    def value(self) -> Number:
        problem = self.problem
        match problem.objective:
            case "pairs" if problem.demands is not None and self.demand is not None:
                counts = self._demands_within(problem.demands, problem.max_hops)
                if problem.min_hops > 1:
                    counts &= ~self._demands_within(problem.demands, problem.min_hops - 1)
                return _item(self.demand[counts].sum())
            case "pairs":
                return self._pairs_in_range() if problem.has_hop_range else self._pairs()
            case "largest":
                return _item(self.piece_weight.max(initial=0))
            case "components":
                return self.count
            case "delivery":
                return _item(self.weight[~self.node_gone].sum()) - self.shortfall.amount
            case "supply" if problem.has_one_way:
                return _item(self.weight[self.reached].sum())
            case "supply":
                return _item(self.piece_weight[self.supplied].sum())
        raise NotImplementedError(f"the evaluator cannot count {problem.objective!r}")

    def _demands_within(self, demands: "Demands", hops: int | None) -> Flags:
        graph, gone = self.problem.graph, self.node_gone
        near: Flags = self.piece[demands.first] == self.piece[demands.second]
        near &= ~gone[demands.first]
        if hops is not None:
            masks, queue = (gone.copy(), self.edge_gone), np.empty(graph.n, np.int64)
            mark_nearby(graph, masks, hops, (demands.first, demands.second), near, queue)
        return near

    def _pairs_in_range(self) -> Number:
        """The near pairs are subtracted, which in floats would leave only their rounding error. So
        that is done for a part of the weights' digits at a time, whose sums are exact."""
        problem, rest = self.problem, self.weight * ~self.node_gone
        partners = np.zeros_like(rest)
        while rest.any():
            part = rest
            if rest.dtype.kind == "f" and problem.min_hops > 1:
                part = rest - rest % (2 * np.spacing(rest.sum()))
            weights = self._later_within(part, problem.max_hops)
            if problem.min_hops > 1:
                weights -= self._later_within(part, problem.min_hops - 1)
            partners, rest = partners + weights, rest - part
        return _item((partners * self.weight).sum())

    def _later_within(self, weight: NDArray[Any], hops: int | None) -> NDArray[Any]:
        """For each node that remains, the weight of the later nodes within this distance."""
        graph, later = self.problem.graph, np.zeros_like(weight)
        if hops is None:
            order = np.argsort(self.piece, kind="stable")
            piece, so_far = self.piece[order], np.cumsum(weight[order])
            later[order] = so_far[np.searchsorted(piece, piece, "right") - 1] - so_far
        else:
            masks, queue = (self.node_gone.copy(), self.edge_gone), np.empty(graph.n, np.int64)
            weigh_nearby(graph, masks, hops, self.weight > 0, weight, later, queue)
        return later

    def _pairs(self) -> Number:
        gone = self.node_gone
        if self.weight.dtype.kind == "f":  # node by node, so that a lone node counts exactly 0
            piece, weight = self.piece[~gone], self.weight[~gone]
            others = self.piece_weight[piece] - weight
            dominates = weight > 2 * others  # so the subtraction may have lost the others' digits
            others[dominates] = np.bincount(piece, weight * ~dominates)[piece[dominates]]
            return _item(others @ weight) / 2
        kept = self.weight[~gone]
        twice = _item(self.piece_weight @ self.piece_weight - kept @ kept)
        return twice // 2


def _item(scalar: Any) -> Number:
    number: Number = scalar.item()
    return number
