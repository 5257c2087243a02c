"""The SCIP backend, installed with the extra ``scip``."""

import threading
from collections.abc import Callable
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np

from cutset import InputError, Run
from cutset.backends import Backend, Model, Outcome
from cutset.graph import Floats

_POLL_SECONDS = 0.02


class ScipBackend(Backend):
    name = "scip"
    summary = "SCIP, from the extra 'scip'"

    def unavailable(self) -> str | None:
        if find_spec("pyscipopt") is None:
            return str(InputError.missing_extra("--backend scip", "scip"))
        return None

    def solve(
        self, model: Model, start: Floats | None, run: Run, report: Callable[[float], None]
    ) -> Outcome:
        scip, columns = _load(model, run)
        if run.should_stop():
            return Outcome(None, -np.inf)
        if start is not None:
            known = scip.createPartialSol()
            for position in np.flatnonzero(~np.isnan(start)):
                scip.setSolVal(known, columns[position], start[position])
            scip.addSol(known)
        scip.setParams(
            {
                "limits/time": run.remaining(),
                "misc/catchctrlc": False,
                "heuristics/completesol/maxunknownrate": 1.0,
                "randomization/randomseedshift": run.seed % 2**30,
            }
        )
        _optimize(scip, run)
        bound, values = scip.getDualbound(), None
        if scip.getNSols():
            solution = scip.getBestSol()
            values = np.array([solution[column] for column in columns])
        return Outcome(values, bound * np.inf if scip.isInfinity(abs(bound)) else bound)


def _load(model: Model, run: Run) -> tuple[Any, list[Any]]:
    """Build the model, or as much of it as there is time for."""
    import pyscipopt
    from pyscipopt.scip import Term

    scip, rows = pyscipopt.Model(), model.rows
    scip.hideOutput()
    columns: list[Any] = []
    for cost, lower, upper, integer in zip(*(each.tolist() for each in model[:4]), strict=True):
        if run.stop[0]:
            return scip, columns
        columns.append(scip.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost))
    terms = [Term(column) for column in columns]
    entries = [terms[column] for column in rows.column.tolist()]
    coefficients = rows.coefficient.tolist()
    sides = zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)
    for (first, last), (lower, upper) in zip(pairwise(rows.start.tolist()), sides, strict=True):
        if run.stop[0]:
            break
        total = pyscipopt.Expr(dict(zip(entries[first:last], coefficients[first:last], strict=True)))
        scip.addCons(pyscipopt.ExprCons(total, max(lower, -1e20), min(upper, 1e20)))
    return scip, columns


def _optimize(scip: Any, run: Run) -> None:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if run.should_stop():
                scip.interruptSolve()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        scip.optimizeNogil()
    finally:
        done.set()
        watcher.join()
