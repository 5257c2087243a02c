"""Alembic revisions of the SQL store. A revision's id is its format version."""

import threading
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlalchemy import Connection

LATEST = 2
VERSION_TABLE = "cutset_version"  # the default name may be the host application's
_one_at_a_time = threading.Lock()  # Alembic keeps its context in a global


def upgrade(connection: "Connection") -> None:
    """Apply the missing revisions inside the connection's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    with _one_at_a_time:
        command.upgrade(config, str(LATEST))
