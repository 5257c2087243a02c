"""Joins two lists of states, keeping every state that can lie within a gap of the priced best.

A list is a range of rows, sorted by size and then by priced value.
"""

from cutset.kernels import Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import inlined, inner, int64
from cutset_solvers._shared.objectives import COMPONENTS, PAIRS
from cutset_solvers._shared.records import Record, Table, record
from cutset_solvers.tree.hull import admit, count_up_to, first_within, turn
from cutset_solvers.tree.layout import FULL, NEVER, STOPPED, has_weights
from cutset_solvers.tree.states import DROPPED, REMOVED, drop_dominated, lowest_rival

# The sets of interest are priced at most `gap` above the `least`, and keep to the limits. The join
# at hand is between the rows from `upper` and from `lower`, which a weight of `reach` may yet join.
# Once it is `closing`, no more children come, so a removed node just leaves nothing open.
WINDOW = record(
    "objective scale slope cap keep_whole least gap limit limit_2 limit_3 "
    "upper upper_end lower lower_end reach closing"
)

_BATCH = 1024  # candidates gathered before the first comparison


@inner
def best_by_size(window: Record, rows: Table, hull: Table, lowest: Integers, stop: StopFlag) -> int:
    """Find the best priced values of the joint states, and return the number of corners.

    `hull` gets them by open weight. ``lowest[size + 1]`` gets them for REMOVED and for each label.
    """
    lowest[0] = lowest[1] = lowest[2] = lowest[3] = NEVER
    corners = int64(0)
    a = window.upper
    while a < window.upper_end and not stopped(stop):
        b = window.lower
        while b < window.lower_end:
            size, extra = _meet(window, rows[a].open_size, rows[b].open_size)
            priced = rows[a].priced + rows[b].priced + window.scale * extra
            if size != DROPPED and priced <= window.least + window.gap:
                if not has_weights(window.objective) or size == REMOVED:
                    lowest[size + 1] = min(lowest[size + 1], priced)
                if corners == len(hull):
                    return FULL
                if has_weights(window.objective):
                    corners = admit(hull, corners, max(size, 0), priced, b, window.slope)
            b = _end_of_size(rows, b, window.lower_end)
        a = _end_of_size(rows, a, window.upper_end)
    return STOPPED if stopped(stop) else corners


@inner
def join(
    window: Record,
    rows: Table,
    pool: Table,
    hull: Table,
    corners: int,
    lowest: Integers,
    spare_hull: Table,
    spare_lowest: Integers,
    stop: StopFlag,
) -> int:
    """Put in the pool the joint states within the gap of `best_by_size`, and return their number.

    A negative number says why the join gave up.
    """
    first = first_within(hull, corners, window.reach, window.slope)
    count, batch = int64(0), _BATCH
    upper = window.upper
    while upper < window.upper_end:
        upper_end, lower = _end_of_size(rows, upper, window.upper_end), window.lower
        while lower < window.lower_end:
            lower_end = _end_of_size(rows, lower, window.lower_end)
            size, extra = _meet(window, rows[upper].open_size, rows[lower].open_size)
            most = window.least + window.gap - window.scale * extra
            if size == DROPPED or rows[upper].priced + rows[lower].priced > most:
                most = -1
            elif not has_weights(window.objective) or size == REMOVED:
                most -= max(window.least - lowest_rival(lowest, size), 0)
            else:
                most -= max(window.least - _break_even(window, hull, first, corners, size), 0)
            a = upper
            while a < upper_end and rows[a].priced + rows[lower].priced <= most:
                if stopped(stop):
                    return STOPPED
                if 2 * (count + lower_end - lower) >= len(pool):
                    return FULL
                b = lower
                while b < lower_end and rows[a].priced + rows[b].priced <= most:
                    count += _combine(window, rows[a], rows[b], size, extra, pool[count])
                    b += 1
                if count > batch:
                    count = drop_dominated(pool, count, spare_hull, spare_lowest, window.objective)
                    batch = max(batch, 3 * count)
                a += 1
            lower = lower_end
        upper = upper_end
    return (
        drop_dominated(pool, count, spare_hull, spare_lowest, window.objective)
        if count > 1
        else count
    )


@inlined
def _end_of_size(rows: Table, start: int, end: int) -> int:
    """The row after the run of states that have the size of row `start`."""
    row = start + 1
    while row < end and rows[row].open_size == rows[start].open_size:
        row += 1
    return row


@inlined
def _meet(window: Record, upper: int, lower: int) -> tuple[int, int]:
    """The joint size of two states, DROPPED if they clash, and the value that joining adds."""
    lower = max(lower, 0)
    if upper == REMOVED:
        return 0 if window.closing else REMOVED, 0
    extra = upper * lower if window.objective == PAIRS or window.objective == COMPONENTS else 0
    if has_weights(window.objective):
        return upper + lower if upper + lower <= window.cap else DROPPED, extra
    return DROPPED if upper and lower and upper != lower else max(upper, lower), extra


@inlined
def _combine(window: Record, a: Record, b: Record, size: int, extra: int, joint: Record) -> bool:
    """Fill in a joint state, and say whether it keeps to the limits."""
    joint.chosen, joint.also_chosen, joint.open_size = a.chosen, b.chosen, size
    joint.value = a.value + b.value + extra
    joint.priced = a.priced + b.priced + window.scale * extra
    joint.spent = a.spent + b.spent
    joint.spent_2 = a.spent_2 + b.spent_2
    joint.spent_3 = a.spent_3 + b.spent_3
    fits = (joint.spent <= window.limit) & (joint.spent_2 <= window.limit_2)
    return bool(fits & (joint.spent_3 <= window.limit_3))


@inlined
def _break_even(window: Record, hull: Table, first: int, count: int, size: int) -> int:
    """The highest priced value at which a state of this size is best for some outside weight."""
    row, slope = max(count_up_to(hull, count, size) - 1, first), window.slope
    light = hull[row]
    if light.open_size > size:
        return int(light.score + slope * window.reach * (light.open_size - size))
    if not slope or row + 1 == count or light.open_size == size:
        return int(light.score)
    heavy = hull[row + 1]
    outside = turn(light, heavy, slope)
    after = light.score - slope * outside * (size - light.open_size)
    return int(max(after, heavy.score + slope * (outside - 1) * (heavy.open_size - size)))
