"""One pass of the profile program, from the leaves of a forest to its roots."""

from typing import NamedTuple

from cutset.kernels import Integers
from cutset_solvers._shared.kernels import entry, inner
from cutset_solvers._shared.limits import COST
from cutset_solvers.tree_variants.profiles import FADING, FIXED, Profiles
from cutset_solvers.tree_variants.states import (
    GAVE_UP,
    OPEN,
    PROFILE,
    SPENDS,
    TRACE,
    Rule,
    Space,
    join,
)

# An element's code is ``kind * n + place``. Kind LINK + k is k edges that leave their link whole.
NODE, LINK = range(2)


class Choices(NamedTuple):
    """What removing each place, or the link above it, spends; a cost of -1 forbids it.

    `spare` is how many of the link's edges can go without cutting it, which only maximising wants.
    """

    parent: Integers
    node_spend: Integers
    link_spend: Integers
    spare: Integers


@entry
def sweep(space: Space, rule: Rule, profiles: Profiles, choices: Choices, starts: Integers) -> int:
    """Leave the table of the whole forest in the first rows, and return where it ends.

    Tables lie on a stack, and `starts` says where each place's begins. The first belongs to a
    removed parent of all the roots, so a parent of -1 finds it in the last entry.
    """
    rows, parent, n = space.rows, choices.parent, len(choices.parent)
    for v in range(n):
        starts[v] = -1
    end = starts[n] = 0
    end = _blank(rows, _blank(rows, end))
    rows[0, OPEN] = rows[1, OPEN] = 0
    for v in range(n - 1, -1, -1):
        if end + choices.spare[v] + 8 > len(rows):
            return GAVE_UP
        if starts[v] < 0:
            starts[v], end = end, _node_table(rows, end, v, profiles, choices)
        above = parent[v]
        if above >= 0 and (choices.link_spend[v, COST] >= 0 or choices.spare[v]):
            _measure_room(space.room, profiles.around, v)
            upper = end, _link_table(rows, end, v, choices)
            end = join(space, rule, upper, (starts[v], end), v >= 0)
            if end == GAVE_UP or end + 4 > len(rows):
                return GAVE_UP
        _step_up(rows[starts[v] : end], profiles.drift)
        lower, upper = (starts[v], end), (starts[above], starts[v])
        if starts[above] < 0:
            starts[above], upper = (
                starts[v],
                (end, _node_table(rows, end, above, profiles, choices)),
            )
        _measure_room(space.room, profiles.around, above)
        end = join(space, rule, upper, lower, above >= 0 and above == v - 1)
        if end == GAVE_UP:
            break
    return end


@inner
def _measure_room(room: Integers, around: Integers, v: int) -> None:
    """Set `room` to the most that each slot can hold at place v; nothing above a root."""
    for slot in range(len(room)):
        room[slot] = 0 if v < 0 else around[min(v, len(around) - 1), slot]


@inner
def _blank(rows: Integers, row: int) -> int:
    """Write an open state with nothing in it, and return the next row."""
    for column in range(rows.shape[1]):
        rows[row, column] = 0
    rows[row, OPEN] = 1
    return row + 1


@inner
def _removal(rows: Integers, row: int, spend: Integers, code: int) -> int:
    """Write the state that removes an element, unless that is forbidden; return the next row."""
    if spend[COST] < 0:
        return row
    _blank(rows, row)
    for kind in range(SPENDS):
        rows[row, kind] = spend[kind]
    rows[row, OPEN], rows[row, TRACE] = 0, ~code
    return row + 1


@inner
def _node_table(rows: Integers, start: int, v: int, profiles: Profiles, choices: Choices) -> int:
    """Write the table of place v alone, kept or removed, and return its end."""
    kind = profiles.kind[v]
    for row in range(start, start + 2):
        _blank(rows, row)
        for i in range(profiles.start[kind], profiles.start[kind + 1]):
            rows[row, PROFILE + profiles.column[i]] = profiles.weight[v] * profiles.entry[i]
    return _removal(rows, start + 2, choices.node_spend[v], NODE * len(choices.parent) + v)


@inner
def _link_table(rows: Integers, start: int, v: int, choices: Choices) -> int:
    """Write the table of the link above v, whole, thinned or cut, and return its end."""
    n, end = len(choices.parent), _blank(rows, start)
    for edges in range(choices.spare[v] + 1):
        end = _blank(rows, end)
        if edges:
            rows[end - 1, COST], rows[end - 1, TRACE] = edges, ~((LINK + edges) * n + v)
    return _removal(rows, end, choices.link_spend[v], LINK * n + v)


@inner
def _step_up(table: Integers, drift: int) -> None:
    """Measure the profiles from the parent."""
    if drift == FIXED:
        return
    pulls = (table.shape[1] + PROFILE) // 2
    for i in range(len(table)):
        held, pull = table[i, PROFILE:pulls], table[i, pulls:]
        beyond = 0 if drift == FADING else held[-1]
        for slot in range(len(held) - 1, 0, -1):
            held[slot] = held[slot - 1]
        held[0] = 0
        held[-1] += beyond
        for slot in range(len(pull) - 1):
            pull[slot] = pull[slot + 1]
        if drift == FADING:
            pull[-1] = 0
