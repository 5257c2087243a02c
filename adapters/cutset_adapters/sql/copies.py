"""The rows of an imported network, in ``cutset_nodes`` and ``cutset_edges``."""

from itertools import count, repeat
from typing import Any

from sqlalchemy import Connection

from cutset.stores import Packed
from cutset_adapters.sql.database import Database

_BLOCK = 20_000
# MariaDB's GROUP_CONCAT cuts long text short, so there the rows come one by one.
_JOINED = {"sqlite": "group_concat({}, char(10))", "postgresql": "string_agg({}::text, chr(10))"}


def write(database: Database, connection: Connection, network: int, packed: Packed) -> None:
    for kind, columns in (("nodes", packed.nodes), ("edges", packed.edges)):
        rows = zip(repeat(network), count(), *columns.values(), strict=False)
        database.insert(connection, f"cutset_{kind}", ["network_id", "position", *columns], rows)


def read(
    database: Database, connection: Connection, network: Any, kind: str, names: list[str]
) -> dict[str, list[Any]]:
    """Where it can, the server joins a block of each column into one text, which is quicker."""
    quoted = list(map(database.quoted, names))
    rows = f"SELECT {', '.join(quoted)} FROM cutset_{kind} WHERE network_id = {network.id:d}"
    queries = [f"{rows} ORDER BY position"]
    if joined := _JOINED.get(database.kind):
        # SQLite keeps the rows in their key's order, and asking for that order only slows it.
        order = "" if database.kind == "sqlite" else "ORDER BY position"
        queries = [
            f"SELECT {', '.join(map(joined.format, quoted))} FROM ({rows} AND position "
            f"BETWEEN {first} AND {first + _BLOCK - 1} {order}) AS block"
            for first in range(0, getattr(network, kind), _BLOCK)
        ]
    if database.kind == "postgresql":  # fresh rows have no statistics, and it would sort them
        connection.exec_driver_sql("SET LOCAL enable_sort = off")
    columns: dict[str, list[Any]] = {name: [] for name in names}
    for query in queries:
        with database.streamed(connection, query) as (_, batches):
            for batch in batches:
                for column, values in zip(columns.values(), zip(*batch, strict=True), strict=True):
                    column += values
    return columns
