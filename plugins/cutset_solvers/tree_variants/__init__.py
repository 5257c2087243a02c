"""Exact methods on forests for demands, hop ranges, maximising and shaped removal."""

import cutset
from cutset_solvers.tree_variants.solvers import (
    BoundarySolver,
    BranchSolver,
    HopSolver,
    ShapeSolver,
)


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [BoundarySolver(), BranchSolver(), HopSolver(), ShapeSolver()]
