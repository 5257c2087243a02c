"""From what the user typed to an open store or source."""

import os
from collections.abc import Collection, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from cutset.errors import CutsetError, InputError
from cutset.stores.addresses import escaped, is_connection_text, is_url, shown
from cutset.stores.records import check_name
from cutset.stores.source import FileSource, GeoPackageSource, ImportedSource, Source
from cutset.stores.store import Connector, Store
from cutset.words import flag

STORE_VARIABLE = "CUTSET_STORE"
_DATABASES_ONLY = {
    *("edges_table", "nodes_table", "edges_query", "nodes_query"),
    *("node_label", "rel_type", "key", "edge_key", "name"),
}


def open_store(target: Any = None, *, database: str | None = None) -> Store:
    """Open the store at a URL or SQLite path, or on a SQLAlchemy engine or Neo4j driver.

    The default is ``CUTSET_STORE``, else a SQLite file in the user's data folder. Nothing is
    created until the first write.
    """
    target = _store_target(target)
    connector = _connector(target)
    if database is not None and not connector.takes_database:
        raise InputError("--database applies only to Neo4j; a SQL URL ends with its database")
    return connector.connect(target, database)


def open_source(source: Any, *, store: Any = None, **keywords: Any) -> Source:
    """Open a file, an imported network, or the user's own data at a URL, engine or driver.

    Keywords are the command line's flags, such as ``edges_table`` or ``node_label``. Runs are
    recorded in `store`, which is also where an imported name is looked up.
    """
    given = {name: value for name, value in keywords.items() if value is not None}
    database = given.pop("database", None)
    with ExitStack() as opened:
        found: Source | None = None
        if _header(source)[68:70] == b"GP" and not given.keys() & _DATABASES_ONLY:
            found = GeoPackageSource(source, given, _enter(opened, source, None))
        elif _is_database(source):
            # One --database serves the source if it can, and otherwise the store.
            for_source = store is None or _takes_database(source)
            home = _enter(opened, source, database if for_source else None)
            database = None if for_source else database
            _refuse(given.keys() - home.keywords, home.address, home.keywords)
            if "name" in given:
                check_name("network", given["name"])
                if given.keys().isdisjoint(("edges_query", "nodes_query")):
                    raise InputError("--name names the network of a query; add --edges-query")
            found = home.in_place(**given)
        elif _may_be_name(source) and (found := _imported(source, opened, store, database)):
            _refuse(given, f"the imported network {source!r}")
            found.history = found.home
        if found is None:
            _refuse_connection_text("the source", source)
            unused = {"database"} if database is not None and store is None else set()
            _refuse((given.keys() & _DATABASES_ONLY) | unused, f"the file {source}")
            found = FileSource(source, given)
        if store is not None and found.history is None:
            found.history = _enter(opened, store, database)
            found.history.status()  # a store out of reach should not wait for the end of a solve
        found._opened.enter_context(opened.pop_all())
        return found


def _enter(opened: ExitStack, target: Any, database: str | None) -> Store:
    if isinstance(target, Store):
        return target
    return opened.enter_context(open_store(target, database=database))


def _imported(name: str, opened: ExitStack, target: Any, database: str | None) -> Source | None:
    """The imported network of this name, or None where the user must have meant a file."""
    try:
        store = _enter(opened, target, database)
        known = [each.name for each in store.networks()]
    except CutsetError:
        if Path(name).suffix:
            return None
        raise
    if name in known:
        return ImportedSource(name, store)
    if Path(name).suffix or os.path.isdir(name) or is_connection_text(name):
        return None
    if not known:
        raise InputError(f"there is no file {name!r}, and {store.address} holds no networks")
    raise InputError.unknown("file or imported network", name, known)


def _may_be_name(source: object) -> bool:
    if not isinstance(source, str) or source == "-" or "/" in source or "\\" in source:
        return False
    return os.path.isdir(source) or not os.path.lexists(source)


def _is_database(source: object) -> bool:
    return is_url(source) or not isinstance(source, str | os.PathLike) or bool(_header(source))


def _header(source: object) -> bytes:
    """The header of a SQLite file, with its application id at byte 68. Empty for anything else."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return b""
    with suppress(OSError), open(source, "rb") as file:
        if (header := file.read(100)).startswith(b"SQLite format 3\0"):
            return header
    return b""


def _takes_database(target: Any) -> bool:
    return not isinstance(target, Store) and _connector(_store_target(target)).takes_database


def _store_target(target: Any) -> Any:
    if target is None:
        target = os.environ.get(STORE_VARIABLE) or _default_path()
    if is_url(target):
        return escaped(target)
    _refuse_connection_text("the store", target)
    if isinstance(target, str | os.PathLike):
        return Path(target).expanduser().absolute()
    return target


def _refuse_connection_text(what: str, target: object) -> None:
    """Taken for a path, it would become the name of a file, password and all."""
    if isinstance(target, str) and is_connection_text(target) and not os.path.lexists(target):
        raise InputError(
            f"{what} is neither a path nor a URL; write SCHEME://USER:PASSWORD@HOST/DATABASE"
        )


def _default_path() -> Path:
    from platformdirs import user_data_path

    return user_data_path("cutset", appauthor=False) / "store.sqlite"


def _connector(target: object) -> Connector:
    from cutset.registry import installed

    connectors: list[Connector] = list(installed().parts("stores").values())
    faults = ""
    for connector in connectors:
        try:
            if connector.accepts(target):
                return connector
        except Exception as error:
            faults += (
                f". The store {connector.name!r} was skipped: it raised {type(error).__name__}"
            )
    what = shown(target) if isinstance(target, str) else f"a {type(target).__name__}"
    kinds = "; ".join(each.summary for each in connectors) or "none, see cutset plugins"
    raise InputError(f"no store can open {what}. The stores are: {kinds}{faults}")


def _refuse(keywords: Collection[str], what: str, allowed: Iterable[str] = ()) -> None:
    if keywords:
        others = ", ".join(map(flag, allowed))
        remedy = f"it takes {others}" if others else "leave it out"
        raise InputError(f"{flag(min(keywords))} does not apply to {what}; {remedy}")
