"""Connected sets and paths. Each grows from its first node, and the ranges settle its last.

The choices are nodes, which the walk keeps reordering. At depth d, the first d of them are the set
in hand, and those from there to the frame's `end` are out as well, since they may yet join it. So
the state bounds every set that is still to come.
"""

from typing import NamedTuple

from cutset.graph import Graph, Integers, StopFlag
from cutset.kernels import stopped
from cutset_solvers._shared.kernels import entry, inlined, inner
from cutset_solvers._shared.limits import COUNT
from cutset_solvers._shared.records import Scalars, Table
from cutset_solvers.enumeration.choices import Choices, State
from cutset_solvers.enumeration.pieces import mark, restore, roll_back
from cutset_solvers.enumeration.ranges import Tree, advance, bound, reopen


class Walk(NamedTuple):
    """A depth-first search that can pause, on a `graph` without parallel edges.

    By node: its `cost`, its `place` among the choices, and its neighbours in the set, `beside`. A
    frame has its `end`, whether its extensions are `scored`, and the mark to roll back to. `now`
    holds the `depth` and the budget `left`.
    """

    graph: Graph
    cost: Integers
    cheapest: int
    most: int
    is_path: bool
    place: Integers
    beside: Integers
    frames: Table
    now: Scalars


@entry
def grow_sets(
    choices: Choices, state: State, tree: Tree, walk: Walk, steps: int, stop: StopFlag
) -> None:
    """Search on, and leave any better set in the tree. The depth is -1 once all have been seen."""
    now = walk.now
    while steps > 0 and now.depth >= 0 and not stopped(stop):
        depth, frame = now.depth, walk.frames[now.depth]
        room = min(walk.most - depth, now.left // walk.cheapest if walk.cheapest else walk.most)
        near, far = _gather(choices, walk, room) if depth else (frame.end, frame.end)
        restore(choices, state, far, frame.end)
        steps, frame.end = steps - 1 - (frame.end - depth), far
        is_over = near == depth or (frame.scored and room < 2)
        if is_over or bound(choices, state, tree.now.best) >= tree.now.best:
            _retreat(choices, state, walk)
        elif frame.scored:
            _change(walk, choices.member[depth], 1)
            child = walk.frames[depth + 1]
            child.end, child.scored = far, 0
            child.value, child.missing, child.joins = mark(state)
        else:
            frame.scored, before = 1, mark(state)
            restore(choices, state, near, far)
            choices.limits[COUNT] = depth + 1
            reopen(tree, depth, near)
            advance(choices, state, tree, 1 << 62, stop)
            roll_back(choices, state, near, far, before)


@inner
def _gather(choices: Choices, walk: Walk, room: int) -> tuple[int, int]:
    """Order the nodes that are out by their distance from the set, up to `room` hops.

    Returns where those end that can join it next, and where those end that can join it at all.
    """
    graph, depth = walk.graph, walk.now.depth
    done, near, far, end = 0, depth, depth, walk.frames[depth].end
    for hops in range(room):
        if done == far:
            break
        for position in range(done, far):
            v, done = choices.member[position], position + 1
            if walk.is_path and walk.beside[v] > 1:
                continue
            for u in graph.neighbor[graph.start[v] : graph.start[v + 1]]:
                closes_ring = walk.is_path and walk.beside[u] > 1
                if far <= walk.place[u] < end and walk.cost[u] <= walk.now.left and not closes_ring:
                    _swap(choices, walk, walk.place[u], far)
                    far += 1
        near = near if hops else far
    return near, far


@inlined
def _retreat(choices: Choices, state: State, walk: Walk) -> None:
    """Take the last node out of the set, and put it back into the network for its parent's rest."""
    depth = walk.now.depth
    if depth == 0:
        walk.now.depth = -1
        return
    frame, parent = walk.frames[depth], walk.frames[depth - 1]
    roll_back(choices, state, frame.end, parent.end, (frame.value, frame.missing, frame.joins))
    _change(walk, choices.member[depth - 1], -1)
    parent.end -= 1
    _swap(choices, walk, depth - 1, parent.end)
    restore(choices, state, parent.end, parent.end + 1)


@inlined
def _change(walk: Walk, v: int, direction: int) -> None:
    """Add a node to the set, or with a direction of -1 take it out."""
    walk.now.depth += direction
    walk.now.left -= direction * walk.cost[v]
    for u in walk.graph.neighbor[walk.graph.start[v] : walk.graph.start[v + 1]]:
        walk.beside[u] += direction


@inlined
def _swap(choices: Choices, walk: Walk, first: int, second: int) -> None:
    u, v = choices.member[first], choices.member[second]
    choices.member[first], choices.member[second] = v, u
    walk.place[v], walk.place[u] = first, second
