"""What the store commands have in common."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.store_flags import StoreAddress
from cutset.cli.terminal import say

if TYPE_CHECKING:
    from cutset.stores import Store

SourceArgument = Annotated[
    str, typer.Argument(metavar="SOURCE", help="An imported network's name, or a database URL.")
]


def opened(address: StoreAddress, context: typer.Context | None = None) -> "Store":
    """Open the store. Flags count before the subcommand too: ``networks --store URL list``."""
    from cutset.stores import open_store

    outer = context.parent.params if context and context.parent else {}
    return open_store(
        address.store or outer.get("store"), database=address.database or outer.get("database")
    )


def print_set(result: Mapping[str, Any]) -> None:
    """Print a stored result: how good it is, then its nodes and edges, one to a line."""
    keys = ("status", "value", "baseline", "bound", "cost", "solver", "seed")
    say(", ".join(f"{key} {result[key]}" for key in keys if result.get(key) is not None))
    for node in result.get("nodes", ()):
        say(f"  node {node}")
    for edge in result.get("edges", ()):
        name = f" ({edge['id']})" if "id" in edge else ""
        say(f"  edge {edge['source']} - {edge['target']}{name}")
