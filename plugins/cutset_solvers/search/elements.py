"""Nodes and links as one list of things to remove, and the limits on them."""

from typing import NamedTuple

import numpy as np

from cutset import Graph, Problem
from cutset.kernels import Flags, Floats, Integers
from cutset_solvers._shared.limits import COST, EDGE_COST, NODE_COST, UNLIMITED, limits_of, usage_of


class Elements(NamedTuple):
    """Element ``v`` is a node, and element ``graph.n + e`` is an edge of `graph`.

    ``usage[element, i]`` counts against ``limits[i]``. Floats hold these integers exactly.
    """

    graph: Graph
    of_edge: Integers
    removable: Flags
    usage: Floats
    limits: Floats

    def split(self, removed: Flags) -> tuple[Integers, Integers]:
        """The problem's nodes and edges, for a set of elements."""
        return np.flatnonzero(removed[: self.graph.n]), np.flatnonzero(removed[self.of_edge])

    def gather(self, nodes: Integers, edges: Integers) -> Flags:
        """The elements that these nodes and edges remove whole."""
        removed = np.ones(len(self.removable), bool)
        removed[: self.graph.n] = False
        removed[np.delete(self.of_edge, edges)] = False
        removed[nodes] = True
        return removed & self.removable


def list_elements(problem: Problem) -> Elements:
    """Parallel edges make one element, unless an exact number of edges must go."""
    if problem.maximize:
        graph, of_edge = problem.graph, np.arange(len(problem.edge_cost))
        edge_cost, edge_count, removable = problem.edge_cost, 1, problem.edge_removable
    else:
        graph, of_edge, edge_cost, edge_count, removable = problem.links  # type: ignore[assignment]
    cost = np.concatenate([problem.node_cost, edge_cost])
    count = np.ones_like(cost)
    count[graph.n :] = edge_count
    most = limits_of(problem)
    binding = most < UNLIMITED
    binding[COST] = int(most[NODE_COST]) + int(most[EDGE_COST]) > problem.budget
    usage = usage_of(problem, cost, np.arange(len(cost)) < graph.n, count)
    removable = np.concatenate([problem.node_removable, removable]) & (usage <= most).all(axis=1)
    amounts, limits = usage[:, binding].astype(float, order="C"), most[binding].astype(float)
    return Elements(graph, of_edge.astype(np.int64) + graph.n, removable, amounts, limits)
