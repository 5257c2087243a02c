"""Steers the profile program: price the budget for a bound, then close the gap that is left.

Narrow passes come first. They give a good set at once, and a proof too if no bucket overflows.
"""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from cutset import Problem, Run
from cutset_solvers.tree_variants.profiles import Profiles
from cutset_solvers.tree_variants.rooted import Rooted
from cutset_solvers.tree_variants.sweep import UNLIMITED, OutgrownError, Sweeper

_WIDTHS = (12, 150, UNLIMITED)
_MOST_PRICES = 50


class Floor(NamedTuple):
    """The least ``value + price * (cost - budget)`` over all sets: a bound, if `exact`."""

    height: Fraction
    price: float
    exact: bool


def optimise(problem: Problem, run: Run, tree: Rooted, profiles: Profiles) -> None:
    sweeper = Sweeper(problem, run, tree, profiles)
    with suppress(OutgrownError):
        if problem.maximize:
            _maximize(sweeper)
        else:
            _Pricing(sweeper).minimise()


def _maximize(sweeper: Sweeper) -> None:
    """No price helps here: pairs fall ever more slowly, so the priced optimum is all or nothing."""
    for width in (1, *_WIDTHS):
        outcome = sweeper.limited(0.0, math.inf, width)
        if outcome.exact and outcome.value is not None:
            sweeper.run.prove(-outcome.value)
            return


class _Pricing:
    def __init__(self, sweeper: Sweeper) -> None:
        self.sweeper, self.problem, self.run = sweeper, sweeper.problem, sweeper.run
        everything = int(self.problem.node_cost.sum() + self.problem.edge_cost.sum())
        self.least_price = 0.5 / (everything + 1)  # only breaks ties in value
        # The latest sets on either side of the budget, as (cost, value).
        self.cheap = 0, self.problem.baseline
        self.dear: tuple[int, int] | None = None

    def minimise(self) -> None:
        floor = None
        for width in _WIDTHS:
            if floor is None or not floor.exact:
                floor = self._search_price(width)
            self._close_gap(floor, width)
            if self._best() <= self._bound():
                return

    def _search_price(self, width: int) -> Floor:
        """A secant search for the price at which the priced optimum crosses the budget."""
        for _ in range(_MOST_PRICES):
            price = self.least_price
            if self.dear is not None:
                price = max(price, (self.cheap[1] - self.dear[1]) / (self.dear[0] - self.cheap[0]))
            cost, value, exact = self.sweeper.priced(price, width)
            assert value is not None
            height = self._height(cost, value, price)
            floor = Floor(height - self._rounding(price), price, exact)
            if exact:
                self.run.prove(max(math.ceil(floor.height), 0))
            known = min(self._height(*end, price) for end in (self.cheap, self.dear) if end)
            if height >= known or self._best() <= self._bound():
                break
            if cost > self.problem.budget:
                self.dear = cost, value
            else:
                self.cheap = cost, value
        return floor

    def _close_gap(self, floor: Floor, width: int) -> None:
        """Keep every set whose value is within `reach`, and widen that until the best is in it."""
        step = max((self._best() - self._bound()) // 64, 1) if floor.exact else 1
        reach = max(math.ceil(floor.height), self._bound()) - 1
        while self._best() > self._bound():
            reach = min(reach + step, self._best() - 1)
            gap = float(max(reach - floor.height, 0) + self._rounding(floor.price))
            _, value, exact = self.sweeper.limited(floor.price, gap, width)
            exact &= floor.exact
            if exact:
                self.run.prove(reach + 1 if value is None else min(value, reach + 1))
            if reach >= self._best() - 1:
                return
            step = 3 * step if exact else max(3 * step, (self._best() - reach) // 4)

    def _height(self, cost: int, value: int, price: float) -> Fraction:
        return value + Fraction(price) * (cost - self.problem.budget)

    def _rounding(self, price: float) -> Fraction:
        """More than floating point can lose in all the comparisons along one set's history."""
        scale = self.problem.baseline + price * (self.problem.budget + 1)
        return Fraction(scale) * (self.problem.graph.n + 1) / 2**48

    def _best(self) -> int:
        assert self.run.best is not None
        return self.run.best.value

    def _bound(self) -> int:
        return self.run.bound or 0
