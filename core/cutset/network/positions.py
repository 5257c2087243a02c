"""From the ids that a user names to positions."""

import csv
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from cutset.arrays import Integers
from cutset.errors import InputError
from cutset.network import Network


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Start the message of any `InputError` with the row or flag that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


class EdgeFinder:
    """Finds edges by id, by ``(u, v)`` or ``(u, v, key)``, or by that as a row of CSV."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def has_id(self, name: object) -> bool:
        return str(name) in self._by_id

    def ends(self, name: object) -> tuple[Hashable, ...]:
        """``(u, v)``, or ``(u, v, key)`` where the name has a key."""
        if not isinstance(name, str) and isinstance(name, Iterable):
            return _edge(name)
        network, named = self._network, self._by_id.get(str(name), [])
        if len(named) == 1 and network.edge_ids is not None:
            return *network.edge_name(named[0])[:2], network.edge_ids[named[0]]
        ends = tuple(
            next(csv.reader([" ".join(str(name).splitlines())], skipinitialspace=True), ())
        )
        if len(ends) in (2, 3):
            return ends
        if named or not self._by_id:
            fault = "is the id of several edges" if named else "is not an edge's id"
            raise InputError(f"{name!r} {fault}; name its ends, as in U,V")
        raise InputError.unknown("edge", name, self._by_id, network.name)

    def all_named(self, name: object) -> list[int]:
        """The edge's position. Two ends with no key name all the edges between them."""
        return _between(self._network, self.ends(name))

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        named: defaultdict[str, list[int]] = defaultdict(list)
        for ids in (self._network.edge_ids, self._network.reverse_ids):
            for edge, key in enumerate(() if ids is None else ids):
                if key is not None and edge not in named[str(key)]:
                    named[str(key)].append(edge)
        return named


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
    taken: set[int] = set()
    for edge in sorted(map(_edge, edges), key=len, reverse=True):
        taken.update([e for e in _between(network, edge) if e not in taken][:1])
    return np.array(sorted(taken), np.int64)


def _between(network: Network, edge: tuple[Hashable, ...]) -> list[int]:
    graph = network.graph
    u, v = network.position(edge[0]), network.position(edge[1])
    around = slice(graph.start[u], graph.start[u + 1])
    matching = [
        e
        for rank, e in enumerate(graph.edge[around][graph.neighbor[around] == v].tolist())
        if len(edge) == 2
        or str(edge[2]) == str(rank if network.edge_ids is None else network.edge_ids[e])
    ]
    if not matching:
        raise InputError(f"there is no edge {edge!r} in {network.name or 'the network'}")
    return matching


def _edge(edge: object) -> tuple[Hashable, ...]:
    ends = tuple(edge) if isinstance(edge, Iterable) else ()
    if len(ends) not in (2, 3):
        raise InputError(f"{edge!r} is not an edge; give a list of (u, v) or (u, v, key)")
    return ends
