"""Rankings, plans, risks and explanations, as a person reads them."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cutset.cli.summary import Losses, print_facts, print_rest
from cutset.cli.terminal import print_table, say
from cutset.dispatch.explanation import Explanation
from cutset.network.labels import label_of
from cutset.words import counted, figure, listed

if TYPE_CHECKING:
    from cutset import Plan, Ranking, Result, Risk
    from cutset.questions.harden.plan import Step
    from cutset.questions.ranking import Failure

_WIDTH = 100
_MOST_ROWS = 1_000
_MOST_NAMES = 3
_MOST_ACTIONS = 25
_MOST_CHANGES = 4  # that a step lists, of those that it adds and of those that it drops


def print_ranking(ranking: "Ranking") -> None:
    failures, losses = ranking.failures, Losses(ranking.problem, ranking.baseline)
    noun = "scenario" if ranking.scenarios else "failure"
    if failures:
        worst = losses.words.loss(failures[0].value, ranking.baseline)
        say(f"{counted(len(failures), noun)}, worst first: up to {worst}", bold=True)
        say()
        print_table(
            ["Rank", noun.capitalize(), *losses.headers, "Cut off"],
            (
                [place, listed(each.titles), *losses.cells(each.value), _hit(ranking, each)]
                for place, each in enumerate(failures[:_MOST_ROWS], 1)
            ),
        )
    else:
        say(
            "No failure within the budget does any damage"
            if ranking.status == "optimal"
            else "No failure was found",
            bold=True,
        )
    print_rest(len(failures), _MOST_ROWS)
    say()
    print_facts(
        losses.facts() | ({} if ranking.scenarios else {"Verdict": _ranking_verdict(ranking)})
    )


def _hit(ranking: "Ranking", failure: "Failure") -> str:
    """Who is cut off, or else who is short."""
    lost, before = failure.cut_off_positions, ""
    if not len(lost) and len(lost := failure.short_positions):
        before = "nobody; short: "
    names = [label_of(ranking.problem.network, "node", v) for v in lost[:_MOST_NAMES].tolist()]
    more = f" and {len(lost) - _MOST_NAMES:,} more" * (len(lost) > _MOST_NAMES)
    return before + ", ".join(names) + more


def _ranking_verdict(ranking: "Ranking") -> str:
    took = f"({ranking.seconds:.2f} s)"
    if ranking.status == "optimal":
        return f"proven: no worse failure is missing {took}"
    limit = f", in which {ranking.worst_case}" if ranking.worst_case else ""
    return f"not proven: worse failures may be missing{limit}; raise --time-limit {took}"


def print_plan(plan: "Plan") -> None:
    losses = Losses(plan.problem, plan.baseline)
    headline = _headline(plan)
    for line in headline[:_MOST_ACTIONS]:
        say(line[:1].upper() + line[1:], bold=True)
    print_rest(len(headline), _MOST_ACTIONS)
    now, then = (losses.words.loss(value, plan.baseline) for value in (plan.undefended, plan.value))
    say(f"At worst {then}" + f", against {now} now" * bool(plan.actions))
    say()
    print_table(["Spend", *losses.headers, "Proven", "Change"], _step_rows(plan.steps, losses))
    say()
    facts = {
        "Worst failure now": _failure(plan.before),
        "Under the plan": _failure(plan.attack),
        "Cost": figure(plan.cost),
    }
    facts = losses.facts(facts) | {"Verdict": _plan_verdict(plan, losses)}
    print_facts(facts | ({"At worst": plan.attack.worst_case} if plan.attack.worst_case else {}))


def _headline(plan: "Plan") -> list[str]:
    """The plan in one line, or else in a line for each action."""
    if not (actions := plan.actions):
        return [
            "no plan within the limit helps" if plan.status == "optimal" else "no plan was found"
        ]
    titles = {verb: [t for v, t in actions if v == verb] for verb in ("defend", "build")}
    whole = "; ".join(f"{verb} {', '.join(own)}" for verb, own in titles.items() if own)
    if len(whole) <= _WIDTH:
        return [whole]
    return [f"{verb} {title}" for verb, title in actions]


def _step_rows(steps: "list[Step]", losses: Losses) -> Iterator[list[object]]:
    """Each step that gains, and the last if it is proven, with a line for each change."""
    value, before = None, Counter[tuple[str, str]]()
    for step in steps:
        if step.value == value and (step is not steps[-1] or step.status != "optimal"):
            continue
        actions = Counter[tuple[str, str]](step.actions)
        changes = _changes("+", actions - before) + _changes("-", before - actions)
        proven = "yes" if step.status == "optimal" else "no"
        row: list[object] = [step.defend, *losses.cells(step.value), proven]
        for change in changes or [""]:
            yield [*row, change]
            row = [None] * len(row)
        value, before = step.value, actions


def _changes(sign: str, actions: Counter[tuple[str, str]]) -> list[str]:
    lines = [f"{sign} {verb} {title}" for verb, title in actions.elements()]
    if len(lines) > _MOST_CHANGES:
        lines[_MOST_CHANGES - 1 :] = [f"{sign} {len(lines) - _MOST_CHANGES + 1:,} more"]
    return lines


def _failure(result: "Result") -> str:
    return listed(result.titles) or (
        "none does any damage" if result.status == "optimal" else "none found"
    )


def _plan_verdict(plan: "Plan", losses: Losses) -> str:
    took = f"({plan.seconds:.2f} s)"
    if plan.status == "optimal":
        return f"proven: no better plan, and no worse failure under this one {took}"
    doubts = ["a worse failure may exist under this plan"] * (plan.attack.status != "optimal")
    if plan.bound != plan.value:
        doubts.append("a better plan may exist")
        if plan.bound is not None and plan.bound != plan.baseline:
            doubts[-1] += f", but none betters {losses.words.loss(plan.bound, plan.baseline)}"
    return f"not proven: {'; '.join(doubts)} {took}"


def print_risk(answer: "Risk") -> None:
    losses = Losses(answer.problem, answer.baseline)
    measure, network = losses.words, answer.problem.network
    estimate = ", an estimate" * (answer.status == "estimated")
    say(f"On average: {answer.summary}{estimate}", bold=True)
    exposed = [each for each in answer.exposed if each.chance]
    _print_list(
        ["Without supply" if measure.has_sources else "Cut off", "Chance", "Hours a year"],
        [
            [label_of(network, "node", each.position), *_brief(each.chance, each.hours)]
            for each in exposed[:_MOST_ROWS]
        ],
        len(exposed),
    )
    saving = [each for each in answer.elements if each.saving]
    _print_list(
        ["If it never failed", "Chance", f"Saving ({answer.unit})" if answer.unit else "Saving"],
        [[each.title, *_brief(each.chance, each.saving)] for each in saving[:_MOST_ROWS]],
        len(saving),
    )
    say()
    facts = losses.facts({"Assumed": "failures are independent, and switching is instant"})
    print_facts(facts | {"Verdict": f"{answer.status}: {answer.interval} ({answer.seconds:.2f} s)"})


def _brief(*numbers: float) -> list[float]:
    return [float(f"{number:.3g}") if abs(number) < 100 else round(number) for number in numbers]


def _print_list(headers: list[str], rows: list[list[Any]], count: int) -> None:
    if rows:
        say()
        print_table(headers, rows)
    print_rest(count, len(rows))


def print_explanation(plan: Explanation) -> None:
    say(f"Graph class: {plan.graph_class}", bold=True)
    for reduction in plan.reductions:
        say(f"Reduced: {reduction}")
    say()
    print_table(
        ["Solver", "Role", "Estimate", "Why"],
        ([name, role, _roughly(seconds), why] for name, role, why, seconds in plan.solvers),
    )
    if plan.columns:
        say()
        print_table(
            ["Column", "Of", "Use"], ([name, f"{of}s", use] for of, name, use in plan.columns)
        )


def _roughly(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds > 86_400:
        return "over a day"
    return "instant" if seconds < 0.01 else f"{float(f'{seconds:.2g}'):,g} s"
