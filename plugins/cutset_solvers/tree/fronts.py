"""The pass that closes the gap: it lists the best sets in a window, for each way to spend.

A link is treated as a weightless node between its ends. A list that leaves nothing open no longer
concerns the nodes above it, so it is set aside: in row 0 if it is one state, else in a front that
begins at row 1. The stack of unfinished nodes takes the upper half of the rows.
"""

from typing import NamedTuple

from cutset.kernels import Integers, StopFlag
from cutset_solvers._shared.kernels import entry, inlined, inner, int64
from cutset_solvers._shared.objectives import SUPPLY
from cutset_solvers._shared.records import Record, Table, record
from cutset_solvers.tree.joins import best_by_size, join
from cutset_solvers.tree.labels import DARK, LIVE
from cutset_solvers.tree.layout import CROWDED, FULL, IMPOSSIBLE, NEVER, has_weights, whole_subtree
from cutset_solvers.tree.states import BY_SIZE, REMOVED, sort_pool
from cutset_solvers.tree.traces import union

# What removing an element adds to a state. Every set in the window holds those that are `forced`.
ELEMENT = record("value priced spent spent_2 spent_3 forced")

# The joins that follow a node's last child: with the link above it, with what was set aside, and
# with its parent. After the last node, the two kinds that were set aside are joined.
_LINK, _ASIDE, _PARENT, _LAST = range(4)
_SINGLE_ROW, _FRONT_ROW = 0, 1  # where lists are set aside
_SKIP = -1


class Scratch(NamedTuple):
    """Where each unfinished node's list `starts`, and room for one join.

    The `pool` gathers candidates. `hull` and `lowest` hold their best priced values, by weight and
    by label; the spare two serve the dominance test.
    """

    starts: Integers
    pool: Table
    hull: Table
    lowest: Integers
    spare_hull: Table
    spare_lowest: Integers


@entry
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
    """Go on from where the pass is `at`; leave the front before `front_end`, or return why not.

    `nodes` has NODE rows, `elements` ELEMENT rows and `rows` STATE rows, whose traces lie in
    `cells`.
    """
    starts, pool, hull, lowest, spare_hull, spare_lowest = scratch
    while at.node < len(nodes):
        v = at.node
        if 2 * cells[0].left > len(cells):
            return CROWDED
        if nodes[v].first == v:
            at.top += 1
            starts[at.top] = at.end
            v = at.node = whole_subtree(nodes, v, window.keep_whole)
            if nodes[v].first == v:
                at.end = _add_node(window, nodes[v], elements[2 * v], v, rows, at.end)
            else:
                _set_kept(rows[at.end], nodes[v].inside, nodes[v].intact_value, window.scale)
                at.end += 1
        for step in range(_LAST + (v + 1 == len(nodes))):
            into = _plan(step, nodes, elements, window, at, rows, starts)
            if into == _SKIP:
                continue
            count = best_by_size(window, rows, hull, lowest, stop)
            if count >= 0:
                count = join(
                    window, rows, pool, hull, count, lowest, spare_hull, spare_lowest, stop
                )
            if count <= 0:
                return count or IMPOSSIBLE
            aside = into <= _FRONT_ROW
            if into + count + 8 > (len(rows) // 2 if aside else len(rows)):
                return FULL
            source = sort_pool(pool, count, int64(BY_SIZE))
            for k in range(count):
                state = pool[source + k]
                state.chosen = union(cells, state.chosen, state.also_chosen)
                rows[into + k] = state
            if aside:
                at.front_end = into + count if into == _FRONT_ROW else at.front_end
                at.end = window.lower + 1
                _clear(rows[window.lower if step == _ASIDE else _SINGLE_ROW])
            else:
                at.end = into + count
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
    """Set the window to a step's two lists; return the first row for their join, or _SKIP."""
    v, node = at.node, nodes[at.node]
    p, own_start = node.parent, starts[at.top]
    window.lower, window.lower_end = own_start, at.end
    window.upper = window.upper_end = at.end
    window.reach, window.closing = min(node.outside, window.cap), 1
    if step == _LINK:
        link = elements[2 * v + 1]
        if p >= 0 and link.priced >= NEVER and node.first < v:
            return _SKIP
        window.upper_end += _set_removal(rows[at.end], link, 2 * v + 1)
        intact = _clear(rows[window.upper_end])
        intact.open_size = REMOVED if p < 0 else 0  # a root parts from what is above for nothing
        window.upper_end += 1 - link.forced
    elif step == _ASIDE:
        if rows[at.end - 1].open_size > 0:
            return _SKIP
        single = at.end - own_start == 1
        window.upper = _SINGLE_ROW if single else _FRONT_ROW
        window.upper_end = _SINGLE_ROW + 1 if single else at.front_end
        return int(window.upper)
    elif step == _LAST:
        window.upper, window.upper_end = _SINGLE_ROW, _SINGLE_ROW + 1
        window.lower, window.lower_end = _FRONT_ROW, at.front_end
        return _FRONT_ROW
    elif p < 0:
        at.top, at.end = at.top - 1, own_start
        return _SKIP
    else:
        window.reach, window.closing = min(node.unjoined, window.cap), p == v + 1
        if nodes[p].first == node.first:
            window.upper_end = _add_node(window, nodes[p], elements[2 * p], p, rows, at.end)
        else:
            at.top -= 1
            window.upper, window.upper_end = starts[at.top], own_start
            return int(window.upper)
    return int(own_start)


@inlined
def _clear(state: Record) -> Record:
    """Make this the state that removes nothing and leaves nothing open, and return it."""
    state.chosen = state.value = state.priced = state.open_size = 0
    state.spent = state.spent_2 = state.spent_3 = 0
    return state


@inlined
def _set_kept(state: Record, size: int, value: int, scale: int) -> None:
    """Fill in a state that removes nothing."""
    _clear(state)
    state.open_size, state.value, state.priced = size, value, scale * value


@inlined
def _set_removal(state: Record, element: Record, number: int) -> bool:
    """Fill in the state that removes an element, and say whether that is allowed."""
    state.chosen, state.open_size = ~number, REMOVED
    state.value, state.priced = element.value, element.priced
    state.spent, state.spent_2, state.spent_3 = element.spent, element.spent_2, element.spent_3
    return bool(element.priced < NEVER)


@inner
def _add_node(window: Record, node: Record, element: Record, v: int, rows: Table, row: int) -> int:
    """List a node's states before any child has joined it, and return the row after them."""
    row += _set_removal(rows[row], element, 2 * v)
    if element.forced:
        return row
    size = node.weight if has_weights(window.objective) else LIVE
    intact_value = node.intact_value if node.first == v or window.objective == SUPPLY else 0
    _set_kept(rows[row], size, intact_value, window.scale)
    if window.objective != SUPPLY or node.is_source:
        return row + 1
    _clear(rows[row + 1]).open_size = DARK
    return row + 2
