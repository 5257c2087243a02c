"""The kernel that indexes edges by node."""

from cutset.kernels import Indices, Integers, kernel


@kernel(allocates=False)
def fill_adjacency(
    tails: Indices, heads: Indices, cursor: Integers, neighbor: Indices, edge: Indices
) -> None:
    """Counting sort of both ends of each edge; `cursor` starts at each node's first slot."""
    for e in range(len(tails)):
        u, v = tails[e], heads[e]
        neighbor[cursor[u]], edge[cursor[u]] = v, e
        cursor[u] += 1
        neighbor[cursor[v]], edge[cursor[v]] = u, e
        cursor[v] += 1
