"""The user's own tables, read where they are. Their rows are never written."""

import re
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection

from cutset import InputError, Network, Result
from cutset.stores import Label, Listing, Ranks, RunRecord, Scope, Source, query_name
from cutset_adapters.sql import rows
from cutset_adapters.sql.catalog import Catalog, Relation
from cutset_adapters.sql.reader import Reader
from cutset_adapters.sql.store import SqlStore

_LONGEST_SCOPE = 200  # the width of the column `network`
_ANY_QUERY = Scope("in place", "query")  # where the first release kept the labels of all queries


class SqlSource(Source):
    def __init__(self, store: SqlStore, **choices: Any) -> None:
        typed = choices.pop("edges_table", ())
        self._typed: Sequence[str] = [typed] if isinstance(typed, str) else list(typed)
        given = choices.keys() | ({"edges_table"} if self._typed else set())
        for kind in ("edges", "nodes"):
            if {f"{kind}_table", f"{kind}_query"} <= given:
                raise InputError(f"--{kind}-table and --{kind}-query contradict; give only one")
        if "id_column" in given and not given & {"nodes_table", "nodes_query"}:
            raise InputError("--id-column is a column of the nodes; add --nodes-table")
        if not store.database.exists():
            raise InputError(f"there is no file {store.address}")
        super().__init__(store.address, store, None)
        self._store, self._database, self._choices = store, store.database, choices
        self._listing = Listing("", "")
        self._chosen: tuple[list[Relation], Relation | None] | None = None
        if given & {"edges_table", "edges_query"}:
            try:
                with self._database.reading() as connection:
                    self._choose(connection)
            except InputError:
                if not self._adopt_orphans():
                    raise

    def fetch(self) -> Network:
        with self._database.reading() as connection:
            self._listing = self._list(connection)
        return self._listing.network(self.name)

    def check_label(self, name: str) -> None:
        super().check_label(name)
        if len(self._typed) > 1:
            self._store.require_latest("a label on several tables")

    def put_label(self, label: Label, result: Result) -> bool:
        ranks = Ranks.of(result)
        with self._store.writing() as connection:
            try:
                if not self._listing.same_as(self._list(connection), ranks.problem.options):
                    return False
            except InputError:  # the rows were sound when they were read
                return False
            rows.replace_label(self._database, connection, self._placed(connection, label), ranks)
            return True

    def _placed(self, connection: Connection, label: Label) -> Label:
        """A label stays under the name that it has, since the user's joins go by that name."""
        scopes = [label.scope, *self.former_scopes]
        held = [each for each in scopes if rows.has_label(connection, each, label.name)]
        scope = held[0] if held and "name" not in self._choices else label.scope
        for other in held:
            if other != _ANY_QUERY:  # which may be another query's
                rows.delete_labels(connection, other, label.name)
        return label._replace(scope=scope)

    def _list(self, connection: Connection) -> Listing:
        tables, nodes = self._chosen or self._choose(connection)
        return Reader(self._database, connection, tables, nodes, self._choices).listing()

    def _choose(self, connection: Connection) -> tuple[list[Relation], Relation | None]:
        catalog, given = Catalog(self._database, connection), self._choices
        if query := given.get("edges_query"):
            tables = [Relation.of_query(query, "--edges-query")]
            network, former = query_name(query), [_ANY_QUERY.network]
        else:
            found = [*map(catalog.relation, self._typed)] or [catalog.relation(None)]
            tables = list({each.name: each for each in found}.values())
            network = "+".join(sorted(each.name for each in tables))
            former = [*tables[0].other_names] if len(tables) == 1 else []
        if "name" in given:
            network, former = given["name"], [network]
        self.name = f"{network} in {self._store.address}"
        if len(network) > _LONGEST_SCOPE:
            network = f"{network[: _LONGEST_SCOPE - 9]} {RunRecord.digest(network)[:8]}"
        self.scope = Scope("in place", network)
        self.former_scopes = [Scope("in place", each) for each in former]
        nodes = None
        if "nodes_query" in given:
            nodes = Relation.of_query(given["nodes_query"], "--nodes-query")
        elif "nodes_table" in given:
            nodes = catalog.relation(given["nodes_table"])
        self._chosen = tables, nodes
        return self._chosen

    def _adopt_orphans(self) -> bool:
        """Labels outlive their tables, so look for the typed names among the labels' own."""
        if self.scope is None:
            known = {each.scope for each in self._store.labels() if each.scope.kind == "in place"}
            exact = known & {Scope("in place", "+".join(sorted(self._typed)))}
            alike = {each for each in known if _bare(each.network.split("+")) == _bare(self._typed)}
            if len(found := exact or set(filter(self._is_orphan, alike))) == 1:
                [self.scope] = found
        return self.scope is not None and bool(self.labels())

    def _is_orphan(self, scope: Scope) -> bool:
        with self._database.reading() as connection:
            catalog = Catalog(self._database, connection)
            try:
                for name in scope.network.split("+"):
                    catalog.relation(name)
            except InputError:
                return True
        return False


def _bare(names: Sequence[str]) -> list[str]:
    """Names of tables without schema, quotes and case."""
    return sorted(re.sub(r'.*\.|["`]', "", name).casefold() for name in names)
