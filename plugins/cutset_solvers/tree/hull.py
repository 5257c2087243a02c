"""The states that can be best for some weight joined from outside.

A state of open weight ``size`` pays ``slope * size * t`` when a weight ``t`` joins it, so only
the lower convex hull of (size, worth) matters. With a slope of 0 the size is only capped, and the
whole staircase matters. Rows are in order of rising size and falling worth.
"""

from cutset.kernels import Integers
from cutset_solvers.tree.compiling import inlined, inner

TAG, WORTH, SIZE = range(3)


@inlined
def turning_point(dearer_by: int, lighter_by: int, slope: int) -> int:
    """The least outside weight at which a lighter but dearer state is as good."""
    return (dearer_by - 1) // (slope * lighter_by) + 1


@inlined
def turn_after(hull: Integers, row: int, slope: int) -> int:
    """The least outside weight at which a row is as good as the next."""
    dearer_by = hull[row, WORTH] - hull[row + 1, WORTH]
    return turning_point(dearer_by, hull[row + 1, SIZE] - hull[row, SIZE], slope)


@inlined
def count_up_to(hull: Integers, count: int, size: int) -> int:
    """How many rows are no larger than `size`."""
    low, high = 0, count
    if count and hull[count - 1, SIZE] <= size:
        return count
    while low < high:
        middle = (low + high) >> 1
        if hull[middle, SIZE] <= size:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def admit(hull: Integers, count: int, size: int, worth: int, tag: int, slope: int) -> int:
    """Add a state unless it is never the best, evict those it hides, and return the new count."""
    low = high = count_up_to(hull, count, size)
    if low and hull[low - 1, WORTH] <= worth:
        return count
    if low and hull[low - 1, SIZE] == size:
        low -= 1
    while high < count and hull[high, WORTH] >= worth:
        high += 1
    if slope:
        ends = begins = 0  # the outside weights between which the new state is best
        while low:
            ends = turning_point(hull[low - 1, WORTH] - worth, size - hull[low - 1, SIZE], slope)
            if low == 1 or turn_after(hull, low - 2, slope) > ends:
                break
            low -= 1
        while high < count:
            begins = turning_point(worth - hull[high, WORTH], hull[high, SIZE] - size, slope)
            if high + 1 == count or begins > turn_after(hull, high, slope):
                break
            high += 1
        if low and ends <= begins:
            return count
    shift = low + 1 - high
    for step in range(count - high if shift else 0):
        row = high + step if shift < 0 else count - 1 - step
        for column in range(3):
            hull[row + shift, column] = hull[row, column]
    hull[low, TAG], hull[low, WORTH], hull[low, SIZE] = tag, worth, size
    return count + shift


@inlined
def first_within(hull: Integers, count: int, reach: int, slope: int) -> int:
    """The first row that is best for some outside weight up to `reach`."""
    row = 0
    while slope and row + 1 < count and turn_after(hull, row, slope) > reach:
        row += 1
    return row
