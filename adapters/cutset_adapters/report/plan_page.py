"""The report of a plan."""

from cutset import Plan, Result
from cutset.formats import counted, figure
from cutset_adapters.report import markup, wording
from cutset_adapters.report.page import curve_card, legend, value_tile
from cutset_adapters.report.plot import Point
from cutset_adapters.report.scene import plan_scene
from cutset_adapters.report.wording import Verdict, percent


def plan_page(plan: Plan, command: str | None) -> str:
    problem, measure = plan.problem, wording.measure(plan.problem)
    points = [Point(s.defend, s.value, s.bound, s.status == "optimal") for s in plan.steps]
    what = f"{measure.capitalize()} after the worst failure, for each amount spent"
    keys = [("defended", "Defended")] * bool(plan.nodes or plan.edges)
    keys += [("built", "New link")] * bool(plan.built)
    return markup.assembled(
        plan,
        plan_scene(plan),
        headline=_headline(plan),
        verdict=_verdict(plan),
        tiles=[
            value_tile(f"Worst failure now: {measure}", plan.undefended, plan.baseline),
            value_tile(f"With the plan: {measure}", plan.value, plan.baseline),
            markup.tile(
                "Spent", figure(plan.cost), f"of {figure(plan.defend)}", markup.aside(_work(plan))
            ),
        ],
        buttons={"before": "Worst now", "after": "Worst with the plan"},
        legend=keys + legend(plan.before, plan.attack),
        cards=[_actions(plan), curve_card("What does more buy?", what, "Spent", points)],
        command=command or wording.call("harden", problem, **plan.keywords, seed=plan.seed),
    )


def _headline(plan: Plan) -> str:
    if not plan.actions:
        return "No plan within the limit helps" if plan.status == "optimal" else "No plan was found"
    if plan.problem.objective == "components" or not 0 < plan.baseline >= plan.value:
        values = f"from {wording.rounded(plan.undefended)} to {wording.rounded(plan.value)}"
        return f"The plan takes {plan.problem.measure} after the worst failure {values}"
    before, after = (percent(1 - value / plan.baseline) for value in (plan.undefended, plan.value))
    return (
        f"The plan cuts the worst loss of {wording.measure(plan.problem)} from {before} to {after}"
    )


def _work(plan: Plan) -> str:
    built = len(plan.built)
    defended = f"{len(plan.actions) - built:,} defended" * (len(plan.actions) > built)
    return ", ".join(filter(None, [defended, f"{counted(built, 'link')} built" * bool(built)]))


def _verdict(plan: Plan) -> Verdict:
    if plan.status == "optimal":
        return Verdict("proven", "Proven optimal", "No better plan, and no worse failure.")
    doubts = []
    if plan.attack.status != "optimal":
        limit = f": {plan.attack.worst_case}" if plan.attack.worst_case else ""
        doubts.append(f"A worse failure may exist under this plan{limit}.")
    if plan.bound != plan.value:
        limit = "" if plan.bound is None else f", but none beyond {figure(plan.bound)}"
        doubts.append(f"A better plan may exist{limit}.")
    return Verdict("open", "Not proven", " ".join(doubts))


def _actions(plan: Plan) -> str:
    lists = {
        verb.capitalize(): [title for action, title in plan.actions if action == verb]
        for verb in ("defend", "build")
    }
    lists |= {_failure("now", plan.before): plan.before.titles}
    lists |= {_failure("with the plan", plan.attack): plan.attack.titles}
    body = "".join(f"<h3>{head}</h3>{markup.names(own)}" for head, own in lists.items() if own)
    body += markup.CAUTION * (plan.problem.objective == "supply")
    lead = "A defended element cannot fail." + " A new link can." * (
        bool(plan.built) and plan.problem.remove != "nodes"
    )
    return markup.card("plan", "The plan", lead, body)


def _failure(when: str, result: Result) -> str:
    lost = f", which cuts off {counted(len(result.cut_off), 'node')}" if result.cut_off else ""
    return f"The worst failure {when}{lost}"
