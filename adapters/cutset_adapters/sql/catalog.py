"""Finds the user's table by the name they typed, and what its keys say about its columns."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import Connection, inspect

from cutset import InputError
from cutset_adapters.sql import tables
from cutset_adapters.sql.database import Database

_SYSTEM = {"information_schema", "mysql", "performance_schema", "sys"}
_OURS = {table.name for table in tables.ALL} | {"cutset_version"}
_PART = r'"(?:[^"]|"")+"|`(?:[^`]|``)+`|[^."`]+'


class Relation(NamedTuple):
    """A table, view or query. `references` maps a column to the table and column it points at."""

    name: str
    place: str
    select: str
    primary_key: list[str]
    references: dict[str, tuple[str, str]]

    @classmethod
    def of_query(cls, query: str, place: str) -> "Relation":
        # Only a SELECT can stand here. The line break ends a trailing comment.
        inner = query.strip().rstrip("; \t\n")
        return cls("query", place, f"SELECT * FROM ({inner}\n) AS given", [], {})


class Catalog:
    def __init__(self, database: Database, connection: Connection) -> None:
        self._database, self._inspector = database, inspect(connection)

    def relation(self, typed: str | None) -> Relation:
        """The table or view of this name. Without one, the only table, or the one called edges."""
        schema, name = self._usual() if typed is None else self._find(typed)
        parts = [name] if schema is None else [schema, name]
        select = "SELECT * FROM " + ".".join(map(self._database.quoted, parts))
        relation = Relation(".".join(parts), f"table {'.'.join(parts)!r}", select, [], {})
        if name in self._inspector.get_table_names(schema):
            key = self._inspector.get_pk_constraint(name, schema)
            relation.primary_key.extend(key["constrained_columns"])
            for link in self._inspector.get_foreign_keys(name, schema):
                if len(link["constrained_columns"]) == len(link["referred_columns"]) == 1:
                    target = link["referred_table"], link["referred_columns"][0]
                    relation.references[link["constrained_columns"][0]] = target
        return relation

    def _usual(self) -> tuple[None, str]:
        names = [name for name in self._names(None) if name not in _OURS]
        usual = [name for name in names if name.casefold() in ("edges", "edge")] or names
        if len(usual) == 1:
            return None, usual[0]
        known = [repr(".".join(filter(None, each))) for each in self._everything()]
        shown = ", ".join(known[:12]) + (", ..." if len(known) > 12 else "")
        raise InputError(
            f"say where the edges are with --edges-table or --edges-query; "
            f"{self._database.address} has {shown or 'no tables'}"
        )

    def _find(self, typed: str) -> tuple[str | None, str]:
        default = self._inspector.default_schema_name
        for schema, name in _readings(typed):
            if schema is None or schema in self._inspector.get_schema_names():
                schema = None if schema == default else schema
                if name in self._names(schema):
                    return schema, name
        known = {".".join(filter(None, each)): each for each in self._everything()}
        alike = [each for each in known if each.casefold() == typed.casefold()]
        if len(alike) == 1:
            return known[alike[0]]
        raise InputError.unknown("table or view", typed, known, self._database.address)

    def _names(self, schema: str | None) -> list[str]:
        names = self._inspector.get_table_names(schema) + self._inspector.get_view_names(schema)
        with suppress(NotImplementedError):
            names += self._inspector.get_materialized_view_names(schema)
        if self._database.kind == "postgresql":
            names += self._inspector.get_foreign_table_names(schema)  # type: ignore[attr-defined]
        return sorted(names)

    def _everything(self) -> Iterator[tuple[str | None, str]]:
        others = set(self._inspector.get_schema_names()) - _SYSTEM
        for schema in (None, *sorted(others - {self._inspector.default_schema_name})):
            yield from ((schema, name) for name in self._names(schema) if name not in _OURS)


def _readings(typed: str) -> Iterator[tuple[str | None, str]]:
    """A dot may part the schema from the table or belong to either, and each may be quoted."""
    yield None, typed
    for dot in re.finditer(r"\.", typed):
        yield typed[: dot.start()], typed[dot.end() :]
    if quoted := re.fullmatch(rf"(?:({_PART})\.)?({_PART})", typed):
        yield quoted[1] and _unquoted(quoted[1]), _unquoted(quoted[2])


def _unquoted(part: str) -> str:
    return part[1:-1].replace(part[0] * 2, part[0]) if part[0] in '"`' else part
