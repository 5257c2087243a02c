"""From the ids that a user names to positions."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from cutset.arrays import Integers
from cutset.errors import InputError
from cutset.network import Network


def id_list(ids: Any) -> Sequence[Hashable]:
    """One id or many, as many. A tuple stays one, since only the network knows if it is an id."""
    if isinstance(ids, tuple):
        return ids
    return [ids] if isinstance(ids, str) or not isinstance(ids, Iterable) else list(ids)


def node_positions(network: Network, nodes: Iterable[Hashable]) -> Integers:
    listed = id_list(nodes)
    if isinstance(listed, tuple) and listed in network.ids:
        listed = [listed]
    return np.unique(np.array([network.position(node) for node in listed], np.int64))


def edge_positions(network: Network, edges: Iterable[Sequence[Hashable]]) -> Integers:
    """Find ``(u, v)`` or ``(u, v, key)``. Each mention without a key takes one parallel edge."""
    graph = network.graph
    taken: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for edge in sorted(map(_edge, edges), key=len, reverse=True):
        u, v = network.position(edge[0]), network.position(edge[1])
        around = slice(graph.start[u], graph.start[u + 1])
        between = graph.edge[around][graph.neighbor[around] == v].tolist()
        used = taken[frozenset((u, v))]
        matching = [
            e
            for rank, e in enumerate(between)
            if len(edge) == 2
            or str(edge[2]) == str(rank if network.edge_ids is None else network.edge_ids[e])
        ]
        free = [e for e in matching if e not in used]
        if not matching:
            raise InputError(f"there is no edge {edge!r} in {network.name or 'the network'}")
        used.extend(free[:1])
    return np.array(sorted(e for used in taken.values() for e in used), np.int64)


def _edge(edge: object) -> tuple[Hashable, ...]:
    ends = tuple(edge) if isinstance(edge, Iterable) else ()
    if len(ends) not in (2, 3):
        raise InputError(f"{edge!r} is not an edge; give a list of (u, v) or (u, v, key)")
    return ends
