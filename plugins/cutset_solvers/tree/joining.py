"""Joins two lists of states, keeping every state that can lie within a gap of the priced best.

A list is a range of rows, sorted by size and then by priced value.
"""

from typing import NamedTuple

from cutset.kernels import Integers, StopFlag, stopped
from cutset_solvers.tree import hull as hulls
from cutset_solvers.tree.compiling import inlined, inner
from cutset_solvers.tree.hull import WORTH, admit, count_up_to, first_within, turn_after
from cutset_solvers.tree.layout import COMPONENTS, FULL, LARGEST, NEVER, PAIRS, STOPPED, Rule
from cutset_solvers.tree.sifting import (
    DROPPED,
    OTHER,
    PRICED,
    REMOVED,
    SIZE,
    SPENT,
    VALUE,
    Tables,
    lowest_rival,
    sift,
    sort_pool,
)
from cutset_solvers.tree.traces import TRACE, union

_BATCH = 1024  # candidates gathered before the first sifting


class Window(NamedTuple):
    """The sets of interest: within `limits`, and priced at most `gap` above the `least`.

    `usage` has a row for each element: what it adds to the value, then to each limit. All these
    sets hold the elements that `forced` marks.
    """

    least: int
    gap: int
    limits: Integers
    usage: Integers
    forced: Integers


class Join(NamedTuple):
    """The rows of an upper and a lower list, and the weight that can still `reach` them.

    Once `closing`, no more children come, so a removed node just leaves nothing open.
    """

    upper: int
    upper_end: int
    lower: int
    lower_end: int
    reach: int
    closing: bool


@inner
def join(tables: Tables, rule: Rule, window: Window, lists: Join, stop: StopFlag) -> int:
    """Leave the joint states in the pool, and return their number."""
    rows, pool, hull = tables.rows, tables.pool, tables.priced_hull
    slope = rule.scale if rule.objective == PAIRS else 0
    corners = _outline(tables, rule, lists, window.least + window.gap, stop)
    if corners < 0:
        return corners
    first = first_within(hull, corners, lists.reach, slope)
    count, batch = 0, _BATCH
    upper = lists.upper
    while upper < lists.upper_end:
        upper_end, lower = _end_of_size(rows, upper, lists.upper_end), lists.lower
        while lower < lists.lower_end:
            lower_end = _end_of_size(rows, lower, lists.lower_end)
            size, extra = _meet(rule, rows[upper, SIZE], rows[lower, SIZE], lists.closing)
            most = window.least - rule.scale * extra + window.gap
            if size == DROPPED or rows[upper, PRICED] + rows[lower, PRICED] > most:
                most = -1
            elif rule.objective > LARGEST or size == REMOVED:
                most -= max(window.least - lowest_rival(tables.lowest_priced, size), 0)
            else:
                most -= max(window.least - _par(hull, first, corners, size, lists.reach, slope), 0)
            for a in range(upper, upper_end):
                if rows[a, PRICED] + rows[lower, PRICED] > most:
                    break
                if stopped(stop):
                    return STOPPED
                if count + lower_end - lower >= len(pool):
                    return FULL
                for b in range(lower, lower_end):
                    if rows[a, PRICED] + rows[b, PRICED] > most:
                        break
                    fits = True
                    for column in range(SPENT, rows.shape[1]):
                        pool[count, column] = rows[a, column] + rows[b, column]
                        fits &= pool[count, column] <= window.limits[column - SPENT]
                    pool[count, TRACE], pool[count, OTHER] = rows[a, TRACE], rows[b, TRACE]
                    pool[count, VALUE] = rows[a, VALUE] + rows[b, VALUE] + extra
                    pool[count, PRICED] = rows[a, PRICED] + rows[b, PRICED] + rule.scale * extra
                    pool[count, SIZE] = size
                    count += fits
                if count > batch:
                    count = sift(tables, count, rule.objective)
                    batch = max(batch, 3 * count)
            lower = lower_end
        upper = upper_end
    return sift(tables, count, rule.objective) if count > 1 else count


@inner
def store(tables: Tables, count: int, start: int) -> None:
    """Make the pool's states a list that begins at this row."""
    rows, pool = tables.rows, tables.pool
    side = sort_pool(tables, count, SIZE)
    for k in range(count):
        state = tables.order[side, k]
        rows[start + k, TRACE] = union(tables.cells, pool[state, TRACE], pool[state, OTHER])
        for column in range(VALUE, rows.shape[1]):
            rows[start + k, column] = pool[state, column]


@inlined
def _end_of_size(rows: Integers, start: int, end: int) -> int:
    row = start + 1
    while row < end and rows[row, SIZE] == rows[start, SIZE]:
        row += 1
    return row


@inlined
def _meet(rule: Rule, upper: int, lower: int, closing: bool) -> tuple[int, int]:
    """The joint size of two states, DROPPED if they clash, and the value that joining adds."""
    lower = max(lower, 0)
    if upper == REMOVED:
        return 0 if closing else REMOVED, 0
    if rule.objective <= LARGEST:
        size = upper + lower if upper + lower <= rule.cap else DROPPED
        return size, upper * lower if rule.objective == PAIRS else 0
    if rule.objective == COMPONENTS:
        return max(upper, lower), upper * lower
    return DROPPED if upper and lower and upper != lower else max(upper, lower), 0


@inner
def _outline(tables: Tables, rule: Rule, lists: Join, ceiling: int, stop: StopFlag) -> int:
    """Find the best priced values of the joint states: their hull, and the lowest by label."""
    rows, hull, lowest = tables.rows, tables.priced_hull, tables.lowest_priced
    slope = rule.scale if rule.objective == PAIRS else 0
    for label in range(len(lowest)):
        lowest[label] = NEVER
    corners = 0
    a = lists.upper
    while a < lists.upper_end:
        if stopped(stop):
            return STOPPED
        b = lists.lower
        while b < lists.lower_end:
            size, extra = _meet(rule, rows[a, SIZE], rows[b, SIZE], lists.closing)
            priced = rows[a, PRICED] + rows[b, PRICED] + rule.scale * extra
            if size != DROPPED and priced <= ceiling:
                if rule.objective > LARGEST or size == REMOVED:
                    lowest[size + 1] = min(lowest[size + 1], priced)
                if corners == len(hull):
                    return FULL
                if rule.objective <= LARGEST:
                    corners = admit(hull, corners, max(size, 0), priced, b, slope)
            b = _end_of_size(rows, b, lists.lower_end)
        a = _end_of_size(rows, a, lists.upper_end)
    return corners


@inlined
def _par(hull: Integers, first: int, count: int, size: int, reach: int, slope: int) -> int:
    """The highest priced value at which a state of this size is best for some outside weight."""
    row = count_up_to(hull, count, size) - 1
    if row < first:
        return int(hull[first, WORTH] + slope * reach * (hull[first, hulls.SIZE] - size))
    if not slope or row + 1 == count or hull[row, hulls.SIZE] == size:
        return int(hull[row, WORTH])
    turn = turn_after(hull, row, slope)
    after = hull[row, WORTH] - slope * turn * (size - hull[row, hulls.SIZE])
    before = hull[row + 1, WORTH] + slope * (turn - 1) * (hull[row + 1, hulls.SIZE] - size)
    return int(max(before, after))
