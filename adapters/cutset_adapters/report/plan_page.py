"""The report of a plan."""

from collections import Counter
from collections.abc import Sequence
from html import escape
from itertools import pairwise

from cutset import Plan, Result
from cutset.formats import Measure, counted, figure, percent, rounded
from cutset_adapters.report import markup, wording
from cutset_adapters.report.plot import Point, plot
from cutset_adapters.report.scene import Scene
from cutset_adapters.report.wording import Verdict


def plan_page(plan: Plan, command: str | None) -> str:
    problem = plan.problem
    scene = Scene(problem, plan.baseline, [plan.before, plan.attack], plan)
    scene.view("before", plan.before)
    scene.view("after", plan.attack)
    lost = scene.measure.heading
    return markup.assembled(
        plan,
        scene,
        headline=plan_headline(plan),
        verdict=plan_verdict(plan),
        tiles=[
            markup.loss_tile(f"{lost} at worst now", problem, plan.undefended, plan.baseline),
            markup.loss_tile("At worst with the plan", problem, plan.value, plan.baseline),
            markup.tile(
                "Spent", figure(plan.cost), f"of {figure(plan.defend)}", markup.aside(_work(plan))
            ),
        ],
        buttons={"before": "Worst now", "after": "With the plan"},
        legend=plan_legend(plan),
        cards=[actions_card(plan), steps_card(plan)],
        command=command or wording.call("harden", problem, **plan.keywords, seed=plan.seed),
    )


def plan_legend(plan: Plan) -> list[tuple[str, str]]:
    keys = [("defended", "Defended")] * bool(plan.nodes or plan.edges)
    return keys + [("built", "New link")] * bool(plan.built)


def plan_headline(plan: Plan) -> str:
    if not plan.actions:
        return "No plan within the limit helps" if plan.status == "optimal" else "No plan was found"
    if plan.problem.objective == "components" or not 0 < plan.baseline >= plan.value:
        values = f"from {rounded(plan.undefended)} to {rounded(plan.value)}"
        return f"The plan takes {plan.problem.measure} after the worst failure {values}"
    words = Measure(plan.problem)
    losses = plan.baseline - plan.undefended, plan.baseline - plan.value
    if words.has_sources:
        return "The plan cuts the worst loss from {} to {}".format(*map(words.amount, losses))
    before, after = (percent(loss / plan.baseline) for loss in losses)
    return (
        f"The plan cuts the worst loss of {wording.measure(plan.problem)} from {before} to {after}"
    )


def steps_card(plan: Plan) -> str:
    """The loss that remains at each amount spent, and what each step adds and drops."""
    words = Measure(plan.problem)

    def loss(value: float) -> float:
        return max(words.damage(value, plan.baseline), 0)  # new links may more than mend it

    points = [
        Point(
            step.defend,
            loss(step.value),
            None if step.bound is None else loss(step.bound),
            step.status == "optimal",
        )
        for step in plan.steps
    ]
    changes = ["", *(_change(last.actions, step.actions) for last, step in pairwise(plan.steps))]
    rows = (
        f"<tr>{markup.cells([spent, words.number(left), 'yes' if proven else 'no'])}"
        f"<td>{change}</td></tr>"
        for place, ((spent, left, _, proven), change) in enumerate(
            zip(points, changes, strict=True)
        )
        if change or not place
    )
    table = markup.table("steps", ["Spent", "At worst", "Proven", "Change"], rows)
    unit = f", in {words.unit}," if words.unit else ""
    what = f"{words.heading}{unit} by the worst failure, for each amount spent"
    body = plot(points, what, "Spent") + table
    return markup.card("curve", "What does more buy?", f"{what}.", body)


def _change(before: Sequence[tuple[str, str]], after: Sequence[tuple[str, str]]) -> str:
    added, dropped = Counter(after) - Counter(before), Counter(before) - Counter(after)
    return "".join(
        f"<{tag}>{sign} {verb} {escape(wording.short(title))}</{tag}>"
        for tag, sign, actions in (("ins", "+", added), ("del", "&minus;", dropped))
        for verb, title in actions.elements()
    )


def _work(plan: Plan) -> str:
    built = len(plan.built)
    defended = f"{len(plan.actions) - built:,} defended" * (len(plan.actions) > built)
    return ", ".join(filter(None, [defended, f"{counted(built, 'link')} built" * bool(built)]))


def plan_verdict(plan: Plan) -> Verdict:
    if plan.status == "optimal":
        return Verdict("proven", "Proven optimal", "No better plan, and no worse failure.")
    doubts = []
    if plan.attack.status != "optimal":
        limit = f": {plan.attack.worst_case}" if plan.attack.worst_case else ""
        doubts.append(f"A worse failure may exist under this plan{limit}.")
    if plan.bound != plan.value:
        loss = Measure(plan.problem).loss
        limit = "" if plan.bound is None else f"; none betters {loss(plan.bound, plan.baseline)}"
        doubts.append(f"A better plan may exist{limit}.")
    return Verdict("open", "Not proven", " ".join(doubts))


def actions_card(plan: Plan, title: str = "The plan", below: str = "") -> str:
    """`below` is markup."""
    lists = {
        verb.capitalize(): [name for action, name in plan.actions if action == verb]
        for verb in ("defend", "build")
    }
    lists |= {_failure("now", plan.before): plan.before.titles}
    lists |= {_failure("with the plan", plan.attack): plan.attack.titles}
    body = "".join(f"<h3>{head}</h3>{markup.names(own)}" for head, own in lists.items() if own)
    lead = "A defended element cannot fail." + " A new link can." * (
        bool(plan.built) and plan.problem.remove != "nodes"
    )
    return markup.card("plan", title, lead, body + below)


def _failure(when: str, result: Result) -> str:
    lost = f", which cuts off {counted(len(result.stranded), 'node')}" if result.stranded else ""
    return f"The worst failure {when}{lost}"
