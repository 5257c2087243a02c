"""Labels as rows that the user can join."""

import json
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, Table

from cutset import Result
from cutset.stores import Label, Scope
from cutset_adapters.sql import tables


def read(connection: Connection, scope: Scope | None) -> list[Label]:
    query = tables.labels.select()
    rows = connection.execute(query if scope is None else query.filter_by(**scope._asdict()))
    labels = [
        Label(row.label, Scope(row.kind, row.network), json.loads(row.result), row.created)
        for row in rows
    ]
    return sorted(labels, key=lambda label: (label.scope.network, label.name))


def delete(connection: Connection, scope: Scope, name: str | None = None) -> None:
    """Delete one label of a network, or all of them."""
    which = scope._asdict() | ({} if name is None else {"label": name})
    for table in (tables.label_nodes, tables.label_edges, tables.labels):
        connection.execute(table.delete().filter_by(**which))


def replace(connection: Connection, label: Label, result: Result) -> None:
    delete(connection, label.scope, label.name)
    which = label.scope._asdict() | {"label": label.name}
    about = {"created": label.created, "result": json.dumps(label.result)}
    connection.execute(tables.labels.insert(), which | about)
    nodes = [(node,) for node in result.nodes]
    _insert(connection, tables.label_nodes, which, ("node_id",), nodes)
    _insert(connection, tables.label_edges, which, ("source", "target", "edge_id"), _edges(result))


def _edges(result: Result) -> Iterable[tuple[Any, ...]]:
    """A link that was listed in both directions gets a row for each, so that both rows join."""
    network = result.problem.network
    for edge, (tail, head, *_) in zip(result.edge_positions.tolist(), result.edges, strict=True):
        yield tail, head, None if network.edge_ids is None else network.edge_ids[edge]
        if network.reverse_ids is not None and network.reverse_ids[edge] is not None:
            yield head, tail, network.reverse_ids[edge]


def _insert(
    connection: Connection,
    table: Table,
    which: dict[str, Any],
    columns: tuple[str, ...],
    elements: Iterable[tuple[Any, ...]],
) -> None:
    rows = [
        which | dict(zip(columns, map(_text, element), strict=True), position=position)
        for position, element in enumerate(elements)
    ]
    if rows:
        connection.execute(table.insert(), rows)


def _text(name: object) -> str | None:
    if name is None:
        return None
    return str(name).replace("\0", "\\x00").encode(errors="backslashreplace").decode()
