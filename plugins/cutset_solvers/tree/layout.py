"""The forest as kernels walk it.

Nodes are renumbered children first, the largest subtree leading, so a pass reads memory in order
and holds at most log2(n) unfinished nodes. Element ``2 * v`` is node ``v``, and element
``2 * v + 1`` is the link above it.
"""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Indices, Integers, kernel
from cutset_solvers.tree.compiling import Table, inlined, record

PAIRS, LARGEST, COMPONENTS, SUPPLY = range(4)

NEVER = 2**61  # the price of what cannot be done; three such add up within 64 bits
DEEPEST = 34  # unfinished nodes at once

# Why a pass returns early. A CROWDED one goes on once its traces are compacted.
FULL, CROWDED, STOPPED, IMPOSSIBLE = -1, -2, -3, -4

# Where a pass is: the next node, the depth of its stack, and the ends of the rows in use.
PLACE = record("node top end front_end")


# The subtree of node v is the nodes `first` .. v. It weighs `inside`, and the rest of its tree
# `outside`. `unjoined` is the weight that its parent has yet to meet, once v has joined it.
# `upkeep` is the pairs in the whole subtree, or for supply the weight of v.
NODE = record("parent first weight inside outside unjoined upkeep is_source")


class Rule(NamedTuple):
    """What one pass minimises: `scale` times the objective, plus the `prices` of what it removes.

    No piece may weigh more than `cap`, and no set priced at `ceiling` or more is wanted.
    Nothing is removed from a subtree that weighs at most `slight`.
    """

    objective: int
    scale: int
    cap: int
    slight: int
    ceiling: int
    prices: Integers


def lay_out(order: Indices, parent: Indices, weight: Integers) -> tuple[Table, Indices]:
    """Renumber the nodes of `order`, which has parents first; also return each one's old number."""
    n = len(order)
    size, heaviest, place, free, root = np.ones((5, len(parent)), np.int64)
    _place_nodes(order, parent, size, heaviest, place, free, root)
    old = np.empty(n, np.int32)
    old[place[order]] = order
    above = np.where(parent < 0, -1, place[parent])[old]
    first = np.arange(1, n + 1) - size[old]
    weight, root = weight[old], root[old]
    before = np.concatenate([[0], np.cumsum(weight)])
    beyond = before[root + 1] - before[first[root]] - before[1:]
    nodes = np.zeros(n, NODE)
    nodes["parent"], nodes["first"], nodes["weight"] = above, first, weight
    nodes["inside"] = before[1:] - before[first]
    nodes["outside"] = beyond + before[first]
    nodes["unjoined"] = beyond + before[first[above]] - weight[above]
    return nodes, old


@inlined
def whole_subtree(nodes: Table, leaf: int, slight: int) -> int:
    """The root of the largest subtree that begins at this leaf and is too slight to break up."""
    v, p = leaf, nodes[leaf].parent
    while p >= 0 and nodes[p].first == leaf and nodes[p].inside <= slight:
        v, p = p, nodes[p].parent
    return v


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
    for i in range(len(order) - 1, -1, -1):
        v = order[i]
        p = parent[v]
        if p >= 0:
            if size[p] == 1 or size[v] > size[heaviest[p]]:
                heaviest[p] = v
            size[p] += size[v]
    placed = 0
    for i in range(len(order)):
        v = order[i]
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
