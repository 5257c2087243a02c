"""Describes demands and hop ranges to the sweep in the same terms.

A subtree matters to the rest of the forest only through the piece that holds its root. That piece's
profile has two vectors over *slots*: what it *holds* in each slot, and its *pull*, the value that
one unit outside in that slot adds by joining it. For demands a slot is a node; for hop ranges it is
a distance from the root.
"""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.kernels import Integers
from cutset_solvers.tree_variants.rings import weigh_rings
from cutset_solvers.tree_variants.rooted import Rooted, demand_routes

FIXED, FADING, GATHERING = range(3)


class Profiles(NamedTuple):
    """Place v alone has the profile ``weight[v] * template[kind[v]]``: holdings, then pulls.

    Attributes
    ----------
    around
        The most that each slot can hold: a row for each place, or one row for all.
    drift
        What a step up does to the slots. They stay `FIXED`, or move one hop away, with the last
        one `FADING` out of range or `GATHERING` all that is farther.
    """

    template: Integers
    kind: Integers
    weight: Integers
    around: Integers
    drift: int


def hop_profiles(problem: Problem, tree: Rooted) -> Profiles:
    around = np.ascontiguousarray(weigh_rings(problem, tree).around.T)
    hops = np.arange(around.shape[1])
    template = np.concatenate([hops == 0, problem.sign * (hops >= problem.min_hops)])
    drift = GATHERING if problem.max_hops is None else FADING
    kind = np.zeros_like(tree.node)
    return Profiles(template.reshape(1, -1), kind, problem.weight[tree.node], around, drift)


def demand_profiles(problem: Problem, tree: Rooted) -> Profiles:
    routes = demand_routes(problem, tree)
    ends = np.union1d(routes.first, routes.second)
    slots = len(ends)
    kind = np.full_like(tree.node, slots)  # a node without demands takes the empty last row
    kind[ends] = np.arange(slots)
    first, second = kind[routes.first], kind[routes.second]
    template = np.zeros((slots + 1, 2 * slots), np.int64)
    template[kind[ends], kind[ends]] = 1
    template[first, slots + second] = template[second, slots + first] = problem.sign * routes.amount
    return Profiles(template, kind, np.ones_like(kind), np.ones((1, slots), np.int64), FIXED)
