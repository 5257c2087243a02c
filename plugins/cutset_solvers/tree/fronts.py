"""The pass that closes the gap: it lists the best sets in a window, for each way to spend.

A link is treated as a weightless node between its ends. A list that leaves nothing open no longer
concerns the nodes above it, so it is set aside: in row 0 if it is one state, else in a front that
begins at row 1. The stack of unfinished nodes takes the upper half of the rows.
"""

from cutset.kernels import Integers, StopFlag, kernel
from cutset_solvers.tree.compiling import inlined, inner
from cutset_solvers.tree.joining import Join, Window, join, store
from cutset_solvers.tree.labels import DARK, LIVE
from cutset_solvers.tree.layout import COMPONENTS, FULL, NEVER, SUPPLY, Rule, Tree
from cutset_solvers.tree.sifting import PRICED, REMOVED, SIZE, SPENT, VALUE, Tables
from cutset_solvers.tree.traces import TRACE, compact

_LINK, _ASIDE, _PARENT = range(3)  # the joins that follow a node's last child


@kernel(allocates=False)
def list_front(
    tree: Tree, rule: Rule, window: Window, tables: Tables, starts: Integers, stop: StopFlag
) -> int:
    """Leave the front in the rows from 1 on, and return its length or the reason for none."""
    rows, cells = tables.rows, tables.cells
    n, base = len(tree.parent), len(rows) // 2
    cells[0, 0] = top = 0
    front_end, end = _add_state(rows, _add_state(rows, 0, 0), 0), base
    for v in range(n):
        if 2 * cells[0, 0] > len(cells) and not compact(cells, rows, front_end, base, end):
            return FULL
        if tree.first[v] == v:
            top += 1
            starts[top] = end
            end = _add_node(tree, rule, window, rows, end, v)
        p = tree.parent[v]
        for step in range(3):
            lower = target = starts[top]
            upper, upper_end, reach, closing = end, end, tree.outside[v], True
            if step == _LINK:
                if p >= 0 and rule.prices[2 * v + 1] >= NEVER and tree.first[v] < v:
                    continue
                upper_end = _add_link(rule, window, rows, end, v, p < 0)
            elif step == _ASIDE:
                if rows[end - 1, SIZE] > 0:
                    continue
                upper, upper_end = (0, 1) if end - lower == 1 else (1, front_end)
                target = upper
            elif p < 0:
                top, end = top - 1, lower
                continue
            else:
                reach, closing = tree.unjoined[v], p == v + 1
                if tree.first[p] == tree.first[v]:
                    upper_end = _add_node(tree, rule, window, rows, end, p)
                else:
                    top -= 1
                    upper, upper_end, target = starts[top], lower, starts[top]
            lists = Join(upper, upper_end, lower, end, min(reach, rule.cap), closing)
            count = join(tables, rule, window, lists, stop)
            if count <= 0:
                return count
            if target + count + 8 > (base if step == _ASIDE else len(rows)):
                return FULL
            store(tables, count, target)
            if step == _ASIDE:
                front_end = 1 + count if target else front_end
                end = _add_state(rows, lower, 0)
            else:
                end = target + count
    count = join(tables, rule, window, Join(0, 1, 1, front_end, 0, True), stop)
    store(tables, count, 1)
    return FULL if cells[0, 0] + 1 == len(cells) else count


@inlined
def _add_state(rows: Integers, row: int, size: int) -> int:
    for column in range(rows.shape[1]):
        rows[row, column] = 0
    rows[row, SIZE] = size
    return row + 1


@inner
def _add_removal(rule: Rule, window: Window, rows: Integers, row: int, element: int) -> int:
    if rule.prices[element] >= NEVER:
        return row
    rows[row, TRACE], rows[row, SIZE] = ~element, REMOVED
    rows[row, VALUE], rows[row, PRICED] = window.usage[element, 0], rule.prices[element]
    for column in range(SPENT, rows.shape[1]):
        rows[row, column] = window.usage[element, 1 + column - SPENT]
    return row + 1


@inner
def _add_node(tree: Tree, rule: Rule, window: Window, rows: Integers, row: int, v: int) -> int:
    """List a node's states before any child has joined it."""
    row = _add_removal(rule, window, rows, row, 2 * v)
    if window.forced[2 * v]:
        return row
    row = _add_state(rows, row, LIVE if rule.objective >= COMPONENTS else tree.weight[v])
    if rule.objective == SUPPLY:
        rows[row - 1, VALUE], rows[row - 1, PRICED] = tree.weight[v], rule.scale * tree.weight[v]
        if not tree.is_source[v]:
            row = _add_state(rows, row, DARK)
    return row


@inlined
def _add_link(rule: Rule, window: Window, rows: Integers, row: int, v: int, is_root: bool) -> int:
    """List the states of the link above a node. A root's is cut for nothing."""
    row = _add_removal(rule, window, rows, row, 2 * v + 1)
    if window.forced[2 * v + 1]:
        return row
    return _add_state(rows, row, REMOVED if is_root else 0)
