"""The rows of cutset's tables: imported networks, labels that the user can join, and runs."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial
from itertools import chain, count, repeat
from typing import Any

from sqlalchemy import Connection, Table, select
from sqlalchemy.exc import IntegrityError

from cutset import Network
from cutset.stores import Label, Packed, Ranks, RunRecord, Scope
from cutset_adapters.sql import tables
from cutset_adapters.sql.database import Database
from cutset_adapters.sql.ids import RowId, as_text, joinable

_BLOCK = 20_000
# MariaDB's GROUP_CONCAT cuts long text short, so there the rows come one by one.
_JOINED = {"sqlite": "group_concat({}, char(10))", "postgresql": "string_agg({}::text, chr(10))"}
_KEYS_PER_QUERY = 500


def write_copy(database: Database, connection: Connection, network: int, packed: Packed) -> None:
    for kind, columns in (("nodes", packed.nodes), ("edges", packed.edges)):
        rows = zip(repeat(network), count(), *columns.values(), strict=False)
        database.insert(connection, f"cutset_{kind}", ["network_id", "position", *columns], rows)


def read_copy(
    database: Database, connection: Connection, network: Any, kind: str, names: list[str]
) -> dict[str, list[Any]]:
    """Where it can, the server joins a block of each column into one text, which is quicker."""
    quoted = list(map(database.quoted, names))
    rows = f"SELECT {', '.join(quoted)} FROM cutset_{kind} WHERE network_id = {network.id:d}"
    queries = [f"{rows} ORDER BY position"]
    if joined := _JOINED.get(database.kind):
        # SQLite keeps the rows in their key's order, and asking for that order only slows it.
        order = "" if database.kind == "sqlite" else "ORDER BY position"
        queries = [
            f"SELECT {', '.join(map(joined.format, quoted))} FROM ({rows} AND position "
            f"BETWEEN {first} AND {first + _BLOCK - 1} {order}) AS block"
            for first in range(0, getattr(network, kind), _BLOCK)
        ]
    if database.kind == "postgresql":  # fresh rows have no statistics, and it would sort them
        connection.exec_driver_sql("SET LOCAL enable_sort = off")
    columns: dict[str, list[Any]] = {name: [] for name in names}
    for query in queries:
        with database.streamed(connection, query) as (_, batches):
            for batch in batches:
                for column, values in zip(columns.values(), zip(*batch, strict=True), strict=True):
                    column += values
    return columns


def read_labels(connection: Connection, scope: Scope | None) -> list[Label]:
    query = tables.labels.select()
    rows = connection.execute(query if scope is None else query.filter_by(**scope._asdict()))
    labels = [
        Label(row.label, Scope(row.kind, row.network), json.loads(row.result), row.created)
        for row in rows
    ]
    return sorted(labels, key=lambda label: (label.scope.network, label.name))


def has_label(connection: Connection, scope: Scope, name: str) -> bool:
    query = select(tables.labels.c.label).filter_by(label=name, **scope._asdict())
    return connection.scalar(query) is not None


def delete_labels(connection: Connection, scope: Scope, name: str | None = None) -> None:
    """Delete one label of a network, or all of them."""
    which = scope._asdict() | ({} if name is None else {"label": name})
    for table in (tables.label_nodes, tables.label_edges, tables.labels):
        connection.execute(table.delete().filter_by(**which))


def replace_label(database: Database, connection: Connection, label: Label, ranks: Ranks) -> None:
    delete_labels(connection, label.scope, label.name)
    which = label.scope._asdict() | {"label": label.name}
    about = {"created": label.created, "result": json.dumps(label.result)}
    connection.execute(tables.labels.insert(), which | about)
    network = ranks.problem.network
    spelt = partial(joinable, dialect=database.kind) if label.scope.kind == "in place" else as_text
    nodes = (
        {"node_id": spelt(network.ids[node]), **_scored(score)}
        for node, score in ranks.nodes.items()
    )
    edges = (
        {"source": spelt(tail), "target": spelt(head), "edge_id": spelt(key), **_scored(score)}
        | ({"edge_table": key.table} if isinstance(key, RowId) else {})
        for edge, score in ranks.edges.items()
        for tail, head, key in _rows_of(network, edge)
    )
    _insert(database, connection, tables.label_nodes, which, nodes)
    _insert(database, connection, tables.label_edges, which, edges)


def _scored(score: tuple[int, float] | None) -> dict[str, float]:
    return {} if score is None else {"rank": score[0], "damage": float(score[1])}


def _rows_of(network: Network, edge: int) -> Iterator[tuple[Any, Any, Any]]:
    """A link that was listed in both directions gets a row for each, so that both rows join."""
    tail, head = network.ids[network.tails[edge]], network.ids[network.heads[edge]]
    yield tail, head, None if network.edge_ids is None else network.edge_ids[edge]
    if network.reverse_ids is not None and network.reverse_ids[edge] is not None:
        yield head, tail, network.reverse_ids[edge]


def _insert(
    database: Database,
    connection: Connection,
    table: Table,
    which: dict[str, Any],
    elements: Iterator[dict[str, Any]],
) -> None:
    """Only the columns that the elements have are named, so a plain set also fits format 1."""
    if first := next(elements, None):
        rows = (
            (*which.values(), position, *element.values())
            for position, element in enumerate(chain([first], elements))
        )
        database.insert(connection, table.name, [*which, "position", *first], rows)


def add_run(connection: Connection, run: RunRecord) -> int:
    row = {name: value for name, value in asdict(run).items() if name not in ("id", "key")}
    row |= {"options": json.dumps(run.options), "result": json.dumps(run.result)}
    row |= {"job_key": run.key, "job_digest": None if run.key is None else run.digest(run.key)}
    try:
        with connection.begin_nested():
            added: Any = connection.execute(tables.runs.insert(), row).inserted_primary_key
            return int(added[0])
    except IntegrityError:
        if run.key is None:
            raise
    first = select(tables.runs.c.id).filter_by(job_digest=row["job_digest"])
    return int(connection.execute(first).scalar_one())


def find_runs(
    connection: Connection,
    network: str | None,
    keys: Iterable[str] | None,
    ids: Iterable[int] | None,
    limit: int | None,
) -> list[RunRecord]:
    query = tables.runs.select().order_by(tables.runs.c.id.desc()).limit(limit)
    if network is not None:
        query = query.filter_by(network=network)
    if ids is not None:
        query = query.where(tables.runs.c.id.in_(list(ids)))
    queries = [query]
    if keys is not None:
        digests = list(map(RunRecord.digest, set(keys)))
        queries = [
            query.where(tables.runs.c.job_digest.in_(digests[start : start + _KEYS_PER_QUERY]))
            for start in range(0, len(digests), _KEYS_PER_QUERY)
        ]
    found = [_run_record(row._asdict()) for each in queries for row in connection.execute(each)]
    return sorted(found, key=lambda run: -run.id)[:limit]


def _run_record(row: dict[str, Any]) -> RunRecord:
    del row["job_digest"]
    row |= {name: json.loads(row[name]) for name in ("options", "result")}
    return RunRecord(key=row.pop("job_key"), **row)
