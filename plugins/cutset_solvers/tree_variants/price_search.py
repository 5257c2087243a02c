"""Steers the profile program: price the limits for a bound, then close the gap that is left.

Narrow passes come first. They give a good set at once, and a proof too if no bucket overflows.
"""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Floats
from cutset_solvers._shared.limits import COST, UNLIMITED
from cutset_solvers.tree_variants.mixture import Mixture
from cutset_solvers.tree_variants.passes import Found, OutgrownError, Passes
from cutset_solvers.tree_variants.profiles import Profiles
from cutset_solvers.tree_variants.rooted import Rooted
from cutset_solvers.tree_variants.states import SPENDS

_WIDTHS = (24, 300, UNLIMITED)  # so far apart that a failed width costs little beside the next
_MOST_PRICES = 100  # a guard only: any prices give a valid bound


class Floor(NamedTuple):
    """The least ``value + prices @ (spend - limits)`` over all sets: a bound, if `exact`."""

    height: Fraction
    prices: Floats
    exact: bool


def optimise(problem: Problem, run: Run, tree: Rooted, profiles: Profiles) -> None:
    passes = Passes(problem, run, tree, profiles)
    with suppress(OutgrownError):
        if problem.maximize:
            _maximize(passes)
        else:
            _PriceSearch(passes).minimise()


def _maximize(passes: Passes) -> None:
    """No price helps here: pairs fall ever more slowly, so the priced optimum is all or nothing."""
    _peel(passes.problem, passes.run, passes.tree)
    for width in (1, *_WIDTHS):
        if passes.run.should_stop():
            return
        found = passes.limited(np.zeros(SPENDS), math.inf, width)
        if found and passes.exact:
            passes.run.prove(-found.value)
            return


def _peel(problem: Problem, run: Run, tree: Rooted) -> None:
    """Strip leaves one by one, which is best where all pairs of a tree count alike."""
    graph, count, place = problem.graph, problem.budget, tree.places()
    by_depth = np.argsort(-np.maximum(place[graph.tails], place[graph.heads]))
    edges = by_depth[problem.edge_removable[by_depth]][:count]
    nodes = tree.node[problem.node_removable[tree.node]][::-1][: count - len(edges)]
    run.offer(nodes, edges)
    run.prove(problem.baseline)
    simple = len(graph.tails) == len(problem.links.cost)
    if problem.demands is None and (
        problem.remove == "nodes" or (problem.remove == "edges" and simple)
    ):
        run.prove(math.comb(graph.n - count, 2) * int(problem.weight.max()) ** 2)


class _PriceSearch:
    def __init__(self, passes: Passes) -> None:
        self.passes, self.problem, self.run = passes, passes.problem, passes.run
        self.binding = np.flatnonzero(passes.limits < UNLIMITED)
        self.limits = np.where(passes.limits < UNLIMITED, passes.limits, 0)
        self.mixture = Mixture(self.limits[self.binding], self.problem.baseline)
        self.seen = [
            Found(np.empty(0, np.int64), np.zeros(SPENDS, np.int64), self.problem.baseline)
        ]
        everything = int(self.problem.node_cost.sum() + self.problem.edge_cost.sum())
        self.least_price = 0.5 / (everything + 1)  # only breaks ties in value

    def minimise(self) -> None:
        floor = None
        for width in _WIDTHS:
            if floor is None or not floor.exact:
                floor = self._search_prices(width)
                self._splice(floor.prices)
            self._close_gap(floor, width)
            if self._best() <= self._bound():
                return

    def _search_prices(self, width: int) -> Floor:
        """Raise the floor until a pass finds no set below the known ones."""
        for _ in range(_MOST_PRICES):
            prices = np.zeros(SPENDS)
            prices[self.binding] = self.mixture.prices()
            prices[COST] = max(prices[COST], self.least_price)
            found = self.passes.priced(prices, width)
            height = self._height(found, prices)
            floor = Floor(height - self._rounding(prices), prices, self.passes.exact)
            if floor.exact:
                self.run.prove(max(math.ceil(floor.height), 0))
            known = min(self._height(each, prices) for each in self.seen)
            if height >= known - self._rounding(prices) or self._best() <= self._bound():
                break
            self.seen.append(found)
            self.mixture.add(found.spend[self.binding], found.value)
        return floor

    def _splice(self, prices: Floats) -> None:
        """Mix the best sets on either side of the limits."""
        ranked = sorted(self.seen, key=lambda each: self._height(each, prices))
        cheap = next(each for each in ranked if self.passes.allows(each))
        dear = next((each for each in ranked if not self.passes.allows(each)), None)
        if dear and self._best() > self._bound():
            self.passes.splice(cheap, dear)
            self.passes.splice(dear, cheap)

    def _close_gap(self, floor: Floor, width: int) -> None:
        """Keep every set whose value is within `reach`, and widen that until the best is in it."""
        reach, step = max(math.ceil(floor.height), self._bound()) - 1, 1
        while self._best() > self._bound():
            reach = min(reach + step, self._best() - 1)
            gap = float(max(reach - floor.height, Fraction()) + self._rounding(floor.prices))
            found = self.passes.limited(floor.prices, gap, width)
            exact = floor.exact and self.passes.exact
            if exact:
                self.run.prove(min(found.value, reach + 1) if found else reach + 1)
            if reach >= self._best() - 1:
                return
            step = max(2 * step, (self._best() - reach) // (64 if exact else 4))

    def _height(self, found: Found, prices: Floats) -> Fraction:
        excess = zip(prices, (found.spend - self.limits).tolist(), strict=True)
        return sum((Fraction(price) * over for price, over in excess), Fraction(found.value))

    def _rounding(self, prices: Floats) -> Fraction:
        """More than floating point can lose in all the comparisons along one set's history."""
        scale = self.problem.baseline + float(prices @ (self.limits + 1))
        return Fraction(scale) * (self.problem.graph.n + 1) / 2**45

    def _best(self) -> int:
        assert self.run.best is not None
        return self.run.best.value

    def _bound(self) -> int:
        return self.run.bound or 0
