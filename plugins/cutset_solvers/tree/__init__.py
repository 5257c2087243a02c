"""The exact solver for forests."""

import cutset
from cutset_solvers.tree.solver import TreeSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [TreeSolver()]
