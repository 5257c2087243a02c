"""The priced pass for objectives that depend on the weight of pieces: pairs and largest.

Each unfinished node has a frame on a stack of rows. Its `head` row is the best state with the node
removed. Those from `start` to `end` keep the node, in order of falling size and rising price.
Joining one weight to all of them only changes the frame's `added_weight` and `added_price`, so a
step along a chain takes constant amortised time. Row 0 gathers the choices that are final.
"""

from cutset.kernels import StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inlined, inner, int64
from cutset_solvers._shared.objectives import PAIRS
from cutset_solvers._shared.records import Record, Table, record
from cutset_solvers.tree.hull import admit, first_within, turning_point
from cutset_solvers.tree.layout import (
    CROWDED,
    FULL,
    IMPOSSIBLE,
    NEVER,
    STOPPED,
    Rule,
    whole_subtree,
)
from cutset_solvers.tree.traces import union

FRAME = record("head start end added_weight added_price")


@entry
def price_sizes(
    nodes: Table,
    rule: Rule,
    at: Record,
    frames: Table,
    rows: Table,
    hull: Table,
    cells: Table,
    stop: StopFlag,
) -> int:
    """Go on from where the pass is `at`; leave the cheapest set in row 0, or return why not.

    `frames` has a FRAME for each depth of the stack. `rows` has CORNER rows, whose traces lie in
    `cells`, and `hull` is room for one merge.
    """
    slope, cap = rule.scale if rule.objective == PAIRS else 0, rule.cap
    final = rows[0]
    while at.node < len(nodes):
        v, frame = at.node, frames[at.top]
        at.end = frame.end
        if stopped(stop):
            return STOPPED
        if frame.end + 4 > len(rows):
            return FULL
        if 2 * cells[0].left > len(cells):
            return CROWDED
        if nodes[v].first == v:
            v = whole_subtree(nodes, v, rule.keep_whole)
            at.top += 1
            frame = frames[at.top]
            price = rule.prices[2 * v] if v == at.node else NEVER
            _open(frame, rows, at.end, nodes[v], price, 2 * v, cap, slope)
        node, at.node = nodes[v], v + 1
        link_price = rule.prices[2 * v + 1]
        if _least(frame, rows, slope) + link_price < rows[frame.head].score:
            _set_head(frame, rows, cells, link_price, 2 * v + 1, slope)
        _list_head(frame, rows, slope)
        if frame.start == frame.end:
            return IMPOSSIBLE
        _drop_unreached(frame, rows, min(node.outside, cap), slope)
        p, below = node.parent, frames[at.top - 1]
        if p >= 0 and nodes[p].first == node.first:
            _set_head(frame, rows, cells, rule.prices[2 * p], 2 * p, slope)
            _grow(frame, rows, nodes[p].weight, cap, slope)
            continue
        at.top -= 1
        if p < 0 or _has_one_choice(below, frame, rows, slope):
            best = rows[frame.start]
            final.score = min(final.score + _price(frame, best, slope), NEVER)
            final.chosen = union(cells, final.chosen, best.chosen)
            if p >= 0:
                _grow(below, rows, best.open_size + frame.added_weight, cap, slope)
        elif not _merge(below, frame, rows, hull, cells, node.unjoined, rule, slope, stop):
            return FULL
    return 0 if final.score < rule.ceiling else IMPOSSIBLE


@inlined
def _price(frame: Record, row: Record, slope: int) -> int:
    """A row's priced value, with all that was joined to its frame since it was written."""
    return int(row.score + slope * row.open_size * frame.added_weight + frame.added_price)


@inlined
def _open(
    frame: Record,
    rows: Table,
    row: int,
    node: Record,
    price: int,
    element: int,
    cap: int,
    slope: int,
) -> None:
    """Begin a frame with a leaf, or with a subtree that stays whole."""
    frame.head, frame.start, frame.added_weight, frame.added_price = row, row + 1, 0, 0
    frame.end = frame.start + (node.inside <= cap)
    removed, kept = rows[row], rows[row + 1]
    removed.score, removed.chosen = price, ~element
    kept.open_size, kept.score, kept.chosen = node.inside, slope * node.intact_value, 0


@inlined
def _least(frame: Record, rows: Table, slope: int) -> int:
    """The priced value of the best state in a frame, its head aside."""
    return _price(frame, rows[frame.start], slope) if frame.start < frame.end else NEVER


@inlined
def _last_turn(frame: Record, rows: Table, slope: int) -> int:
    """The outside weight from which the lightest state is the best; 0 if it is alone."""
    if frame.end - frame.start < 2:
        return 0
    light, heavy = rows[frame.end - 1], rows[frame.end - 2]
    dearer_by = _price(frame, light, slope) - _price(frame, heavy, slope)
    return turning_point(dearer_by, heavy.open_size - light.open_size, slope)


@inlined
def _set_head(
    frame: Record, rows: Table, cells: Table, price: int, element: int, slope: int
) -> None:
    """Price the removal of an element that closes the frame's piece."""
    head, best = rows[frame.head], rows[frame.start]
    head.score = min(_price(frame, best, slope) + price, NEVER)
    head.chosen = union(cells, best.chosen, ~element) if price < NEVER else 0


@inlined
def _list_head(frame: Record, rows: Table, slope: int) -> None:
    """Make the head one more state, with nothing open."""
    head = rows[frame.head]
    if head.score >= NEVER:
        return
    while frame.start < frame.end:
        last = rows[frame.end - 1]
        saving, size = head.score - _price(frame, last, slope), last.open_size + frame.added_weight
        if saving >= 0 and size == 0:
            return
        if saving > 0 and (
            not slope or turning_point(saving, size, slope) > _last_turn(frame, rows, slope)
        ):
            break
        frame.end -= 1
    row = rows[frame.end]
    row.open_size, row.chosen = -frame.added_weight, head.chosen
    row.score = head.score + slope * frame.added_weight * frame.added_weight - frame.added_price
    frame.end += 1


@inlined
def _drop_unreached(frame: Record, rows: Table, reach: int, slope: int) -> None:
    """Drop the light states that would only pay off against more weight than can come."""
    while slope and _last_turn(frame, rows, slope) > reach:
        frame.end -= 1


@inlined
def _grow(frame: Record, rows: Table, weight: int, cap: int, slope: int) -> None:
    """Join one weight to every state, and drop the heavy ones that no longer pay."""
    frame.added_price += slope * frame.added_weight * weight
    frame.added_weight += weight
    while frame.start < frame.end:
        heaviest = rows[frame.start]
        if heaviest.open_size + frame.added_weight <= cap and (
            frame.start + 1 == frame.end
            or _price(frame, heaviest, slope) < _price(frame, rows[frame.start + 1], slope)
        ):
            break
        frame.start += 1


@inlined
def _has_one_choice(parent: Record, child: Record, rows: Table, slope: int) -> bool:
    """Drop the child's states that cost more than removing its parent; is only the best left?"""
    ceiling = _least(child, rows, slope) + rows[parent.head].score - _least(parent, rows, slope)
    while child.end - child.start > 1 and _price(child, rows[child.end - 1], slope) >= ceiling:
        child.end -= 1
    return bool(child.end - child.start == 1)


@inner
def _merge(
    parent: Record,
    child: Record,
    rows: Table,
    hull: Table,
    cells: Table,
    reach: int,
    rule: Rule,
    slope: int,
    stop: StopFlag,
) -> bool:
    """Join a finished child to its parent's frame. False if the states do not fit."""
    head, best = rows[parent.head], rows[child.start]
    head.score = min(head.score + _price(child, best, slope), NEVER)
    head.chosen = union(cells, head.chosen, best.chosen) if head.score < NEVER else 0
    count = int64(0)
    i = parent.end
    while i > parent.start and not stopped(stop):
        i -= 1
        size, price = rows[i].open_size + parent.added_weight, _price(parent, rows[i], slope)
        j = child.end
        while j > child.start:
            j -= 1
            more = rows[j].open_size + child.added_weight
            both = price + _price(child, rows[j], slope) + slope * size * more
            if both < min(head.score, rule.ceiling) and size + more <= rule.cap:
                if parent.head + count + 2 >= len(hull):
                    return False
                count = admit(hull, count, size + more, both, i << 32 | j, slope)
    first = first_within(hull, count, min(reach, rule.cap), slope)
    for k in range(first, count):
        pair = hull[k].chosen
        hull[k].chosen = union(cells, rows[pair >> 32].chosen, rows[pair & 0xFFFFFFFF].chosen)
    for k in range(first, count):
        rows[parent.head + count - k] = hull[k]
    parent.start, parent.end = parent.head + 1, parent.head + 1 + count - first
    parent.added_weight = parent.added_price = 0
    return True
