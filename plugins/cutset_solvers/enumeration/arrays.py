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
    """Which sets are allowed. `start` and `neighbor` describe the graph without parallel edges."""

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


DEPTH, SCORING, BEST_SCORE, BEST_SIZE = range(4)


class Scratch(NamedTuple):
    """One entry for each node, except `after`: the objective once each element goes too."""

    after: Integers
    order: Integers
    place: Integers
    low: Integers
    parent: Integers
    entry: Integers
    cursor: Integers
    heft: Integers
    extra: Integers
    rest_heft: Integers
    rest_extra: Integers
    split: Integers
