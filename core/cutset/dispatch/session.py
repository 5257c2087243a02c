"""One call to the library: its clock, its warnings, and what solvers remember across budgets."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from cutset import clock
from cutset.dispatch.choice import Choice, choose, refusal
from cutset.dispatch.ledger import Ledger
from cutset.dispatch.race import Race
from cutset.dispatch.settings import Progress, Settings
from cutset.dispatch.stage import Stage, stage_of
from cutset.problem import Problem, family_of, units_of
from cutset.problem.amounts import Number, plain
from cutset.problem.derived import Derived, tightened
from cutset.registry import installed

Standing = tuple[Number | None, Number | None]
_TOO_LATE = 0.25  # seconds past its deadline; until then a race starts, so that quick proofs arrive


class Session:
    """Solves one problem, at one budget or several, within one time limit.

    `standing` gives the value and the bound that progress reports show. `setup_seconds` is how long
    it takes to classify a new graph, which nothing can interrupt.
    """

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem = problem
        self.settings = settings
        self.interrupted = False
        self.setup_seconds = 0.0
        self.faults: dict[str, str] = {}
        self.standing: Callable[[Ledger], Standing] = self._standing
        self._plugin_faults = installed().faults()
        self._memos = WeakKeyDictionary[object, dict[str, dict[Any, Any]]]()
        self._stages = WeakKeyDictionary[object, tuple[int, list[Derived]]]()
        self._offset = 0  # from the values of the problem being solved to the user's
        self._start = clock.now()

    @property
    def warnings(self) -> tuple[str, ...]:
        skipped = (f"solver {name!r} was skipped: {fault}" for name, fault in self.faults.items())
        return *self._plugin_faults, *skipped

    def elapsed(self) -> float:
        return clock.now() - self._start

    def remaining(self) -> float:
        return 0.0 if self.interrupted else self.settings.time_limit - self.elapsed()

    def ledger(self, problem: Problem, target: int | None = None) -> Ledger:
        """A fresh ledger. Solvers keep their memos among problems that differ only in budget."""
        memos = self._memos.setdefault(family_of(problem), {})
        return Ledger(problem, self.settings, memos, self.faults, target)

    def stage(self, problem: Problem, deadline: float = math.inf) -> Stage:
        """The problem as solvers get it, who have until the deadline or the time limit."""
        budget, steps = self._stages.get(family_of(problem), (-1, []))
        if budget != problem.budget:
            start, _ = clock.now(), problem.structure
            self.setup_seconds = max(self.setup_seconds, clock.now() - start)
            # A reduction's own setup takes about as long again.
            seconds = min(self.remaining(), deadline - clock.now()) - self.setup_seconds
            steps = stage_of(problem, self.settings, seconds, self.faults).steps
            self._stages[family_of(problem)] = problem.budget, steps
        return Stage(steps[-1].problem if steps else problem, steps)

    def choice(self, problem: Problem) -> Choice:
        """The solvers for a problem. If the one that the user named fails, all others stand in."""
        choice = choose(problem, self.settings, self.faults)
        self.faults |= choice.faults
        if choice.exact or choice.heuristic or choice.bounding:
            return choice
        if self.faults and (self.settings.solver or self.settings.backend):
            self.settings = replace(self.settings, solver=None, backend=None)
            return self.choice(problem)
        raise refusal(choice, self.settings)

    def work(self, ledger: Ledger, seconds: float) -> None:
        """Improve the ledger for at most this long."""
        deadline = clock.now() + seconds
        if units_of(ledger.problem).tightened:
            self._work_tightened(ledger, clock.now() + seconds / 2)
        if not self.interrupted:
            self._work_until(ledger, deadline)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C between two races end the work as it would within one."""
        try:
            yield
        except KeyboardInterrupt:
            self.interrupted = True

    def _work_tightened(self, ledger: Ledger, deadline: float) -> None:
        """Rounding that keeps bounds valid can mislead the search, so search the other way too."""
        twin = self.ledger(tightened(ledger.problem))
        self._work_until(twin, deadline)
        if twin.best is not None:
            ledger.offer(twin.best.solver, twin.best.nodes, twin.best.edges)

    def _work_until(self, ledger: Ledger, deadline: float) -> None:
        stage = self.stage(ledger.problem, deadline)
        if not stage.steps:
            self._race_until(ledger, deadline)
            return
        target = None if ledger.target is None else ledger.target - stage.offset
        inner = self.ledger(stage.problem, target)
        stage.hand_in(ledger, inner)
        self._offset = stage.offset
        try:
            self._race_until(inner, deadline)
        finally:
            self._offset = 0
        stage.hand_back(inner, ledger)

    def _race_until(self, ledger: Ledger, deadline: float) -> None:
        while True:
            choice = self.choice(ledger.problem)
            if clock.now() > deadline + _TOO_LATE:
                return
            known_faults = len(self.faults)
            self.race(ledger, choice, deadline)
            # A failed solver may have taken the others' turn, or ended it with a false proof.
            failed = len(self.faults) > known_faults
            if not failed or ledger.settled or self.interrupted or clock.now() >= deadline:
                return

    def race(self, ledger: Ledger, choice: Choice, deadline: float) -> None:
        Race(ledger, choice, deadline, self._report).run()
        self.interrupted |= ledger.interrupted

    def _standing(self, ledger: Ledger) -> Standing:
        def shown(value: int) -> Number:
            return plain((value + self._offset) * self.problem.value_unit)

        best, bound = ledger.best, ledger.bound
        return shown(best.value) if best else None, shown(bound) if bound else None

    def _report(self, ledger: Ledger, solvers: tuple[str, ...]) -> None:
        if self.settings.progress is not None:
            self.settings.progress(Progress(self.elapsed(), *self.standing(ledger), solvers))
