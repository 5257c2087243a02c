"""Annealing over allowed sets: add an element, drop others until the set fits, and recount."""

from typing import NamedTuple

import numpy as np

from cutset import Graph
from cutset.kernels import Flags, Floats, Indices, stopped
from cutset_solvers._shared.kernels import entry, inlined, inner, int64
from cutset_solvers._shared.random_numbers import accepts, below, uniform
from cutset_solvers._shared.records import Scalars
from cutset_solvers.search.recount import Measure, Tally, piece_value, toggle
from cutset_solvers.search.rounds import Stage

SHAPES = {"any": 0, "connected": 1, "path": 2}
_ANY, _PATH = SHAPES["any"], SHAPES["path"]
_NONE = -1

# How often a move is of each kind. Every kind keeps some chance, so that no set is out of reach.
_TWO_AT_ONCE = 0.15  # two exchanges judged as one, since some elements only pay together
_DROP_ONLY = 0.03
_BESIDE, _BESIDE_IN_A_SHAPE = 0.4, 0.95  # adding next to a member; little else keeps a shape
_SWAP = 0.5  # dropping that member, even if both would fit
_BY_DEGREE = 0.6
_LOSS_UP, _LOSS_DOWN = 1.02, 0.98  # equal steps up and down make an estimate track the median


class Rules(NamedTuple):
    """Which sets are allowed, and whether a lower value is better (`sign` 1) or a higher (-1)."""

    removable: Flags
    candidates: Indices
    usage: Floats
    limits: Floats
    shape: int
    exact_count: bool
    sign: float


class Selection(NamedTuple):
    """The set as a list of `members`, each element's `slot` in it or -1, and what it has `used`.

    `changes` lists the elements that this move has switched, and `best` the best set so far; `now`
    holds the three lengths. `last_gain` is what removing an element gained for its cost when last
    tried, where a hop limit tells that.
    """

    now: Scalars
    members: Indices
    slot: Indices
    used: Floats
    changes: Indices
    best: Indices
    last_gain: Floats


def new_selection(rules: Rules, removed: Flags, now: Scalars) -> Selection:
    members, slot, best = np.full((3, len(removed)), _NONE, np.int32)
    now.count = now.best_count = np.count_nonzero(removed)
    members[: now.count] = best[: now.count] = np.flatnonzero(removed)
    slot[removed] = np.arange(now.count)
    changes = np.zeros(len(removed) + 8, np.int32)
    used, last_gain = rules.usage[removed].sum(axis=0), np.full(len(removed), np.inf)
    return Selection(now, members, slot, used, changes, best, last_gain)


@entry
def exchange(
    measure: Measure, tally: Tally, rules: Rules, chosen: Selection, stage: Stage, work: float
) -> None:
    """Run a stage. Values are relative, and the temperature follows the median loss of a move."""
    now = chosen.now
    now.pieces = piece_value(measure, tally)
    now.work, total = 0, stage.sweeps * work
    while now.work < total and not stopped(tally.stop):
        now.work += 40 + 4 * now.count * (rules.shape != _ANY)
        now.changed = 0
        for _ in range(2 if uniform(now) < _TWO_AT_ONCE else 1):
            _propose(measure.graph, rules, chosen)
        if now.changed and _has_shape(measure.graph, tally, rules, chosen):
            progress = stage.begin + (stage.end - stage.begin) * min(1.0, now.work / total)
            now.temperature = now.typical_loss * now.hot * (now.cold / now.hot) ** progress
            if _judge(measure, tally, rules, chosen):
                continue
        for i in range(now.changed):
            _switch(rules, chosen, int64(chosen.changes[i]))


@inlined
def _judge(measure: Measure, tally: Tally, rules: Rules, chosen: Selection) -> bool:
    """Recount after the changes, and say whether they are accepted. If not, restore the tally."""
    now, nearby = chosen.now, 0.0
    for i in range(now.changed):
        element = int64(chosen.changes[i])
        change = toggle(measure, tally, element)
        gain = rules.sign * (-change if tally.gone[element] else change)
        chosen.last_gain[element] = gain / (rules.usage[element, 0] + 0.1)
        nearby += change
    pieces = piece_value(measure, tally)
    loss = rules.sign * (nearby + pieces - now.pieces)
    if loss > 0:
        now.typical_loss *= _LOSS_UP if loss > now.typical_loss else _LOSS_DOWN
        now.typical_loss = now.typical_loss or loss
    if stopped(tally.stop) or not accepts(now, loss):
        for i in range(now.changed):
            tally.gone[chosen.changes[i]] ^= True
        return False
    now.pieces = pieces
    now.value += loss
    if now.value < now.best:
        now.best, now.best_count = now.value, now.count
        for i in range(now.count):
            chosen.best[i] = chosen.members[i]
    return True


@inner
def _switch(rules: Rules, chosen: Selection, element: int) -> None:
    """Add an element to the selection, or take it out."""
    now, slot = chosen.now, chosen.slot[element]
    if slot == _NONE:
        chosen.members[now.count], chosen.slot[element] = element, now.count
        now.count += 1
    else:
        now.count -= 1
        last = chosen.members[slot] = chosen.members[now.count]
        chosen.slot[last] = slot
        chosen.slot[element] = _NONE
    for limit in range(len(chosen.used)):
        chosen.used[limit] += rules.usage[element, limit] * (1 if slot == _NONE else -1)


@inlined
def _change(rules: Rules, chosen: Selection, element: int) -> None:
    """Switch an element, and note it so that the move can be undone."""
    _switch(rules, chosen, element)
    chosen.changes[chosen.now.changed] = element
    chosen.now.changed += 1


@inlined
def _propose(graph: Graph, rules: Rules, chosen: Selection) -> None:
    """Add the most promising of a few random elements, and drop members until the set fits."""
    now = chosen.now
    member = _any_member(chosen, rules.shape == _ANY) if now.count else _NONE
    if member != _NONE and not rules.exact_count and uniform(now) < _DROP_ONLY:
        _change(rules, chosen, member)
        return
    beside = member != _NONE and uniform(now) < (
        _BESIDE if rules.shape == _ANY else _BESIDE_IN_A_SHAPE
    )
    added = _NONE
    for _ in range(1 + below(now, 2) if beside else 1 << below(now, 6)):
        rival = _element_beside(graph, now, member) if beside else _any_element(graph, rules, now)
        free = rules.removable[rival] and chosen.slot[rival] == _NONE
        if free and (added == _NONE or chosen.last_gain[rival] > chosen.last_gain[added]):
            added = rival
    if added == _NONE:
        return
    _change(rules, chosen, added)
    if member != _NONE and rules.shape == _ANY and uniform(now) < _SWAP:
        _change(rules, chosen, member)
    for limit in range(len(chosen.used)):
        while chosen.used[limit] > rules.limits[limit]:
            member = _any_member(chosen, rules.shape == _ANY)
            if member != added and rules.usage[member, limit] > 0:
                _change(rules, chosen, member)


@inlined
def _any_member(chosen: Selection, rather_weak: bool) -> int:
    """A random member; if `rather_weak`, more often the one of two that gained less."""
    now = chosen.now
    first, second = chosen.members[below(now, now.count)], chosen.members[below(now, now.count)]
    weaker = (
        rather_weak and chosen.last_gain[second] < chosen.last_gain[first] and below(now, 4) > 0
    )
    return int(second if weaker else first)


@inlined
def _element_beside(graph: Graph, now: Scalars, element: int) -> int:
    """A random element next to this one, of a kind that the problem removes if there is one."""
    v = element
    if element >= graph.n:
        ends = graph.tails if below(now, 2) else graph.heads
        v = ends[element - graph.n]
        if now.takes_nodes and below(now, 3) == 0:
            return int64(v)
    degree = graph.start[v + 1] - graph.start[v]
    if degree == 0:
        return int64(v)
    arc = graph.start[v] + below(now, degree)
    if now.takes_nodes and (not now.takes_edges or below(now, 2)):
        return int(graph.neighbor[arc])
    return int(graph.n + graph.edge[arc])


@inlined
def _any_element(graph: Graph, rules: Rules, now: Scalars) -> int:
    """Any element, but where damage is sought, nodes with many neighbours most often."""
    if (
        now.takes_nodes
        and len(graph.neighbor)
        and not rules.exact_count
        and uniform(now) < _BY_DEGREE
    ):
        return int(graph.neighbor[below(now, len(graph.neighbor))])
    return int(rules.candidates[below(now, len(rules.candidates))])


@inlined
def _has_shape(graph: Graph, tally: Tally, rules: Rules, chosen: Selection) -> bool:
    """Whether the members are connected, or form an induced path, where the rules ask it."""
    count = chosen.now.count
    if rules.shape == _ANY or count < 2:
        return True
    queue, head, tail, arcs, branches = tally.ball, 0, 1, 0, False
    queue[0], tally.rank[chosen.members[0]] = chosen.members[0], 0
    while head < tail:
        v, degree = queue[head], 0
        head += 1
        for arc in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[arc]
            degree += chosen.slot[u] != _NONE
            if chosen.slot[u] != _NONE and tally.rank[u] < 0:
                tally.rank[u], queue[tail] = 0, u
                tail += 1
        arcs, branches = arcs + degree, branches or degree > 2
    for i in range(tail):
        tally.rank[queue[i]] = -1
    return bool(tail == count and (rules.shape != _PATH or (arcs < 2 * count and not branches)))
