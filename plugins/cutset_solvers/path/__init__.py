"""Proofs on networks that are a single path.

Removals cut a path into intervals. So equal weights and costs have a closed form, a connected set
is a window that slides, and demands need only remember where the last piece began.

Terms
-----
place  a node's number, counted from one end
link   all parallel edges between one place and the next
run    consecutive places
span   a demand, as the interval between its ends

Files
-----
solver   which method a problem gets; start here
line     the path in order, and its spans
formula  the closed forms
window   connected removal
pieces   demands
"""

import cutset
from cutset_solvers.path.solver import PathSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [PathSolver()]
