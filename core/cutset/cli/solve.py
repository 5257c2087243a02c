"""``cutset solve``."""

from typing import TYPE_CHECKING, Annotated, Any

import cutset
from cutset.cli.exports import ExportFlags, refuse_overwriting
from cutset.cli.file_flags import FileFlags
from cutset.cli.problem_flags import BudgetFlags, EffortFlags, ProblemFlags, option
from cutset.cli.progress import watching
from cutset.cli.source import SourceArgument, load, opened, read_aloud
from cutset.cli.store_flags import StoreFlags
from cutset.cli.summary import print_result
from cutset.cli.terminal import JsonFlag, note
from cutset.errors import InputError

if TYPE_CHECKING:
    from cutset.network import Network
    from cutset.result import Result
    from cutset.stores import Source


def solve(
    source: SourceArgument,
    limits: BudgetFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    *,
    label: Annotated[
        str | None, option("NAME", "Store the critical set under this label, beside the network.")
    ] = None,
    as_json: JsonFlag = False,
    exports: ExportFlags,
    export_model: Annotated[
        str | None, option("FILE", "Write the integer program as .mps or .lp, and do not solve.")
    ] = None,
    files: FileFlags,
    stores: StoreFlags,
) -> None:
    """Find the critical set of a network."""
    from cutset.problem.options import checked, require_limit

    options = limits.given() | problem.given()
    require_limit(checked(options))
    if export_model is not None:
        if label is not None or as_json or exports.given():
            raise InputError("--export-model does not solve; leave out the flags for the answer")
        refuse_overwriting(export_model, source)
        _export_model(load(source, files, stores), options, export_model)
        return
    exports.check(source, *files.paths(), *problem.files())
    with opened(source, files, stores) as place:
        if label is not None:
            place.check_label(label)
        network = read_aloud(place)
        exports.check_network(network)
        with watching() as progress:
            result = cutset.solve(network, **options, **effort.given(), progress=progress)
        print_result(result, as_json)
        exports.write_unless_interrupted(result)
        _store(place, result, label)


def _store(place: "Source", result: "Result", label: str | None) -> None:
    if label is not None and result.status == "infeasible":
        note(f"There is no set to label, so {label!r} is left as it was.")
        label = None
    if label is not None:
        place.write_label(label, result)
        note(f"Stored the set as label {label!r}")
    place.record_run(result, label=label)


def _export_model(network: "Network", options: dict[str, Any], path: str) -> None:
    from pathlib import Path

    from cutset.registry import installed

    if "goal" in options:
        raise InputError("a goal is a series of models; give --budget with --export-model")
    modellers = [each for each in installed().parts("solvers").values() if each.uses_backend]
    if not modellers:
        raise InputError("no integer-programming solver is on; see 'cutset plugins list'")
    problem = cutset.Problem.build(network, **options)
    if problem.groups is not None:
        raise InputError("no model can be written for groups that overlap or lie apart; solve them")
    modellers[0].export(problem, Path(path))
    note(f"Wrote {path}")
