"""The pass that closes the gap: it lists the best sets in a window, for each way to spend.

A link is treated as a weightless node between its ends. A list that leaves nothing open no longer
concerns the nodes above it, so it is set aside: in row 0 if it is one state, else in a front that
begins at row 1. The stack of unfinished nodes takes the upper half of the rows.
"""

from typing import NamedTuple

from cutset.kernels import Integers, StopFlag, kernel
from cutset_solvers._shared.kernels import inlined, inner, int64
from cutset_solvers._shared.objectives import LARGEST, SUPPLY
from cutset_solvers._shared.records import Record, Table, record
from cutset_solvers.tree.joining import join, outline
from cutset_solvers.tree.labels import DARK, LIVE
from cutset_solvers.tree.layout import CROWDED, FULL, IMPOSSIBLE, NEVER, whole_subtree
from cutset_solvers.tree.sifting import BY_SIZE, REMOVED, sort_pool
from cutset_solvers.tree.traces import union

# What removing an element adds to a state. Every set in the window holds those that are `forced`.
ELEMENT = record("value priced spent spent_2 spent_3 forced")

_LINK, _ASIDE, _PARENT, _LAST = range(4)  # the joins that follow a node's last child


class Scratch(NamedTuple):
    """Where each unfinished node's list `starts`, and room for one join."""

    starts: Integers
    pool: Table
    hull: Table
    lowest: Integers
    spare_hull: Table
    spare_lowest: Integers


@kernel(allocates=False)
def list_front(
    nodes: Table,
    elements: Table,
    window: Record,
    at: Record,
    rows: Table,
    cells: Table,
    scratch: Scratch,
    stop: StopFlag,
) -> int:
    """Go on from where the pass is `at`; leave the front before `front_end`, or return why not."""
    starts, pool, hull, lowest, spare_hull, spare_lowest = scratch
    while at.node < len(nodes):
        v = at.node
        if 2 * cells[0].left > len(cells):
            return CROWDED
        if nodes[v].first == v:
            at.top += 1
            starts[at.top] = at.end
            v = at.node = whole_subtree(nodes, v, window.slight)
            if nodes[v].first == v:
                at.end = _add_node(window, nodes[v], elements[2 * v], v, rows, at.end)
            else:
                _set_kept(rows[at.end], nodes[v].inside, nodes[v].upkeep, window.scale)
                at.end += 1
        for step in range(_LAST + (v + 1 == len(nodes))):
            target = _plan(step, nodes, elements, window, at, rows, starts)
            if target < 0:
                continue
            count = outline(window, rows, hull, lowest, stop)
            if count >= 0:
                count = join(
                    window, rows, pool, hull, count, lowest, spare_hull, spare_lowest, stop
                )
            if count <= 0:
                return count or IMPOSSIBLE
            if target + count + 8 > (len(rows) // 2 if target <= 1 else len(rows)):
                return FULL
            source = sort_pool(pool, count, int64(BY_SIZE))
            for k in range(count):
                state = pool[source + k]
                state.picks = union(cells, state.picks, state.other)
                rows[target + k] = state
            if target > 1:
                at.end = target + count
            else:
                at.front_end = 1 + count if target else at.front_end
                at.end = window.lower + 1
                _clear(rows[window.lower if step == _ASIDE else 0])
        at.node += 1
    return 0


@inner
def _plan(
    step: int,
    nodes: Table,
    elements: Table,
    window: Record,
    at: Record,
    rows: Table,
    starts: Integers,
) -> int:
    """Set the window to a step's lists; return the row for their join, or -1 to skip the step."""
    v, node = at.node, nodes[at.node]
    p, target = node.parent, starts[at.top]
    window.lower, window.lower_end = target, at.end
    window.upper = window.upper_end = at.end
    window.reach, window.closing = min(node.outside, window.cap), 1
    if step == _LINK:
        link = elements[2 * v + 1]
        if p >= 0 and link.priced >= NEVER and node.first < v:
            return -1
        window.upper_end += _set_removal(rows[at.end], link, 2 * v + 1)
        intact = _clear(rows[window.upper_end])
        intact.heft = REMOVED if p < 0 else 0  # a root parts from what is above for nothing
        window.upper_end += 1 - link.forced
    elif step == _ASIDE:
        if rows[at.end - 1].heft > 0:
            return -1
        window.upper = 0 if at.end - target == 1 else 1
        window.upper_end = at.front_end if window.upper else 1
        return int(window.upper)
    elif step == _LAST:
        window.upper, window.upper_end, window.lower, window.lower_end = 0, 1, 1, at.front_end
        return 1
    elif p < 0:
        at.top, at.end = at.top - 1, target
        return -1
    else:
        window.reach, window.closing = min(node.unjoined, window.cap), p == v + 1
        if nodes[p].first == node.first:
            window.upper_end = _add_node(window, nodes[p], elements[2 * p], p, rows, at.end)
        else:
            at.top -= 1
            window.upper, window.upper_end = starts[at.top], target
            return int(window.upper)
    return int(target)


@inlined
def _clear(state: Record) -> Record:
    state.picks = state.value = state.priced = state.heft = 0
    state.spent = state.spent_2 = state.spent_3 = 0
    return state


@inlined
def _set_kept(state: Record, size: int, value: int, scale: int) -> None:
    _clear(state)
    state.heft, state.value, state.priced = size, value, scale * value


@inlined
def _set_removal(state: Record, element: Record, number: int) -> bool:
    """Fill in the state that removes an element, and say whether that is allowed."""
    state.picks, state.heft = ~number, REMOVED
    state.value, state.priced = element.value, element.priced
    state.spent, state.spent_2, state.spent_3 = element.spent, element.spent_2, element.spent_3
    return bool(element.priced < NEVER)


@inner
def _add_node(window: Record, node: Record, element: Record, v: int, rows: Table, row: int) -> int:
    """List a node's states before any child has joined it, and return the row after them."""
    row += _set_removal(rows[row], element, 2 * v)
    if element.forced:
        return row
    size = node.weight if window.objective <= LARGEST else LIVE
    upkeep = node.upkeep if node.first == v or window.objective == SUPPLY else 0
    _set_kept(rows[row], size, upkeep, window.scale)
    if window.objective != SUPPLY or node.is_source:
        return row + 1
    _clear(rows[row + 1]).heft = DARK
    return row + 2
