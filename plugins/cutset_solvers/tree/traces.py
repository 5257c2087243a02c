"""Sets of removed elements that share their parts, so that a union costs one cell.

A trace is 0 for the empty set, ``~e`` for the element ``e`` alone, or else the number of a cell
that holds two traces. The `left` of cell 0 counts the cells in use.
"""

from cutset.kernels import Integers
from cutset_solvers._shared.kernels import entry, inlined, inner
from cutset_solvers._shared.records import Table, record

CELL = record("left right moved_to")


@inlined
def union(cells: Table, left: int, right: int) -> int:
    """Join two disjoint sets. If no cell is free, `overflowed` tells."""
    if left == 0 or right == 0:
        return left + right
    counter = cells[0]
    counter.left = min(counter.left + 1, len(cells) - 1)
    cell = cells[counter.left]
    cell.left, cell.right, cell.moved_to = left, right, 0
    return int(counter.left)


def overflowed(cells: Table) -> bool:
    return bool(cells[0].left == len(cells) - 1)


@entry
def compact(cells: Table, traces: Integers) -> bool:
    """Keep only the cells that these traces need, and update them; say if room is now ample."""
    used = cells[0].left
    for i in range(len(traces)):
        cells[max(traces[i], 0)].moved_to = 1
    for i in range(used, 0, -1):  # a cell is younger than its parts
        cell = cells[i]
        if cell.moved_to:
            cells[max(cell.left, 0)].moved_to = cells[max(cell.right, 0)].moved_to = 1
    kept = 0
    for i in range(1, used + 1):
        cell = cells[i]
        if cell.moved_to:
            kept += 1
            cell.moved_to = kept
            cells[kept].left, cells[kept].right = (
                _moved(cells, cell.left),
                _moved(cells, cell.right),
            )
    for i in range(len(traces)):
        traces[i] = _moved(cells, traces[i])
    for i in range(kept + 1):
        cells[i].moved_to = 0
    cells[0].left = kept
    return 4 * kept < len(cells)


@inner
def _moved(cells: Table, trace: int) -> int:
    """What a trace becomes once the cells are compacted."""
    return int(cells[trace].moved_to) if trace > 0 else trace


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
