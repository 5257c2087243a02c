"""Asks the database which spellings are one node, where a declared key or a type says so.

A MariaDB foreign key accepts ``'TOWN'`` and ``'Town '`` for ``'Town'``. What a collation equates
is the server's business, so the server does the join, and only if some end needs it.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from itertools import chain
from operator import iadd
from typing import Any

from sqlalchemy import Connection

from cutset_adapters.sql.catalog import Key, Relation
from cutset_adapters.sql.database import Database
from cutset_adapters.sql.ids import as_ids

_OUT_OF_REACH = re.compile("denied|no such|exist|collation")
Side = tuple[Relation, Key]  # a table of edges, and one of its ends


def find(
    database: Database,
    connection: Connection,
    sides: Sequence[Side],
    nodes: Relation | None,
    key: Key | None,
    loose: list[Hashable],
) -> dict[Hashable, Hashable]:
    """The node that each of the `loose` ends stands for, where that is spelt differently."""
    if not loose:
        return {}
    targets: defaultdict[tuple[str, tuple[str, ...]], list[Side]] = defaultdict(list)
    for table, end in sides:
        if end.select:
            targets[end.select, end.referred].append((table, end))
        elif nodes is not None and key is not None and {*key.columns} == {*nodes.primary_key}:
            targets[nodes.select, key.columns].append((table, end))
    matches: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
    for (select, columns), ends in targets.items():
        theirs = [f"n.{database.quoted(name)}" for name in columns]
        strays = set(loose) if any(map(_has_text, loose)) else set()
        if strays and nodes is None:
            query = f"SELECT {', '.join(theirs)} FROM ({select}) AS n"
            strays.difference_update(_ids(_columns(database, connection, query)))
        for table, end in ends if strays else ():
            ours = [f"e.{database.quoted(name)}" for name in end.columns]
            equal = " AND ".join(map("{} = {}".format, theirs, ours))  # SQLite collates by the left
            query = (
                f"SELECT {', '.join(ours + theirs)} FROM ({table.select}) AS e "
                f"JOIN ({select}) AS n ON {equal}"
            )
            cells = _columns(database, connection, query)
            for typed, meant in zip(
                _ids(cells[: len(ours)]), _ids(cells[len(ours) :]), strict=True
            ):
                # MariaDB calls 'abc' equal to 0, though it allows no such foreign key.
                if typed in strays and (end.select or _types(typed) == _types(meant)):
                    matches[typed].add(meant)
    found = {typed: meant.pop() for typed, meant in matches.items() if len(meant) == 1}
    return found or ({} if nodes else _caseless(database, connection, sides))


def _caseless(
    database: Database, connection: Connection, sides: Sequence[Side]
) -> dict[Hashable, Hashable]:
    """PostgreSQL's type ``citext`` ignores case without any key."""
    if database.kind != "postgresql":
        return {}
    citext = connection.exec_driver_sql("SELECT to_regtype('citext')::oid").scalar()
    folded: dict[Hashable, Hashable] = {}
    for table, end in sides:
        ignores_case = [table.columns[name] == citext for name in end.columns]
        if any(ignores_case):
            names = ", ".join(map(database.quoted, end.columns))
            cells = _columns(database, connection, f"SELECT {names} FROM ({table.select}) AS e")
            lowered = [
                [cell and cell.lower() for cell in column] if lower else column
                for column, lower in zip(cells, ignores_case, strict=True)
            ]
            folded.update(zip(_ids(cells), _ids(lowered), strict=True))
    first: dict[Hashable, Hashable] = {}
    return {each: first.setdefault(folded[each], each) for each in sorted(folded, key=str)}


def _columns(database: Database, connection: Connection, query: str) -> list[list[Any]]:
    """Nothing if the account may not read the table; look-alike ids are then only pointed out."""
    try:
        with connection.begin_nested(), database.streamed(connection, query) as (columns, batches):
            flat: list[Any] = reduce(iadd, chain.from_iterable(batches), [])
            return [as_ids(flat[at :: len(columns)], code) for at, (_, code) in enumerate(columns)]
    except database.engine.dialect.loaded_dbapi.Error as error:
        if not _OUT_OF_REACH.search(database.reason(error)):
            raise
        return []


def _ids(columns: list[list[Any]]) -> Iterable[Hashable]:
    return columns[0] if len(columns) == 1 else zip(*columns, strict=True)


def _types(node: Hashable) -> list[type]:
    return list(map(type, node if isinstance(node, tuple) else [node]))


def _has_text(node: Hashable) -> bool:
    return isinstance(node, str) or (isinstance(node, tuple) and str in _types(node))
