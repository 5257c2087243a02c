"""What a solve knows so far, in scores: values times the problem's sign, so lower is better."""

import math

from cutset import Problem, Run
from cutset.graph import Flags
from cutset_solvers._shared.turns import has_help
from cutset_solvers.ip.removals import Removals

# With such a gap left after such a share of the time, a proof is unlikely.
_HOPELESS_GAP, _TRIAL = 0.25, 1 / 3


class Progress:
    """Offers sets, and turns float bounds on the sets not yet offered into proofs."""

    def __init__(self, problem: Problem, removals: Removals, run: Run) -> None:
        self._sign, self._removals, self._run = problem.sign, removals, run
        self._offered: float = math.inf
        self._seconds = run.remaining()

    @property
    def best(self) -> float:
        """The score to beat: an exact integer, or inf.

        It includes sets that the core turned down for costs too fine for integers.
        """
        known = self._run.best
        return min(self._offered, math.inf if known is None else self._sign * known.value)

    def offer(self, chosen: Flags) -> None:
        value = self._run.offer(*self._removals.elements(chosen))
        self._offered = min(self._offered, self._sign * value)

    def rules_out(self, bound: float) -> bool:
        """Whether nothing better lies at or above this bound."""
        return bound > self.best - 1

    def slack(self, bound: float) -> float:
        """How far a bound may rise before it `rules_out`."""
        return self.best - 1 - bound

    def prove(self, bound: float) -> None:
        lowest = min(bound, self.best)
        if math.isfinite(lowest):
            self._run.prove(self._sign * math.ceil(lowest))
        if self._is_hopeless():
            self._run.stop[0] = 1

    def _is_hopeless(self) -> bool:
        """Whether a proof is far off, while another solver could use the core for better sets."""
        best, bound = self._run.best, self._run.bound
        if best is None or not has_help(self._run, "ip"):
            return False
        far = bound is None or abs(best.value - bound) > _HOPELESS_GAP * best.value
        return far and self._run.remaining() < (1 - _TRIAL) * self._seconds
