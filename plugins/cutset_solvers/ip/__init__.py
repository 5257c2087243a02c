"""Integer programming on any graph, with HiGHS and SCIP as backends.

There are two routes. For fewest pairs, our own branch and cut works on the *path model*, adds its
rows as shortest paths call for them, and checks every bound from the duals. Any other problem
becomes a *complete model*, which a backend solves whole. Backends work in floats, so their bounds
are weakened before they count, and their sets are recounted.

Terms
-----
column, row  a variable and a constraint; an *entry* is a nonzero coefficient
score        a value times the problem's sign, so that lower is better
root         a node from which pairs are followed; every pair that counts has one
group        roots whose rows the path model adds up into one
layer        a column for each pair, which says whether it is within some number of hops
engine       the function that runs HiGHS or SCIP on a model

Files
-----
solver, estimates    which route a problem takes, and its size; start here
removals             the binary columns and the budgets, for both routes
pairs, builder       which pairs to follow; a model from blocks of rows
progress             the best score, and float bounds as proofs
branch_and_cut       the search tree of the path model
master, paths        its relaxation, and the shortest paths behind its rows
centre               the points at which those paths are sought
compact              solves a complete model until its answer is proven
formulations         the complete model of each objective
reach, shapes        its rows for connected pairs, and for connected removal
export               the complete model as a file
highs, scip          the backends
supervision          runs an engine where it can be stopped
"""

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
