"""Connected and path-shaped removal on a forest.

A connected set leaves whole sides of links behind. So for an objective that adds over pieces, its
effect is the sum of its nodes' effects alone, less the sum of its inner links' effects alone.
"""

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Flags, Integers
from cutset_solvers.tree_variants import knapsack
from cutset_solvers.tree_variants.rings import pairs_across, weigh_rings
from cutset_solvers.tree_variants.rooted import Rooted, demand_routes, root_forest


def solve(problem: Problem, run: Run) -> None:
    tree = root_forest(problem)
    if problem.objective == "largest":
        places, finished = _lighten_largest(problem, tree), True
    else:
        drops = _pair_drops if problem.objective == "pairs" else _piece_drops
        by_node, by_link = drops(problem, tree)
        sign = problem.sign
        places, finished = knapsack.best_set(problem, run, tree, sign * by_node, sign * by_link)
    if problem.maximize and len(places) < problem.budget:
        return  # no set of that shape is large enough
    value = run.offer(tree.node[places])
    if finished:
        run.prove(value)


def _pair_drops(problem: Problem, tree: Rooted) -> tuple[Integers, Integers]:
    """The pairs that use each node, and the link above it."""
    if problem.demands is None:
        rings = weigh_rings(problem, tree)
        ending = rings.around[0] * rings.around[problem.min_hops :].sum(axis=0)
        across = pairs_across(problem, rings)
    else:
        routes = demand_routes(problem, tree)
        ending, turning = np.zeros((2, len(tree.node)), np.int64)
        np.add.at(ending, routes.first, routes.amount)
        np.add.at(ending, routes.second, routes.amount)
        np.add.at(turning, routes.top, routes.amount)
        across = tree.below(ending - 2 * turning)
    # A route through a node uses two of its links; one that ends there uses one.
    return (ending + across + tree.of_children(across)) // 2, across


def _piece_drops(problem: Problem, tree: Rooted) -> tuple[Integers, Integers]:
    """How far supply or the number of components falls without each node, or the link above it."""
    root = tree.roots()
    if problem.objective == "components":
        below, above = np.ones_like(root), (tree.parent >= 0).astype(np.int64)
    else:
        weight = tree.below(problem.weight[tree.node])
        sources = tree.below(problem.is_source[tree.node].astype(np.int64))
        below = np.where(sources > 0, weight, 0)
        above = np.where(sources[root] > sources, weight[root] - weight, 0)
    return below[root] - above - tree.of_children(below), below[root] - above - below


def _lighten_largest(problem: Problem, tree: Rooted) -> Integers:
    """The greedy rule, as a search for the lightest cap on a piece.

    A connected set without v lies on one side of v, and leaves the rest of the tree in one piece.
    So a cap forces out every node whose lightest such rest is too heavy. Those nodes are connected,
    and they are enough. A cap that forces none is met by one node, if at all.
    """
    below, root = tree.below(problem.weight[tree.node]), tree.roots()
    heaviest_side = below[root] - below
    np.maximum.at(heaviest_side, tree.parent[tree.parent >= 0], below[tree.parent >= 0])
    inside = root == root[np.argmax(below)]
    rest = np.where(inside, below[root] - heaviest_side, 0)
    low, high = int(below[~inside].max(initial=0)), int(below.max())
    best = np.empty(0, np.int64)
    affordable = (problem.node_removable & (problem.node_cost <= problem.budget))[tree.node]
    singles = np.flatnonzero(inside & affordable & (heaviest_side < high))
    if len(singles) and low < high and problem.max_count != 0:
        best = singles[[np.argmin(heaviest_side[singles])]]
        high = int(heaviest_side[best[0]])
    high = min(high, int(rest.max()))
    while low < high:
        cap = (low + high) // 2
        if _is_allowed(problem, tree, rest > cap):
            best, high = np.flatnonzero(rest > cap), cap
        else:
            low = cap + 1
    return best


def _is_allowed(problem: Problem, tree: Rooted, chosen: Flags) -> bool:
    nodes = tree.node[chosen]
    if not problem.node_removable[nodes].all() or problem.node_cost[nodes].sum() > problem.budget:
        return False
    if problem.max_count is not None and len(nodes) > problem.max_count:
        return False
    inner = (chosen & chosen[tree.parent] & (tree.parent >= 0)).astype(np.int64)
    return problem.shape != "path" or bool((inner + tree.of_children(inner)).max() <= 2)
