"""Each labelled element's rank and damage, each labelled edge's table, and ids that join.

MySQL commits each DDL statement, so every step here can be repeated after an interruption.
"""

from typing import Any

from alembic import op
from sqlalchemy import Column, Double, Integer, Text, inspect, text

revision = "2"
down_revision = "1"

_IDS = {
    "cutset_label_nodes": {"node_id": "NOT NULL"},
    "cutset_label_edges": {"source": "NOT NULL", "target": "NOT NULL", "edge_id": "NULL"},
}
_USERS_OF_OUR_COLLATION = """
    SELECT count(*) FROM information_schema.columns
    JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema = database() AND table_type = 'BASE TABLE'
    AND left(table_name, 7) <> 'cutset_'
    AND collation_name IN ('utf8mb4_nopad_bin', 'utf8mb4_0900_bin')
"""


def upgrade() -> None:
    for table in _IDS:
        _add(table, Column("rank", Integer))
        _add(table, Column("damage", Double))
    _add("cutset_label_edges", Column("edge_table", Text))
    # MySQL cannot compare two different binary collations. Take the usual one, unless the user's
    # tables have the one of format 1, and so may be joined to it already.
    connection = op.get_bind()
    mysql = connection.dialect.name in ("mysql", "mariadb")
    if mysql and not connection.scalar(text(_USERS_OF_OUR_COLLATION)):
        for table, columns in _IDS.items():
            changes = (
                f"MODIFY {name} LONGTEXT COLLATE utf8mb4_bin {null}"
                for name, null in columns.items()
            )
            op.execute(text(f"ALTER TABLE {table} {', '.join(changes)}"))


def _add(table: str, column: Column[Any]) -> None:
    if column.name not in {each["name"] for each in inspect(op.get_bind()).get_columns(table)}:
        op.add_column(table, column)
