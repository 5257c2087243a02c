"""Integer programming on any graph, with HiGHS and SCIP as backends."""

import cutset
from cutset.backends import Backend
from cutset_solvers.ip.highs import HighsBackend
from cutset_solvers.ip.scip import ScipBackend
from cutset_solvers.ip.solver import IntegerProgramSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [IntegerProgramSolver()]


@cutset.hookimpl
def register_backends() -> list[Backend]:
    return [HighsBackend(), ScipBackend()]
