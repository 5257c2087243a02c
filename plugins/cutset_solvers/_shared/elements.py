"""For solvers that number nodes and then links in one range of *elements*, as `Arcs` does."""

import numpy as np

from cutset import Problem, Run
from cutset.graph import Graph
from cutset.kernels import Flags, Indices, Integers
from cutset_solvers._shared.kernels import entry


def offer_elements(problem: Problem, run: Run, elements: Integers) -> int:
    n = problem.graph.n
    return run.offer(elements[elements < n], problem.links.edges(elements[elements >= n] - n))


def nodes_at(graph: Graph, element: int) -> Indices:
    """A node's neighbours, or a link's ends."""
    if element < graph.n:
        return graph.neighbor[graph.start[element] : graph.start[element + 1]]
    return np.array([graph.tails[element - graph.n], graph.heads[element - graph.n]])


def pieces_without(problem: Problem, gone: Flags) -> tuple[Indices, Integers]:
    """The roots and totals of `weigh_pieces`."""
    root, total = np.empty(problem.graph.n, np.int32), np.empty(problem.graph.n, np.int64)
    weigh_pieces(problem.links.graph, gone, problem.weight, root, total)
    return root, total


@entry
def weigh_pieces(
    graph: Graph, gone: Flags, weight: Integers, root: Indices, total: Integers
) -> None:
    """Give each node the first node of its piece as its `root`, and each root the piece's `total`.

    `gone` has the nodes and then the links. A removed node is its own root, with a total of 0.
    """
    n = graph.n
    for v in range(n):
        root[v], total[v] = v, 0
    for link in range(len(graph.tails)):
        u, v = graph.tails[link], graph.heads[link]
        if not (gone[n + link] or gone[u] or gone[v]):
            while root[u] != root[v]:  # Rem's union: each pointer leads to an earlier node
                if root[u] < root[v]:
                    u, v = v, u
                root[u], u = root[v], root[u]
    for v in range(n):
        root[v] = root[root[v]]
        total[root[v]] += 0 if gone[v] else weight[v]
