"""The priced pass for objectives that depend on the weight of pieces: pairs and largest.

Each unfinished node has a frame on a stack of rows. Its head row is the best state with the node
removed. The rest keep the node, in order of falling size and rising price. Adding one weight to
all of them only changes the frame's `DRIFT` and `BASE`, so a step along a chain takes constant
amortised time. Row 0 gathers the choices that are final.
"""

from typing import NamedTuple

from cutset.kernels import Indices, Integers, StopFlag, kernel, stopped
from cutset_solvers.tree.compiling import inlined, inner
from cutset_solvers.tree.hull import SIZE, TAG, WORTH, admit, first_within, turning_point
from cutset_solvers.tree.layout import FULL, IMPOSSIBLE, NEVER, PAIRS, STOPPED, Rule, Tree
from cutset_solvers.tree.traces import TRACE, compact, union

HEAD, START, END, DRIFT, BASE = range(5)


class Stack(NamedTuple):
    rows: Integers
    frames: Integers
    hull: Integers
    cells: Indices


@kernel(allocates=False)
def price_sizes(tree: Tree, rule: Rule, stack: Stack, stop: StopFlag) -> int:
    """Leave the cheapest set in row 0 and return 1, or return why not."""
    rows, frames, cells = stack.rows, stack.frames, stack.cells
    slope = rule.scale if rule.objective == PAIRS else 0
    rows[0, TRACE] = rows[0, WORTH] = cells[0, 0] = 0
    frames[0, END] = 1
    top = 0
    for v in range(len(tree.parent)):
        end = frames[top, END]
        if stopped(stop):
            return STOPPED
        if end + 4 > len(rows):
            return FULL
        if 2 * cells[0, 0] > len(cells) and not compact(cells, rows, end, end, end):
            return FULL
        if tree.first[v] == v:
            top += 1
            _open_leaf(stack, top, tree.weight[v], rule.prices[2 * v], ~(2 * v), rule.cap)
        _finish(stack, top, rule.prices[2 * v + 1], ~(2 * v + 1), slope)
        if frames[top, START] == frames[top, END]:
            return IMPOSSIBLE
        _drop_unreached(stack, top, min(tree.outside[v], rule.cap), slope)
        p = tree.parent[v]
        if p >= 0 and tree.first[p] == tree.first[v]:
            _set_head(stack, top, rule.prices[2 * p], ~(2 * p), slope)
            _grow(stack, top, tree.weight[p], rule.cap, slope)
            continue
        if p < 0 or _has_one_choice(stack, top, slope):
            best = frames[top, START]
            rows[0, WORTH] = min(rows[0, WORTH] + _price(stack, top, best, slope), NEVER)
            rows[0, TRACE] = union(cells, rows[0, TRACE], rows[best, TRACE])
            if p >= 0:
                _grow(stack, top - 1, rows[best, SIZE] + frames[top, DRIFT], rule.cap, slope)
        elif not _merge(stack, top, min(tree.unjoined[v], rule.cap), rule.cap, slope, stop):
            return FULL
        top -= 1
    if cells[0, 0] + 1 == len(cells):
        return FULL
    return 1 if rows[0, WORTH] < NEVER else IMPOSSIBLE


@inlined
def _price(stack: Stack, frame: int, row: int, slope: int) -> int:
    drifted = slope * stack.rows[row, SIZE] * stack.frames[frame, DRIFT]
    return int(stack.rows[row, WORTH] + drifted + stack.frames[frame, BASE])


@inlined
def _open_leaf(stack: Stack, top: int, weight: int, price: int, trace: int, cap: int) -> None:
    rows, frames = stack.rows, stack.frames
    head = frames[top - 1, END]
    rows[head, TRACE], rows[head, WORTH] = trace, price
    rows[head + 1, TRACE], rows[head + 1, WORTH], rows[head + 1, SIZE] = 0, 0, weight
    frames[top, HEAD], frames[top, START] = head, head + 1
    frames[top, END] = head + 2 if weight <= cap else head + 1
    frames[top, DRIFT] = frames[top, BASE] = 0


@inlined
def _set_head(stack: Stack, top: int, price: int, trace: int, slope: int) -> None:
    """Price the removal of an element that closes the frame's piece."""
    head, best = stack.frames[top, HEAD], stack.frames[top, START]
    stack.rows[head, WORTH] = min(_price(stack, top, best, slope) + price, NEVER)
    stack.rows[head, TRACE] = 0
    if price < NEVER:
        stack.rows[head, TRACE] = union(stack.cells, stack.rows[best, TRACE], trace)


@inlined
def _finish(stack: Stack, top: int, link_price: int, link: int, slope: int) -> None:
    """Add the better way to part from the parent: removing the node, or cutting the link."""
    rows, frames = stack.rows, stack.frames
    head, start, end = frames[top, HEAD], frames[top, START], frames[top, END]
    if start < end and _price(stack, top, start, slope) + link_price < rows[head, WORTH]:
        _set_head(stack, top, link_price, link, slope)
    price, drift = rows[head, WORTH], frames[top, DRIFT]
    if price >= NEVER:
        return
    while start < end:
        last, size = _price(stack, top, end - 1, slope), rows[end - 1, SIZE] + drift
        if last <= price and size == 0:
            return
        if last < price and (
            not slope
            or start == end - 1
            or turning_point(price - last, size, slope) > _turn_before(stack, top, end - 1, slope)
        ):
            break
        end -= 1
    rows[end, TRACE], rows[end, SIZE] = rows[head, TRACE], -drift
    rows[end, WORTH] = price + slope * drift * drift - frames[top, BASE]
    frames[top, END] = end + 1


@inlined
def _turn_before(stack: Stack, top: int, row: int, slope: int) -> int:
    dearer_by = _price(stack, top, row, slope) - _price(stack, top, row - 1, slope)
    return turning_point(dearer_by, stack.rows[row - 1, SIZE] - stack.rows[row, SIZE], slope)


@inlined
def _drop_unreached(stack: Stack, top: int, reach: int, slope: int) -> None:
    """Drop the light states that would only pay off against more weight than can come."""
    start, end = stack.frames[top, START], stack.frames[top, END]
    while slope and start < end - 1 and _turn_before(stack, top, end - 1, slope) > reach:
        end -= 1
    stack.frames[top, END] = end


@inner
def _grow(stack: Stack, frame: int, weight: int, cap: int, slope: int) -> None:
    """Join one weight to every state, and drop the heavy ones that no longer pay."""
    frames = stack.frames
    frames[frame, BASE] += slope * frames[frame, DRIFT] * weight
    frames[frame, DRIFT] += weight
    start, end = frames[frame, START], frames[frame, END]
    while start < end and (
        stack.rows[start, SIZE] + frames[frame, DRIFT] > cap
        or (
            start + 1 < end
            and _price(stack, frame, start + 1, slope) <= _price(stack, frame, start, slope)
        )
    ):
        start += 1
    frames[frame, START] = start


@inlined
def _has_one_choice(stack: Stack, top: int, slope: int) -> bool:
    """Drop the child's states that cost more than removing its parent; is only the best left?"""
    frames, below = stack.frames, top - 1
    if frames[below, START] == frames[below, END]:
        return True
    margin = stack.rows[frames[below, HEAD], WORTH]
    margin -= _price(stack, below, frames[below, START], slope)
    start, end = frames[top, START], frames[top, END]
    best = _price(stack, top, start, slope)
    while start < end - 1 and _price(stack, top, end - 1, slope) - best >= margin:
        end -= 1
    frames[top, END] = end
    return bool(start == end - 1)


@inner
def _merge(stack: Stack, top: int, reach: int, cap: int, slope: int, stop: StopFlag) -> bool:
    """Join a finished child to its parent's frame. False if the states do not fit."""
    rows, frames, hull, below = stack.rows, stack.frames, stack.hull, top - 1
    head, best = frames[below, HEAD], frames[top, START]
    removed = min(rows[head, WORTH] + _price(stack, top, best, slope), NEVER)
    rows[head, WORTH] = removed
    if removed < NEVER:
        rows[head, TRACE] = union(stack.cells, rows[head, TRACE], rows[best, TRACE])
    count = 0
    for i in range(frames[below, END] - 1, frames[below, START] - 1, -1):
        size, price = rows[i, SIZE] + frames[below, DRIFT], _price(stack, below, i, slope)
        if stopped(stop):
            break
        for j in range(frames[top, END] - 1, best - 1, -1):
            more = rows[j, SIZE] + frames[top, DRIFT]
            both = price + _price(stack, top, j, slope) + slope * size * more
            if both < removed and size + more <= cap:
                if head + count + 2 >= len(hull):
                    return False
                count = admit(hull, count, size + more, both, i << 32 | j, slope)
    first = first_within(hull, count, reach, slope)
    for k in range(first, count):
        i, j = hull[k, TAG] >> 32, hull[k, TAG] & 0xFFFFFFFF
        hull[k, TAG] = union(stack.cells, rows[i, TRACE], rows[j, TRACE])
    for k in range(first, count):
        for column in range(3):
            rows[head + count - k, column] = hull[k, column]
    frames[below, START], frames[below, END] = head + 1, head + 1 + count - first
    frames[below, DRIFT] = frames[below, BASE] = 0
    return True
