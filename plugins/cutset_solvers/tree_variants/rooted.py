"""A forest renumbered in preorder, and the sums over it that the solvers share."""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.kernels import Integers
from cutset_solvers._shared.kernels import entry


class Rooted(NamedTuple):
    """The node at each place, its parent's place and the link to it; -1 for a root."""

    node: Integers
    parent: Integers
    link: Integers

    def places(self) -> Integers:
        """The place of each node."""
        place = np.empty_like(self.node)
        place[self.node] = np.arange(len(place))
        return place

    def roots(self) -> Integers:
        """For each place, the root of its tree."""
        return np.maximum.accumulate(np.where(self.parent < 0, np.arange(len(self.node)), 0))

    def below(self, amounts: Integers) -> Integers:
        """For each place, the sum over its subtree."""
        totals = amounts.astype(np.int64)
        _add_upwards(self.parent, totals)
        return totals

    def of_children(self, amounts: Integers) -> Integers:
        """For each place, the sum over its children."""
        totals = np.zeros(len(amounts) + 1, np.int64)  # roots land in the last slot
        np.add.at(totals, self.parent, amounts)
        return totals[:-1]

    def depths(self) -> Integers:
        depth = np.zeros_like(self.parent)
        _count_downwards(self.parent, depth)
        return depth


class Routes(NamedTuple):
    """The demands that count, between places ``first < second``, and the top of each route."""

    first: Integers
    second: Integers
    top: Integers
    amount: Integers


def root_forest(problem: Problem) -> Rooted:
    forest = problem.structure.forest
    assert forest is not None
    node = forest.order.astype(np.int64)
    place = np.full(len(node) + 1, -1)
    place[node] = np.arange(len(node))
    return Rooted(node, place[forest.parent[node]], forest.link[node].astype(np.int64))


def demand_routes(problem: Problem, tree: Rooted) -> Routes:
    """A pair has one route in a forest, so a hop range only strikes demands off the list."""
    assert problem.demands is not None
    place, root, depth = tree.places(), tree.roots(), tree.depths()
    ends = place[problem.demands.first], place[problem.demands.second]
    joined = root[ends[0]] == root[ends[1]]
    first, second = np.minimum(*ends)[joined], np.maximum(*ends)[joined]
    top = _common_ancestors(tree, first, second)
    hops = depth[first] + depth[second] - 2 * depth[top]
    counts = (hops >= problem.min_hops) & (hops <= (problem.max_hops or len(place)))
    return Routes(
        first[counts], second[counts], top[counts], problem.demands.amount[joined][counts]
    )


def _common_ancestors(tree: Rooted, first: Integers, second: Integers) -> Integers:
    """In preorder, that is the lowest ancestor of `second` that does not come after `first`."""
    jumps = [tree.parent]
    while jumps[-1].max() >= 0:
        jumps.append(np.where(jumps[-1] < 0, -1, jumps[-1][jumps[-1]]))
    for jump in reversed(jumps):
        second = np.where(jump[second] > first, jump[second], second)
    return tree.parent[second]


@entry
def _add_upwards(parent: Integers, totals: Integers) -> None:
    """Turn each place's amount into the sum over its subtree."""
    for v in range(len(parent) - 1, -1, -1):
        if parent[v] >= 0:
            totals[parent[v]] += totals[v]


@entry
def _count_downwards(parent: Integers, depth: Integers) -> None:
    """Fill in the depth of each place but the roots."""
    for v in range(len(parent)):
        if parent[v] >= 0:
            depth[v] = depth[parent[v]] + 1
