"""Proofs on forests for demands, hop ranges, maximising and shaped removal.

`tree-boundary` and `tree-hops` share a dynamic program over profiles, which prices the limits for a
bound and then closes the gap. `tree-shape` gives every node and link a gain of its own, which
leaves a tree knapsack.

Terms
-----
place     a node's number in preorder
link      all parallel edges between a node and its parent
slot      what a profile counts by: an end of a demand, or a distance from the subtree's root
profile   for each slot, what the root's piece *holds* there and its *pull*: the value that one
          unit outside would add by joining it
state     one way to treat a subtree: what it spends, its value and its profile
exposure  the most that the rest of the forest could add to a state's value
width     the states that a bucket of costs may hold; a pass that drops more proves nothing
trace     a set of removed elements, as one integer
ring      the weight at one distance from a node

Files
-----
solvers                what each solver takes; start here
rooted, rings          the forest in preorder, and sums over it
price_search, mixture  which passes of the profile program to run, and at what prices
passes                 sets one up, and reads its sets
profiles               demands and hop ranges as profiles
sweep, states          a pass, and its join of two tables
shapes, knapsack       `tree-shape`: the gains, and the best connected set
"""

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
