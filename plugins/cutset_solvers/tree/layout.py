"""The forest as kernels walk it.

Nodes are renumbered children first, the largest subtree leading, so a pass reads memory in order
and holds at most log2(n) unfinished nodes. Element ``2 * v`` is node ``v``, and element
``2 * v + 1`` is the link above it.
"""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Indices, Integers, kernel

PAIRS, LARGEST, COMPONENTS, SUPPLY = range(4)

NEVER = 2**61  # the price of what cannot be done; three such add up within 64 bits
DEEPEST = 34  # unfinished nodes at once

# What a pass returns in place of a count.
FULL, STOPPED, IMPOSSIBLE = -1, -2, -3


class Tree(NamedTuple):
    """A rooted forest in which the subtree of ``v`` is the nodes ``first[v] .. v``.

    Attributes
    ----------
    outside
        The weight of the node's tree beyond its subtree.
    unjoined
        The weight that the node's parent has yet to meet, once this node has joined it.
    """

    parent: Integers
    first: Integers
    weight: Integers
    outside: Integers
    unjoined: Integers
    is_source: Integers


class Rule(NamedTuple):
    """What one pass minimises: `scale` times the objective, plus the `prices` of what it removes.

    No piece may weigh more than `cap`.
    """

    objective: int
    scale: int
    cap: int
    prices: Integers


def lay_out(
    order: Indices, parent: Indices, weight: Integers, is_source: Integers
) -> tuple[Tree, Integers]:
    """Renumber a forest given parents first. Also returns each new node's old number."""
    n = len(order)
    size, heaviest, place, free, root = np.ones((5, n), np.int64)
    _place_nodes(order, parent, size, heaviest, place, free, root)
    old = np.empty(n, np.int64)
    old[place] = np.arange(n)
    above = np.where(parent < 0, -1, place[parent])[old]
    first = np.arange(1, n + 1) - size[old]
    weight, root = weight[old], root[old]
    before = np.concatenate([[0], np.cumsum(weight)])
    whole = before[root + 1] - before[first[root]]
    outside = whole - (before[1:] - before[first])
    unjoined = whole - (before[1:] - before[first[above]]) - weight[above]
    return Tree(above, first, weight, outside, unjoined, is_source[old]), old


@kernel(allocates=False)
def _place_nodes(
    order: Indices,
    parent: Indices,
    size: Integers,
    heaviest: Integers,
    place: Integers,
    free: Integers,
    root: Integers,
) -> None:
    for v in order:
        heaviest[v] = v
    for i in range(len(order) - 1, -1, -1):
        v = order[i]
        p = parent[v]
        if p >= 0:
            if heaviest[p] == p or size[v] > size[heaviest[p]]:
                heaviest[p] = v
            size[p] += size[v]
    placed = 0
    for v in order:
        p = parent[v]
        if p < 0:
            placed += size[v]
            place[v] = placed - 1
        elif heaviest[p] == v:
            place[v] = place[p] - size[p] + size[v]
        else:
            place[v] = free[p]
            free[p] -= size[v]
        free[v] = place[v] - 1  # lighter children fill the subtree's places from the end
        root[v] = place[v] if p < 0 else root[p]
