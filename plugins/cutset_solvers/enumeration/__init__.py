"""Proofs by trying every allowed set, for any problem that allows few enough.

Sets are not tried one by one. The search halves ranges of choices until one is left in each, and
removing all that the ranges hold bounds what any set within them can do. The solver `groups` runs
the same search, beside heuristics of its own.

Terms
-----
element  a node ``v``, or an edge ``n + e``
choice   what can be removed: an element, or a group of them
out      missing from the network, because it is chosen or may yet be
score    a value times the problem's sign, so that lower is better

Files
-----
solver, estimates  whether there are few enough sets
driver             runs a search in slices, and reports; start here
ranges, shapes     the search for sets of any shape, and for connected ones
choices, pieces    the problem in arrays; the network's pieces while some choices are out
greedy, rerouted   for groups: good sets, and the search under capacities
"""

import cutset
from cutset_solvers.enumeration.solver import EnumerationSolver


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [EnumerationSolver()]
