"""The budget as a price, for `pairs`, `components` and `supply`.

For any price, the least `value + price * cost`, less `price * budget`, is a bound. Cutting planes
find the best price. If a gap remains, passes that track cost keep every solution whose priced value
is close enough to the least to fall into it.
"""

import math
from collections.abc import Iterable

from cutset_solvers._shared.objectives import COMPONENTS, PAIRS
from cutset_solvers.treewidth.model import Priced
from cutset_solvers.treewidth.passes import Passes

_ROUNDING = 1e-15  # several times the relative error of one operation on doubles
_MOST_PASSES = 60  # a guard only: any price gives a valid bound
_CLOSE_ENOUGH = 0.1  # of the gap; closing it costs about the same if it is this much wider
# A pass that tracks cost gets dear quickly as its slack grows, so the slack starts small, at this
# share of the price of a step in cost.
_FIRST_REACH, _REACH_GROWTH = 0.1, 3


def solve_priced(passes: Passes) -> None:
    """Prove the optimum, or get as near as a narrow or relaxed model allows."""
    for known in passes.model.priced:
        _report(passes, known)
    _search_price(passes)
    if passes.relaxed or passes.lower >= passes.upper or not passes.model.priced:
        return
    if passes.narrow:
        _fill_budget(passes)
    else:
        _close_gap(passes)


def solve_by_cost(passes: Passes) -> None:
    """Prove the optimum in one pass that keeps every cost up to the budget."""
    _pass_by_cost(passes, _first_price(passes), math.inf, passes.upper - 1)


def _search_price(passes: Passes) -> None:
    """Run priced passes until no other price can prove much more."""
    known, tried = passes.model.priced, set[float]()
    earlier = len(known)
    while passes.lower < passes.upper and len(tried) < _MOST_PASSES:
        price, best_possible = _next_price(passes)
        # An earlier, narrower beam says little about what these passes can reach.
        trusted = known[earlier:] + [each for each in known if each.floor is not None]
        reached = max((_dual(passes, each) for each in trusted), default=-math.inf)
        gap = min(passes.upper - best_possible, price * passes.model.cost_step)
        if price in tried or best_possible - reached <= _CLOSE_ENOUGH * gap:
            return
        tried.add(price)
        if not _price(passes, price):
            return


def _price(passes: Passes, price: float) -> bool:
    """Run one priced pass. False if its beam left no solution."""
    cost, value = passes.incumbent
    scale = abs(value) + price * cost + len(passes.model.instance.weight)
    margin = _ROUNDING * scale * (passes.model.steps + 10)
    ceiling = math.ceil(value + price * cost + margin)
    rules = passes.rules if passes.narrow else passes.at_most(ceiling)
    found = passes.best(rules._replace(price=price, slack=margin))
    if found is None:
        return False
    floor = found.value + price * found.cost - 2 * margin if passes.exact else None
    passes.model.priced.append(Priced(price, floor, found.value, found.cost, passes.removal(found)))
    _report(passes, passes.model.priced[-1])
    return True


def _report(passes: Passes, priced: Priced) -> None:
    if priced.cost <= passes.budget and priced.value < passes.upper:
        passes.offer(priced.removal)
    if priced.floor is not None:
        passes.prove(math.ceil(_dual(passes, priced)))


def _dual(passes: Passes, priced: Priced) -> float:
    """The bound that a pass gives, or would give if it had been exact."""
    floor = priced.value + priced.price * priced.cost if priced.floor is None else priced.floor
    refund = priced.price * passes.budget
    return floor - refund - _ROUNDING * (abs(floor) + refund)


def _first_price(passes: Passes) -> float:
    """A guess at what the last removal saves for its cost, if the pieces come out alike."""
    typical = passes.model.typical_cost
    if passes.rules.objective == COMPONENTS:
        return 1.5 / typical
    pieces = passes.budget / typical + 1
    value = passes.problem.baseline / (pieces if passes.rules.objective == PAIRS else 2)
    return 1.2 * max(min(value, passes.upper), 1) / (pieces * typical)


def _next_price(passes: Passes) -> tuple[float, float]:
    """The price to try, and the most that any price can still prove.

    Until there are sets on both sides of the budget, the price moves by ever bolder factors.
    """
    known, budget = passes.model.priced, passes.budget
    if not known:
        return _first_price(passes), passes.upper
    if all(each.cost <= budget for each in known):
        last = min(known, key=lambda each: each.price)
        step = max((last.cost / max(budget, 1)) ** 2, 0.2) * 0.9 ** len(known) ** 2
        return max(last.price * step, 0.1 / max(budget, 1)), passes.upper
    points = [(each.cost, each.value) for each in known]
    start = (0, passes.problem.sign * passes.problem.baseline)
    price, best_possible = _tangent([*points, passes.incumbent, start], budget)
    if all(each.cost > budget for each in known):
        last = max(known, key=lambda each: each.price)
        step = min((last.cost / max(budget, 1)) ** 2, 10) * 1.1 ** len(known) ** 2
        price = min(price, last.price * step)
    return price, best_possible


def _tangent(points: Iterable[tuple[int, int]], budget: int) -> tuple[float, float]:
    """The descent and height, at the budget, of the lower hull of (cost, value) points."""
    hull: list[tuple[int, int]] = []
    for cost, value in sorted(points):
        if hull and value >= hull[-1][1]:
            continue
        while len(hull) > 1 and _descent(*hull[-2:]) <= _descent(hull[-1], (cost, value)):
            hull.pop()
        hull.append((cost, value))
    last = sum(cost <= budget for cost, _ in hull) - 1
    cost, value = hull[last]
    if last + 1 == len(hull):
        return 0.1 / max(budget, 1), value
    descent = _descent(hull[last], hull[last + 1])
    if cost == budget and last:
        return math.sqrt(descent * min(_descent(hull[last - 1], hull[last]), 2 * descent)), value
    return descent, value - descent * (budget - cost)


def _descent(cheaper: tuple[int, int], dearer: tuple[int, int]) -> float:
    return (cheaper[1] - dearer[1]) / (dearer[0] - cheaper[0])


def _fill_budget(passes: Passes) -> None:
    """Look for sets near the best price that spend the budget better."""
    price = max(passes.model.priced, key=lambda each: _dual(passes, each)).price
    # No optimum is below the known bound, so this pass claims nothing.
    _pass_by_cost(passes, price, 0.5 * price * passes.model.cost_step, passes.lower - 1)


def _close_gap(passes: Passes) -> None:
    """Track cost at the best price, for ever higher targets, until some set meets one."""
    exact = [each for each in passes.model.priced if each.floor is not None]
    if not exact:
        solve_by_cost(passes)
        return
    best = max(exact, key=lambda each: _dual(passes, each))
    dual = _dual(passes, best)
    reach = max(
        _FIRST_REACH * best.price * passes.model.cost_step,
        _REACH_GROWTH * (passes.lower - dual),
        1.0,
    )
    while passes.lower < (upper := passes.upper):
        target = upper - 1 if upper - dual < 2 * reach else math.floor(dual + reach)
        slack = max(target - dual, 0.0) + _ROUNDING * abs(target)
        if _pass_by_cost(passes, best.price, slack, target):
            return
        reach *= _REACH_GROWTH


def _pass_by_cost(passes: Passes, price: float, slack: float, target: int) -> bool:
    """Say whether the optimum is at most `target`, which `slack` must be wide enough for."""
    rules = passes.at_most(passes.upper - 1)
    rules = rules._replace(price=price, slack=slack, by_cost=True, budget=passes.budget)
    found = passes.best(rules)
    if found is not None and found.value < passes.upper:
        passes.offer(passes.removal(found))
    least = target + 1 if found is None else min(found.value, target + 1)
    if passes.exact:
        passes.prove(min(least, passes.upper))
    return least <= target
