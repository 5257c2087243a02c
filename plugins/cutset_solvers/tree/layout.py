"""The forest as kernels walk it.

Nodes are renumbered children first, the largest subtree leading, so a pass reads memory in order
and holds at most log2(n) unfinished nodes. Element ``2 * v`` is node ``v``, and element
``2 * v + 1`` is the link above it.
"""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Indices, Integers
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.objectives import LARGEST, PAIRS
from cutset_solvers._shared.records import Table, record

NEVER = 2**61  # the price of what cannot be done; three such add up within 64 bits
DEEPEST = 34  # unfinished nodes at once: log2 of the most nodes, and a few to spare

# Why a pass returns early. A CROWDED one goes on once its traces are compacted.
FULL, CROWDED, STOPPED, IMPOSSIBLE = -1, -2, -3, -4

# Where a pass is: the next node, the depth of its stack, and the ends of the rows in use.
PLACE = record("node top end front_end")


# The subtree of node v is the nodes `first` .. v. It weighs `inside`, and the rest of its tree
# `outside`. `unjoined` is the weight that its parent has yet to meet, once v has joined it.
# `intact_value` is the pairs in the whole subtree, or for supply the weight of v.
NODE = record("parent first weight inside outside unjoined intact_value is_source")
# A subtree while it is laid out: its `members`, its `largest` child and its root's `place`.
# For the next smaller child: the place that is `free`, and the weight that joins `later` than it.
_BRANCH = record("members weight largest place free later")


class Rule(NamedTuple):
    """What one pass minimises: `scale` times the objective, plus the `prices` of what it removes.

    No piece may weigh more than `cap`, and no set priced at `ceiling` or more is wanted.
    Nothing is removed from a subtree that weighs at most `keep_whole`.
    """

    objective: int
    scale: int
    cap: int
    keep_whole: int
    ceiling: int
    prices: Integers


def lay_out(order: Indices, parent: Indices, weight: Integers) -> tuple[Table, Indices]:
    """Renumber the nodes of `order`, which has parents first; also return each one's old number."""
    n = len(order)
    rank = np.full(len(parent) + 1, -1, np.int32)  # the last is for a root's parent, -1
    rank[order] = np.arange(n)
    nodes, old = np.zeros(n, NODE), np.empty(n, np.int32)
    _place_nodes(rank[parent[order]], weight[order], np.zeros(n, _BRANCH), nodes, old)
    return nodes, order[old]


@inlined
def has_weights(objective: int) -> bool:
    """Whether a state's size is the weight of its open piece, rather than a label."""
    return objective in (PAIRS, LARGEST)


@inlined
def whole_subtree(nodes: Table, leaf: int, keep_whole: int) -> int:
    """The root of the largest subtree that begins at this leaf and weighs at most `keep_whole`."""
    v, p = leaf, nodes[leaf].parent
    while p >= 0 and nodes[p].first == leaf and nodes[p].inside <= keep_whole:
        v, p = p, nodes[p].parent
    return v


@entry
def _place_nodes(
    parent: Indices, weight: Integers, branches: Table, nodes: Table, old: Indices
) -> None:
    """Fill `nodes` in the order of a pass, and `old` with the former number of each.

    `parent` and `weight` are in an order with parents first. Subtrees are measured from the leaves
    up, in `branches`, and placed from the roots down.
    """
    for v in range(len(parent) - 1, -1, -1):
        branch = branches[v]
        branch.members += 1
        branch.weight += weight[v]
        if parent[v] >= 0:
            above = branches[parent[v]]
            if above.members == 0 or branch.members > branches[above.largest].members:
                above.largest = v
            above.members += branch.members
            above.weight += branch.weight
    placed = 0
    for v in range(len(parent)):
        branch, up, outside, unjoined = branches[v], -1, 0, 0
        if parent[v] < 0:
            placed += branch.members
            place = placed - 1
        else:
            above = branches[parent[v]]
            up = above.place
            outside = nodes[up].outside + above.weight - branch.weight
            if above.largest == v:
                place, unjoined = up - above.members + branch.members, outside - nodes[up].weight
            else:  # the smaller children fill the subtree's places from the end
                place, unjoined = above.free, above.later
                above.free -= branch.members
                above.later += branch.weight
        branch.place, branch.free, branch.later, old[place] = place, place - 1, outside, v
        node = nodes[place]
        node.parent, node.first, node.weight = up, place - branch.members + 1, weight[v]
        node.inside, node.outside, node.unjoined = branch.weight, outside, unjoined
