"""The HiGHS backend."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cutset import CutsetError, Run
from cutset.backends import Backend, Model, Outcome, Relaxation, Rows
from cutset.graph import Floats, Indices


class HighsBackend(Backend):
    name = "highs"
    summary = "HiGHS, the default"

    def solve(
        self, model: Model, start: Floats | None, run: Run, report: Callable[[float], None]
    ) -> Outcome:
        import highspy

        highs = load(model)
        _set(highs, mip_rel_gap=0.0, mip_abs_gap=0.0, random_seed=run.seed % 2**31)
        _set(highs, time_limit=run.remaining())
        if start is not None:
            known = np.flatnonzero(~np.isnan(start)).astype(np.int32)
            highs.setSolution(len(known), known, start[known])

        def poll(event: Any) -> None:
            event.interrupt(run.should_stop())

        highs.cbMipInterrupt.subscribe(poll)
        highs.cbSimplexInterrupt.subscribe(poll)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        ends = highspy.HighsModelStatus
        if status == ends.kInfeasible:
            return Outcome(None, np.inf)
        if status not in (ends.kOptimal, ends.kTimeLimit, ends.kInterrupt):
            raise CutsetError(f"HiGHS ended with {highs.modelStatusToString(status)!r}")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(highs.getSolution().col_value) if found else None
        if status == ends.kOptimal and not model.integer.any():
            return Outcome(values, info.objective_function_value)
        return Outcome(values, info.mip_dual_bound if info.mip_node_count >= 0 else -np.inf)

    def relax(self, model: Model, run: Run) -> Relaxation:
        return _HighsRelaxation(model, run)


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
        import highspy

        highs = self._highs
        moved = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        highs.changeColsBounds(len(moved), moved, lower[moved], upper[moved])
        self._lower, self._upper = lower.copy(), upper.copy()
        while not self._run.should_stop():
            # Slices keep it prompt; a callback would wait for the GIL at every pivot.
            _set(highs, time_limit=highs.getRunTime() + 0.25)
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                break
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()
            return None
        solution = highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)


def load(model: Model) -> Any:
    """A silent HiGHS that holds the model."""
    import highspy

    highs, rows = highspy.Highs(), model.rows
    _set(highs, output_flag=False)
    status = highs.passModel(
        *(len(model.cost), len(rows.lower), len(rows.column)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(model.cost, model.lower, model.upper, rows.lower, rows.upper),
        *(rows.start, rows.column, rows.coefficient, model.integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise CutsetError("HiGHS refused the model, whose numbers may be too large")
    return highs


def _set(highs: Any, **options: object) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)
