"""Opens a command's SOURCE, and says what was read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from cutset.cli.file_flags import FileFlags
from cutset.cli.store_flags import StoreFlags
from cutset.cli.terminal import note
from cutset.words import counted

if TYPE_CHECKING:
    from cutset.network import Network
    from cutset.stores import Source

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE", help="A file (- for standard input), an imported name or a database URL."
    ),
]


@contextmanager
def opened(source: str, files: FileFlags, stores: StoreFlags) -> Iterator["Source"]:
    from cutset.stores import open_source

    with open_source(source, **files.given(), **stores.given()) as place:
        yield place


def read_aloud(place: "Source") -> "Network":
    network = place.read()
    size = f"{counted(network.node_count, 'node')}, {counted(network.edge_count, 'edge')}"
    parallel = f" ({network.parallel_count:,} parallel)" if network.parallel_count else ""
    note("; ".join([f"Read {network.name or 'the network'}: {size}{parallel}", *network.notes]))
    return network


def load(source: str, files: FileFlags, stores: StoreFlags) -> "Network":
    with opened(source, files, stores) as place:
        return read_aloud(place)
