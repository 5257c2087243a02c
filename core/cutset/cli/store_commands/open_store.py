"""Opens the store that a command names."""

from typing import TYPE_CHECKING

import typer

from cutset.cli.store_flags import StoreAddress

if TYPE_CHECKING:
    from cutset.stores import Store


def opened(address: StoreAddress, context: typer.Context | None = None) -> "Store":
    """Open the store. Flags count before the subcommand too: ``networks --store URL list``."""
    from cutset.stores import open_store

    outer = context.parent.params if context and context.parent else {}
    return open_store(
        address.store or outer.get("store"), database=address.database or outer.get("database")
    )
