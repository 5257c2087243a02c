"""The schedule: try for a proof, fall back on a good set and a bound, and try again harder."""

import numpy as np

from cutset import Problem, Run

from .capping import solve_capped
from .model import Decomposer, Model, instance_of
from .passes import Memory, OutOfReachError, Passes
from .pricing import solve_by_cost, solve_priced
from .relaxation import relax
from .rules import UNLIMITED

_FIRST_EFFORT = 1e7  # operations in one pass; a core does some 10**8 a second
_EFFORT_PER_STEP = 2000
_GROWTH = 8
_FIRST_BEAM = 100
_FIRST_WIDTH = 3


class Widening:
    """One solve. Each round allows more effort to the exact, narrow and relaxed passes."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run = problem, run
        instance = instance_of(problem)
        if "decomposer" not in run.memo:
            run.memo["decomposer"] = Decomposer(problem, instance, run.seed)
        self._decomposer: Decomposer = run.memo["decomposer"]
        model = run.memo.get("model")
        if model is None or not all(map(np.array_equal, instance, model.instance)):
            model = run.memo["model"] = Model(instance, self._decomposer.tree)
        self._model: Model = model
        self._steps = len(model.tree.children) - 1
        self._memory = Memory(run.memory_limit, self._steps)
        self._beam = _FIRST_BEAM
        self._width = _FIRST_WIDTH

    def solve(self) -> None:
        effort = _FIRST_EFFORT + _EFFORT_PER_STEP * self._steps
        fits = True
        self._run.prove(self._problem.graph.n if self._problem.objective == "components" else 0)
        while not self._done():
            self._refine(effort / 4)
            lacking = self._attempt(self._model, effort) if fits else "memory"
            if not lacking or self._done():
                return
            fits = lacking != "memory"
            more_sets, more_bounds = self._narrow(effort / 8), self._relax(effort / 8)
            if not (fits or more_sets or more_bounds):
                return
            effort *= _GROWTH

    def _done(self) -> bool:
        best = self._run.best
        return self._run.should_stop() or (best is not None and best.value == self._run.bound)

    def _refine(self, effort: float) -> None:
        self._decomposer.improve(effort, self._run.stop)
        model, tree = self._model, self._decomposer.tree
        if tree is not model.tree:
            self._model = self._run.memo["model"] = Model(model.instance, tree, 1, model.priced)

    def _attempt(self, model: Model, effort: float, beam: int = UNLIMITED) -> str | None:
        """Solve a model; say what ran out, if anything did."""
        relaxed = model is not self._model
        passes = Passes(
            self._problem, self._run, model, self._memory, effort=effort, beam=beam, relaxed=relaxed
        )
        try:
            if self._problem.objective == "largest":
                solve_capped(passes)
            elif passes.rules.connected:
                solve_by_cost(passes)
            else:
                solve_priced(passes)
        except OutOfReachError as error:
            return "memory" if error.memory else "effort"
        return None

    def _narrow(self, effort: float) -> bool:
        """Look for sets with ever wider beams. False once memory allows no wider one."""
        while self._beam < effort and not self._done():
            lacking = self._attempt(self._model, effort, self._beam)
            if lacking == "memory" and 1 < self._beam <= _FIRST_BEAM:
                self._beam //= 4
                self._attempt(self._model, effort, self._beam)
                return False
            if lacking:
                return lacking != "memory"
            self._beam *= 4
        return True

    def _relax(self, effort: float) -> bool:
        """Bound with ever wider relaxations. False once none is left that memory allows."""
        best = self._run.best
        assert best is not None
        widest = self._model.tree.width[:-1].max() + (self._problem.shape == "connected")
        while self._width < widest and not self._done():
            lacking = self._attempt(relax(self._model, self._width, best.nodes), effort)
            if lacking:
                return lacking != "memory"
            self._width += 1
        return False
