"""Exact methods for networks that are a single path."""

import cutset
from cutset_solvers.path.solver import PathSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [PathSolver()]
