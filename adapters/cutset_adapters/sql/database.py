"""Transactions that behave alike on every server, and drivers' errors as one clear line."""

import logging
import os
import re
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from typing import Any

from sqlalchemy import Connection, Engine, text
from sqlalchemy.exc import OperationalError, SQLAlchemyError

from cutset import CutsetError, InputError
from cutset.stores import redacted
from cutset_adapters.sql import engines

Rows = Sequence[Sequence[Any]]
_REFUSED = re.compile(r"authentication failed|Access denied|no password supplied", re.IGNORECASE)
_MISTYPED = re.compile(r"does not exist|Unknown database|not a database|unexpected keyword")
_SETUP_LOCK = 0x637574736574  # "cutset" in ASCII
_BATCH = 500  # so few rows stay in the cache, and are gone before the garbage collector wakes
_ROUND_TRIP = 20_000
_SILENT_SECONDS = 1
_POLL_SECONDS = 0.02
_LOG = logging.getLogger("cutset")
_FETCH = f"FETCH {_ROUND_TRIP} FROM cutset"


class Database:
    def __init__(self, target: Any) -> None:
        self._owned = not isinstance(target, Engine)
        url = engines.parse(target) if self._owned else target.url
        self.address, self._file = engines.address(url), engines.sqlite_file(url)
        self.engine: Engine = engines.make_engine(url) if self._owned else target
        self.kind = self.engine.dialect.name.replace("mariadb", "mysql")
        self._errors = SQLAlchemyError, self.engine.dialect.loaded_dbapi.Error

    def close(self) -> None:
        if self._owned:
            self.engine.dispose()

    def exists(self) -> bool:
        """False for a SQLite file that merely connecting would create."""
        return self._file is None or os.path.exists(self._file)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One snapshot, in which the server refuses writes."""
        with self._connected("read", "REPEATABLE READ") as connection, connection.begin():
            if self.kind == "sqlite":
                self._begin_sqlite(connection, "BEGIN")
                self._when_free(connection, "PRAGMA schema_version")  # takes the read lock
            elif self.kind in ("postgresql", "mysql"):
                verb = "SET" if self.kind == "postgresql" else "START"
                connection.exec_driver_sql(f"{verb} TRANSACTION READ ONLY")
            yield connection

    @contextmanager
    def writing(self, *, alone: bool = True) -> Iterator[Connection]:
        """One transaction. Those that ask to be `alone` take turns."""
        level = "READ COMMITTED" if self.kind == "postgresql" else "REPEATABLE READ"
        with self._connected("write to", level) as connection, connection.begin():
            if self.kind == "sqlite":
                self._begin_sqlite(connection, "BEGIN IMMEDIATE")
            elif alone:
                self._when_free(connection, "UPDATE cutset_lock SET writes = writes + 1")
            yield connection
            if self.kind == "sqlite":
                self._when_free(connection, "COMMIT")  # waits for readers

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """A transaction that excludes other migrations, even before any table exists."""
        if self._file is not None:
            try:
                self._file.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"cannot create {self.address}: {error.strerror}; choose another --store"
                ) from None
        with self.writing(alone=False) as connection:
            if self.kind == "postgresql":
                connection.execute(text(f"SELECT pg_advisory_xact_lock({_SETUP_LOCK})"))
            if self.kind != "mysql":
                yield connection
                return
            connection.execute(text(f"SELECT GET_LOCK('cutset', {engines.LOCK_SECONDS})"))
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")  # the next in line must see the version
            finally:
                connection.execute(text("SELECT RELEASE_LOCK('cutset')"))

    def quoted(self, name: str) -> str:
        mark = "`" if self.kind == "mysql" else '"'
        return mark + name.replace(mark, mark * 2) + mark

    @contextmanager
    def streamed(
        self, connection: Connection, query: str
    ) -> Iterator[tuple[list[tuple[str, Any]], Iterator[Rows]]]:
        """Columns' names and type codes, and batches of the driver's rows, which beat `Row`s.

        The query has no parameters, so a ``%`` or ``:`` in it stays what it is.
        """
        raw: Any = connection.connection.dbapi_connection
        postgres, arguments = self.engine.driver in ("psycopg", "psycopg2"), []
        if self.engine.driver in ("pymysql", "mysqldb"):
            arguments = [self.engine.dialect.loaded_dbapi.cursors.SSCursor]
        with ExitStack() as cursors:
            cursor = cursors.enter_context(closing(raw.cursor(*arguments)))
            if self.engine.driver == "psycopg":
                _keep_dates_as_text(cursor)
            if postgres:
                cursors.enter_context(closing(raw.cursor("cutset"))).execute(query)
            cursor.execute(_FETCH if postgres else query)
            columns = [(column[0], column[1]) for column in cursor.description]
            yield columns, _batches(cursor, postgres)

    def insert(
        self, connection: Connection, table: str, columns: Sequence[str], rows: Iterator[Any]
    ) -> None:
        """Bulk-load rows into one of cutset's own tables."""
        target = f"{table} ({', '.join(map(self.quoted, columns))})"
        raw: Any = connection.connection.dbapi_connection
        with closing(raw.cursor()) as cursor:
            if self.engine.driver == "psycopg":
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
                return
            mark = "?" if self.engine.dialect.loaded_dbapi.paramstyle == "qmark" else "%s"
            statement = f"INSERT INTO {target} VALUES ({', '.join([mark] * len(columns))})"
            while batch := list(islice(rows, 10_000)):
                cursor.executemany(statement, batch)

    def reason(self, error: BaseException) -> str:
        """The driver's own words, in one line."""
        cause = getattr(error, "orig", None) or error
        words = cause.args[-1] if cause.args else type(cause).__name__
        return redacted(" ".join(str(words).partition("\n")[0].split()))

    def _begin_sqlite(self, connection: Connection, begin: str) -> None:
        """Python's driver sends no BEGIN before a SELECT or DDL. The caller's engine may have."""
        if not getattr(connection.connection.dbapi_connection, "in_transaction", False):
            self._when_free(connection, begin)

    def _when_free(self, connection: Connection, statement: str) -> None:
        """Run a statement that may have to wait for a lock, and say so if it does."""
        message = f"Waiting for {self.address}, which another program has locked; Ctrl-C stops"
        notice = threading.Timer(_SILENT_SECONDS, _LOG.warning, [message])
        deadline = time.monotonic() + engines.LOCK_SECONDS
        notice.start()
        try:
            while True:
                try:
                    connection.exec_driver_sql(statement).close()
                    return
                except OperationalError as error:
                    if "is locked" not in self.reason(error) or time.monotonic() > deadline:
                        raise
                time.sleep(_POLL_SECONDS)
        finally:
            notice.cancel()

    @contextmanager
    def _connected(self, verb: str, isolation: str) -> Iterator[Connection]:
        try:
            connection = self.engine.connect()
        except (*self._errors, TypeError) as error:
            raise self._unreachable(error) from None
        except RuntimeError as error:  # PyMySQL's way to miss cryptography or PyNaCl
            if "package is required" not in str(error):
                raise
            raise InputError.missing_extra(f"the login at {self.address}", "mysql") from None
        try:
            with connection:
                # Always set, since the caller's engine may be in autocommit.
                level: Any = "SERIALIZABLE" if self.kind == "sqlite" else isolation
                yield connection.execution_options(isolation_level=level)
        except self._errors as error:
            reason = self.reason(error)
            if "denied" in reason:
                reason += "; use an account that may, or do without --label and --store"
            kind = InputError if "not a database" in reason else CutsetError
            raise kind(f"could not {verb} {self.address}: {reason}") from None

    def _unreachable(self, error: BaseException) -> CutsetError:
        reason = self.reason(error)
        if _REFUSED.search(reason):
            return InputError(
                f"{self.address} refused the login: {reason}; check the user name and password"
            )
        if _MISTYPED.search(reason) or self.kind == "sqlite":
            return InputError(f"cannot open {self.address}: {reason}; check the address")
        return CutsetError(
            f"cannot reach {self.address}: {reason}; check the address, and that the server is up"
        )


def _keep_dates_as_text(cursor: Any) -> None:
    """Python has no date for 'infinity', which many tables use for "still valid"."""
    from psycopg.types.string import TextLoader

    for name in ("date", "timestamp", "timestamptz"):
        cursor.adapters.register_loader(name, TextLoader)


def _batches(cursor: Any, fetching: bool) -> Iterator[Rows]:
    while True:
        while batch := cursor.fetchmany(_BATCH):
            yield batch
        if not fetching or cursor.rowcount < _ROUND_TRIP:
            return
        cursor.execute(_FETCH)
