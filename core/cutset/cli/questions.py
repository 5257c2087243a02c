"""The commands that ask a question of one network."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import cutset
from cutset.cli.course import Course, ExportFlags, QuestionExportFlags
from cutset.cli.flags import (
    BudgetFlags,
    EffortFlags,
    LimitFlags,
    PlainEffortFlags,
    PlainProblemFlags,
    ProblemFlags,
    ReadingFlags,
    option,
)
from cutset.cli.terminal import JsonFlag, note, print_json, watching
from cutset.errors import INTERRUPTED, InputError
from cutset.objectives import Objective

SourceArgument = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE", help="A file (- for standard input), an imported name or a database URL."
    ),
]


def audit(
    source: SourceArgument,
    sources_fail: Annotated[
        bool, typer.Option("--sources-fail", help="Let sources and their own links fail too.")
    ] = False,
    time_limit: Annotated[float | None, option("S", "Seconds for all parts; default 5.")] = None,
    *,
    objective: Annotated[
        Objective | None,
        option(None, "What counts as lost; default delivery with sources and loads, else pairs."),
    ] = None,
    problem: PlainProblemFlags,
    effort: PlainEffortFlags,
    label: Annotated[
        str | None, option("NAME", "Store each link's and site's rank, beside the network.")
    ] = None,
    exports: QuestionExportFlags,
    reading: ReadingFlags,
) -> None:
    """Start here: what fails worst, and what defence buys.

    Ranks single links and sites, finds the worst two and three links, and plans a defence of
    five. Each part comes with the command that digs deeper.
    """
    from cutset.cli.audit_summary import print_audit

    def ask(network: cutset.Network, **keywords: Any) -> cutset.Audit:
        switched = _with_ties_closed(source, reading) if network._lacks_open_ties else None
        return cutset.audit(network, switched=switched, **keywords)

    keywords = problem.given() | effort.given()
    keywords.update(objective=objective, time_limit=time_limit, sources_fail=sources_fail)
    course = Course(source, reading, exports, label)
    show = partial(print_audit, reading=course.command_line().reading)
    course.answer(ask, keywords, show, "render_audit")


def _with_ties_closed(source: str, reading: ReadingFlags) -> "cutset.Network | None":
    """The source read again. A pipe cannot be, and an imported network refuses the flag."""
    for path in (source, *reading.paths()):
        if path == "-" or (
            os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
        ):
            return None
    with suppress(InputError), replace(reading, open_links="keep").open(source) as place:
        return place.read()
    return None


def solve(
    source: SourceArgument,
    limits: BudgetFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    *,
    label: Annotated[
        str | None, option("NAME", "Store the critical set under this label, beside the network.")
    ] = None,
    exports: ExportFlags,
    export_model: Annotated[
        str | None, option("FILE", "Write the integer program as .mps or .lp, and do not solve.")
    ] = None,
    reading: ReadingFlags,
) -> None:
    """Find the critical set of a network."""
    from cutset.cli.summary import print_result
    from cutset.problem.options import checked, require_limit

    options, course = limits.given() | problem.given(), Course(source, reading, exports, label)
    require_limit(checked(options))
    if export_model is None:
        course.answer(cutset.solve, options | effort.given(), print_result)
    elif label is not None or exports.given():
        raise InputError("--export-model does not solve; leave out the flags for the answer")
    else:
        course.refuse_overwriting(export_model, options)
        _export_model(course.load(), options, export_model)


def _export_model(network: "cutset.Network", options: dict[str, Any], path: str) -> None:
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
    exports: ExportFlags,
    reading: ReadingFlags,
) -> None:
    """Score a set of your own."""
    from cutset.cli.summary import print_result
    from cutset.network.positions import EdgeFinder, placed

    options, course = limits.given() | problem.given(), Course(source, reading, exports)
    course.check(options)
    network = course.load()
    with placed("--edge"):
        edges = list(map(EdgeFinder(network).ends, edge or ()))
    with watching():
        result = cutset.evaluate(network, ids or (), edges, **options)
    course.print(result, partial(print_result, chosen=False))
    course.write(result)


def curve(
    source: SourceArgument,
    budget: Annotated[str, option("B", "The largest budget.")],
    step: Annotated[str, option("B", "The distance between budgets; default 1.")] = "1",
    *,
    problem: ProblemFlags,
    effort: EffortFlags,
    as_json: JsonFlag = False,
    output: Annotated[
        str | None,
        option("FILE", "Write the curve as .csv, .xlsx or .json, or plot it as .svg or .html."),
    ] = None,
    report: Annotated[
        str | None, option("FILE", "Write the HTML page of the largest budget, with the curve.")
    ] = None,
    reading: ReadingFlags,
) -> None:
    """Show the best value at each budget up to a limit.

    The time limit is for the whole curve.
    """
    from cutset.cli.summary import print_caveats, print_curve
    from cutset.formats.output import check_destination, write_curve
    from cutset.result import curve_points

    keywords = problem.given() | effort.given()
    course = Course(source, reading, ExportFlags(report=report))
    course.check(keywords)
    if output is not None:
        course.refuse_overwriting(output, keywords)
        check_destination(output, method="render_curve")
    network = course.load()
    with watching() as progress:
        points = cutset.curve(network, budget=budget, step=step, progress=progress, **keywords)
    print_caveats(points[-1])
    if as_json:
        print_json({"points": curve_points(points)})
    else:
        print_curve(points)
    if points[-1].interrupted:
        note("Interrupted: these are the best values so far, and nothing was written.")
        raise typer.Exit(INTERRUPTED)
    if output is not None:
        write_curve(points, output)
        note(f"Wrote {output}")
    course.write(points[-1], points)


def rank(
    source: SourceArgument,
    top: Annotated[int | None, option("N", "How many to list; default 20, and 0 for all.")] = None,
    disjoint: Annotated[
        bool, typer.Option("--disjoint", help="List only failures that share no element.")
    ] = False,
    scenarios: Annotated[
        str | None, option("FILE", "Rank your own failures, in a table like that of --groups.")
    ] = None,
    *,
    limits: LimitFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    label: Annotated[
        str | None, option("NAME", "Store each element's rank and damage, beside the network.")
    ] = None,
    exports: QuestionExportFlags,
    reading: ReadingFlags,
) -> None:
    """List the worst failures, worst first.

    The budget is 1 by default, which lists the single points of failure. Every element of a
    failure matters: sparing any one lessens the damage.
    """
    from cutset.cli.answers import print_ranking

    keywords = limits.given() | problem.given() | effort.given()
    keywords.update(top=top, disjoint=disjoint, scenarios=scenarios)
    course = Course(source, reading, exports, label)
    course.answer(cutset.rank, keywords, print_ranking, "render_ranking")


def harden(
    source: SourceArgument,
    defend: Annotated[str, option("D", "Limit on the total cost of defending and building.")],
    defend_cost: Annotated[
        str | None, option("NAME", "Attribute with each element's cost of defence; default 1.")
    ] = None,
    candidates: Annotated[
        str | None, option("FILE", "Table of links that could be built: source,target,cost.")
    ] = None,
    build_only: Annotated[
        bool, typer.Option("--build-only", help="Defend nothing, and only build candidates.")
    ] = False,
    *,
    limits: LimitFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    label: Annotated[
        str | None, option("NAME", "Store what to defend under this label, beside the network.")
    ] = None,
    exports: QuestionExportFlags,
    reading: ReadingFlags,
) -> None:
    """Choose what to defend or build, to soften the worst failure.

    --budget is the size of the failure to plan for. The time limit is for the whole plan.
    """
    from cutset.cli.answers import print_plan

    keywords = limits.given() | problem.given() | effort.given() | {"defend": defend}
    keywords.update(defend_cost=defend_cost, candidates=candidates, build_only=build_only)
    course = Course(source, reading, exports, label)
    course.answer(cutset.harden, keywords, print_plan, "render_plan")


def risk(
    source: SourceArgument,
    edge_chance: Annotated[
        str | None, option("P|NAME", "Share of the time that each edge is down, or its attribute.")
    ] = None,
    node_chance: Annotated[
        str | None, option("P|NAME", "Share of the time that each node is down, or its attribute.")
    ] = None,
    per: Annotated[
        str | None, option("NAME", "An edge's chance is for each unit of this, such as its length.")
    ] = None,
    top: Annotated[
        int | None, option("N", "How many nodes and elements to list; default 20, and 0 for all.")
    ] = None,
    *,
    objective: Annotated[
        Objective | None,
        option(None, "What counts as lost; default supply if there are sources, else pairs."),
    ] = None,
    problem: PlainProblemFlags,
    iterations: Annotated[
        int | None, option("N", "End after N sweeps or batches of samples, so that reruns agree.")
    ] = None,
    effort: PlainEffortFlags,
    label: Annotated[
        str | None, option("NAME", "Store each element's rank and saving, beside the network.")
    ] = None,
    exports: QuestionExportFlags,
    reading: ReadingFlags,
) -> None:
    """Find the expected loss when elements are down by chance.

    Lists the nodes that are most often without supply, and the elements whose perfect reliability
    would save most. Failures are taken as independent, and switching as instant.
    """
    from cutset.cli.answers import print_risk

    keywords = problem.given() | effort.given() | {"objective": objective, "iterations": iterations}
    keywords.update(edge_chance=edge_chance, node_chance=node_chance, per=per, top=top)
    Course(source, reading, exports, label).answer(cutset.risk, keywords, print_risk, "render_risk")


def explain(
    source: SourceArgument,
    limits: BudgetFlags,
    problem: ProblemFlags,
    effort: EffortFlags,
    *,
    as_json: JsonFlag = False,
    reading: ReadingFlags,
) -> None:
    """Show what became of each column, the network's class, and which solver would run and why."""
    from cutset.api import ASSUMED_BUDGET
    from cutset.cli.answers import print_explanation
    from cutset.registry import installed

    network = Course(source, reading).load()
    if not limits.given() and problem.max_count is None:
        note(f"note: assuming --budget {ASSUMED_BUDGET}")
    with watching():
        plan = cutset.explain(network, **limits.given(), **problem.given(), **effort.given())
    for fault in installed().faults():
        note(f"warning: {fault}")
    if as_json:
        rows = {
            key: [row._asdict() for row in getattr(plan, key)] for key in ("solvers", "columns")
        }
        print_json(plan._asdict() | rows | {"reductions": plan.reductions})
    else:
        print_explanation(plan)
