"""The arrays that the kernels share. An element is a node ``v``, or an edge ``n + e``."""

from typing import NamedTuple

from cutset.kernels import Flags, Integers

ANY, CONNECTED, PATH = range(3)
WORST = 2**62


class Scoring(NamedTuple):
    """The graph and the objective. Node v's demands are ``listed[v]:listed[v + 1]``."""

    n: int
    start: Integers
    neighbor: Integers
    edge: Integers
    objective: int
    sign: int
    weight: Integers
    is_source: Integers
    min_hops: int
    max_hops: int
    has_demands: bool
    listed: Integers
    partner: Integers
    amount: Integers


class Rules(NamedTuple):
    """Which sets are allowed: those of `least` to `most` elements, within the budgets.

    `start` and `neighbor` describe the graph without parallel edges.
    """

    cost: Integers
    removable: Flags
    cheapest: int
    budget: int
    node_budget: int
    edge_budget: int
    least: int
    most: int
    shape: int
    start: Integers
    neighbor: Integers


class Walk(NamedTuple):
    """Where the enumeration stands, so that it can pause.

    At depth d, ``queue[cursor[d]:end[d]]`` holds the elements that may still extend
    ``chosen[:d]``. `beside` counts each node's removed neighbours, `spent` is the cost on nodes
    and on edges, `best` the best set, and `tally` holds the fields named below.
    """

    gone: Flags
    beside: Integers
    queue: Integers
    cursor: Integers
    end: Integers
    chosen: Integers
    spent: Integers
    best: Integers
    tally: Integers


# UNSCORED is 1 until the extensions of the set in hand have been scored.
DEPTH, UNSCORED, BEST_SCORE, BEST_SIZE = range(4)


class Scratch(NamedTuple):
    """One entry for each node, except `after`: the objective once each element goes too.

    Attributes
    ----------
    order, place, low
        The nodes in depth-first order, each one's place there, and the earliest place that an edge
        from its subtree reaches. A recount borrows these three.
    parent, edge_in, cursor
        The node and the edge that led to it, and its next arc.
    weight, extra
        Sums over its subtree: of weights, and of squared weights for pairs or else of sources.
    parted_weight, parted_extra, parted_value
        The same sums over the node and the subtrees that its removal cuts off, and the objective
        of those subtrees.
    """

    after: Integers
    order: Integers
    place: Integers
    low: Integers
    parent: Integers
    edge_in: Integers
    cursor: Integers
    weight: Integers
    extra: Integers
    parted_weight: Integers
    parted_extra: Integers
    parted_value: Integers
