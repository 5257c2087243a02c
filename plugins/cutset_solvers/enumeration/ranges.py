"""The exact search. Each open range of choices holds at least one that is removed."""

from typing import NamedTuple

from cutset.graph import Integers, StopFlag
from cutset.kernels import kernel, stopped
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.limits import COST, COUNT, UNLIMITED
from cutset_solvers._shared.objectives import COMPONENTS
from cutset_solvers._shared.records import Scalars, Table
from cutset_solvers.enumeration.choices import Choices, State
from cutset_solvers.enumeration.pieces import NO_SCORE, mark, restore, roll_back, score

_FRESH, _BOTH, _LEFT = range(3)  # which halves of its range a frame has open; then the right one


class Tree(NamedTuple):
    """A depth-first search that can pause.

    Open range i runs from `low[i]` up to `high[i]`. A frame has the `slot` of the range that it
    halves, that range's `low` and `high`, its `stage`, and the mark to roll back to. `now` holds
    the `depth`, the number of `ranges`, the `best` score, and the `length` of the set `found` last.
    """

    low: Integers
    high: Integers
    frames: Table
    found: Integers
    now: Scalars


@kernel(allocates=False, inline=True)
def reopen(tree: Tree, fixed: int, end: int) -> None:
    """Begin a search of the sets that hold the first `fixed` choices, and others before `end`."""
    for slot in range(fixed + 1):
        tree.low[slot], tree.high[slot] = slot, slot + 1
    tree.high[fixed] = end
    tree.now.depth, tree.now.ranges, tree.frames[0].stage = 0, fixed + 1, _FRESH


@entry
def advance(choices: Choices, state: State, tree: Tree, steps: int, stop: StopFlag) -> None:
    """Search on, and leave any better set in the tree. The depth is -1 once all have been seen."""
    now = tree.now
    for _ in range(steps):
        if now.depth < 0 or stopped(stop):
            break
        frame = tree.frames[now.depth]
        if frame.stage == _FRESH:
            slot = _widest(tree)
            is_leaf, fits = tree.high[slot] - tree.low[slot] == 1, _fits(choices, tree)
            if fits and is_leaf and now.ranges >= choices.least:
                _keep_if_better(choices, state, tree)
            if is_leaf or not fits or bound(choices, state, now.best) >= now.best:
                now.depth -= 1
                continue
            frame.slot, frame.low, frame.high = slot, tree.low[slot], tree.high[slot]
            frame.value, frame.missing, frame.joins = mark(state)
        slot, low, high = frame.slot, frame.low, frame.high
        middle, before = (low + high) // 2, (frame.value, frame.missing, frame.joins)
        if frame.stage == _FRESH:
            tree.high[slot], tree.low[now.ranges], tree.high[now.ranges] = middle, middle, high
            now.ranges += 1
        elif frame.stage == _BOTH:
            now.ranges -= 1
            restore(choices, state, middle, high)
        elif frame.stage == _LEFT:
            roll_back(choices, state, middle, high, before)
            restore(choices, state, low, middle)
            tree.low[slot], tree.high[slot] = middle, high
        else:
            roll_back(choices, state, low, middle, before)
            tree.low[slot] = low
            now.depth -= 1
            continue
        frame.stage += 1
        now.depth += 1
        tree.frames[now.depth].stage = _FRESH


@inlined
def _keep_if_better(choices: Choices, state: State, tree: Tree) -> None:
    """Score the set that is left once each range holds one choice."""
    now = tree.now
    value = score(choices, state, now.best)
    if value < now.best:
        now.best, now.length = value, now.ranges
        for slot in range(now.ranges):
            tree.found[slot] = choices.element[tree.low[slot]]


@inlined
def _widest(tree: Tree) -> int:
    """The slot of the open range with the most choices."""
    widest = 0
    for slot in range(1, tree.now.ranges):
        if tree.high[slot] - tree.low[slot] > tree.high[widest] - tree.low[widest]:
            widest = slot
    return widest


@inlined
def _fits(choices: Choices, tree: Tree) -> bool:
    """Whether the cheapest choice of each range keeps to the limits."""
    for column in range(len(choices.limits)):
        if choices.limits[column] == UNLIMITED:
            continue
        used = 0
        for slot in range(tree.now.ranges):
            if column in (COST, COUNT) or tree.high[slot] - tree.low[slot] == 1:
                used += choices.usage[tree.low[slot], column]
        if used > choices.limits[column]:
            return False
    return True


@inlined
def bound(choices: Choices, state: State, enough: int) -> int:
    """No set among the choices that are out scores lower."""
    if choices.least or choices.pairs.min_hops > 1:  # putting back may lower the score
        return -NO_SCORE
    lone = state.now.missing if choices.objective == COMPONENTS else 0
    return score(choices, state, enough) - lone  # each node that returns may be a piece of its own
