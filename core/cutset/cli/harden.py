"""``cutset harden``."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

import cutset
from cutset.cli.exports import QuestionExportFlags
from cutset.cli.file_flags import FileFlags
from cutset.cli.problem_flags import EffortFlags, LimitFlags, ProblemFlags, option
from cutset.cli.question import answer_question
from cutset.cli.source import SourceArgument, opened
from cutset.cli.store_flags import StoreFlags
from cutset.cli.summary import TOPOLOGY, change_of, listed, measure, print_facts
from cutset.cli.terminal import JsonFlag, print_table, say
from cutset.words import figure

if TYPE_CHECKING:
    from cutset.questions.harden.plan import Plan, Step
    from cutset.result import Result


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
    as_json: JsonFlag = False,
    exports: QuestionExportFlags,
    files: FileFlags,
    stores: StoreFlags,
) -> None:
    """Choose what to defend or build, to soften the worst failure.

    --budget is the size of the failure to plan for. The time limit is for the whole plan.
    """
    exports.check(source, *files.paths(), *problem.files(), candidates, method="render_plan")
    keywords = limits.given() | problem.given() | effort.given()
    keywords |= {"defend_cost": defend_cost, "candidates": candidates, "build_only": build_only}
    ask = partial(cutset.harden, defend=defend, **keywords)
    with opened(source, files, stores) as place:
        answer_question(place, ask, _print_plan, as_json, exports, label)


def _print_plan(plan: "Plan") -> None:
    nothing = "No plan within the limit helps" if plan.status == "optimal" else "No plan was found"
    headline = _actions(plan, 25)
    say(headline[:1].upper() + headline[1:] or nothing, bold=True)
    say()
    print_table(
        ["Spend", measure(plan), "Gain", "Proven", "Plan"],
        (
            [
                step.defend,
                step.value,
                _gain(last, step),
                "yes" if step.status == "optimal" else "no",
                _actions(step, 6),
            ]
            for last, step in zip([plan.steps[0], *plan.steps], plan.steps, strict=False)
            if step is last or step.status == "optimal" or step.value != last.value
        ),
    )
    say()
    facts = {
        "With no failure": figure(plan.baseline),
        "Worst failure now": _failure(plan.before),
        "Under the plan": _failure(plan.attack),
        "Cost": figure(plan.cost),
    }
    facts |= {"Caution": TOPOLOGY} if plan.problem.objective == "supply" else {}
    facts["Verdict"] = _verdict(plan)
    print_facts(facts | ({"At worst": plan.attack.worst_case} if plan.attack.worst_case else {}))


def _actions(step: "Step", most: int) -> str:
    titles = {verb: [t for v, t in step.actions if v == verb] for verb in ("defend", "build")}
    return "; ".join(f"{verb} {listed(own, most)}" for verb, own in titles.items() if own)


def _gain(last: "Step", step: "Step") -> float | None:
    return round(abs(step.value - last.value), 9) or None


def _failure(result: "Result") -> str:
    change = change_of(result)
    return figure(result.value) + (
        f"{change}, without {listed(result.titles)}" * bool(result.titles)
    )


def _verdict(plan: "Plan") -> str:
    took = f"({plan.seconds:.2f} s)"
    if plan.status == "optimal":
        return f"proven: no better plan, and no worse failure under this one {took}"
    doubts = ["a worse failure may exist under this plan"] * (plan.attack.status != "optimal")
    if plan.bound != plan.value:
        limit = "" if plan.bound is None else f", but none beyond {figure(plan.bound)}"
        doubts.append(f"a better plan may exist{limit}")
    return f"not proven: {'; '.join(doubts)} {took}"
