"""What the store commands have in common."""

from collections.abc import Iterator, Mapping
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


def value_of(result: Mapping[str, Any]) -> Any:
    """A stored result's value, or that of a ranking's worst failure."""
    return (result.get("failures") or [result])[0].get("value")


def print_set(result: Mapping[str, Any]) -> None:
    """Print a stored result: how good it is, then its elements or failures, one to a line."""
    keys = ("status", "value", "baseline", "bound", "cost", "solver", "seed")
    say(", ".join(f"{key} {result[key]}" for key in keys if result.get(key) is not None))
    for element in _elements(result):
        say(f"  {element}")
    for rank, failure in enumerate(result.get("failures", ()), 1):
        say(f"  {rank}. {', '.join(_elements(failure))}: value {failure['value']}")
    if "listed" in result:
        say(f"  ... of {result['listed']:,} failures")


def _elements(result: Mapping[str, Any]) -> Iterator[str]:
    yield from (f"node {node}" for node in result.get("nodes", ()))
    for edge in result.get("edges", ()):
        name = f" ({edge['id']})" if "id" in edge else ""
        yield f"edge {edge['source']} - {edge['target']}{name}"
