"""The SCIP backend, installed with the extra ``scip``."""

from collections.abc import Callable
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import numpy as np

from cutset import CutsetError, InputError, Run
from cutset.backends import Backend, Model, Outcome
from cutset.graph import Floats
from cutset_solvers.ip.supervision import Send, Task, supervise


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
        return supervise(optimize, model, start, run, report)


def optimize(task: Task, send: Send) -> bool:
    from pyscipopt import SCIP_EVENTTYPE as EVENT
    from pyscipopt import SCIP_PARAMSETTING as SETTING

    scip, columns = _load(task.model)
    if task.start is not None:
        known = scip.createPartialSol()
        for position in np.flatnonzero(~np.isnan(task.start)):
            scip.setSolVal(known, columns[position], task.start[position])
        scip.addSol(known)
    for choose in (scip.setPresolve, scip.setSeparating, scip.setHeuristics):
        choose(SETTING.FAST)  # on these models, deeper passes cost more than they save
    scip.setParams(
        {
            "limits/time": task.seconds,
            "misc/catchctrlc": False,
            "heuristics/completesol/freq": 0,
            "heuristics/completesol/maxunknownrate": 1.0,
            "randomization/randomseedshift": task.seed,
        }
    )

    def send_bound(*_: object) -> None:
        bound = scip.getDualbound()
        send(Outcome(None, bound * np.inf if scip.isInfinity(abs(bound)) else bound))

    def send_solution(*_: object) -> None:
        solution = scip.getBestSol()
        send(Outcome(np.array([solution[column] for column in columns]), -np.inf))

    scip.attachEventHandlerCallback(send_bound, [EVENT.LPSOLVED, EVENT.NODEBRANCHED], "bound")
    scip.attachEventHandlerCallback(send_solution, [EVENT.BESTSOLFOUND], "solution")
    scip.optimizeNogil()
    status = scip.getStatus()
    if status not in ("optimal", "infeasible", "timelimit"):
        raise CutsetError(f"SCIP ended with {status!r}")
    if scip.getNSols():
        send_solution()
    send_bound()
    scip.freeProb()  # now, not in some later garbage collection
    return bool(status != "timelimit")


def _load(model: Model) -> tuple[Any, list[Any]]:
    import pyscipopt
    from pyscipopt.scip import Term

    scip, rows = pyscipopt.Model(), model.rows
    scip.hideOutput()
    columns = [
        scip.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost)
        for cost, lower, upper, integer in zip(*(each.tolist() for each in model[:4]), strict=True)
    ]
    terms = [Term(column) for column in columns]
    entries = [terms[column] for column in rows.column.tolist()]
    factors = rows.coefficient.tolist()
    sides = np.clip([rows.lower, rows.upper], -scip.infinity(), scip.infinity()).T.tolist()
    for (first, last), (lower, upper) in zip(pairwise(rows.start.tolist()), sides, strict=True):
        total = pyscipopt.Expr(dict(zip(entries[first:last], factors[first:last], strict=True)))
        scip.addCons(pyscipopt.ExprCons(total, lower, upper))
    return scip, columns
