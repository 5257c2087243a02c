"""The user's own tables, read where they are. Their rows are never written."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import iadd, itemgetter
from typing import Any

from sqlalchemy import Connection

from cutset import InputError, Network, Result
from cutset.stores import Label, Listing, Ranks, Scope, Source, find_column
from cutset_adapters.sql import labels
from cutset_adapters.sql.catalog import Catalog, Relation
from cutset_adapters.sql.database import Rows
from cutset_adapters.sql.store import SqlStore

_IN_SERVICE = ("in_service", "active")  # pandapower's and PyPSA's


class SqlSource(Source):
    def __init__(self, store: SqlStore, **choices: Any) -> None:
        for kind in ("edges", "nodes"):
            if {f"{kind}_table", f"{kind}_query"} <= choices.keys():
                raise InputError(f"--{kind}-table and --{kind}-query contradict; give only one")
        if "id_column" in choices and not choices.keys() & {"nodes_table", "nodes_query"}:
            raise InputError("--id-column is a column of the nodes; add --nodes-table")
        if not store.database.exists():
            raise InputError(f"there is no file {store.address}")
        super().__init__(store.address, store, None)
        self._store, self._database, self._choices = store, store.database, choices
        self._listing = Listing("", "")
        if choices.keys() & {"edges_table", "edges_query"}:
            with self._database.reading() as connection:
                self._choose(connection)

    def fetch(self) -> Network:
        with self._database.reading() as connection:
            if self.scope is None:
                self._choose(connection)
            self._listing = self._list(connection)
        return self._listing.network(self.name)

    def put_label(self, label: Label, result: Result) -> bool:
        with self._store.writing() as connection:
            try:
                if not self._listing.same_as(self._list(connection), result.problem.options):
                    return False
            except InputError:  # the rows were sound when they were read
                return False
            labels.replace(self._database, connection, label, Ranks.of(result))
            return True

    def _choose(self, connection: Connection) -> None:
        catalog, given = Catalog(self._database, connection), self._choices
        self._nodes: Relation | None = None
        if "edges_query" in given:
            self._edges = Relation.of_query(given["edges_query"], "--edges-query")
        else:
            self._edges = catalog.relation(given.get("edges_table"))
        if "nodes_query" in given:
            self._nodes = Relation.of_query(given["nodes_query"], "--nodes-query")
        elif "nodes_table" in given:
            self._nodes = catalog.relation(given["nodes_table"])
        self.scope = Scope("in place", self._edges.name)
        self.name = f"{self._edges.name} in {self._store.address}"

    def _list(self, connection: Connection) -> Listing:
        edges, nodes = self._edges, self._nodes
        listing = Listing((nodes or edges).place, edges.place)
        columns = self._columns(connection, edges)
        tail, head = self._ends(columns)
        if nodes is not None:
            key = self._node_key(nodes, self._columns(connection, nodes), tail)
            with self._database.streamed(connection, nodes.select) as (names, batches):
                listing.node_data = {name: [] for name in names}
                for batch in batches:
                    _extend(listing.node_data, names, batch)
            listing.set_nodes(listing.node_data.pop(key), key)
        with self._database.streamed(connection, edges.select) as (names, batches):
            listing.edge_data = {name: [] for name in names if name not in (tail, head)}
            if {"cost", "reverse_cost"} <= set(names):
                batches = _passable(batches, names, listing.notes)
            for batch in batches:
                cells = _extend(listing.edge_data, names, batch)
                listing.add_edges(cells[tail], cells[head])
        self._name_edges(listing, columns)
        listing.notes += _out_of_service(listing.edge_data)
        return listing

    def _columns(self, connection: Connection, relation: Relation) -> list[str]:
        try:
            with self._database.streamed(connection, f"{relation.select} LIMIT 0") as (names, _):
                pass
        except self._database.engine.dialect.loaded_dbapi.Error as error:
            reason = self._database.reason(error)
            raise InputError(f"cannot read {relation.place}: {reason}") from None
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{relation.place} has two columns {twice[0]!r}; rename one with AS")
        return names

    def _ends(self, columns: list[str]) -> tuple[str, str]:
        edges = self._edges
        tail = find_column("from_column", self._choices.get("from_column"), columns, edges.place)
        head = find_column("to_column", self._choices.get("to_column"), columns, edges.place)
        if tail is None and head is None:  # two foreign keys into one table are the ends
            targets = list(edges.references.values())
            twins = [each for each in columns if targets.count(edges.references.get(each)) == 2]  # type: ignore[arg-type]
            tail, head = twins if len(twins) == 2 else (None, None)
        if tail is None or head is None or tail == head:
            raise InputError(
                f"cannot tell which columns of {edges.place} hold an edge's two ends; give "
                f"--from-column and --to-column, from {', '.join(map(repr, columns))}"
            )
        return tail, head

    def _node_key(self, nodes: Relation, columns: list[str], tail: str) -> str:
        given = self._choices.get("id_column")
        table, column = self._edges.references.get(tail, ("", ""))
        if given is None and column in columns and f".{nodes.name}".endswith(f".{table}"):
            return column
        if key := find_column("id_column", given, columns, nodes.place):
            return key
        if len(nodes.primary_key) == 1:
            return nodes.primary_key[0]
        raise InputError(
            f"cannot tell which column of {nodes.place} holds the ids; give --id-column, "
            f"from {', '.join(map(repr, columns))}"
        )

    def _name_edges(self, listing: Listing, columns: list[str]) -> None:
        data, given, edges = listing.edge_data, self._choices.get("edge_key"), self._edges
        if given is None and {"u", "v", "key"} <= set(columns) and "key" in data:
            # OSMnx lists a two-way street once in each direction.
            listing.edge_ids = data.pop("key")
            listing.directed = True
        elif given is None and len(edges.primary_key) == 1 and edges.primary_key[0] in data:
            listing.edge_ids = data.pop(edges.primary_key[0])
        elif key := find_column("edge_key", given, list(data), edges.place):
            listing.name_edges(key, required=given is not None)


def _extend(data: dict[str, list[Any]], names: Sequence[str], batch: Rows) -> dict[str, list[Any]]:
    """Add a batch to the columns that `data` has, and return all the batch's columns."""
    flat: list[Any] = reduce(iadd, batch, [])  # the quickest way to transpose
    cells = {name: flat[at :: len(names)] for at, name in enumerate(names)}
    for name, column in data.items():
        column += cells[name]
    return cells


def _passable(batches: Iterator[Rows], names: list[str], notes: list[str]) -> Iterator[Rows]:
    """In pgRouting, a row with a negative cost in both directions is no edge."""
    costs, absent = itemgetter(names.index("cost"), names.index("reverse_cost")), 0
    for batch in batches:
        kept = [row for row in batch if not all(str(cost).startswith("-") for cost in costs(row))]
        absent += len(batch) - len(kept)
        yield kept
    if absent:
        notes.append(
            f"left out {absent:,} of the rows: both 'cost' and 'reverse_cost' are negative"
        )


def _out_of_service(data: dict[str, list[Any]]) -> list[str]:
    return [
        f"{name!r} is false for {count:,} of the edges, which still count; "
        "leave them out with --edges-query"
        for name in _IN_SERVICE
        if (count := data.get(name, []).count(False))
    ]
