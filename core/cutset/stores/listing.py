"""Turns rows from the user's own database into a network, and tells whether they changed."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from types import MappingProxyType
from typing import Any, Literal

import numpy as np

from cutset.arrays import Flags, Indices
from cutset.errors import InputError
from cutset.network import Network, Origin, column_names, roles, service
from cutset.network.as_read import as_read
from cutset.network.fingerprint import digest
from cutset.network.numbering import Numbering, look_alikes
from cutset.network.union import united
from cutset.network.ways import BOTH_WAYS
from cutset.problem.columns import Kind, attributes_read
from cutset.problem.options import Options
from cutset.stores.equal_types import across_types
from cutset.words import counted, flag

Role = Literal["from_column", "to_column", "id_column", "edge_key"]


def find_column(role: Role, given: str | None, columns: Sequence[str], place: str) -> str | None:
    """The one of `columns` that has this role: the one `given`, else one with a usual name.

    Gives None if none has a usual name. A `given` name may be in any case; one that is not there
    is refused, with the flag of the role and the `place` that the columns belong to.
    """
    if given is not None:
        alike = [each for each in columns if each.casefold() == given.casefold()]
        if given not in columns and len(alike) != 1:
            raise InputError.unknown(f"{flag(role)} column", given, columns, place)
        return given if given in columns else alike[0]
    if role == "id_column":
        return next(iter(column_names.usual_ids(columns)), None)
    if role == "edge_key":
        names = [each for each in columns if each.casefold() == "name"]
        return next(iter(column_names.usual_edge_ids(columns) + names), None)
    if ends := column_names.usual_ends(columns):
        return columns[ends[role == "to_column"]]
    with suppress(InputError):  # such as a and b, which would not show a file's row to be a header
        return column_names.end_columns(columns, where=place)[role == "to_column"]
    return None


@dataclass(eq=False)
class Listing:
    """Nodes and edges as a database lists them, before opposite edges are paired.

    Call `set_nodes` if there is a list of nodes, then `add_edges` for each batch of rows, and
    fill in the other fields. Then `network` gives the network, by the same rules as for files.
    Before writing a label, list the rows again and ask `same_as`.

    Attributes
    ----------
    node_place, edge_place
        Where the rows came from, for messages.
    directed
        Whether ``u->v`` with ``v->u`` is one link. None lets the rows decide.
    node_data, edge_data
        Attributes by name, with a value for each listed node and each row of edges.
    open_links, out_of_service
        The user's keywords of these names, as given.
    edge_tables
        If the edges came from several tables, the number of rows of each, in order.
    no_directions
        If the order of an edge's ends means nothing, why, and the remedy. A problem that follows
        directions is then refused with it.
    """

    node_place: str
    edge_place: str
    directed: bool | None = None
    node_data: dict[str, list[Any]] = field(default_factory=dict)
    edge_data: dict[str, list[Any]] = field(default_factory=dict)
    edge_ids: list[Any] | None = None
    notes: list[str] = field(default_factory=list)
    open_links: str | None = None
    edge_tables: dict[str, int] = field(default_factory=dict)
    out_of_service: Any = None
    no_directions: str = ""

    def __post_init__(self) -> None:
        self._numbering = Numbering()
        self._listed: Sequence[Hashable] = ()
        self._key: str | None = None
        self._meant: Mapping[Hashable, Hashable] = {}
        self._merges: list[str] = []

    def set_nodes(self, ids: Sequence[Hashable], key: str) -> None:
        """List the nodes; `key` is the column or property that their ids came from."""
        self._listed, self._key = ids, key
        if self._numbering.add(ids):
            raise _bad_keys("node", ids, key, self.node_place)

    def add_edges(self, tails: Sequence[Hashable], heads: Sequence[Hashable]) -> None:
        """List more edges by their ends' ids. An edge runs from its tail to its head."""
        if self._numbering.add_pairs(tails, heads):
            tail, head = next(pair for pair in zip(tails, heads, strict=True) if None in pair)
            raise InputError(
                f"{self.edge_place}: the edge from {tail!r} to {head!r} has a null end; "
                "mend it, or leave it out with --edges-query"
            )

    def name_edges(self, key: str, *, required: bool) -> None:
        """Make an attribute the edges' ids, provided that it tells them all apart."""
        ids = self.edge_data[key]
        try:
            distinct = set(ids)
        except TypeError:
            distinct = set(ids := list(map(str, ids)))
        if None not in distinct and len(distinct) == len(ids):
            self.edge_ids = ids
            del self.edge_data[key]
        elif required:
            raise _bad_keys("edge", ids, key, self.edge_place)

    def unify(self, ask: Callable[[list[Hashable]], Mapping[Hashable, Hashable]]) -> None:
        """After the last edge, `ask` which ends, of those not listed as nodes, mean another id."""
        self._meant = ask(self._numbered[0][len(self._listed) :])

    def network(self, name: str) -> Network:
        """The network, less what is out of service. Its notes tell what was merged or left out."""
        ids, open_links = self._arrays[0], service.checked_open_links(self.open_links)
        notes = [*self.notes, *self._merges]
        if self.edge_tables:
            parts = {
                table: self._part(f"table {table!r}", rows, {}, name)
                for table, rows in self._rows_by_table().items()
            }
            network = united(parts, name)
            data = {key: tuple(column) for key, column in self.node_data.items()}
            network = replace(network, node_data=MappingProxyType(data))
        else:
            network = self._part(self.edge_place, None, self.node_data, name)
            notes += [] if self._key else look_alikes(ids)
        origin, notes = Origin(self.node_place), [*notes, *network.notes]
        network = replace(
            network, notes=tuple(notes), node_origin=origin, _direction_doubt=self.no_directions
        )
        return as_read(network, open_links, service.checked_out_of_service(self.out_of_service))

    def _rows_by_table(self) -> dict[str, slice]:
        bounds = pairwise(accumulate(self.edge_tables.values(), initial=0))
        return dict(zip(self.edge_tables, starmap(slice, bounds), strict=True))

    def _part(
        self, place: str, rows: slice | None, node_data: dict[str, list[Any]], name: str
    ) -> Network:
        """The network of some `rows` of edges, or of all."""

        def cut(column: Any) -> Any:
            return column if rows is None or column is None else column[rows]

        ids, tails, heads = self._arrays
        edge_data = {key: cut(column) for key, column in self.edge_data.items()}
        left_out, notes = self._left_out(edge_data, place, "link")
        return Network.from_arrays(
            ids,
            cut(tails),
            cut(heads),
            node_data=node_data,
            edge_data=edge_data,
            edge_ids=cut(self.edge_ids),
            directed=self.directed,
            left_out=left_out,
            name=name,
            notes=notes,
            edge_origin=Origin(place),
        )

    def _left_out(
        self, data: Mapping[str, Any], place: str, kind: str
    ) -> tuple[Flags | None, list[str]]:
        named = service.checked_out_of_service(self.out_of_service)
        return service.left_out(data, self.open_links, place, kind=kind, out_of_service=named)

    def same_as(self, other: "Listing", options: Mapping[str, Any]) -> bool:
        """Whether both list the same network, in any order, for a question with these options.

        Attributes that the problem does not use, such as live readings, may differ. A reversed
        edge is a change.
        """
        one, two = self._essence(options), other._essence(options)
        if all(map(_equal, one.values(), two.values())):
            return True
        before, after = Network.from_arrays(**one), Network.from_arrays(**two)
        return digest(before, ordered=True) == digest(after, ordered=True)

    def _essence(self, options: Mapping[str, Any]) -> dict[str, Any]:
        ids, tails, heads = self._arrays
        return {
            "ids": ids or [None],  # a network that lost every node is changed, not bad input
            "tails": tails,
            "heads": heads,
            "edge_ids": self.edge_ids,
            "node_data": _used(self.node_data, "node", options) | self._idle("node", len(ids)),
            "edge_data": _used(self.edge_data, "edge", options) | self._idle("link", len(tails)),
        }

    def _idle(self, kind: str, count: int) -> dict[str, list[Any]]:
        """As in `network`, each table's columns are judged by themselves."""
        data = self.node_data if kind == "node" else self.edge_data
        tables = list(self._rows_by_table().values()) if kind == "link" else []
        idle = np.zeros(count, bool)
        for rows in tables or [slice(None)]:
            part = {name: column[rows] for name, column in data.items()} if tables else data
            flags, _ = self._left_out(part, self.edge_place, kind)
            idle[rows] = False if flags is None else flags
        return {"out of service": idle.tolist()} if idle.any() else {}

    @cached_property
    def _numbered(self) -> tuple[list[Hashable], Indices]:
        try:
            ids, numbers = self._numbering.numbered()
        except TypeError:
            raise InputError(f"{self.node_place}: an id must be text or a number") from None
        self._numbering = Numbering()  # frees the batches
        listed = len(self._listed)
        if listed and numbers[listed - 1] != listed - 1:
            raise _bad_keys("node", self._listed, str(self._key), self.node_place)
        return ids, numbers[listed:]

    @cached_property
    def _arrays(self) -> tuple[list[Hashable], Indices, Indices]:
        (ids, ends), listed = self._numbered, len(self._listed)
        meant = [self._meant.get(each, each) for each in ids] if self._meant else ids
        if same := across_types(meant, listed):
            meant = [same.get(each, each) for each in meant]
        if (
            moved := []
            if meant is ids
            else [p for p in zip(ids, meant, strict=True) if p[0] != p[1]]
        ):
            positions: dict[Hashable, int] = {}
            numbers = [positions.setdefault(each, len(positions)) for each in meant]
            ids, ends = list(positions), np.array(numbers, np.int32)[ends]
            self._merges = [
                f"merged {counted(len(moved), 'id')} with an equal one, "
                f"such as {moved[0][0]!r} with {moved[0][1]!r}"
            ]
        if self._key is not None and listed < len(ids):
            error = InputError.unknown("node", ids[listed], ids[:listed], self.node_place)
            raise InputError(
                f"an edge of {self.edge_place} ends at a node that is not listed by "
                f"{self._key!r}: {error}"
            )
        return ids, ends[0::2], ends[1::2]


def _bad_keys(kind: str, ids: Sequence[Hashable], key: str, place: str) -> InputError:
    counts = Counter(each if isinstance(each, Hashable) else str(each) for each in ids)
    if None in counts:
        fault = f"is null for {counts[None]:,} of the {kind}s"
    else:
        fault = f"has the duplicate {counts.most_common(1)[0][0]!r}"
    return InputError(f"{place}: {key!r} {fault}; every {kind} needs an id of its own")


def _used(
    data: dict[str, list[Any]], kind: Kind, options: Mapping[str, Any]
) -> dict[str, list[Any]]:
    """The columns that an answer may rest on. Any text in a question's own options may name one."""
    own = [value for name, value in options.items() if name not in Options.__annotations__]
    names = [name for name in (options.get("group_by"), *own) if isinstance(name, str)]
    names += [*attributes_read(kind, options), "fails_as_one", BOTH_WAYS]
    return {
        column: cells
        for column, cells in data.items()
        # Judged by itself, so that rivals for one name all count.
        if any(roles.column_named(name, [column]) for name in names)
    }


def _equal(one: Any, two: Any) -> bool:
    return bool(np.array_equal(one, two) if isinstance(one, np.ndarray) else one == two)
