"""Tables of states that track their spending, and which of them can be dropped."""

from typing import NamedTuple

from cutset.kernels import Indices, Integers
from cutset_solvers.tree import hull as hulls
from cutset_solvers.tree.compiling import inlined, inner
from cutset_solvers.tree.hull import admit, count_up_to
from cutset_solvers.tree.layout import LARGEST, NEVER, PAIRS

# Columns. A candidate holds a second trace in OTHER; one column from SPENT on for each limit.
OTHER, VALUE, PRICED, SIZE, SPENT = range(1, 6)

# SIZE is the open weight, or for supply and components a label; 0 leaves nothing open.
REMOVED = -1  # the node is removed, and more of its children are to come
DROPPED = -2


class Tables(NamedTuple):
    """A stack of state `rows`, the candidates of one join in `pool`, and scratch space."""

    rows: Integers
    pool: Integers
    hull: Integers
    lowest: Integers
    priced_hull: Integers
    lowest_priced: Integers
    order: Indices
    cells: Indices


@inner
def sort_pool(tables: Tables, count: int, last_key: int) -> int:
    """Sort candidates by the columns from `last_key` down to PRICED; say which `order` has them."""
    pool, order = tables.pool, tables.order
    for i in range(count):
        order[0, i] = i
    side, width = 0, 1
    while width < count:
        low = 0
        while low < count:
            middle, high = min(low + width, count), min(low + 2 * width, count)
            i, j = low, middle
            for k in range(low, high):
                from_right = i == middle
                if i < middle and j < high:
                    a, b, key = order[side, i], order[side, j], last_key
                    while key > PRICED and pool[a, key] == pool[b, key]:
                        key -= 1
                    from_right = pool[b, key] < pool[a, key]
                order[1 - side, k] = order[side, j if from_right else i]
                i, j = i + 1 - from_right, j + from_right
            low = high
        side, width = 1 - side, 2 * width
    return side


@inlined
def lowest_rival(lowest: Integers, size: int) -> int:
    """The least worth among the labels that can stand in for this one."""
    return int(min(lowest[0], lowest[min(size, 0) + 1], lowest[size + 1]))


@inner
def sift(tables: Tables, count: int, objective: int) -> int:
    """Drop each candidate that does no better than some that spend no more; return the rest."""
    pool, hull, lowest, order = tables.pool, tables.hull, tables.lowest, tables.order
    width = pool.shape[1]
    side = sort_pool(tables, count, width - 1)
    slope = 1 if objective == PAIRS else 0
    corners = 0
    start = 0  # of the candidates that spend alike
    differs = width
    for k in range(count):
        if differs > SPENT:  # only the first limit is compared; the others must be equal
            corners = 0
            for label in range(len(lowest)):
                lowest[label] = NEVER
        row = order[side, k]
        size, value = pool[row, SIZE], pool[row, VALUE]
        if objective <= LARGEST:
            corners = admit(hull, corners, max(size, 0), value, row, slope)
        if objective > LARGEST or size == REMOVED:
            if value < lowest_rival(lowest, size):
                lowest[size + 1] = value
            else:
                pool[row, SIZE] = DROPPED
        following, differs = order[side, min(k + 1, count - 1)], width - 1
        while differs >= SPENT and pool[row, differs] == pool[following, differs]:
            differs -= 1
        if objective <= LARGEST and (differs >= SPENT or k + 1 == count):
            for earlier in range(start, k + 1):
                row = order[side, earlier]
                if pool[row, SIZE] >= 0:
                    corner = count_up_to(hull, corners, pool[row, SIZE]) - 1
                    if hull[corner, hulls.TAG] != row:
                        pool[row, SIZE] = DROPPED
            start = k + 1
    kept = 0
    for row in range(count):
        if pool[row, SIZE] != DROPPED:
            for column in range(width):
                pool[kept, column] = pool[row, column]
            kept += 1
    return kept
