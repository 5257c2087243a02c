"""A problem's limits as a vector, and what each element uses of them as a matrix.

A set is affordable if ``usage[elements].sum(axis=0) <= limits`` holds in all four columns.
"""

import numpy as np

from cutset import Problem
from cutset.graph import Flags, Integers

COST, NODE_COST, EDGE_COST, COUNT = range(4)
UNLIMITED = 1 << 62


def limits_of(problem: Problem) -> Integers:
    """The budget, the node budget, the edge budget and the count; UNLIMITED where not set."""
    limits = problem.budget, problem.node_budget, problem.edge_budget, problem.max_count
    return np.array([UNLIMITED if limit is None else limit for limit in limits], np.int64)


def usage_of(problem: Problem, cost: Integers, is_node: Flags, count: Integers) -> Integers:
    """A row for each element, which stands for `count` nodes or edges that cost `cost` together.

    The column of a limit that is not set holds zeros.
    """
    usage = np.stack([cost, cost * is_node, cost * ~is_node, count], axis=1, dtype=np.int64)
    usage[:, limits_of(problem) == UNLIMITED] = 0
    return usage
