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
from cutset.network import Network, Origin, column_names, roles
from cutset.network.positions import placed
from cutset.problem.amounts import parse_option
from cutset.problem.columns import Columns, columns_of
from cutset.problem.options import Options
from cutset.tables.headers import edge_header_test, places_of, read_named_columns, required
from cutset.tables.numbers import with_points
from cutset.words import counted

_HEADER = "source,target,cost"

Row = tuple[str, Any, Any, Mapping[str, Any]]  # its place, two ends, and its other columns


class Candidate(NamedTuple):
    """A link with its `cost` of building and of `defence`, None for never, and its attributes."""

    tail: int
    head: int
    key: Any
    cost: Fraction | None
    defence: Fraction | None
    data: dict[str, Any]


def read_candidates(
    network: Network,
    candidates: Any,
    options: Options,
    defend_cost: str | None,
    notes: list[str],
) -> list[Candidate]:
    """Each needs its cost of removal, if edges have one. Without its `defend_cost` it cannot be
    defended, and without a capacity it has no limit."""
    columns = columns_of(network, options)
    edge_cost = options.get("edge_cost") if options.get("remove") in ("edges", "both") else None
    unit = network.unit or roles.unit_in(columns.node_weight or "")
    links, carrying = [], _carrying(options, columns)
    for place, source, target, cells in _rows(candidates, notes):
        with placed(place):
            tail, head = network.position(source), network.position(target)
            if tail == head:
                raise InputError(f"the link would join {source!r} to itself; name two nodes")
            row, data, defence = _Cells(cells, notes), {}, None
            key = row.named("id", None)
            for name, default in ((edge_cost, None), (defend_cost, "inf")):
                if name is not None:
                    cell = row.named(name, default)
                    defence = parse_option(f"{name!r} of the new link", cell)
                    if attribute := roles.column_named(name, network.edge_data):
                        data[attribute] = cell
            for role, attribute in carrying.items():
                data[attribute] = row.carried(role, attribute, unit)
            cost = row.cost()
        notes += roles.unused_notes(row.unused, "the candidates")
        links.append(Candidate(tail, head, key, cost, defence, data))
    if "capacity" in carrying:
        unrated = sum(link.data[carrying["capacity"]] is None for link in links)
        notes += [f"no capacity for {counted(unrated, 'new link')}: taken as unlimited"][:unrated]
    notes[:] = dict.fromkeys(notes)
    return links


def with_links(network: Network, links: Sequence[Candidate]) -> Network:
    """The network with these links after its own."""
    if not links:
        return network
    blanks, origin = [None] * len(links), network.edge_origin
    stated = (name for link in links for name, cell in link.data.items() if cell is not None)
    columns = dict.fromkeys(stated, (None,) * network.edge_count) | dict(network.edge_data)
    data = {
        name: (*column, *(link.data.get(name) for link in links))
        for name, column in columns.items()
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


def _carrying(options: Options, columns: Columns) -> dict[roles.Role, str]:
    """The attributes that say what a link carries under these options, by their roles."""
    carrying: dict[roles.Role, str] = {}
    if options.get("objective") == "delivery":
        capacity = carrying["capacity"] = columns.capacity or "capacity"
        carrying["reverse_capacity"] = columns.reverse_capacity or f"reverse_{capacity}"
    if columns.one_way or (carrying and "one_way" not in options):
        carrying["one_way"] = columns.one_way or "one_way"
    return carrying


class _Cells:
    """One candidate's cells, and the columns that are still `unused`."""

    def __init__(self, cells: Mapping[str, Any], notes: list[str]) -> None:
        self._cells, self._notes, self.unused = cells, notes, list(cells)

    def named(self, name: str, default: Any) -> Any:
        column = roles.column_named(name, self._cells)
        return default if column is None else self._take(column)

    def cost(self) -> Fraction | None:
        """One column may give the cost of building and another cost too, if it is so named."""
        column = roles.column_for("cost", self.unused, "the candidates", guess=True)
        column = next((name for name in self._cells if column_names.plain(name) == "cost"), column)
        if column is None:
            return Fraction(1)
        if column_names.plain(column) != "cost":
            self._notes.append(f"took the cost of building from {column!r}")
        return parse_option(repr(column), self._take(column))

    def carried(self, role: roles.Role, attribute: str, unit: str) -> Any:
        """The cell for one of the network's attributes, in its unit. None if it is blank."""
        column = roles.column_named(attribute, self._cells)
        column = column or roles.column_for(role, self.unused, "the candidates")
        if column is None or str(cell := self._take(column)).strip() in ("", "None", "nan"):
            return None
        if role == "one_way" or (amount := parse_option(repr(column), cell)) is None:
            return cell
        own, unit = roles.unit_in(column), roles.unit_in(attribute) or unit
        if (factor := roles.conversion(own, unit) if own and unit else 1) is None:
            raise InputError(f"{column!r} is in {own}, and the network in {unit}; convert it")
        return cell if factor == 1 else amount * factor

    def _take(self, column: str) -> Any:
        self.unused = [name for name in self.unused if name != column]
        return self._cells[column]


def _rows(candidates: Any, notes: list[str]) -> Iterator[Row]:
    if isinstance(candidates, str | os.PathLike):
        yield from _table_rows(candidates, notes)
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


def _table_rows(path: Any, notes: list[str]) -> Iterator[Row]:
    table, columns = read_named_columns(path, edge_header_test(None, None), _HEADER)
    names = [list(columns)[at] for at in column_names.usual_ends(list(columns)) or ()]
    sources, targets = (required(table, columns.pop(name), name) for name in names)
    numbers = {name: column for name, column in columns.items() if name.casefold() != "id"}
    with_points(table, numbers, None, "write it without thousands marks")
    notes += table.notes
    for at, place in enumerate(places_of(table)):
        yield place, sources[at], targets[at], {name: cells[at] for name, cells in columns.items()}
