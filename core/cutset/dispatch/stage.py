"""The problem that solvers really get, and the way between its ledger and the original's."""

import math
from collections.abc import Container
from typing import NamedTuple

from cutset import clock
from cutset.dispatch.choice import Choice, choose
from cutset.dispatch.ledger import Ledger
from cutset.dispatch.settings import Settings
from cutset.problem import Problem
from cutset.problem.derived import Derived
from cutset.reductions import reduced

_ROUGHNESS = 3  # estimates within this factor of each other tell nothing apart
_NEVER = 1e12
_SHARE = 0.5  # of the time left, at most, for reductions


class Stage(NamedTuple):
    """A `problem` after the reductions in `steps`, which may be none."""

    problem: Problem
    steps: list[Derived]

    @property
    def offset(self) -> int:
        return sum(step.offset for step in self.steps)

    def hand_in(self, outer: Ledger, inner: Ledger) -> None:
        """Start the reduced problem's ledger from what is known of the original."""
        if outer.best is not None:
            chosen = outer.best.nodes, outer.best.edges
            for step in self.steps:
                chosen = step.carried(*chosen)
            inner.offer(outer.best.solver, *chosen)
        inner.inherit(outer, -self.offset)

    def hand_back(self, inner: Ledger, outer: Ledger) -> None:
        """Map the best set back, and have it recounted on the original network."""
        if inner.best is not None:
            chosen = inner.best.nodes, inner.best.edges
            for step in reversed(self.steps):
                chosen = step.original(*chosen)
            outer.offer(inner.best.solver, *chosen)
        outer.inherit(inner, self.offset)
        outer.ran += inner.ran


def stage_of(
    problem: Problem, settings: Settings, seconds: float, skipped: Container[str] = ()
) -> Stage:
    """Reduce a problem that has `seconds` left, unless the solvers expect more of it as it is.

    A solver for a special case may decline once nodes are merged or weights differ.
    """
    steps = reduced(problem, clock.now() + _SHARE * seconds)
    if steps:
        before, after = (choose(each, settings, skipped) for each in (problem, steps[-1].problem))
        if _wait(after) <= _ROUGHNESS * _wait(before):
            return Stage(steps[-1].problem, steps)
    return Stage(problem, [])


def _wait(choice: Choice) -> float:
    """Seconds until a proof: long if there will be none, and endless if no solver will run."""
    if choice.exact:
        return min(choice.exact[0].verdict.seconds, _NEVER)
    return _NEVER if choice.heuristic or choice.bounding else math.inf
