"""Routes along trees of roughly shortest paths: from their root, or between all their nodes."""

from typing import NamedTuple

from cutset import Graph
from cutset.kernels import Floats, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inner, int64

FULL = 1 << 16  # the length of a node that is surely removed; no route is this long
BUCKETS = 256  # distances are told apart only this finely
TAKEN = -2  # in `seen`, for a node that a tree of the forest holds


class Scratch(NamedTuple):
    """By node: the last root that reached it, and its place in that root's tree and queue."""

    seen: Integers
    parent: Integers
    distance: Integers
    behind: Integers
    order: Integers
    below: Floats
    head: Integers
    tail: Integers


@entry
def route(
    graph: Graph,
    weight: Floats,
    length: Integers,
    roots: Integers,
    reach: int,
    load: Floats,
    scratch: Scratch,
    stop: StopFlag,
) -> tuple[float, int]:
    """Route half of each pair of a root and one of its `reach` nearest nodes, if it is short.

    Adds to each node's `load` the pairs whose routes hold it. Returns the pairs routed, and how
    many roots had more nodes within reach. A root may come only once for each `scratch.seen`.
    """
    parent, order, below = scratch.parent, scratch.order, scratch.below
    routed, cut_short = 0.0, 0
    for root in roots:
        if length[root] >= FULL or stopped(stop):
            continue
        size, is_cut_short = _grow(graph, weight, length, root, reach, int64(FULL), scratch)
        cut_short += is_cut_short
        below[root] = 0.0
        for i in range(size - 1, 0, -1):
            below[parent[order[i]]] += below[order[i]]
            load[order[i]] += below[order[i]] * weight[root] / 2
        load[root] += below[root] * weight[root] / 2
        routed += below[root] * weight[root] / 2
    return routed, cut_short


@entry
def route_in_forest(
    graph: Graph,
    weight: Floats,
    length: Integers,
    roots: Integers,
    reach: int,
    radius: int,
    load: Floats,
    scratch: Scratch,
) -> float:
    """Grow a tree from each root that is still free, and route all pairs within each.

    Adds to `load` as `route` does, and returns the pairs routed.
    """
    parent, order, below = scratch.parent, scratch.order, scratch.below
    routed = 0.0
    for root in roots:
        if length[root] >= radius or scratch.seen[root] == TAKEN:
            continue
        size, _ = _grow(graph, weight, length, root, reach, radius, scratch)
        whole = 0.0
        for i in range(size):
            whole += weight[order[i]]
        for i in range(size - 1, -1, -1):
            v = order[i]
            scratch.seen[v] = TAKEN
            load[v] += below[v] * (whole - below[v])
            if i:  # the pairs that meet at the parent, each counted as its later subtree joins
                meeting = below[v] * below[parent[v]]
                load[parent[v]] += meeting
                routed += meeting
                below[parent[v]] += below[v]
    return routed


@inner
def _grow(
    graph: Graph,
    weight: Floats,
    length: Integers,
    root: int,
    reach: int,
    radius: int,
    scratch: Scratch,
) -> tuple[int, bool]:
    """Put the root and its `reach` nearest nodes within the radius into `scratch.order`.

    Returns how many they are, and whether there were more.
    """
    seen, parent, distance, behind, order, below, head, tail = scratch
    head[:] = -1
    seen[root], distance[root], order[0], size = root, length[root], root, 0
    u, bucket = root, 0
    while u >= 0 and size <= reach:
        order[size], below[u] = u, weight[u]
        size += 1
        for arc in range(graph.start[u], graph.start[u + 1]):
            v = int64(graph.neighbor[arc])
            if seen[v] == root or seen[v] == TAKEN:
                continue
            seen[v], parent[v], distance[v] = root, u, distance[u] + length[v]
            if distance[v] < radius:
                slot = distance[v] * BUCKETS // FULL
                if head[slot] < 0:
                    head[slot] = v
                else:
                    behind[tail[slot]] = v
                tail[slot], behind[v] = v, -1
        while bucket < BUCKETS - 1 and head[bucket] < 0:
            bucket += 1
        u = head[bucket]
        if u >= 0:
            head[bucket] = behind[u]
    return size, u >= 0
