"""Sets of removed elements that share their parts, so that a union costs one cell.

A trace is 0 for the empty set, ``~e`` for the element ``e`` alone, or else the number of a cell
that holds two traces. The `left` of cell 0 counts the cells in use.
"""

from cutset.kernels import Integers, kernel
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.records import Table, record

CELL = record("left right")


@inlined
def union(cells: Table, left: int, right: int) -> int:
    """Join two disjoint sets. If no cell is free, `overflowed` tells."""
    if left == 0 or right == 0:
        return left + right
    counter = cells[0]
    counter.left = min(counter.left + 1, len(cells) - 1)
    cell = cells[counter.left]
    cell.left, cell.right = left, right
    return int(counter.left)


@kernel(allocates=False, inline=True)
def overflowed(cells: Table) -> bool:
    """Whether a union may have lacked a cell."""
    return bool(cells[0].left == len(cells) - 1)


@entry
def unpack(cells: Table, trace: int, elements: Integers) -> int:
    """List a trace's elements, and return their number."""
    elements[0] = trace
    done, count = 0, 1 if trace else 0
    while done < count:
        trace = elements[done]
        if trace > 0:
            elements[done], elements[count] = cells[trace].left, cells[trace].right
            count += 1
        else:
            elements[done] = ~trace
            done += 1
    return count
