"""Several tables of edges as one network, such as lines and transformers."""

from collections.abc import Hashable, Mapping
from itertools import chain
from types import MappingProxyType
from typing import Any

import numpy as np

from cutset.arrays import frozen
from cutset.errors import InputError
from cutset.network import Column, Network, Origin
from cutset.network.numbering import look_alikes
from cutset.network.ways import ways_of


def united(parts: Mapping[str, Network], name: str) -> Network:
    """One network of the `parts`, by table name. Nodes with equal ids are one node.

    The edge attribute ``table`` tells where each edge came from. Where two tables use one edge
    id, all ids read like ``lines:7``.
    """
    networks = list(parts.values())
    ids = tuple(dict.fromkeys(chain.from_iterable(each.ids for each in networks)))
    position = {node: at for at, node in enumerate(ids)}
    moved = [np.array([position[node] for node in each.ids], np.int32) for each in networks]
    notes = [f"{table}: {note}" for table, each in parts.items() for note in each.notes]
    notes += [note for note in look_alikes(ids) if not any(note in each for each in notes)]

    node_data: dict[str, list[Any]] = {}
    for each, places in zip(networks, moved, strict=True):
        for key, column in each.node_data.items():
            whole = node_data.setdefault(key, [None] * len(ids))
            for at, value in zip(places.tolist(), column, strict=True):
                whole[at] = value if whole[at] is None else whole[at]

    def joined(columns: list[Column | None]) -> tuple[Any, ...]:
        sized = zip(columns, networks, strict=True)
        return tuple(chain(*([None] * of.edge_count if it is None else it for it, of in sized)))

    keys = dict.fromkeys(key for each in networks for key in each.edge_data)
    edge_data = {key: joined([each.edge_data.get(key) for each in networks]) for key in keys}
    reverse_data = {
        key: joined([each.reverse_data.get(key, each.edge_data.get(key)) for each in networks])
        for key in dict.fromkeys(key for each in networks for key in each.reverse_data)
    }
    ways = np.concatenate(list(map(ways_of, networks)))
    units = sorted({each.unit for each in networks} - {""})
    if len(units) > 1:
        raise InputError(
            f"{name}: the parts are in {' and '.join(units)}; convert them to one unit"
        )
    tables = joined([[table] * each.edge_count for table, each in parts.items()])
    edge_data["edge_table" if "table" in edge_data else "table"] = tables
    edge_ids = joined([each.edge_ids for each in networks])
    reverse_ids = joined([each.reverse_ids for each in networks])
    if _shared(tables, edge_ids):
        edge_ids, reverse_ids = _prefixed(tables, edge_ids), _prefixed(tables, reverse_ids)
        example = next(filter(None, edge_ids))
        notes.append(f"the tables share edge ids, so these read like {example!r}")
    origins = [each.edge_origin or Origin(each.name) for each in networks]
    ends = [np.stack([to[of.tails], to[of.heads]]) for to, of in zip(moved, networks, strict=True)]
    tails, heads = np.hstack(ends)
    return Network(
        ids=ids,
        tails=frozen(tails.copy()),
        heads=frozen(heads.copy()),
        node_data=MappingProxyType({key: tuple(column) for key, column in node_data.items()}),
        edge_data=MappingProxyType(edge_data),
        edge_ids=_completed(tables, edge_ids),
        reverse_ids=reverse_ids if any(each is not None for each in reverse_ids) else None,
        name=name,
        notes=tuple(notes),
        edge_origin=Origin(
            " or ".join(each.place for each in origins), joined([each.rows for each in origins])
        ),
        _edge_doubt=next(filter(None, (each._edge_doubt for each in networks)), ""),
        _lacks_open_ties=any(each._lacks_open_ties for each in networks),
        unit="".join(units),
        ways=frozen(ways) if ways.any() else None,
        reverse_data=MappingProxyType(reverse_data),
        _direction_doubt=next(filter(None, (each._direction_doubt for each in networks)), ""),
    )


def _shared(tables: Column, edge_ids: Column) -> bool:
    owners: dict[str, str] = {}
    named = zip(tables, edge_ids, strict=True)
    return any(owners.setdefault(str(id), table) != table for table, id in named if id is not None)


def _prefixed(tables: Column, edge_ids: Column) -> tuple[Hashable, ...]:
    named = zip(tables, edge_ids, strict=True)
    return tuple(None if id is None else f"{table}:{id}" for table, id in named)


def _completed(tables: Column, edge_ids: Column) -> Column | None:
    """If any table has ids, the edges of the others need some too: their table and place in it."""
    if all(id is None for id in edge_ids):
        return None
    first: dict[str, int] = {}
    return tuple(
        f"{table}:#{at - first.setdefault(table, at) + 1}" if id is None else id
        for at, (table, id) in enumerate(zip(tables, edge_ids, strict=True))
    )
