"""Exact enumeration, for any problem that allows few enough sets."""

import cutset
from cutset_solvers.enumeration.solver import EnumerationSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [EnumerationSolver()]
