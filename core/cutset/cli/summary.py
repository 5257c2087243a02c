"""A result, as a person reads it."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from cutset.cli.terminal import note, print_json, print_table, say
from cutset.objectives import OBJECTIVES
from cutset.words import counted, figure

if TYPE_CHECKING:
    from cutset import Plan, Ranking, Result

TOPOLOGY = "this is topology, not a flow simulation: capacities are not modelled"
_MOST_ROWS = 25
_MOST_LISTED = 12


def measure(result: "Result | Ranking | Plan") -> str:
    """What the objective counts."""
    problem = result.problem
    traits = OBJECTIVES[problem.objective]
    name = "Connected demand" if problem.demands else traits.heading
    if traits.weight_power and problem.options.get("node_weight"):
        name += f" (by {problem.options['node_weight']})"
    return name + (" in hop range" if problem.has_hop_range else "")


def print_caveats(result: "Result | Ranking | Plan") -> None:
    for text in result.problem.notes:
        note(f"note: {text}")
    for text in result.warnings:
        note(f"warning: {text}")


def print_result(result: "Result", as_json: bool, *, chosen: bool = True) -> None:
    """Print a set that a solver has `chosen`, or one that the user gave."""
    print_caveats(result)
    if as_json:
        print_json(result.to_dict())
    elif result.status == "infeasible":
        goal = result.problem.options.get("goal")
        say(f"Proven: no allowed set reaches the goal of {goal}.", bold=True)
        say(f"{measure(result)} before any removal: {figure(result.baseline)}")
    else:
        say(_headline(result, "Remove" if chosen else "Without"), bold=True)
        _print_elements(result)
        say()
        facts = _facts(result) | ({"Verdict": _verdict(result)} if chosen else {})
        if result.worst_case:
            facts["At worst"] = result.worst_case
        print_facts(facts)


def print_facts(facts: dict[str, str]) -> None:
    for name, fact in facts.items():
        say(f"{name:<{max(map(len, facts))}}  {fact}")


def change_of(result: "Result") -> str:
    return f" ({result.value / result.baseline - 1:+.1%})" if result.baseline else ""


def _cut_off_names(result: "Result") -> list[str]:
    from cutset.formats import label_of

    network = result.problem.network
    return [label_of(network, "node", network.position(node)) for node in result.cut_off]


def listed(items: Iterable[Hashable], most: int = _MOST_LISTED) -> str:
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def extent(answer: "Result") -> str:
    """As in "2 nodes and 1 edge", or "2 groups (5 edges)"; empty if nothing is chosen."""
    kinds = ("node", answer.nodes), ("edge", answer.edges)
    what = " and ".join(counted(len(chosen), kind) for kind, chosen in kinds if chosen)
    return f"{counted(len(answer.groups), 'group')} ({what})" if answer.groups else what


def _headline(result: "Result", verb: str) -> str:
    if not (what := extent(result)):
        return "Nothing removed"
    unit_costs = result.cost == (len(result.groups) or len(result.nodes) + len(result.edges))
    return f"{verb} {what}" + ("" if unit_costs else f", at a cost of {figure(result.cost)}")


def _print_elements(result: "Result") -> None:
    from cutset.problem.spared import seconds_to_spare_each

    if not result.titles:
        return
    patience = 0.2 if result.interrupted else 3
    if seconds_to_spare_each(result.problem, len(result.titles)) > patience:
        say(listed(result.titles, _MOST_ROWS))
        say("Each one's share would take long to count; --output lists them all, with it")
        return
    parts = sorted(result.parts, key=lambda part: -part.impact.share)
    priced = any(part.impact.cost != 1 for part in parts)
    digits = 0 if abs(parts[0].impact.share) >= 0.05 or not parts[0].impact.share else 2
    kinds = {part.impact.kind for part in parts}
    kind = kinds.pop().capitalize() if len(kinds) == 1 else "Element"
    say()
    print_table(
        [kind, *["Cost"] * priced, "If it alone survives", "Damage undone"],
        (
            [title, *[worth.cost] * priced, worth.value, f"{worth.share:.{digits}%}"]
            for title, _, _, worth in parts[:_MOST_ROWS]
        ),
    )
    if len(parts) > _MOST_ROWS:
        say(f"... and {len(parts) - _MOST_ROWS:,} more; --json or --output lists them all")


def _facts(result: "Result") -> dict[str, str]:
    change = change_of(result)
    sizes = f", with {listed(map(figure, result.pieces), 8)} nodes" if result.pieces else ""
    facts = {
        measure(result): f"{figure(result.baseline)} -> {figure(result.value)}{change}",
        "Pieces left": f"{len(result.pieces):,}{sizes}",
    }
    if result.problem.objective == "supply":
        names = f": {listed(_cut_off_names(result))}" if result.cut_off else ""
        facts["Cut off"] = counted(len(result.cut_off), "node") + names
        facts["Caution"] = TOPOLOGY
    return facts


def _verdict(result: "Result") -> str:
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
