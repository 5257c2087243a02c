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
    """The profile of each place alone: `weight` times the template of its `kind`.

    Attributes
    ----------
    start, column, entry
        The templates, as sparse rows of holdings and then pulls.
    around
        The most that each slot can hold: a row for each place, or one row for all.
    drift
        What a step up does to the slots. They stay `FIXED`, or move one hop away, with the last
        one `FADING` out of range or `GATHERING` all that is farther.
    """

    kind: Integers
    start: Integers
    column: Integers
    entry: Integers
    weight: Integers
    around: Integers
    drift: int


def hop_profiles(problem: Problem, tree: Rooted) -> Profiles:
    around = np.ascontiguousarray(weigh_rings(problem, tree).around.T)
    slots = around.shape[1]
    column = np.append(0, slots + np.arange(problem.min_hops, slots))
    entry = np.where(column < slots, 1, problem.sign)
    kind, weight = np.zeros_like(tree.node), problem.weight[tree.node]
    drift = GATHERING if problem.max_hops is None else FADING
    return Profiles(kind, np.array([0, len(column)]), column, entry, weight, around, drift)


def demand_profiles(problem: Problem, tree: Rooted) -> Profiles:
    routes, places = demand_routes(problem, tree), np.arange(len(tree.node) + 1)
    ends = np.union1d(routes.first, routes.second)
    slots = len(ends)
    owner = np.concatenate([ends, routes.first, routes.second])
    partner = np.searchsorted(ends, np.concatenate([routes.second, routes.first]))
    column = np.concatenate([np.arange(slots), slots + partner])
    entry = np.concatenate([np.ones_like(ends), np.tile(problem.sign * routes.amount, 2)])
    order = np.argsort(owner, kind="stable")
    start = np.searchsorted(owner[order], places)
    weight, around = np.ones_like(tree.node), np.ones((1, slots), np.int64)
    return Profiles(places[:-1], start, column[order], entry[order], weight, around, FIXED)
