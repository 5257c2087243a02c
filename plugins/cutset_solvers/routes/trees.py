"""Routes along trees of roughly shortest paths, from the nodes near a root to all the others."""

from typing import NamedTuple

from cutset import Graph
from cutset.kernels import Floats, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inner, int64

FULL = 1 << 16  # the length of a node that is surely removed; no route from a root is this long
BUCKETS = 256  # distances are told apart only this finely


class Scratch(NamedTuple):
    """By node: the last root that reached it, and its place in that root's tree and queue.

    `below` has the weight of each node's subtree, and `owned` the part that belongs to the root.
    """

    seen: Integers
    parent: Integers
    distance: Integers
    behind: Integers
    order: Integers
    below: Floats
    owned: Floats
    head: Integers
    tail: Integers


@entry
def share_out(
    graph: Graph, length: Integers, roots: Integers, owner: Integers, scratch: Scratch
) -> None:
    """Make the nearest root the `owner` of each node that one reaches. Roots own themselves."""
    size, _ = _grow(graph, length, roots, int64(graph.n), scratch)
    for v in scratch.order[:size]:
        owner[v] = owner[scratch.parent[v]]
    for v in range(graph.n):
        scratch.seen[v] = -1


@entry
def route(
    graph: Graph,
    weight: Floats,
    length: Integers,
    roots: Integers,
    owner: Integers,
    reach: int,
    load: Floats,
    scratch: Scratch,
    stop: StopFlag,
) -> tuple[float, int]:
    """Among each root's `reach` nearest nodes, route half of each pair with one that it owns.

    Adds to each node's `load` the pairs whose routes hold it. Returns the pairs routed, and how
    many roots had more nodes within reach. A root may come only once for each `scratch.seen`.
    """
    parent, order, below, owned = scratch.parent, scratch.order, scratch.below, scratch.owned
    routed, cut_short = 0.0, 0
    for turn, root in enumerate(roots):
        if stopped(stop):
            break
        size, is_cut_short = _grow(graph, length, roots[turn : turn + 1], reach, scratch)
        cut_short += is_cut_short
        whole = own = 0.0
        for v in order[:size]:
            below[v], owned[v] = weight[v], weight[v] * (owner[v] == root)
            whole, own = whole + below[v], own + owned[v]
        for i in range(size - 1, 0, -1):
            v = order[i]
            up = parent[v]
            # Pairs leave the subtree, or meet at the parent, which counts them as subtrees join.
            load[v] += (owned[v] * (whole - below[v]) + below[v] * (own - owned[v])) / 2
            meeting = (owned[v] * below[up] + below[v] * owned[up]) / 2
            load[up], routed = load[up] + meeting, routed + meeting
            below[up], owned[up] = below[up] + below[v], owned[up] + owned[v]
    return routed, cut_short


@inner
def _grow(
    graph: Graph, length: Integers, roots: Integers, reach: int, scratch: Scratch
) -> tuple[int, bool]:
    """Put the nearest nodes to the roots into `scratch.order`: one, and up to `reach` more.

    Returns how many they are, and whether there were more.
    """
    seen, parent, distance, behind, order, _, _, head, _ = scratch
    head[:] = -1
    for v in roots:
        seen[v], parent[v], distance[v] = roots[0], v, length[v]
        _enqueue(scratch, v)
    size = bucket = 0
    while True:
        while bucket < BUCKETS - 1 and head[bucket] < 0:
            bucket += 1
        u = head[bucket]
        if u < 0 or size > reach:
            return size, u >= 0
        head[bucket], order[size] = behind[u], u
        size += 1
        for arc in range(graph.start[u], graph.start[u + 1]):
            v = int64(graph.neighbor[arc])
            if seen[v] != seen[u]:
                seen[v], parent[v], distance[v] = seen[u], u, distance[u] + length[v]
                _enqueue(scratch, v)


@inner
def _enqueue(scratch: Scratch, v: int) -> None:
    if scratch.distance[v] < FULL:
        slot = scratch.distance[v] * BUCKETS // FULL
        if scratch.head[slot] < 0:
            scratch.head[slot] = v
        else:
            scratch.behind[scratch.tail[slot]] = v
        scratch.tail[slot], scratch.behind[v] = v, -1
