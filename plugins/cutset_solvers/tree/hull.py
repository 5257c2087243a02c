"""The states that can be best for some weight joined from outside.

A state of open weight `size` pays ``slope * size * t`` when a weight ``t`` joins it, so only the
lower convex hull of (size, score) matters. With a slope of 0 the size is only capped, and the
whole staircase matters. Corners are in order of rising size and falling score.
"""

import numpy as np

from cutset_solvers._shared.kernels import inlined, inner
from cutset_solvers._shared.records import Record, Table, record

CORNER = record("open_size score chosen")  # `score` is minimised; `chosen` is a trace or a tag


@inlined
def turning_point(dearer_by: int, lighter_by: int, slope: int) -> int:
    """The least outside weight at which a lighter but dearer state is as good."""
    return int(np.int64(np.uint64(dearer_by - 1) // np.uint64(slope * lighter_by)) + 1)


@inlined
def turn(light: Record, heavy: Record, slope: int) -> int:
    """The `turning_point` of two corners."""
    return turning_point(light.score - heavy.score, heavy.open_size - light.open_size, slope)


@inlined
def count_up_to(hull: Table, count: int, size: int) -> int:
    """How many corners are no larger than `size`."""
    low, high = 0, count
    middle = count - 1  # states tend to come in order of size
    while low < high:
        if hull[middle].open_size <= size:
            low = middle + 1
        else:
            high = middle
        middle = (low + high) >> 1
    return low


@inner
def admit(hull: Table, count: int, size: int, score: int, trace: int, slope: int) -> int:
    """Add a state unless it is never the best, evict those it hides, and return the new count."""
    low = high = count_up_to(hull, count, size)
    if low:
        lighter = hull[low - 1]
        if lighter.score <= score:
            return count
        low -= lighter.open_size == size
    while high < count and hull[high].score >= score:
        high += 1
    ends = begins = 0  # the outside weights between which the new state is best
    while slope and low:
        lighter = hull[low - 1]
        ends = turning_point(lighter.score - score, size - lighter.open_size, slope)
        if low == 1 or turn(hull[low - 2], lighter, slope) > ends:
            break
        low -= 1
    while slope and high < count:
        heavier = hull[high]
        begins = turning_point(score - heavier.score, heavier.open_size - size, slope)
        if high + 1 == count or begins > turn(heavier, hull[high + 1], slope):
            break
        high += 1
    if 0 < ends <= begins:
        return count
    shift = low + 1 - high
    for step in range(count - high if shift else 0):
        row = high + step if shift < 0 else count - 1 - step
        hull[row + shift] = hull[row]
    corner = hull[low]
    corner.open_size, corner.score, corner.chosen = size, score, trace
    return count + shift


@inner
def first_within(hull: Table, count: int, reach: int, slope: int) -> int:
    """The first corner that is best for some outside weight up to `reach`."""
    row = 0
    while slope and row + 1 < count and turn(hull[row], hull[row + 1], slope) > reach:
        row += 1
    return row
