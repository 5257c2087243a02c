"""``cutset labels``."""

from typing import Annotated

import typer

from cutset.cli.file_flags import FileFlags
from cutset.cli.flag_groups import GroupedCommand, with_groups
from cutset.cli.store_commands.shared import SourceArgument, opened, print_set
from cutset.cli.store_flags import StoreFlags
from cutset.cli.terminal import JsonFlag, print_json, print_table, say

app = typer.Typer(help="List, show and clear stored critical sets.", no_args_is_help=True)
LabelArgument = Annotated[str, typer.Argument(metavar="LABEL", help="The label's name.")]


@app.command("list", cls=GroupedCommand)
@with_groups
def list_labels(
    files: FileFlags,
    stores: StoreFlags,
    source: Annotated[
        str | None,
        typer.Argument(metavar="[SOURCE]", help="A name or a URL. Default: the whole store."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the labels of a network, or of the whole store."""
    from cutset.stores import open_source

    if source is None:
        with opened(stores) as store:
            labels = store.labels()
    else:
        with open_source(source, **files.given(), **stores.given()) as found:
            labels = found.labels()
    rows = [
        {
            "label": each.name,
            "network": each.scope.network,
            "nodes": len(each.nodes),
            "edges": len(each.edges),
            "value": each.result["value"],
            "status": each.result["status"],
            "created": each.created,
        }
        for each in labels
    ]
    if as_json:
        print_json(rows)
    elif rows:
        print_table(list(rows[0]), [list(row.values()) for row in rows])
    else:
        say("No labels. Write one with: cutset solve SOURCE --budget B --label NAME")


@app.command(cls=GroupedCommand)
@with_groups
def show(
    source: SourceArgument,
    label: LabelArgument,
    files: FileFlags,
    stores: StoreFlags,
    as_json: JsonFlag = False,
) -> None:
    """Show the nodes and edges that carry a label."""
    from cutset.stores import open_source

    with open_source(source, **files.given(), **stores.given()) as found:
        stored = found.label(label)
    if as_json:
        print_json({"nodes": stored.nodes, "edges": stored.edges})
    else:
        say(f"Label {label!r} on {stored.scope.network}, written {stored.created}", bold=True)
        print_set(stored.result)


@app.command(cls=GroupedCommand)
@with_groups
def clear(
    source: SourceArgument, label: LabelArgument, files: FileFlags, stores: StoreFlags
) -> None:
    """Remove a label that cutset wrote."""
    from cutset.stores import open_source

    with open_source(source, **files.given(), **stores.given()) as found:
        found.clear_label(label)
    say(f"Cleared {label!r} from {found.name}")
