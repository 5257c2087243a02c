"""Sets of removed elements that share their parts, so that a union costs one cell.

A trace is 0 for the empty set, ``~e`` for the element ``e`` alone, or else the number of a cell
that holds two traces. Cell 0 counts the cells in use.
"""

from cutset.kernels import Indices, Integers, kernel
from cutset_solvers.tree.compiling import inlined, inner

LEFT, RIGHT, MOVED_TO = range(3)
TRACE = 0  # the column in which a table of states holds its traces


@inlined
def union(cells: Indices, left: int, right: int) -> int:
    """Join two disjoint sets. If no cell is free, the next `compact` fails."""
    if left == 0 or right == 0:
        return left + right
    cell = cells[0, LEFT] + 1
    if cell == len(cells):
        return 0
    cells[0, LEFT], cells[cell, LEFT], cells[cell, RIGHT] = cell, left, right
    return int(cell)


@inner
def compact(cells: Indices, rows: Integers, gap: int, gap_end: int, end: int) -> bool:
    """Keep only what ``rows[:gap]`` and ``rows[gap_end:end]`` refer to; say if room is ample."""
    used = cells[0, LEFT]
    if used + 1 == len(cells):
        return False
    for cell in range(1, used + 1):
        cells[cell, MOVED_TO] = 0
    for i in range(gap + end - gap_end):
        cells[max(rows[i if i < gap else i - gap + gap_end, TRACE], 0), MOVED_TO] = 1
    for cell in range(used, 0, -1):  # a cell is younger than its parts
        if cells[cell, MOVED_TO]:
            for side in range(2):
                cells[max(cells[cell, side], 0), MOVED_TO] = 1
    kept = 0
    for cell in range(1, used + 1):
        if cells[cell, MOVED_TO]:
            kept += 1
            cells[cell, MOVED_TO] = kept
            for side in range(2):
                part = cells[cell, side]
                cells[kept, side] = cells[part, MOVED_TO] if part > 0 else part
    for i in range(gap + end - gap_end):
        row = i if i < gap else i - gap + gap_end
        if rows[row, TRACE] > 0:
            rows[row, TRACE] = cells[rows[row, TRACE], MOVED_TO]
    cells[0, LEFT] = kept
    return 4 * kept < len(cells)


@kernel(allocates=False)
def unpack(cells: Indices, trace: int, elements: Integers) -> int:
    """List a trace's elements, and return their number."""
    elements[0] = trace
    done, count = 0, 1 if trace else 0
    while done < count:
        trace = elements[done]
        if trace > 0:
            elements[done], elements[count] = cells[trace, LEFT], cells[trace, RIGHT]
            count += 1
        else:
            elements[done] = ~trace
            done += 1
    return count
