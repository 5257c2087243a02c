"""Chooses prices: the best mixture of known sets within the limits, by an exact simplex method.

Its dual values are the prices at which no known set beats the mixture. With one limit this is
the secant search. There are at most five rows, and values pass 2**53, hence fractions.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import mul
from typing import NamedTuple

from cutset_solvers.tree.model import Limits, Removal


class Rates(NamedTuple):
    """The price of one unit of each limit, as `numerators` over one `denominator`."""

    numerators: tuple[int, ...]
    denominator: int

    def worth(self, amounts: Limits, scale: int) -> int:
        """`scale` times the price of these amounts, rounded down."""
        return int(scale * sum(map(mul, self.numerators, amounts)) // self.denominator)


class Master:
    """Starts from a set that spends nothing and has the value `fallback`."""

    def __init__(self, limits: Limits, fallback: int) -> None:
        size = len(limits) + 1
        # Each row holds a basic variable's level, then that row of the basis's inverse.
        self._rows = [
            [Fraction(level), *(Fraction(i == j) for j in range(size))]
            for i, level in enumerate((*limits, 1))
        ]
        self._basis: list[Removal | None] = [None] * size
        self._duals = [Fraction(0)] * len(limits) + [Fraction(fallback)]

    def rates(self, known: Sequence[Removal]) -> Rates:
        while True:
            denominator = lcm(*(dual.denominator for dual in self._duals))
            *numerators, level = (d.numerator * denominator // d.denominator for d in self._duals)
            loss, column, entering = 0, [], None
            for i, numerator in enumerate(numerators):
                if -numerator < loss:  # a slack enters
                    loss, column = -numerator, [int(i == j) for j in range(len(self._rows))]
            for each in known:
                own = each.value * denominator - sum(map(mul, numerators, each.spend)) - level
                if own < loss:
                    loss, column, entering = own, [*each.spend, 1], each
            if not column:
                return Rates(tuple(-numerator for numerator in numerators), denominator)
            self._basis[self._pivot(column, Fraction(loss, denominator))] = entering

    def mixture(self) -> list[Removal]:
        return [removal for removal in self._basis if removal]

    def _pivot(self, column: list[int], loss: Fraction) -> int:
        """Bring a column into the basis, and return the row that it takes."""
        rows = self._rows
        steps = [sum(map(mul, row[1:], column)) for row in rows]
        # Comparing whole rows breaks ties so that the method cannot cycle.
        pivot, leaving = min(
            ([entry / step for entry in rows[i]], i) for i, step in enumerate(steps) if step > 0
        )
        for i, step in enumerate(steps):
            if i == leaving:
                rows[i] = pivot
            elif step:
                rows[i] = [entry - step * part for entry, part in zip(rows[i], pivot, strict=True)]
        self._duals = [
            dual + loss * part for dual, part in zip(self._duals, pivot[1:], strict=True)
        ]
        return leaving
