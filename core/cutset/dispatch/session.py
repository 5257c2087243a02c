"""One call to the library: its clock, its warnings, and what solvers remember across budgets."""

from collections.abc import Callable
from typing import Any

from cutset import clock
from cutset.amounts import Number, plain
from cutset.dispatch.choice import choose, refusal
from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.race import Race
from cutset.dispatch.settings import Progress, Settings
from cutset.problem import Problem
from cutset.registry import installed


class Session:
    """Solves one problem, at one budget or several, within one time limit."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem = problem
        self.settings = settings
        self.warnings = dict.fromkeys(installed().faults())
        self.interrupted = False
        self.standing: Callable[[Ledger], tuple[Number | None, Number | None]] = self._standing
        self._memos: dict[str, dict[Any, Any]] = {}
        self._start = clock.now()

    def elapsed(self) -> float:
        return clock.now() - self._start

    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.settings.time_limit - self.elapsed()

    def attempt(
        self,
        budget: int,
        seconds: float,
        start: Solution | None = None,
        target: int | None = None,
    ) -> Ledger:
        """Solve at one budget, from a known set if there is one."""
        deadline = clock.now() + seconds
        problem = self.problem.with_budget(budget)
        ledger = Ledger(problem, self.settings, self._memos, target)
        if start is not None:
            ledger.adopt(start)
        choice = choose(problem, self.settings)
        if not (choice.exact or choice.heuristic):
            raise refusal(choice, self.settings)
        Race(ledger, choice, deadline, self._report).run()
        self.interrupted |= ledger.interrupted
        for name, fault in ledger.faults.items():
            self.warnings[f"solver {name!r} was skipped: {fault}"] = None
        return ledger

    def _standing(self, ledger: Ledger) -> tuple[Number | None, Number | None]:
        unit, best, bound = self.problem._units.value, ledger.best, ledger.bound
        return best and plain(best.value * unit), plain(bound * unit) if bound else None

    def _report(self, ledger: Ledger, solvers: tuple[str, ...]) -> None:
        if self.settings.progress is not None:
            self.settings.progress(Progress(self.elapsed(), *self.standing(ledger), solvers))
