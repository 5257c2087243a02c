"""Proofs on forests, by a dynamic program in which the budgets are priced.

With a price on each limit, one quick pass from the leaves up finds the set of least *priced value*:
its value plus the price of what it spends. That gives a Lagrangian bound, and a small simplex
method finds the best prices. If no allowed set meets the bound, a slower pass tracks spending too,
but only for the sets whose priced value is within a *gap* of the least. The gap is widened until
the best set is proven.

Terms
-----
element   a node, or the link above it; a link is all parallel edges between two nodes
state     one way to treat a subtree
open      still joined to the subtree's root; a state's *size* is its open weight, or a label
reach     the most weight that may yet join the open piece from outside
scale     the integer that stands for a value of 1, so that prices are whole and sums exact
slope     the priced value of one connected pair: the scale for `pairs`, and otherwise 0
cap       a weight that no piece may exceed; `largest` is a bisection on it
trace     a set of removed elements, as one integer
front     the best sets for each way to spend
standing  the best set and the best bound for one budget

Files
-----
solver, driver  which problems it takes; one budget or many, and reports to the core
search          find prices, break ties, close the gap; start here
master          the next prices to try
probes          what nudged prices tell about ties, and about elements that must go
passes          runs the kernels, and gives them memory
model, layout   the problem as elements and limits; the forest in the order of a pass
twins           bundles of identical leaves
sizes, labels   the priced pass: for `pairs` and `largest`, and for `supply` and `components`
fronts          the pass that closes the gap
joins, states   its join of two lists, and its dominance test
hull, traces    the states that can be best; sets that share their parts
"""

import cutset
from cutset_solvers.tree.solver import TreeSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [TreeSolver()]
