"""The best set and the bounds that solvers share, each checked on entry."""

import threading
from collections.abc import Callable
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.dispatch.settings import Settings
from cutset.evaluation import broken_rule
from cutset.graph import Integers, frozen
from cutset.problem import Problem

NOTHING = frozen(np.empty(0, np.int64))


class Solution(NamedTuple):
    """A verified set, as sorted positions, with its value and cost in the problem's units."""

    nodes: Integers
    edges: Integers
    value: int
    cost: int
    solver: str


class RejectedError(Exception):
    """A solver reported something false."""


class Ledger:
    """What is known about one problem. With a `target`, it is enough to reach or rule that out."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        memos: dict[str, dict[Any, Any]] | None = None,
        target: int | None = None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.memos = {} if memos is None else memos
        self.best = (
            None if problem.maximize else Solution(NOTHING, NOTHING, problem.baseline, 0, "")
        )
        self.faults: dict[str, str] = {}
        self.ran: list[str] = []
        self.interrupted = False
        self.on_settled: Callable[[], None] = lambda: None
        self._target = target
        self._bounds = dict(_evident_bounds(problem))
        self._lock = threading.RLock()

    @property
    def bound(self) -> int | None:
        with self._lock:
            return max(self._bounds.values(), key=self._worse, default=None)

    @property
    def proven(self) -> bool:
        return self.best is not None and self.best.value == self.bound

    @property
    def reached_target(self) -> bool:
        return self._target is not None and self._at_least_as_good(self._target)

    @property
    def ruled_out_target(self) -> bool:
        bound, target = self.bound, self._target
        return target is not None and bound is not None and self._worse(bound) > self._worse(target)

    @property
    def settled(self) -> bool:
        return self.proven or self.reached_target or self.ruled_out_target

    @property
    def credit(self) -> str:
        """The solver that proved the best set, else the one that found it, else the first."""
        with self._lock:
            provers = [name for name, bound in self._bounds.items() if bound == self.bound]
        finder = [self.best.solver] if self.best else []
        sound = [name for name in self.ran if name not in self.faults]
        return next(filter(None, [*(provers if self.settled else ()), *finder, *sound]), "none")

    def offer(self, solver: str, nodes: ArrayLike, edges: ArrayLike) -> int:
        problem = self.problem
        chosen = _positions(nodes), _positions(edges)
        if rule := broken_rule(problem, *chosen):
            raise self.reject(solver, f"it returned a set that {rule}")
        value = problem.value(*chosen)
        cost = problem.cost(*chosen)
        if problem._units.costs_exact or problem._units.affords(*chosen):
            self.adopt(Solution(*chosen, value, cost, solver))
        return value

    def adopt(self, solution: Solution) -> None:
        """Keep a verified set if it is the best so far, and drop any bound that it disproves."""
        with self._lock:
            best = self.best
            if best is None or (self._worse(solution.value), solution.cost) < (
                self._worse(best.value),
                best.cost,
            ):
                self.best = solution
                for name, bound in list(self._bounds.items()):
                    if self._worse(bound) > self._worse(solution.value):
                        self.reject(name, f"its bound {bound} is beaten by {solution.value}")
        self._announce()

    def prove(self, solver: str, bound: int) -> None:
        if not isinstance(bound, Integral):
            raise self.reject(solver, f"its bound {bound!r} is not an integer")
        with self._lock:
            best = self.best
            if best is not None and self._worse(bound) > self._worse(best.value):
                raise self.reject(solver, f"its bound {bound} is beaten by {best.value}")
            if solver not in self.faults:
                earlier = self._bounds.get(solver, bound)
                self._bounds[solver] = int(max(bound, earlier, key=self._worse))
        self._announce()

    def inherit(self, larger: "Ledger") -> None:
        """Take over the bounds proven for a larger budget, which hold for this one too."""
        with self._lock:
            for solver, bound in list(larger._bounds.items()):
                self._bounds[solver] = max(bound, self._bounds.get(solver, bound), key=self._worse)

    def reject(self, solver: str, fault: str) -> RejectedError:
        """Stop trusting a solver. Its sets were recounted, so only its bounds go."""
        with self._lock:
            self.faults.setdefault(solver, fault)
            self._bounds.pop(solver, None)
        return RejectedError(fault)

    def _announce(self) -> None:
        if self.settled:
            self.on_settled()

    def _worse(self, value: int) -> int:
        return self.problem.sign * int(value)

    def _at_least_as_good(self, value: int) -> bool:
        return self.best is not None and self._worse(self.best.value) <= self._worse(value)


def _positions(chosen: ArrayLike) -> Integers:
    array = np.asarray(list(chosen) if isinstance(chosen, set | frozenset) else chosen)
    if array.ndim != 1 or (len(array) and array.dtype.kind not in "iu"):
        raise RejectedError("it returned something other than a list of positions")
    return frozen(np.sort(array.astype(np.int64)))


def _evident_bounds(problem: Problem) -> list[tuple[str, int]]:
    """What holds without any solver, filed under the empty name."""
    affordable = np.any(problem.node_removable & (problem.node_cost <= problem.budget)) or np.any(
        problem.edge_removable & (problem.edge_cost <= problem.budget)
    )
    if not affordable or problem.max_count == 0:
        return [("", problem.baseline)]
    return [("", 0)] if problem.sign > 0 else []
