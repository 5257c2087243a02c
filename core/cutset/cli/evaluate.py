"""``cutset evaluate``."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Annotated

import typer

import cutset
from cutset.cli.exports import ExportFlags
from cutset.cli.file_flags import FileFlags
from cutset.cli.problem_flags import BudgetFlags, ProblemFlags, option
from cutset.cli.progress import watching
from cutset.cli.source import SourceArgument, load
from cutset.cli.store_flags import StoreFlags
from cutset.cli.summary import print_result
from cutset.cli.terminal import JsonFlag
from cutset.errors import InputError

if TYPE_CHECKING:
    from cutset.network import Network


def evaluate(
    source: SourceArgument,
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[NODE]...", help="The nodes to remove.")
    ] = None,
    edge: Annotated[
        list[str] | None,
        option("U,V", "An edge to remove: its two ends, U,V,KEY or its id. Repeatable."),
    ] = None,
    *,
    limits: BudgetFlags,
    problem: ProblemFlags,
    as_json: JsonFlag = False,
    exports: ExportFlags,
    files: FileFlags,
    stores: StoreFlags,
) -> None:
    """Score a set of your own."""
    exports.check(source, files.nodes, problem.demands)
    network = load(source, files, stores)
    edges = [_edge(network, text) for text in edge or ()]
    with watching():
        result = cutset.evaluate(network, ids or (), edges, **limits.given(), **problem.given())
    print_result(result, as_json, chosen=False)
    exports.write(result)


def _edge(network: "Network", text: str) -> tuple[Hashable, ...]:
    """Read an edge's id, or its ends as a row of CSV, so that an id may hold a quoted comma."""
    import csv

    keys = () if network.edge_ids is None else network.edge_ids
    named = [e for e, key in enumerate(keys) if str(key) == text]
    if len(named) == 1:
        return *network.edge_name(named[0])[:2], text
    ends = tuple(next(csv.reader([text], skipinitialspace=True), ()))
    if len(ends) not in (2, 3):
        fault = "is the id of several edges" if named else "is not an edge's id"
        raise InputError(f"--edge {text!r} {fault}; name its ends, as in --edge U,V")
    return ends
