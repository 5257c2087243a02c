"""The binary columns that every model starts with: one for each element that may go."""

import numpy as np

from cutset import Problem
from cutset.graph import Flags, Floats, Integers
from cutset_solvers._shared.limits import UNLIMITED, limits_of, usage_of
from cutset_solvers.ip.builder import ABSENT, Builder

_LARGEST_CLIQUE = 32  # checking one takes the square of its size


class Removals:
    """Columns ``0 .. count-1``: first `nodes`, then `edges`.

    Attributes
    ----------
    of_node, of_edge
        The column of each element, or ABSENT.
    degree
        For each column, the edges that go with its element.
    costs, limits
        The budgets, in exact integers: ``costs @ x <= limits``.
    """

    def __init__(self, problem: Problem, *, reduce: bool = True) -> None:
        nodes = problem.node_removable & (problem.node_cost <= problem.budget)
        if reduce:
            nodes &= ~_dispensable(problem)
        self.nodes = np.flatnonzero(nodes)
        self.edges = np.flatnonzero(problem.edge_removable & (problem.edge_cost <= problem.budget))
        self.count = len(self.nodes) + len(self.edges)
        self.of_node = np.full(len(nodes), ABSENT)
        self.of_edge = np.full(len(problem.edge_cost), ABSENT)
        self.of_node[self.nodes] = np.arange(len(self.nodes))
        self.of_edge[self.edges] = np.arange(len(self.nodes), self.count)
        self.degree = np.append(np.diff(problem.graph.start)[self.nodes], np.ones_like(self.edges))

        cost = np.concatenate([problem.node_cost[self.nodes], problem.edge_cost[self.edges]])
        is_node = np.arange(self.count) < len(self.nodes)
        limits, usage = limits_of(problem), usage_of(problem, cost, is_node, np.ones_like(cost))
        self.costs, self.limits = usage.T[limits < UNLIMITED], limits[limits < UNLIMITED]
        self._exactly = problem.maximize

    def add_to(self, builder: Builder, resolution: int) -> None:
        """Add the columns and the budgets, rounded down to about `resolution` steps.

        Rounding down never shuts out an affordable set.
        """
        columns = builder.columns(self.count, integer=True)
        for costs, limit in zip(self.costs, self.limits.tolist(), strict=True):
            step = 1 if self._exactly else limit // resolution + 1
            steps = np.minimum(costs, limit + step) // step
            least = limit if self._exactly else -np.inf
            builder.sums(1, (0, columns, steps), lower=least, upper=limit // step)

    def affords(self, chosen: Flags) -> bool:
        return bool(np.all(self.costs @ chosen <= self.limits))

    def elements(self, chosen: Flags) -> tuple[Integers, Integers]:
        return self.nodes[chosen[: len(self.nodes)]], self.edges[chosen[len(self.nodes) :]]

    def values(self, nodes: Integers, edges: Integers) -> Floats:
        """A set as column values, less any element that has no column."""
        values = np.zeros(self.count + 1)
        values[self.of_node[nodes]] = values[self.of_edge[edges]] = 1
        return values[:-1]


def is_monotone_pairs(problem: Problem) -> bool:
    """Whether the aim is fewer pairs, by a set of any shape, and no removal ever adds a pair."""
    plain = problem.shape == "any" and problem.min_hops == 1 and not problem.maximize
    return plain and problem.objective == "pairs"


def _dispensable(problem: Problem) -> Flags:
    """Nodes that some optimal set spares: no two adjacent, each with a clique for neighbours.

    Any neighbour that is no dearer and no lighter can go in such a node's place, and once all of
    them are gone the node is isolated.
    """
    graph, cost, weight = problem.links.graph, problem.node_cost, problem.weight
    spared = np.zeros(graph.n, bool)
    if not is_monotone_pairs(problem) or problem.remove != "nodes" or problem.demands is not None:
        return spared
    degree = np.diff(graph.start)
    v, u = np.repeat(np.arange(graph.n), degree), graph.neighbor
    stands_in = problem.node_removable[u] & (cost[u] <= cost[v]) & (weight[u] >= weight[v])
    hopeful = problem.node_removable & (degree <= _LARGEST_CLIQUE)
    hopeful[v[~stands_in | (degree[u] < degree[v])]] = False
    around = [set(each.tolist()) for each in np.split(u, graph.start[1:-1])]
    for node in np.flatnonzero(hopeful).tolist():
        clique = around[node]
        spared[node] = all(not spared[w] and len(clique - around[w]) == 1 for w in clique)
    return spared
