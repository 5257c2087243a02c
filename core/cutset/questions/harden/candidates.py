"""Links that could be built."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import frozen
from cutset.errors import InputError
from cutset.network import Network, Origin, column_names
from cutset.network.positions import placed
from cutset.problem.amounts import parse_option

_HEADER = "source,target,cost"

Row = tuple[str, Any, Any, Mapping[str, Any]]  # its place, two ends, and its other columns


class Candidate(NamedTuple):
    """`cost` is that of building it, None for never. `data` holds its attributes."""

    tail: int
    head: int
    key: Any
    cost: Fraction | None
    data: dict[str, Any]


def read_candidates(
    network: Network, candidates: Any, edge_cost: str | None, defend_cost: str | None
) -> list[Candidate]:
    """Each needs its `edge_cost`, if given. Without its `defend_cost` it cannot be defended."""
    links = []
    for place, source, target, columns in _rows(candidates):
        with placed(place):
            tail, head = network.position(source), network.position(target)
            if tail == head:
                raise InputError(f"the link would join {source!r} to itself; name two nodes")
            data = {}
            for name, default in ((defend_cost, "inf"), (edge_cost, None)):
                if name is not None:
                    data[name] = _cell(columns, name, default)
                    parse_option(f"{name!r} of the new link", data[name])
            cost = parse_option("'cost'", _cell(columns, "cost", 1))
        links.append(Candidate(tail, head, _cell(columns, "id", None), cost, data))
    return links


def with_links(network: Network, links: Sequence[Candidate]) -> Network:
    """The network with these links after its own."""
    if not links:
        return network
    blanks, origin = [None] * len(links), network.edge_origin
    spelt = {name.strip().casefold(): name for name in links[0].data}
    data = {
        name: (*column, *(link.data.get(spelt.get(name.casefold(), "")) for link in links))
        for name, column in network.edge_data.items()
    }
    if origin is not None and origin.rows is not None:
        origin = Origin(origin.place, (*origin.rows, *blanks))
    ids, reverse_ids = network.edge_ids, network.reverse_ids
    return replace(
        network,
        tails=frozen(np.append(network.tails, [link.tail for link in links]).astype(np.int32)),
        heads=frozen(np.append(network.heads, [link.head for link in links]).astype(np.int32)),
        edge_data=MappingProxyType(data),
        edge_ids=None if ids is None else (*ids, *(link.key for link in links)),
        reverse_ids=None if reverse_ids is None else (*reverse_ids, *blanks),
        edge_origin=origin,
    )


def _cell(columns: Mapping[str, Any], name: str, default: Any) -> Any:
    found = column_names.find(list(columns), name)
    return default if found is None else list(columns.values())[found]


def _rows(candidates: Any) -> Iterator[Row]:
    if isinstance(candidates, str | os.PathLike):
        yield from _table_rows(candidates)
        return
    if isinstance(candidates, Mapping):
        candidates = [
            (*ends, cost) if isinstance(ends, tuple) else ends for ends, cost in candidates.items()
        ]
    for number, link in enumerate(candidates if isinstance(candidates, Iterable) else [None]):
        place = f"candidates[{number}]"
        if not isinstance(link, tuple | list) or len(link) not in (2, 3):
            raise InputError(f"{place} is not a link; write (u, v) or (u, v, cost), or give a path")
        rest = link[2] if len(link) == 3 else {}
        yield place, link[0], link[1], rest if isinstance(rest, Mapping) else {"cost": rest}


def _table_rows(path: Any) -> Iterator[Row]:
    from cutset.tables.headers import edge_header_test, required
    from cutset.tables.named_columns import places_of, read_named_columns
    from cutset.tables.numbers import with_points

    table, columns = read_named_columns(path, edge_header_test(None, None), _HEADER)
    names = [list(columns)[at] for at in column_names.usual_ends(list(columns)) or ()]
    sources, targets = (required(table, columns.pop(name), name) for name in names)
    numbers = {name: column for name, column in columns.items() if name.casefold() != "id"}
    with_points(table, numbers, None, "write it without thousands marks")
    for at, place in enumerate(places_of(table)):
        yield place, sources[at], targets[at], {name: cells[at] for name, cells in columns.items()}
