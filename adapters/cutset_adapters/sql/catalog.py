"""Finds the user's table by the name they typed, and what its keys say about its columns."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import MappingProxyType
from typing import Any, NamedTuple

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DBAPIError, NoSuchTableError

from cutset import InputError
from cutset_adapters.sql import tables
from cutset_adapters.sql.database import Database

_SYSTEM = {"information_schema", "mysql", "performance_schema", "sys"}
_OURS = {table.name for table in tables.ALL} | {"cutset_version"}
_SCHEMA_OF = text(
    "SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace "
    "WHERE relname = :name AND pg_table_is_visible(c.oid)"
)
_PART = r'"(?:[^"]|"")+"|`(?:[^`]|``)+`|[^."`]+'


class Key(NamedTuple):
    """Columns that name a node. Those of a foreign key refer to columns of a `table`."""

    columns: tuple[str, ...]
    table: str = ""
    select: str = ""
    referred: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return ",".join(self.columns)

    def __str__(self) -> str:
        return repr(self.name)


class Relation(NamedTuple):
    """A table, view or query. `name` is the same however it was typed.

    `other_names` also mean it, and `columns` has the driver's type codes once they are read.
    """

    name: str
    place: str
    select: str
    other_names: tuple[str, ...] = ()
    primary_key: tuple[str, ...] = ()
    references: tuple[Key, ...] = ()
    columns: Mapping[str, Any] = MappingProxyType({})

    @classmethod
    def of_query(cls, query: str, place: str) -> "Relation":
        # Only a SELECT can stand here. The line break ends a trailing comment.
        inner = query.strip().rstrip("; \t\n")
        return cls("query", place, f"SELECT * FROM ({inner}\n) AS given")


class Catalog:
    def __init__(self, database: Database, connection: Connection) -> None:
        self._database, self._connection = database, connection
        self._inspector = inspect(connection)

    def relation(self, typed: str | None) -> Relation:
        """The table or view of this name. Without one, the only table, or the one called edges."""
        schema, name = self._usual() if typed is None else self._find(typed)
        relation = self._named(schema, name)
        if name not in self._inspector.get_table_names(schema):
            return relation
        primary_key = self._inspector.get_pk_constraint(name, schema)["constrained_columns"]
        links = self._inspector.get_foreign_keys(name, schema)
        order = [column["name"] for column in self._columns(schema, name)] if links else []
        references = sorted(
            {key for link in links if (key := self._key(link))},
            key=lambda key: ([order.index(each) for each in key.columns if each in order], key),
        )
        return relation._replace(primary_key=tuple(primary_key), references=tuple(references))

    def _named(self, schema: str | None, name: str) -> Relation:
        """A table is called by its bare name in the schema that has, or will have, the labels."""
        home = self._schema_of(tables.labels.name) or self._inspector.default_schema_name
        real = schema or self._schema_of(name) or home
        called = name if real == home else f"{real}.{name}"
        others = {f"{real}.{name}"}
        if real != home and self._schema_of(name) == real and name not in self._names(home):
            others.add(name)
        parts = [name] if schema is None else [schema, name]
        select = "SELECT * FROM " + ".".join(map(self._database.quoted, parts))
        return Relation(called, f"table {called!r}", select, tuple(others - {called}))

    def _schema_of(self, name: str) -> str | None:
        """Where PostgreSQL's search path finds a bare name."""
        if self._database.kind != "postgresql":
            return None
        found: str | None = self._connection.scalar(_SCHEMA_OF, {"name": name})
        return found

    def _key(self, link: Any) -> Key | None:
        """Its columns are in the order of the referred table's, so that all keys into it agree."""
        schema, name = link["referred_schema"], link["referred_table"]
        pairs = list(zip(link["constrained_columns"], link["referred_columns"], strict=False))
        if self._database.kind == "sqlite":  # it keeps a reference as typed, even to no table
            name = next((each for each in self._names(None) if each.lower() == name.lower()), name)
        with suppress(NoSuchTableError, DBAPIError):
            if len(link["constrained_columns"]) > 1 or self._database.kind == "sqlite":
                theirs = [column["name"] for column in self._columns(schema, name)]
                primary = self._inspector.get_pk_constraint(name, schema)["constrained_columns"]
                mine = link["constrained_columns"]
                referred = map(str.casefold, link["referred_columns"] or primary)
                ours = dict(zip(referred, mine, strict=False))
                order = dict.fromkeys([*primary, *theirs])
                pairs = [(ours[each.casefold()], each) for each in order if each.casefold() in ours]
        if len(pairs) != len(link["constrained_columns"]):
            return None
        target = self._named(schema, name)
        columns, referred_columns = zip(*pairs, strict=True)
        return Key(columns, target.name, target.select, referred_columns)

    def _columns(self, schema: str | None, name: str) -> list[Any]:
        with warnings.catch_warnings(action="ignore"):  # of types such as geometry
            return self._inspector.get_columns(name, schema)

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
