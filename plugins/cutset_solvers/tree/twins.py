"""Bundles the identical leaves of a node that always stays, such as the rim of a star.

Only how many of them are parted from it matters, and bundles of 1, 2, 4, ... leaves can make up
any number. Without this, d such leaves cost a pass about d^2 steps.
"""

import numpy as np

from cutset import Problem
from cutset.kernels import Indices, Integers

_FEWEST = 16  # leaves at one node from which bundles pay


class Twins:
    """Each node stands for `count` nodes: 0 if it is inside a bundle that another leads."""

    def __init__(self, problem: Problem, parent: Indices, link: Indices) -> None:
        self.count = np.ones(len(parent), np.int64)
        self._leaves = _candidates(problem, parent, link)
        self._place = np.zeros(len(parent), np.int64)
        leaves, links = self._leaves, problem.links
        if not len(leaves):
            return
        above = link[leaves]
        link_traits = links.cost[above], links.edge_count[above], links.removable[above]
        node_traits = problem.node_cost[leaves], problem.weight[leaves], parent[leaves]
        traits = np.stack([*link_traits, *node_traits])
        order = np.lexsort(traits)
        self._leaves = leaves = leaves[order]
        begins = np.flatnonzero(np.diff(traits[:, order], prepend=-1).any(axis=0))
        sizes = np.diff(begins, append=len(leaves))
        self._place[leaves] = place = np.arange(len(leaves))
        rank = place - np.repeat(begins, sizes)
        leads = rank & (rank + 1) == 0
        self.count[leaves] = leads * np.minimum(rank + 1, np.repeat(sizes, sizes) - rank)

    def leaders(self, order: Indices) -> Indices:
        """The nodes that stand for any, parents first. Passes will meet large bundles first."""
        if not len(self._leaves):
            return order
        bundles = order[self.count[order] > 1]
        return np.append(order[self.count[order] == 1], bundles[np.argsort(self.count[bundles])])

    def members(self, nodes: Indices) -> Integers:
        """All the nodes that these stand for."""
        if not len(self._leaves):
            return nodes.astype(np.int64)
        counts = self.count[nodes]
        members = [nodes[counts == 1].astype(np.int64)]
        for leader in nodes[counts > 1]:
            members.append(self._leaves[self._place[leader] :][: self.count[leader]])
        return np.concatenate(members)


def _candidates(problem: Problem, parent: Indices, link: Indices) -> Integers:
    """The leaves that there is just one way to part from a crowded node that stays."""
    children = np.bincount(parent + 1, minlength=len(parent) + 1)[1:]
    crowded = (children >= _FEWEST) & ~problem.node_removable
    if problem.objective not in ("pairs", "largest") or not crowded.any():
        return np.empty(0, np.int64)
    one_way = problem.node_removable != problem.links.removable[link]
    return np.flatnonzero((children == 0) & (parent >= 0) & crowded[parent] & one_way)
