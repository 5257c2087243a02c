"""SQLite, PostgreSQL and MariaDB, through SQLAlchemy."""

import re
import sys
from pathlib import Path
from typing import Any

import cutset
from cutset.stores import Connector, Store


class SqlConnector(Connector):
    name = "sql"
    summary = "SQL (sqlite://, postgresql://, mysql://, mariadb://, or a SQLAlchemy engine)"

    def accepts(self, target: object) -> bool:
        if isinstance(target, str):
            return bool(re.match(r"(sqlite|postgres|postgresql|mysql|mariadb)(\+\w+)?://", target))
        sqlalchemy = sys.modules.get("sqlalchemy")  # whoever holds an engine has imported it
        return isinstance(target, (Path, sqlalchemy.Engine, sqlalchemy.URL) if sqlalchemy else Path)

    def connect(self, target: Any, database: str | None) -> Store:
        from cutset_adapters.sql.database import Database
        from cutset_adapters.sql.store import SqlStore

        return SqlStore(Database(target))


@cutset.hookimpl
def register_stores() -> list[Connector]:
    return [SqlConnector()]
