"""Proofs for a few removals on a large network of any width: branch and bound on flows.

A *piece* is what stays connected to some chosen node; under ``supply`` the one piece is all that
stays supplied. A branch says of a node that it is a *member* of a piece, or an *outsider*. Then the
piece's border is a cut between members and outsiders, within the budget. Give removal a *price*,
and the lightest such piece is a minimum cut, which yields a *floor* under the piece's weight. Once
the members are spread over the network, no large part can be cut off, and the floor prunes.

``solver``       which problems it takes
``delivery``     the same plan for load that sources serve, with capacities and directions
``targets``      proves ever tighter bounds, and at last the optimum
``search``       the tree: what to branch on
``floors``       when the floors of pieces, and of their unions, rule a branch out
``branch``       one node of the tree, and the ways to narrow it
``score``        from the weights of pieces to the objective
``pieces``       a piece's floor, by a search for the best price in `_shared.min_cut`
``local_flows``  kernels that settle with short paths what would take many branches
``choices``      which node to branch on
"""

from cutset import Solver, hookimpl
from cutset_solvers.flow.solver import FlowSolver


@hookimpl
def register_solvers() -> list[Solver]:
    return [FlowSolver()]
