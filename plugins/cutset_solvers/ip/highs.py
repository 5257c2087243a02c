"""The HiGHS backend."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cutset import CutsetError, Run
from cutset.backends import Backend, Model, Outcome, Relaxation, Rows
from cutset.graph import Floats, Indices
from cutset_solvers.ip.supervision import Send, Task, supervise

_SLICE_SECONDS = 0.2  # between looks at the stop flag
# Switched off once there is a start, which they would mostly find again.
_DEAR_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")


class HighsBackend(Backend):
    name = "highs"
    summary = "HiGHS, the default"

    def solve(
        self, model: Model, start: Floats | None, run: Run, report: Callable[[float], None]
    ) -> Outcome:
        return supervise(optimize, model, start, run, report)

    def relax(self, model: Model, run: Run) -> Relaxation | None:
        return _HighsRelaxation(model, run)


def optimize(task: Task, send: Send) -> bool:
    from highspy import HighsModelStatus as Status

    highs, seconds = load(task.model), task.seconds
    if task.start is not None:
        # HiGHS could fill in the start itself, but would report that narrower model's bounds.
        unknown = np.isnan(task.start)
        lower, upper = (np.where(unknown, end, task.start) for end in task.model[1:3])
        narrow = load(task.model._replace(lower=lower, upper=upper))
        _set(narrow, time_limit=seconds / 2)
        narrow.run()
        seconds = max(seconds - narrow.getRunTime(), 0.0)
        if _values(narrow) is not None:
            highs.setSolution(narrow.getSolution())
            _set(highs, **{f"mip_heuristic_run_{name}": False for name in _DEAR_HEURISTICS})
    _set(highs, mip_rel_gap=0.0, mip_abs_gap=0.0, random_seed=task.seed, time_limit=seconds)
    _set(highs, log_to_console=False, output_flag=True, mip_min_logging_interval=0.2)
    highs.cbMipLogging.subscribe(lambda event: send(Outcome(None, event.data_out.mip_dual_bound)))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: send(Outcome(np.array(event.data_out.mip_solution), -np.inf))
    )
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == Status.kInfeasible:
        send(Outcome(None, np.inf))
    elif status not in (Status.kOptimal, Status.kTimeLimit):
        raise CutsetError(f"HiGHS ended with {highs.modelStatusToString(status)!r}")
    elif task.model.integer.any() and info.mip_node_count >= 0:
        send(Outcome(_values(highs), info.mip_dual_bound))
    elif status == Status.kOptimal:
        send(Outcome(_values(highs), info.objective_function_value))
    return bool(status != Status.kTimeLimit)


class _HighsRelaxation(Relaxation):
    def __init__(self, model: Model, run: Run) -> None:
        self._highs = load(model._replace(integer=np.zeros_like(model.integer)))
        self._lower, self._upper = model.lower.copy(), model.upper.copy()
        self._run = run
        _set(self._highs, presolve="off")

    def add_rows(self, rows: Rows) -> None:
        start, column, coefficient, lower, upper = rows
        self._highs.addRows(len(lower), lower, upper, len(column), start[:-1], column, coefficient)

    def delete_rows(self, positions: Indices) -> None:
        self._highs.deleteRows(len(positions), positions)

    def solve(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats] | None:
        from highspy import HighsModelStatus as Status

        highs, status = self._highs, Status.kTimeLimit
        moved = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        highs.changeColsBounds(len(moved), moved, lower[moved], upper[moved])
        self._lower, self._upper = lower.copy(), upper.copy()
        # Slices keep it prompt; a callback would wait for the GIL at every pivot.
        while status == Status.kTimeLimit and not self._run.should_stop():
            _set(highs, time_limit=highs.getRunTime() + _SLICE_SECONDS)
            highs.run()
            status = highs.getModelStatus()
        if status != Status.kOptimal:
            highs.clearSolver()
            return None
        solution = highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)


def load(model: Model) -> Any:
    """A silent HiGHS that holds the model."""
    import highspy

    highs, rows = highspy.Highs(), model.rows
    _set(highs, output_flag=False, threads=1)
    status = highs.passModel(
        *(len(model.cost), len(rows.lower), len(rows.column)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(model.cost, model.lower, model.upper, rows.lower, rows.upper),
        *(rows.start, rows.column, rows.coefficient, model.integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise CutsetError("HiGHS refused the model; give costs and weights fewer digits")
    return highs


def _values(highs: Any) -> Floats | None:
    from highspy import kSolutionStatusFeasible

    found = highs.getInfo().primal_solution_status == kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if found else None


def _set(highs: Any, **options: object) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)
