"""Groups under capacities or one-way links: implicit enumeration, the busiest choice first.

No set loses more than it carries in one maximum flow. So once the busiest choices that the budget
can still pay for carry too little to beat the best set, the rest need no look. Each pass may stray
further from the busiest choice than the last (limited discrepancy search), and the first pass that
this does not hold back is the proof.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import count

import numpy as np

from cutset import Problem, Run
from cutset.graph import Integers
from cutset_solvers._shared.limits import COST, COUNT, limits_of, usage_of

_DEEPEST = 200  # choices in a set, beyond which only the greedy search runs
_SLICE = 2_000  # choices that are rerouted between two looks at the clock


class _StoppedError(Exception):
    """Ends the search from any depth."""


class ReroutedSearch:
    """A choice is an element: node ``v`` is ``v``, and edge ``e`` is ``n + e``."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run, self._limits = problem, run, limits_of(problem)
        cost = np.append(problem.node_cost, problem.edge_cost)
        is_node = np.arange(len(cost)) < problem.graph.n
        self._usage = usage_of(problem, cost, is_node, np.ones_like(cost))
        self._choices = np.flatnonzero(np.append(problem.node_removable, problem.edge_removable))
        self._best = problem.baseline if run.best is None else run.best.value

    def solve(self) -> None:
        run = self._run
        with suppress(_StoppedError):
            self._improve([])
            if self._room([], self._choices)[1] > _DEEPEST:
                return
            for turn in count() if run.iterations is None else range(run.iterations):
                if self._explore([], self._choices, int(1.5**turn)):
                    run.prove(self._best)
                    return

    def _explore(self, chosen: list[int], options: Integers, detours: int) -> bool:
        """Try the sets that add some of the options. Returns whether none was passed over."""
        options, depth = self._room(chosen, options)
        if not depth:
            return True
        flow = self._problem.rerouting(chosen)
        options = options[np.argsort(-flow.carried[options], kind="stable")]
        carried = flow.carried[options]
        enough = options[carried > max(flow.value - self._best, 0)]
        losses = self._losses(flow.losses, enough)
        if len(enough) and flow.value - losses.max() < self._best:
            self._improve([*chosen, int(enough[losses.argmax()])])
        is_complete = True
        for at in range(np.count_nonzero(carried) if depth > 1 else 0):
            bound = flow.value - sum(carried[at : at + depth].tolist())
            if not chosen and is_complete:
                self._run.prove(max(min(bound, self._best), 0))
            if bound >= self._best:
                break
            if at > detours:
                return False
            is_complete &= self._explore(
                [*chosen, int(options[at])], options[at + 1 :], detours - at
            )
        return is_complete

    def _improve(self, chosen: list[int]) -> None:
        """Fill a set up greedily, and swap its choices for as long as that helps."""
        chosen, value = self._filled(chosen)
        tried = 0
        while tried < len(chosen):
            swapped, lower = self._filled(chosen[1:])
            if lower < value:
                chosen, value, tried = swapped, lower, 0
            else:
                chosen, tried = [*chosen[1:], chosen[0]], tried + 1

    def _filled(self, chosen: list[int]) -> tuple[list[int], int]:
        """The set with whatever loses most for its cost, again and again, and its value."""
        while True:
            flow = self._problem.rerouting(chosen)
            if flow.value < self._best:
                elements, n = np.array(chosen), self._problem.graph.n
                self._best = self._run.offer(elements[elements < n], elements[elements >= n] - n)
            options, _ = self._room(chosen, np.setdiff1d(self._choices, chosen))
            losses = self._losses(flow.losses, options)
            if not losses.any():
                return chosen, flow.value
            gains = losses / np.maximum(self._usage[options, COST], 0.5)
            chosen = [*chosen, int(options[gains.argmax()])]

    def _losses(self, losses_of: Callable[[Integers], Integers], options: Integers) -> Integers:
        losses = np.zeros(len(options), np.int64)
        for first in range(0, len(options) + 1, _SLICE):
            if self._run.should_stop():
                raise _StoppedError
            losses[first : first + _SLICE] = losses_of(options[first : first + _SLICE])
        return losses

    def _room(self, chosen: list[int], options: Integers) -> tuple[Integers, int]:
        """The options that the limits let join the set, and at most how many of them do."""
        left = self._limits - self._usage[chosen].sum(axis=0)
        options = options[(self._usage[options] <= left).all(axis=1)]
        cheapest = np.cumsum(np.sort(self._usage[options, COST]))
        return options, min(int(np.searchsorted(cheapest, left[COST], "right")), int(left[COUNT]))
