"""From the weights of some pieces to a lower limit on the objective."""

import math
from collections.abc import Iterable

import numpy as np

from cutset import Problem
from cutset.kernels import Flags

# Under `pairs`, a part is followed as a piece of its own if its pairs are worth this many nodes of
# the largest piece. For a smaller one it is quicker to try each border.
_NODES_WORTH = 2
_LARGE = 24  # nodes of typical weight; a part of this size has too many borders to try


class Heaviest:
    """For ``largest``, and for ``supply`` with its one piece: the score is the value."""

    def __init__(self, problem: Problem) -> None:
        weight = problem.weight
        positive = weight[weight > 0] if weight.any() else np.ones(1, np.int64)
        self._least, self._typical = int(positive.min()), float(np.median(positive))

    def goal(self, target: int, gone: Flags) -> int:
        """The score from which a set that holds `gone` is not below the target."""
        return target

    def of(self, weights: Iterable[int]) -> int:
        return max(weights, default=0)

    def enough(self, goal: int, others: Iterable[int]) -> int:
        """The least weight of one more piece that brings the score to the goal."""
        return goal

    def gap(self, floor: int, weight: int) -> int:
        """What there is to gain by raising a piece's floor to this weight, for comparing pieces."""
        return weight

    def is_worth_a_piece(self, weight: int, heaviest: int) -> bool:
        return True

    def is_large(self, weight: int) -> bool:
        return weight >= _LARGE * self._typical


class Squares(Heaviest):
    """For ``pairs``: twice the value is the pieces' squared weights, less those of their nodes.

    Both sides are lessened by the least positive weight times the total. Then no part of either is
    negative, and pieces that are not known can be left out.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._own = problem.weight * (problem.weight - self._least)

    def goal(self, target: int, gone: Flags) -> int:
        return 2 * target - 1 + int(self._own @ ~gone[: len(self._own)])

    def of(self, weights: Iterable[int]) -> int:
        return sum(max(each * (each - self._least), 0) for each in weights)

    def enough(self, goal: int, others: Iterable[int]) -> int:
        lacking = max(goal - self.of(others), 1)
        weight = (self._least + math.isqrt(self._least**2 + 4 * lacking)) // 2
        return weight + (self.of([weight]) < lacking)

    def gap(self, floor: int, weight: int) -> int:
        return self.of([weight]) - self.of([floor])

    def is_worth_a_piece(self, weight: int, heaviest: int) -> bool:
        return self.of([weight]) >= 2 * _NODES_WORTH * self._typical * heaviest
