"""Networks, labels and runs.

MySQL commits each DDL statement, so every step here can be repeated after an interruption.
"""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Column, Integer, String, Text, inspect, text
from sqlalchemy.dialects.mysql import LONGTEXT

revision = "1"
down_revision = None

_NAME = String(200)
_DIGEST = String(64)
_WORD = String(32)
_TEXT = Text().with_variant(LONGTEXT(), "mysql", "mariadb")


def upgrade() -> None:
    _create("cutset_lock", _key("id", Integer), _required("writes", BigInteger))
    op.execute(text("DELETE FROM cutset_lock"))
    op.execute(text("INSERT INTO cutset_lock (id, writes) VALUES (1, 0)"))
    _create(
        "cutset_networks",
        _key("id", Integer),
        Column("name", _NAME, nullable=False, unique=True),
        _required("nodes", Integer),
        _required("edges", Integer),
        _required("fingerprint", _DIGEST),
        _required("checksum", _DIGEST),
        _required("created", _WORD),
        _required("header", _TEXT),
    )
    _create_elements("cutset_nodes", _required("id", _TEXT))
    _create_elements(
        "cutset_edges",
        _required("source", Integer),
        _required("target", Integer),
        Column("id", _TEXT),
        Column("reverse_id", _TEXT),
    )
    _create_labelled("cutset_labels", _required("created", _WORD), _required("result", _TEXT))
    _create_labelled("cutset_label_nodes", _key("position", Integer), _required("node_id", _TEXT))
    _create_labelled(
        "cutset_label_edges",
        _key("position", Integer),
        _required("source", _TEXT),
        _required("target", _TEXT),
        Column("edge_id", _TEXT),
    )
    _create(
        "cutset_runs",
        Column("id", Integer, primary_key=True),
        _required("created", _WORD),
        _required("network", _TEXT),
        _required("fingerprint", _DIGEST),
        Column("label", _NAME),
        Column("job_key", _TEXT),
        Column("job_digest", _DIGEST, unique=True),
        _required("version", _DIGEST),
        _required("options", _TEXT),
        _required("result", _TEXT),
    )


def _create_elements(name: str, *columns: Column[Any]) -> None:
    keys = _key("network_id", Integer), _key("position", Integer)
    details = Column("line", BigInteger), Column("attributes", _TEXT)
    _create(name, *keys, *columns, *details, sqlite_with_rowid=False)


def _create_labelled(name: str, *columns: Column[Any]) -> None:
    _create(name, _key("label", _NAME), _key("network", _NAME), _key("kind", _WORD), *columns)


def _create(name: str, *columns: Column[Any], **options: Any) -> None:
    connection = op.get_bind()
    dialect = connection.dialect
    if dialect.name in ("mysql", "mariadb"):
        # The default collations equate "a", "A" and "a ".
        exact = "utf8mb4_nopad_bin" if getattr(dialect, "is_mariadb", False) else "utf8mb4_0900_bin"
        settings = {"engine": "InnoDB", "charset": "utf8mb4", "collate": exact}
        options |= {f"{dialect.name}_{key}": value for key, value in settings.items()}
    if not inspect(connection).has_table(name):
        op.create_table(name, *columns, **options)


def _key(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)
