"""The SQL store: imported networks, labels and runs in tables named ``cutset_*``."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Table, func, inspect, select, text
from sqlalchemy.exc import ProgrammingError

from cutset import CutsetError, Result
from cutset.stores import (
    Label,
    Packed,
    Ranks,
    RunRecord,
    Scope,
    Source,
    Store,
    StoredNetwork,
    StoreStatus,
)
from cutset_adapters.sql import rows, tables
from cutset_adapters.sql.database import Database
from cutset_migrations import sql as migrations

_NO = text("1 = 0")
_NO_SUCH_TABLE = 1146
_MAY_NUMBER_RUNS = text(
    "SELECT has_sequence_privilege(pg_get_serial_sequence('cutset_runs', 'id'), 'USAGE, UPDATE')"
)


class SqlStore(Store):
    keywords = (
        *("edges_table", "nodes_table", "edges_query", "nodes_query"),
        *("from_column", "to_column", "id_column", "edge_key", "open_links", "directed"),
        *("out_of_service", "name"),
    )

    def __init__(self, database: Database) -> None:
        self.database, self.address = database, database.address
        self._version = 0
        self._held_back = False  # an upgrade failed
        self._may_upgrade = False

    def close(self) -> None:
        self.database.close()

    def status(self) -> StoreStatus:
        found = None
        if self.database.exists():
            with self.database.reading() as connection:
                if inspect(connection).has_table(migrations.VERSION_TABLE):
                    query = f"SELECT version_num FROM {migrations.VERSION_TABLE}"
                    found = connection.scalar(text(query))
        if found is not None and found not in map(str, range(1, migrations.LATEST + 1)):
            raise self.too_new(found)
        self._version = int(found or 0)
        return StoreStatus(self._version, migrations.LATEST)

    def upgrade(self) -> None:
        if self.status().version < migrations.LATEST:
            self.database.migrate(migrations.upgrade)
            self._version = migrations.LATEST

    def structure_faults(self) -> list[str]:
        if not self.status().version:
            return []
        faults = []
        with self.database.reading() as connection:
            inspector = inspect(connection)
            for table in tables.ALL:
                if not inspector.has_table(table.name):
                    faults.append(f"the table {table.name} is missing")
                    continue
                present = {column["name"] for column in inspector.get_columns(table.name)}
                present |= set(tables.SINCE_FORMAT_2 if self._version < 2 else ())
                lacking = [each.name for each in table.columns if each.name not in present]
                faults += [f"the column {table.name}.{name} is missing" for name in lacking]
        return [f"{fault}; restore the store from a backup" for fault in faults]

    @contextmanager
    def writing(self, *, alone: bool = True) -> Iterator[Connection]:
        self._set_up()
        with self.database.writing(alone=alone) as connection:
            yield connection

    def require_latest(self, need: str) -> None:
        try:
            self._try_upgrade()
        except CutsetError as error:
            if not self._version:
                raise
            raise CutsetError(
                f"{need} needs store format {migrations.LATEST}; have the owner of cutset's "
                f"tables run cutset db upgrade ({str(error).partition('; ')[0]})"
            ) from None

    def networks(self) -> list[StoredNetwork]:
        if self._is_empty():
            return []
        with self.database.reading() as connection:
            found = connection.execute(select(*tables.networks.c[StoredNetwork._fields]))
            return sorted(StoredNetwork(*row) for row in found)

    def put_network(self, about: StoredNetwork, packed: Packed, replace: bool) -> None:
        with self.writing() as connection:
            number = (connection.scalar(select(func.max(tables.networks.c.id))) or 0) + 1
            if old := _find(connection, about.name):
                if not replace:
                    raise self.taken(about.name)
                _delete(connection, old)
            row = about._asdict() | {"id": number, "header": json.dumps(packed.header)}
            connection.execute(tables.networks.insert(), row)
            rows.write_copy(self.database, connection, number, packed)

    def get_network(self, name: str) -> tuple[StoredNetwork, Packed]:
        if not self._is_empty():
            with self.database.reading() as connection:
                if row := _find(connection, name):
                    header = json.loads(row.header)
                    nodes, edges = (
                        rows.read_copy(
                            self.database, connection, row, kind, header[kind]["columns"]
                        )
                        for kind in ("nodes", "edges")
                    )
                    about = StoredNetwork(*(getattr(row, each) for each in StoredNetwork._fields))
                    return about, Packed(header, nodes, edges)
        raise self.absent(name)

    def delete_network(self, name: str) -> None:
        if not self._is_empty():
            with self.writing() as connection:
                if row := _find(connection, name):
                    return _delete(connection, row)
        raise self.absent(name)

    def labels(self, scope: Scope | None = None) -> list[Label]:
        if self._is_empty():
            return []
        with self.database.reading() as connection:
            return rows.read_labels(connection, scope)

    def check_label(self, name: str) -> None:
        super().check_label(name)
        if self._is_empty():
            return self._try_upgrade()
        with self.database.writing(alone=False) as connection:
            connection.execute(tables.lock.update().values(writes=tables.lock.c.writes).where(_NO))
            for table in (tables.labels, tables.label_nodes, tables.label_edges):
                connection.execute(table.delete().where(_NO))
                _insert_nothing(connection, table)

    def check_ranking(self, name: str) -> None:
        super().check_label(name)
        self.require_latest("a ranking")

    def check_run(self) -> None:
        if self._is_empty():
            return self._try_upgrade()
        with self.database.writing(alone=False) as connection:
            _insert_nothing(connection, tables.runs)
            if self.database.kind == "postgresql" and not connection.scalar(_MAY_NUMBER_RUNS):
                raise CutsetError(
                    f"this account may not record runs in {self.address}; "
                    "GRANT USAGE ON SEQUENCE cutset_runs_id_seq to it"
                )

    def put_label(self, label: Label, checksum: str, result: Result) -> bool:
        with self.writing() as connection:
            row = _find(connection, label.scope.network)
            if row is None or row.checksum != checksum:
                return False
            rows.replace_label(self.database, connection, label, Ranks.of(result))
            return True

    def delete_label(self, label: Label) -> None:
        with self.writing() as connection:
            rows.delete_labels(connection, label.scope, label.name)

    def put_run(self, run: RunRecord) -> int:
        with self.writing(alone=False) as connection:
            return rows.add_run(connection, run)

    def runs(
        self,
        *,
        network: str | None = None,
        keys: Iterable[str] | None = None,
        ids: Iterable[int] | None = None,
        limit: int | None = None,
    ) -> list[RunRecord]:
        if self._is_empty():
            return []
        with self.database.reading() as connection:
            return rows.find_runs(connection, network, keys, ids, limit)

    def in_place(self, **keywords: Any) -> Source:
        from cutset_adapters.sql.in_place import SqlSource

        return SqlSource(self, **keywords)

    def _set_up(self) -> None:
        """An account that may not alter the tables goes on writing what the old format holds."""
        if self._version < migrations.LATEST and not self._held_back:
            try:
                self.upgrade()
            except CutsetError:
                if not self.status().version:
                    raise
                self._held_back = True

    def _try_upgrade(self) -> None:
        """Raise what an upgrade would, and change nothing: the command may yet be refused."""
        if not self._may_upgrade and self.status().version < migrations.LATEST:
            steps = _ask_mysql_for_grants if self.database.kind == "mysql" else migrations.upgrade
            self.database.migrate(steps, trial=True)
            self._may_upgrade = True

    def _is_empty(self) -> bool:
        return not (self._version or self.status().version)


def _ask_mysql_for_grants(connection: Connection) -> None:
    """MySQL cannot undo a migration, but it checks a grant before it looks for the table."""
    statements = ["ALTER TABLE cutset_label_nodes"]  # with no change to make
    if not inspect(connection).has_table(tables.labels.name):
        statements += [
            "PREPARE cutset FROM 'CREATE TABLE cutset_labels (id INT)'",
            "INSERT INTO cutset_labels SELECT * FROM cutset_labels WHERE 1 = 0",
            "UPDATE cutset_lock SET writes = 0 WHERE 1 = 0",
            "DELETE FROM cutset_labels WHERE 1 = 0",
        ]
    for statement in statements:
        try:
            connection.exec_driver_sql(statement)
        except ProgrammingError as error:
            if _NO_SUCH_TABLE not in getattr(error.orig, "args", ()):
                raise


def _insert_nothing(connection: Connection, table: Table) -> None:
    """The server checks the grants of a statement even if it touches no row."""
    columns = [each for each in table.c if each.name not in ("id", *tables.SINCE_FORMAT_2)]
    connection.execute(table.insert().from_select(columns, select(*columns).where(_NO)))


def _find(connection: Connection, name: str) -> Any:
    return connection.execute(tables.networks.select().filter_by(name=name)).first()


def _delete(connection: Connection, network: Any) -> None:
    rows.delete_labels(connection, Scope("imported", network.name))
    for table in (tables.edges, tables.nodes):
        connection.execute(table.delete().filter_by(network_id=network.id))
    connection.execute(tables.networks.delete().filter_by(id=network.id))
