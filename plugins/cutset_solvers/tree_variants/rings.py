"""The weight at each distance from each node of a forest."""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.kernels import Integers
from cutset_solvers.tree_variants.rooted import Rooted


class Rings(NamedTuple):
    """Entry ``[d, v]`` is the weight d hops from v: in its subtree, and in its whole tree.

    Without a most hops, the last ring also holds everything beyond it.
    """

    below: Integers
    around: Integers


def weigh_rings(problem: Problem, tree: Rooted) -> Rings:
    weight = problem.weight[tree.node]
    last = problem.max_hops or problem.min_hops
    below, around = np.zeros((2, last + 1, len(weight)), np.int64)
    below[0] = around[0] = weight
    for hops in range(1, last + 1):
        below[hops] = tree.of_children(below[hops - 1])
        above = around[hops - 1, tree.parent] - (below[hops - 2] if hops > 1 else 0)
        around[hops] = below[hops] + np.where(tree.parent < 0, 0, above)
    if problem.max_hops is None:
        subtree = tree.below(weight)
        below[last] = subtree - below[:last].sum(axis=0)
        around[last] = subtree[tree.roots()] - around[:last].sum(axis=0)
    return Rings(below, around)


def pairs_across(problem: Problem, rings: Rings) -> Integers:
    """For each place, the counted pairs that use the link above it."""
    outside = np.cumsum(rings.around - rings.below, axis=0)
    pairs = np.zeros(outside.shape[1], np.int64)
    for depth, inside in enumerate(rings.below):
        farthest = -1 if problem.max_hops is None else problem.max_hops - depth
        too_near = max(problem.min_hops - depth - 1, 0)
        pairs += inside * (outside[farthest] - outside[too_near])
    return pairs
