"""Where networks live: imported into a store, or read in place from the user's own database.

`open_source` and `open_store` are for users. The rest is for plugins that add a kind of database.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from cutset.stores.addresses import redacted
from cutset.stores.connectors import open_source, open_store
from cutset.stores.records import (
    Label,
    Ranks,
    RunRecord,
    Scope,
    StoredNetwork,
    StoreStatus,
    query_name,
)
from cutset.stores.source import Source
from cutset.stores.store import Connector, Store

if TYPE_CHECKING:
    from cutset.network.column_names import columns_note, end_columns
    from cutset.stores.listing import Listing, find_column
    from cutset.stores.packed import Packed
else:
    # These need NumPy, which a plugin's `__init__` should not wait for.
    _HOMES = {
        **dict.fromkeys(("Listing", "find_column"), "stores.listing"),
        **dict.fromkeys(("columns_note", "end_columns"), "network.column_names"),
        "Packed": "stores.packed",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'cutset.stores' has no attribute {name!r}")
        return getattr(_import_module(f"cutset.{_HOMES[name]}"), name)


__all__ = [
    "Connector",
    "Label",
    "Listing",
    "Packed",
    "Ranks",
    "RunRecord",
    "Scope",
    "Source",
    "Store",
    "StoreStatus",
    "StoredNetwork",
    "columns_note",
    "end_columns",
    "find_column",
    "open_source",
    "open_store",
    "query_name",
    "redacted",
]
