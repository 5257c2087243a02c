"""``cutset labels``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from cutset.cli.flag_groups import GroupedCommand, with_groups
from cutset.cli.flags import ReadingFlags, option
from cutset.cli.store_commands.runs import print_set, value_of
from cutset.cli.terminal import JsonFlag, print_json, print_table, say

if TYPE_CHECKING:
    from cutset.stores import Label, Source

app = typer.Typer(
    help="List, show and clear stored critical sets and rankings.", no_args_is_help=True
)
SourceArgument = Annotated[
    str, typer.Argument(metavar="SOURCE", help="An imported network's name, or a database URL.")
]
LabelArgument = Annotated[str, typer.Argument(metavar="LABEL", help="The label's name.")]
NetworkFlag = Annotated[
    str | None, option("NAME", "The label's network, as 'cutset labels list' names it.")
]


@app.command("list", cls=GroupedCommand)
@with_groups
def list_labels(
    reading: ReadingFlags,
    source: Annotated[
        str | None,
        typer.Argument(metavar="[SOURCE]", help="A name or a URL. Default: the whole store."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the labels of a network, or of the whole store."""
    if source is None:
        with reading.open_store() as store:
            labels = store.labels()
    else:
        with reading.open(source) as found:
            labels = found.labels()
    rows = [
        {
            "label": each.name,
            "network": each.scope.network,
            "nodes": len(each.nodes),
            "edges": len(each.edges),
            "value": value_of(each.result),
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
    reading: ReadingFlags,
    network: NetworkFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Show the nodes and edges that carry a label."""
    with _labelled(source, reading, network) as found:
        newest, *earlier = found._sets(label)
    if as_json:
        others = [{"network": each.scope.network, **_contents(each)} for each in earlier]
        print_json(_contents(newest) | ({"earlier": others} if others else {}))
        return
    for stored in (newest, *earlier):
        say(f"Label {label!r} on {stored.scope.network}, written {stored.created}", bold=True)
        print_set(stored.result)


def _contents(stored: "Label") -> dict[str, Any]:
    from cutset.stores.records import RANKED

    ranking = {key: stored.result[key] for key in RANKED if key in stored.result}
    return {"nodes": stored.nodes, "edges": stored.edges, **ranking}


@app.command(cls=GroupedCommand)
@with_groups
def clear(
    source: SourceArgument,
    label: LabelArgument,
    reading: ReadingFlags,
    network: NetworkFlag = None,
) -> None:
    """Remove a label that cutset wrote."""
    with _labelled(source, reading, network) as found:
        count = len(found._sets(label))
        found.clear_label(label)
    say(f"Cleared {label!r} from {found.name}" + f", on {count} queries" * (count > 1))


def _labelled(source: str, reading: ReadingFlags, network: str | None) -> "Source":
    from cutset.stores import Scope, open_source

    keywords = reading.given()
    if reading.edges_query is None and reading.nodes_query is None:
        network = keywords.pop("name", network)
    found = open_source(source, **keywords)
    if network is not None:
        found.scope = Scope(found.scope.kind if found.scope else "in place", network)
        found.former_scopes = ()
    return found
