"""A result as a person reads it, and the words and cells that all answers share."""

from typing import Any

from cutset.arrays import Integers
from cutset.cli.terminal import Figure, note, print_table, say
from cutset.network.labels import label_of
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem
from cutset.problem.measure import Measure
from cutset.problem.spared import seconds_to_spare_each
from cutset.result import Result
from cutset.words import counted, figure, listed, percent, rounded

_MOST_ROWS = 25
_MOST_LISTED = 12
_LINE = 80  # characters of names in one fact
_BAR_WIDTH = 20


class Losses:
    """Values as what they lose of the `baseline`, in the model's own unit."""

    def __init__(self, problem: Problem, baseline: float) -> None:
        self.words, self._baseline = Measure(problem), baseline
        self._has_share = problem.objective != "components"
        self.headers = [self.words.heading, *["Share"] * self._has_share]

    def damage(self, value: float) -> float:
        return self.words.damage(value, self._baseline)

    def cell(self, value: float) -> Figure:
        return Figure(self.words.number(self.damage(value)))

    def cells(self, value: float) -> list[str]:
        """What stands under the `headers`."""
        share = percent(self.damage(value) / self._baseline) if self._baseline else ""
        return [self.cell(value), *[share] * self._has_share]

    def facts(self, more: dict[str, str] | None = None) -> dict[str, str]:
        """The baseline, `more`, and any caution."""
        facts = {"With no failure": self.words.amount(self._baseline), **(more or {})}
        return facts | ({"Caution": caution} if (caution := self.words.caution) else {})


def _measure(result: Result) -> str:
    """What the objective counts."""
    problem = result.problem
    traits = OBJECTIVES[problem.objective]
    name = "Connected demand" if problem.demands else traits.heading
    if traits.weight_power and problem.options.get("node_weight"):
        name += f" (by {problem.options['node_weight']})"
    return name + (" in hop range" if problem.has_hop_range else "")


def print_caveats(answer: Any) -> None:
    notes = [*answer.problem.notes, Measure(answer.problem).unserved]
    if hasattr(answer, "doubts"):  # an audit, which must fit one screen
        notes = ["; ".join(answer.doubts)]
    for text in filter(None, notes):
        note(f"note: {text}")
    for text in answer.warnings:
        note(f"warning: {text}")


def print_result(result: Result, *, chosen: bool = True) -> None:
    """Print a set that a solver has `chosen`, or one that the user gave."""
    if result.status == "infeasible":
        goal = result.problem.options.get("goal")
        say(f"Proven: no allowed set reaches the goal of {goal}.", bold=True)
        say(f"{_measure(result)} before any removal: {figure(result.baseline)}")
    else:
        say(Measure(result.problem).loss(result.value, result.baseline), bold=True)
        say(_the_set(result, "Remove" if chosen else "Without"))
        _print_elements(result)
        say()
        facts = _facts(result) | ({"Verdict": _verdict(result)} if chosen else {})
        if result.worst_case:
            facts["At worst"] = result.worst_case
        print_facts(facts)


def print_curve(points: list[Result]) -> None:
    losses = Losses(points[-1].problem, points[-1].baseline)
    tallest = max(losses.damage(point.value) for point in points) or 1

    def row(point: Result) -> list[object]:
        return [
            point.problem.options["budget"],
            *losses.cells(point.value),
            "#" * round(_BAR_WIDTH * losses.damage(point.value) / tallest),
            None if point.bound is None else losses.cell(point.bound),
            "yes" if point.status == "optimal" else "no",
            listed(point.titles, 4),
        ]

    limit = "At least" if points[0].problem.maximize else "At most"
    print_table(["Budget", *losses.headers, "", limit, "Proven", "Remove"], map(row, points))
    say()
    print_facts(losses.facts())


def print_rest(count: int, shown: int) -> None:
    if count > shown:
        say(f"... and {count - shown:,} more; --json or --output lists them all")


def print_facts(facts: dict[str, str]) -> None:
    for name, fact in facts.items():
        say(f"{name:<{max(map(len, facts))}}  {fact}")


def _heaviest_first(result: Result, nodes: Integers) -> str:
    """As in "3 nodes: a, b, c"."""
    ordered = nodes[(-result.problem.weight[nodes]).argsort(kind="stable")]
    return f"{counted(len(nodes), 'node')}: {_named(result, 'node', ordered)}"


def _named(result: Result, kind: str, positions: Integers) -> str:
    """As many as fit a line, and how many more there are."""
    first = positions[:_MOST_LISTED].tolist()
    names = [label_of(result.problem.network, kind, position) for position in first]
    while len(names) > 1 and len(", ".join(names)) > _LINE:
        names.pop()
    more = len(positions) - len(names)
    return ", ".join(names) + f" and {more:,} more" * bool(more)


def _extent(answer: Result) -> str:
    """As in "2 nodes and 1 edge", or "2 groups (5 edges)"; empty if nothing is chosen."""
    kinds = ("node", answer.nodes), ("edge", answer.edges)
    what = " and ".join(counted(len(chosen), kind) for kind, chosen in kinds if chosen)
    return f"{counted(len(answer.groups), 'group')} ({what})" if answer.groups else what


def _the_set(result: Result, verb: str) -> str:
    if not (what := _extent(result)):
        return "Nothing removed"
    unit_costs = result.cost == (len(result.groups) or len(result.nodes) + len(result.edges))
    return f"{verb} {what}" + ("" if unit_costs else f", at a cost of {figure(result.cost)}")


def _print_elements(result: Result) -> None:
    if not result.titles:
        return
    patience = 0.2 if result.interrupted else 3
    if seconds_to_spare_each(result.problem, len(result.titles)) > patience:
        say(listed(result.titles, _MOST_ROWS))
        say("Each one's share would take long to count; --output lists them all, with it")
        return
    parts = sorted(result.parts, key=lambda part: -part.impact.share)
    priced = any(part.impact.cost != 1 for part in parts)
    kinds = {part.impact.kind for part in parts}
    kind = kinds.pop().capitalize() if len(kinds) == 1 else "Element"
    losses = Losses(result.problem, result.baseline)
    say()
    print_table(
        [kind, *["Cost"] * priced, f"{losses.words.heading} if it survives", "Damage undone"],
        (
            [title, *[worth.cost] * priced, losses.cell(worth.value), percent(worth.share)]
            for title, _, _, worth in parts[:_MOST_ROWS]
        ),
    )
    print_rest(len(parts), _MOST_ROWS)


def _facts(result: Result) -> dict[str, str]:
    words, stranded = Measure(result.problem), result.stranded_positions
    sizes = f", with {listed(map(figure, result.pieces), 8)} nodes" if result.pieces else ""
    valves = (f"{link} at {node}" for link, node in result.valves_to_close)
    facts = {
        "Close": ", ".join(valves),
        "Cut off": _heaviest_first(result, stranded) if len(stranded) else "nobody",
        **_shortage(result),
        _measure(result): f"{rounded(result.baseline)} -> {words.number(result.value)}",
        "Pieces left": f"{len(result.pieces):,}{sizes}",
        "Caution": words.caution,
    }
    return {name: fact for name, fact in facts.items() if fact}


def _shortage(result: Result) -> dict[str, str]:
    if not result.shortfall:
        return {}
    problem, words, region = result.problem, Measure(result.problem), result.short_positions
    lacking = words.amount(result.shortfall)
    if set(region.tolist()) <= set(result.stranded_positions.tolist()):
        return {"Short": f"{lacking}, all of it in what is cut off"}
    before = int(problem.weight.sum()) - problem.baseline
    if before:
        lacking += f" ({words.amount(float(before * problem.value_unit))} with no failure)"
    links = _named(result, "edge", result.bottleneck_positions)
    return {
        "Short": f"{lacking} in a region of {_heaviest_first(result, region)}",
        "": "who goes without inside it is the operator's choice" * (len(region) > 1),
        "Full links": links or "none: no link feeds it, and any sources in it are at their limits",
    }


def _verdict(result: Result) -> str:
    how = f"solver {result.solver}, class {result.graph_class}, {result.seconds:.2f} s"
    if result.status == "optimal":
        return f"proven optimal ({how})"
    verdict = "interrupted, not proven" if result.interrupted else "not proven"
    if result.bound is None:
        return f"{verdict} ({how})"
    by_cost = "goal" in result.problem.options
    reached = result.cost if by_cost else result.value
    gap = abs(reached - result.bound) / max(reached, result.bound)
    limit = "costs under" if by_cost else "does better than"
    return f"{verdict}; no set {limit} {figure(result.bound)}, a gap of {gap:.2%} ({how})"
