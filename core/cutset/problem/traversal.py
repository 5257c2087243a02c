"""Kernels that walk what remains of a graph."""

import numpy as np

from cutset.graph import Graph
from cutset.kernels import Flags, Indices, Integers, kernel


def pieces_without(graph: Graph, edge_gone: Flags) -> Indices:
    """Each node's component once these edges are gone."""
    piece = np.empty(graph.n, np.int32)
    label_pieces(graph, np.zeros(graph.n, bool), edge_gone, piece)
    return piece


@kernel(allocates=False)
def label_pieces(graph: Graph, node_gone: Flags, edge_gone: Flags, piece: Indices) -> int:
    """Number the components in `piece`, with -1 for removed nodes; return how many there are."""
    # Union-find over the edge list reads memory in order, which a graph search does not.
    for v in range(graph.n):
        piece[v] = v
    for e in range(len(graph.tails)):
        u, w = graph.tails[e], graph.heads[e]
        if edge_gone[e] or node_gone[u] or node_gone[w]:
            continue
        while piece[u] != piece[w]:  # Rem's splicing: every pointer leads to a lower node
            if piece[u] < piece[w]:
                u, w = w, u
            above = piece[u]
            piece[u] = piece[w]
            u = above
    count = 0
    for v in range(graph.n):
        if node_gone[v]:
            piece[v] = -1
        elif piece[v] == v:
            piece[v] = count
            count += 1
        else:
            piece[v] = piece[piece[v]]
    return count


@kernel(allocates=False)
def reach(
    graph: Graph, blocked: Flags, edge_gone: Flags, source: int, hops: int, queue: Integers
) -> int:
    """Fill `queue` with the nodes within `hops` of the source, marking them in `blocked`."""
    queue[0], blocked[source] = source, True
    head, tail = 0, 1
    for _ in range(hops):
        level_end = tail
        while head < level_end:
            v = queue[head]
            head += 1
            for i in range(graph.start[v], graph.start[v + 1]):
                u = graph.neighbor[i]
                if not (blocked[u] or edge_gone[graph.edge[i]]):
                    queue[tail], blocked[u] = u, True
                    tail += 1
        if head == tail:
            break
    return tail


@kernel(allocates=False)
def weigh_nearby(
    graph: Graph,
    gone: tuple[Flags, Flags],
    hops: int,
    wanted: Flags,
    weight: Integers,
    out: Integers,
    queue: Integers,
) -> None:
    """For each `wanted` node that remains, the weight of the later nodes within `hops` of it."""
    node_gone, edge_gone = gone
    for v in range(graph.n):
        if wanted[v] and not node_gone[v]:
            for i in range(reach(graph, node_gone, edge_gone, v, hops, queue)):
                node_gone[queue[i]] = False
                if queue[i] > v:
                    out[v] += weight[queue[i]]


@kernel(allocates=False)
def mark_nearby(
    graph: Graph,
    gone: tuple[Flags, Flags],
    hops: int,
    pairs: tuple[Indices, Indices],
    near: Flags,
    queue: Integers,
) -> None:
    """Clear `near` for the connected pairs, sorted by first node, that are over `hops` apart."""
    node_gone, edge_gone = gone
    first, second = pairs
    pair = 0
    while pair < len(first):
        v = first[pair] + 0
        reached = 0 if node_gone[v] else reach(graph, node_gone, edge_gone, v, hops, queue)
        while pair < len(first) and first[pair] == v:
            near[pair] &= node_gone[second[pair]]
            pair += 1
        for i in range(reached):
            node_gone[queue[i]] = False
