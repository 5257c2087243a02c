"""Asks the database which spellings are one node, where a declared key or a type says so.

A MariaDB foreign key accepts ``'TOWN'`` and ``'Town '`` for ``'Town'``. What a collation equates
is the server's business, so the server does the join, and only if some end needs it.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from sqlalchemy import Connection

from cutset_adapters.sql.catalog import Key, Relation
from cutset_adapters.sql.database import Database


def find(
    database: Database,
    connection: Connection,
    sides: Sequence[tuple[Relation, Key]],
    nodes: Relation | None,
    key: Key | None,
    loose: list[Hashable],
) -> dict[Hashable, Hashable]:
    """The node that each of the `loose` ends stands for, where that is spelt differently."""
    texts = {each for each in loose if any(isinstance(part, str) for part in _parts(each))}
    if not texts:
        return {}
    targets: defaultdict[tuple[str, tuple[str, ...]], list[tuple[Relation, Key]]] = defaultdict(
        list
    )
    for table, end in sides:
        if end.select:
            targets[end.select, end.referred].append((table, end))
        elif nodes is not None and key is not None and {*key.columns} == {*nodes.primary_key}:
            targets[nodes.select, key.columns].append((table, end))
    matches: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
    for (select, columns), ends in targets.items():
        theirs = [f"n.{database.quoted(name)}" for name in columns]
        strays = texts
        if nodes is None:
            rows = _rows(database, connection, f"SELECT {', '.join(theirs)} FROM ({select}) AS n")
            strays = texts.difference(map(_id, rows))
        for table, end in ends if strays else ():
            ours = [f"e.{database.quoted(name)}" for name in end.columns]
            equal = " AND ".join(map("{} = {}".format, theirs, ours))  # SQLite collates by the left
            query = (
                f"SELECT {', '.join(ours + theirs)} FROM ({table.select}) AS e "
                f"JOIN ({select}) AS n ON {equal}"
            )
            for row in _rows(database, connection, query):
                typed, meant = row[: len(ours)], row[len(ours) :]
                # MariaDB also calls 'abc' equal to 0.
                if _id(typed) in strays and list(map(type, typed)) == list(map(type, meant)):
                    matches[_id(typed)].add(_id(meant))
    found = {typed: min(meant, key=str) for typed, meant in matches.items() if len(meant) == 1}
    return found or _caseless(database, connection, sides, loose if nodes is None else [])


def _caseless(
    database: Database,
    connection: Connection,
    sides: Sequence[tuple[Relation, Key]],
    ids: list[Hashable],
) -> dict[Hashable, Hashable]:
    """PostgreSQL's type ``citext`` ignores case without any key."""
    if database.kind != "postgresql":
        return {}
    citext = connection.exec_driver_sql("SELECT to_regtype('citext')::oid").scalar()
    if citext not in {table.columns[name] for table, end in sides for name in end.columns}:
        return {}
    first: dict[str, Hashable] = {}
    return {each: first.setdefault(str(each).lower(), each) for each in sorted(ids, key=str)}


def _rows(database: Database, connection: Connection, query: str) -> list[Sequence[Any]]:
    """No rows if the account may not read the table; look-alike ids are then only pointed out."""
    try:
        with connection.begin_nested(), database.streamed(connection, query) as (_, batches):
            return [row for batch in batches for row in batch]
    except database.engine.dialect.loaded_dbapi.ProgrammingError:
        return []
    except database.engine.dialect.loaded_dbapi.OperationalError as error:
        if not any(word in database.reason(error) for word in ("denied", "no such", "Illegal mix")):
            raise
        return []


def _parts(node: Hashable) -> tuple[Any, ...]:
    return node if isinstance(node, tuple) else (node,)


def _id(row: Sequence[Any]) -> Hashable:
    return row[0] if len(row) == 1 else tuple(row)
