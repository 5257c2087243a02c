"""Chooses prices: the best mixture of known sets within the limits, by an exact simplex method.

Its dual values are the prices at which no known set beats the mixture. With one limit this is
the secant search. There are only a few rows, and values pass 2**53, so it works in integers.
"""

from collections.abc import Sequence
from math import copysign, exp, gcd, log, prod
from operator import mul
from typing import NamedTuple

from cutset_solvers.tree.model import Limits, Removal

_SMOOTH = 100  # removals from which spending follows the price smoothly
_NEAR = 24  # removals; with sets this near on both sides of the limit, the secant does better
_LAST_GUESS = 10  # passes, after which only the secant is trusted, since it must converge


class Rates(NamedTuple):
    """The price of one unit of each limit, as `numerators` over one `denominator`."""

    numerators: tuple[int, ...]
    denominator: int

    def price_of(self, amounts: Limits, scale: int) -> int:
        """`scale` times the price of these amounts, rounded down."""
        return int(scale * sum(map(mul, self.numerators, amounts)) // self.denominator)


def extrapolate(trials: Sequence[tuple[Rates, Removal]], limits: Limits) -> Rates | None:
    """Guess the price of a single limit, taking spending for a power of it in the last two passes.

    For pairs on a large tree this brackets the limit closely in a few passes, where the secant
    needs many. It aims a little past the limit, so as to land on the other side.
    """
    if len(limits) > 1 or not 2 <= len(trials) <= _LAST_GUESS:
        return None
    (limit,), count = limits, len(trials[-1][1].elements)
    prices = [rates.numerators[0] / rates.denominator for rates, _ in trials[-2:]]
    spent = [removal.spend[0] for _, removal in trials]
    if count < _SMOOTH or 0 in (*prices, *spent, limit):
        return None
    misses = [count * log(amount / limit) for amount in spent]  # roughly, in removals
    if len({miss > 0 for miss in misses if abs(miss) < _NEAR}) == 2:
        return None
    change = log(spent[-1] / spent[-2])
    exponent = min(max(log(prices[1] / prices[0]) / change, -4), -1) if change else -4
    move = (misses[-1] + copysign(_NEAR / 8, misses[-1])) / count
    numerator, denominator = (prices[1] * exp(-exponent * move)).as_integer_ratio()
    return Rates((numerator,), denominator)


class Master:
    """Starts from a set that spends nothing and has the value `fallback`."""

    def __init__(self, limits: Limits, fallback: int) -> None:
        size = len(limits) + 1
        # Each row holds a basic variable's level, then that row of the basis's inverse. These and
        # the duals are kept multiplied by the basis's determinant, which makes them whole.
        self._rows = [
            [level, *(int(i == j) for j in range(size))] for i, level in enumerate((*limits, 1))
        ]
        self._duals = [0] * len(limits) + [fallback]
        self._determinant = 1
        self._basis: list[Removal | None] = [None] * size

    def rates(self, known: Sequence[Removal]) -> Rates:
        while True:
            *duals, level = self._duals
            loss, column, entering = 0, [], None
            for i, dual in enumerate(duals):
                if -dual < loss:  # a slack enters
                    loss, column = -dual, [int(i == j) for j in range(len(self._rows))]
            for each in known:
                own = each.value * self._determinant - sum(map(mul, duals, each.spend)) - level
                if own < loss:
                    loss, column, entering = own, [*each.spend, 1], each
            if not column:
                common = gcd(self._determinant, *duals)
                return Rates(tuple(-dual // common for dual in duals), self._determinant // common)
            self._basis[self._pivot(column, loss)] = entering

    def mixture(self) -> list[Removal]:
        return [removal for removal in self._basis if removal]

    def _pivot(self, column: list[int], loss: int) -> int:
        """Bring a column into the basis, and return the row that it takes."""
        rows, old = self._rows, self._determinant
        steps = [sum(map(mul, row[1:], column)) for row in rows]
        rising = [i for i, step in enumerate(steps) if step > 0]
        product = prod(steps[i] for i in rising)
        # Comparing whole rows breaks ties so that the method cannot cycle.
        leaving = min(rising, key=lambda i: [entry * product // steps[i] for entry in rows[i]])
        pivot, new = rows[leaving], steps[leaving]

        def less(row: list[int], times: int, parts: list[int]) -> list[int]:
            return [(new * x - times * part) // old for x, part in zip(row, parts, strict=True)]

        self._rows = [less(row, step, pivot) for row, step in zip(rows, steps, strict=True)]
        self._rows[leaving], self._determinant = pivot, new
        self._duals = less(self._duals, -loss, pivot[1:])
        return leaving
