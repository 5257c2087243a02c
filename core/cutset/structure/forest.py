"""Roots a forest without recursion."""

from cutset.graph import Graph
from cutset.kernels import Indices, kernel


@kernel(allocates=False)
def search_forest(
    graph: Graph, order: Indices, parent: Indices, link: Indices, stack: Indices
) -> int:
    """Search from each leaf not yet reached; return the number of searches.

    A component without a leaf has a cycle, and makes the answer -1.
    """
    reached = trees = 0
    for root in range(graph.n):
        if parent[root] >= 0 or graph.start[root + 1] - graph.start[root] > 1:
            continue
        trees += 1
        stack[0] = root
        top = 1
        while top:
            top -= 1
            v = stack[top]
            order[reached] = v
            reached += 1
            for i in range(graph.start[v], graph.start[v + 1]):
                u = graph.neighbor[i]
                if parent[u] < 0 and u != root:
                    parent[u], link[u] = v, graph.edge[i]
                    stack[top] = u
                    top += 1
    return trees if reached == graph.n else -1
