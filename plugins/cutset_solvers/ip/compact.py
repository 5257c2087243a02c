"""Solves a complete model with a backend, and trusts its floats only so far."""

import time

import numpy as np

from cutset import Problem, Run
from cutset.backends import Backend
from cutset.graph import Flags, Floats
from cutset_solvers.ip.formulations import Formulation
from cutset_solvers.ip.progress import Progress
from cutset_solvers.ip.removals import Removals

_RESOLUTION = 2**17  # one step in a row stays well above the engines' tolerance of 1e-6
# What is taken off a backend's bound: a share of the objective's range, and an amount.
_RELATIVE_DOUBT = 1e-8
_ABSOLUTE_DOUBT = 1e-3
_WORTH_A_WAIT = 5_000  # nonzeros from which a start saves more than the wait for it
_WAIT_SECONDS = 0.3


def solve_compact(problem: Problem, removals: Removals, backend: Backend, run: Run) -> None:
    """Solve, and while the weakened bound falls short, shut out the answer and solve again."""
    formulation = Formulation(problem, removals, _RESOLUTION)
    progress = Progress(problem, removals, run)
    model = formulation.builder.model(formulation.cost)
    doubt = _ABSOLUTE_DOUBT + _RELATIVE_DOUBT * float(np.abs(model.cost) @ model.upper)

    def weakened(bound: float) -> float:
        return (float(bound) - doubt) * formulation.unit

    def report(bound: float) -> None:
        progress.prove(weakened(bound))

    if len(model.rows.column) > _WORTH_A_WAIT and run.backend is None:
        # A heuristic may have just set out, and a backend takes a start only once.
        time.sleep(min(_WAIT_SECONDS, run.remaining() / 20))
    while not run.should_stop():
        start = None
        if (best := run.best) is not None and best.solver:
            start = np.full(len(model.cost), np.nan)
            start[: removals.count] = removals.values(best.nodes, best.edges)
        values, bound = backend.solve(model, start, run, report)
        if values is not None:
            chosen = values[: removals.count] > 0.5
            if removals.affords(chosen):
                progress.offer(chosen)
        report(bound)
        if values is None or run.should_stop() or progress.rules_out(weakened(bound)):
            return
        _shut_out(formulation, removals, chosen)
        _shut_out_equals(formulation, values, progress.best)
        model = formulation.builder.model(formulation.cost)


def _shut_out(formulation: Formulation, removals: Removals, chosen: Flags) -> None:
    """Forbid the set, and every set that holds it if it is over budget."""
    others = -1 if removals.affords(chosen) else 0
    entries = 0, np.arange(removals.count), np.where(chosen, 1, others)
    formulation.builder.sums(1, entries, upper=int(chosen.sum()) - 1)


def _shut_out_equals(formulation: Formulation, values: Floats, best: float) -> None:
    """Forbid every set that leaves the same things connected, or ties would come one by one."""
    column, amount, group = formulation.terms
    if len(column) == 0:
        return
    active = values[column] > 0.5
    totals = np.zeros(group.max() + 1, np.int64)
    np.add.at(totals, group[active], amount[active])
    if int(totals.max()) >= best:
        # To do better, something harmful must go or something helpful must come.
        telling = (group == totals.argmax()) & (active == (amount > 0))
        signs = np.sign(amount[telling])
        formulation.builder.sums(1, (0, column[telling], signs), upper=int((signs > 0).sum()) - 1)
