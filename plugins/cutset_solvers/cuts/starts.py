"""The most promising partial sets at each cost, from which the search starts afresh.

The best set seldom holds the best single cut, and a set from another start looks poor until it is
polished. So each good start gets some rounds of its own.
"""

from collections import Counter

import numpy as np

from cutset import Problem
from cutset.kernels import Floats, Integers
from cutset_solvers._shared.elements import pieces_without
from cutset_solvers.cuts.pool import Cut

SHARE = 0.7  # of the budget, at most, so that a start leaves something to find
_LEVELS = 10  # of cost
_PER_LIST = 2
_ALIKE = 0.005  # sets whose pieces differ by less than this share of all weight are variants


class Starts:
    """Each start is kept with the weights of the pieces that count, heaviest first."""

    def __init__(self, problem: Problem, cost: Integers) -> None:
        self._problem, self._cost = problem, cost
        self._lists: dict[tuple[int, bool], dict[Cut, Floats]] = {}
        self._seen: set[Cut] = set()
        self._tries = Counter[Cut]()
        self._alike = _ALIKE * float(problem.weight.sum())

    def consider(self, elements: Cut, least: int) -> None:
        """Keep the set if it is among the best of its cost. `least` is the value to beat."""
        if elements in self._seen:
            return
        self._seen.add(elements)
        problem, gone = self._problem, np.zeros(len(self._cost), bool)
        gone[list(elements)] = True
        level = int(self._cost[list(elements)].sum()) * _LEVELS // max(problem.budget, 1)
        root, total = pieces_without(problem, gone)
        if problem.objective == "supply":
            total = total[np.unique(root[problem.is_source])]
        weights: Floats = np.append(-np.sort(-total[total > 0]), [0.0] * 3).astype(float)
        # Under `largest`, one list is for balanced cuts, and one for those that finish a piece.
        for cap in (0, least) if problem.objective == "largest" else (0,):
            rivals = self._lists.get((level, cap > 0), {}) | {elements: weights}
            self._lists[level, cap > 0] = self._best_of(rivals, cap)

    def _best_of(self, rivals: dict[Cut, Floats], cap: int) -> dict[Cut, Floats]:
        kept: dict[Cut, Floats] = {}
        for start in sorted(rivals, key=lambda each: self._to_do(rivals[each], cap)):
            gaps = {other: abs(kept[other][:3] - rivals[start][:3]).max() for other in kept}
            if twin := next((other for other in kept if gaps[other] < self._alike), None):
                self._tries[twin] = max(self._tries[twin], self._tries[start])
            elif len(kept) < _PER_LIST:
                kept[start] = rivals[start]
        return kept

    def next(self, rng: np.random.Generator) -> Integers:
        """A start that has been tried little. The best of a middling cost come first."""
        waits: dict[Cut, float] = {(): 0.15}  # the empty start
        for (level, _), starts in self._lists.items():
            off_middle = 3 * abs(level / _LEVELS - 0.45)
            waits |= {start: 0.5 * rank + off_middle for rank, start in enumerate(starts)}
        start = min(waits, key=lambda each: waits[each] + self._tries[each] + 0.3 * rng.random())
        self._tries[start] += 1
        return np.array(start, np.int64)

    def _to_do(self, weights: Floats, cap: int) -> float:
        """Lower is better. Given a cap, what lies above it should be little, and in one piece."""
        if cap:
            return float(np.sqrt(np.maximum(weights - cap, 0)).sum())
        return float(weights.sum() if self._problem.objective == "supply" else weights @ weights)
