"""``cutset import`` and ``cutset networks``."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import cutset
from cutset.cli.flag_groups import with_groups
from cutset.cli.flags import ReadingFlags, StoreAddress
from cutset.cli.terminal import JsonFlag, note, print_json, print_table, say
from cutset.errors import InputError
from cutset.words import counted

if TYPE_CHECKING:
    from cutset.stores import StoredNetwork

app = typer.Typer(help="List, export and delete imported networks.")
Name = Annotated[str, typer.Argument(metavar="NAME", help="An imported network.")]


def import_network(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="A file or a database URL.")],
    reading: ReadingFlags,
    name: Annotated[
        str | None, typer.Option(help="What to call it. Default: the file's name.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Overwrite a network of this name, and its labels.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Copy a network into the store, to solve and label it by name."""
    from cutset.stores.connectors import STORE_VARIABLE
    from cutset.stores.source import FileSource

    keywords = {"store": os.environ.get(STORE_VARIABLE) or None} | reading.given()
    with cutset.open_source(source, **keywords) as origin:
        if name is None and not isinstance(origin, FileSource):
            raise InputError("say what to call the network with --name NAME")
        name = Path(source).name.partition(".")[0] if name is None else name
        with origin.history or cutset.open_store() as store:
            store.check_import(name, replace=replace)
            network = origin.read()
            about = store.import_network(name, network, replace=replace)
    for each in network.notes:
        note(f"note: {each}")
    if as_json:
        print_json(_described(about))
    else:
        sizes = f"{counted(about.nodes, 'node')}, {counted(about.edges, 'edge')}"
        say(f"Imported {name!r} ({sizes}) into {store.address}")


@app.callback(invoke_without_command=True)
@with_groups
def default(context: typer.Context, address: StoreAddress, as_json: JsonFlag = False) -> None:
    if context.invoked_subcommand is None:
        list_networks(context, address, as_json)


def list_networks(context: typer.Context, address: StoreAddress, as_json: JsonFlag = False) -> None:
    """List the imported networks."""
    with address.open_store(context) as store:
        networks = store.networks()
    if as_json or (context.parent and context.parent.params.get("as_json")):
        print_json([_described(each) for each in networks])
    elif networks:
        rows = [(each.name, each.nodes, each.edges, each.created) for each in networks]
        print_table(["network", "nodes", "edges", "imported"], rows)
    else:
        say(f"No networks in {store.address}. Add one with: cutset import FILE --name NAME")


def export(
    context: typer.Context,
    name: Name,
    file: Annotated[Path, typer.Argument(help="Where to write; its suffix chooses the format.")],
    address: StoreAddress,
) -> None:
    """Write an imported network to a file."""
    from cutset.formats import write_network

    with address.open_store(context) as store:
        write_network(store.read_network(name), file)
    say(f"Wrote {name!r} to {file}")


def delete(context: typer.Context, name: Name, address: StoreAddress) -> None:
    """Delete an imported network and its labels. Its runs stay."""
    with address.open_store(context) as store:
        store.delete_network(name)
    say(f"Deleted {name!r} from {store.address}")


def _described(network: "StoredNetwork") -> dict[str, Any]:
    return {key: value for key, value in network._asdict().items() if key != "checksum"}


app.command("list")(with_groups(list_networks))
app.command()(with_groups(export))
app.command()(with_groups(delete))
