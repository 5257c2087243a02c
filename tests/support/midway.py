"""Makes something happen in the middle of a write. As a program, that something is SIGKILL."""

import os
import signal
import sys
from contextlib import contextmanager
from pkgutil import resolve_name

from cutset import open_store
from tests.support.store_cases import label, line

# Steps after which a write has changed the database, and has not yet committed all of it.
STEPS = {
    ("sql", "import"): "sql.database:Database.insert",
    ("sql", "label"): "sql.rows:_insert",
    ("neo4j", "import"): "neo4j.copies:_write_batch",
    ("neo4j", "publish"): "neo4j.copies:abandon",
    ("neo4j", "label"): "neo4j.marks:write",
}


@contextmanager
def midway(kind, write, action):
    """Call `action` once, just after the step has done its real work."""
    path = "cutset_adapters." + STEPS["neo4j" if kind == "neo4j" else "sql", write]
    cut = max(path.rfind("."), path.rfind(":"))
    owner, name = resolve_name(path[:cut]), path[cut + 1 :]
    step = getattr(owner, name)

    def interrupted(*arguments, **keywords):
        setattr(owner, name, step)
        step(*arguments, **keywords)
        action()

    setattr(owner, name, interrupted)
    try:
        yield
    finally:
        setattr(owner, name, step)


def write_anew(database_url, write, keywords):
    if write == "label":
        label(database_url, **keywords, problem={"budget": 2})
    else:
        with open_store(database_url) as store:
            # On SQLite, large enough to spill out of the cache and into the file.
            size = 150_000 if database_url.startswith("sqlite") else 50
            store.import_network("grid", line(size), replace=True)


if __name__ == "__main__":
    kind, write, *pairs = sys.argv[1:]
    with midway(kind, write, lambda: os.kill(os.getpid(), signal.SIGKILL)):
        write_anew(os.environ["CUTSET_STORE"], write, dict(pair.split("=") for pair in pairs))
