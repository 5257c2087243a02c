"""``cutset evaluate``."""

from typing import Annotated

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


def evaluate(
    source: SourceArgument,
    ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NODE]...", help="The nodes, or the groups, to remove."),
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
    from cutset.network.positions import EdgeFinder, placed

    exports.check(source, *files.paths(), *problem.files())
    network = load(source, files, stores)
    exports.check_network(network)
    with placed("--edge"):
        edges = list(map(EdgeFinder(network).ends, edge or ()))
    with watching():
        result = cutset.evaluate(network, ids or (), edges, **limits.given(), **problem.given())
    print_result(result, as_json, chosen=False)
    exports.write(result)
