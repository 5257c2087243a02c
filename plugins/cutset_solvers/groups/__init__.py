"""The solver for groups that overlap or lie apart. It shares its search with `enumeration`."""

import cutset
from cutset_solvers.enumeration.solver import GroupSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [GroupSolver()]
