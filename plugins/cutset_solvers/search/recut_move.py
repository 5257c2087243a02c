"""The exact move: put a node back, and draw another to remove among all that it joins.

One depth-first search finds what removing each node of a piece would leave (Hopcroft and Tarjan).
Most removed nodes would be drawn again, so those are examined less often, and then leave that much
more readily.
"""

import numpy as np

from cutset_solvers._shared.kernels import inlined, inner, int64
from cutset_solvers._shared.random_numbers import below, uniform
from cutset_solvers.search.model import NodeGraph
from cutset_solvers.search.parts import (
    REMOVED,
    Parts,
    charge,
    flood,
    growth,
    harm,
    has_room,
    keep_if_best,
    new_part,
    place,
    remove,
    unite,
)

_NONE = -1
_ANYWHERE = 0.06  # the share of moves that start at any node, and so can add a removal
_NEGLIGIBLE = 10  # temperatures above the best choice, from which a node is not worth a draw
# A node's try rate follows its chance of leaving, but is never so low that it is forgotten.
_LEAST_RATE, _RATE_MEMORY, _RATE_GAIN = 0.06, 0.4, 2


@inner
def recut_pieces(model: NodeGraph, parts: Parts, work: float, reach: float) -> None:
    """Try moves for about `work` steps. Pieces heavier than `reach` are tried less often."""
    now = parts.now
    end = now.work + work
    while now.work < end and has_room(parts):
        now.work += 2
        anywhere = now.count == 0 or uniform(now) < _ANYWHERE
        v = below(now, len(parts.part)) if anywhere else parts.removed[below(now, now.count)]
        if parts.part[v] == REMOVED and uniform(now) > parts.try_rate[v]:
            continue
        if _weight_around(model, parts, v) * uniform(now) <= reach:
            _recut(model, parts, v)


@inlined
def _weight_around(model: NodeGraph, parts: Parts, v: int) -> float:
    """The total weight of the parts that `v` touches."""
    parts.now.tick += 1
    parts.now.work += model.start[v + 1] - model.start[v]
    total = 0.0
    for arc in range(model.start[v], model.start[v + 1]):
        part = parts.part[model.neighbor[arc]]
        if part != REMOVED and parts.mark[part] != parts.now.tick:
            parts.mark[part] = parts.now.tick
            total += parts.size[part]
    return total


@inner
def _recut(model: NodeGraph, parts: Parts, v: int) -> None:
    """Put `v` back if it is removed, then remove one node of its piece, or none."""
    returning = parts.part[v] == REMOVED
    if returning:
        place(model, parts, v, new_part(parts))
    chosen = _draw(model, parts, _explore(model, parts, v), v if returning else _NONE)
    if chosen == _NONE:
        unite(model, parts, v)
    elif returning and chosen == v:
        remove(model, parts, v)
        parts.now.parts -= 1
    else:
        if returning:
            unite(model, parts, v)
        remove(model, parts, chosen)
        parts.try_rate[chosen] = 1.0
        first = parts.now.parts
        for arc in range(model.start[chosen], model.start[chosen + 1]):
            u = int64(model.neighbor[arc])
            if REMOVED < parts.part[u] < first:
                flood(model, parts, u, new_part(parts))
    keep_if_best(model, parts)


@inner
def _explore(model: NodeGraph, parts: Parts, root: int) -> int:
    """Queue the piece around `root`, set each node's `rise` in harm were it removed, and count
    them.

    `seen` and `low` are the usual depth-first numbers, and `cursor` is a node's next arc. `subtree`
    is the weight below a node, and `parted` what its removal takes from the root's side, itself
    included.
    """
    now, seen, low, parent = parts.now, parts.seen, parts.low, parts.leaving
    base, count, v, entering = now.tick + 1, 0, root, True
    while True:
        if entering:
            seen[v] = low[v] = base + count
            parts.queue[count], parts.cursor[v] = v, model.start[v]
            parts.subtree[v] = parts.parted[v] = model.weight[v]
            parts.rise[v] = model.stranded[v]
            count += 1
            now.work += 6 + model.start[v + 1] - model.start[v]
        entering, lowest = False, low[v]
        for arc in range(parts.cursor[v], model.start[v + 1]):
            u = model.neighbor[arc]
            if seen[u] >= base:
                lowest = min(lowest, seen[u])
            elif parts.part[u] != REMOVED:
                parts.cursor[v], low[v], parent[u] = arc + 1, lowest, v
                v, entering = u, True
                break
        if entering:
            continue
        if v == root:
            break
        above = parent[v]
        parts.subtree[above] += parts.subtree[v]
        low[above] = min(low[above], lowest)
        if lowest >= seen[above]:
            parts.parted[above] += parts.subtree[v]
            parts.rise[above] += harm(now, parts.subtree[v])
        v = above
    now.tick += count
    for i in range(count):
        v = parts.queue[i]
        parts.rise[v] += growth(now, parts.subtree[root], -parts.parted[v])
    return count


@inlined
def _draw(model: NodeGraph, parts: Parts, count: int, former: int) -> int:
    """One of the queued nodes or none, each as likely as its Boltzmann weight."""
    now, least = parts.now, 0.0
    for i in range(count):
        v = parts.queue[i]
        parts.rise[v] += charge(now, model.cost[v])
        least = min(least, parts.rise[v])
    total, chosen = np.exp(least / now.temperature), _NONE
    for i in range(count):
        v = parts.queue[i]
        if v != former and parts.rise[v] - least < _NEGLIGIBLE * now.temperature:
            odds = np.exp((least - parts.rise[v]) / now.temperature)
            total += odds
            if uniform(now) * total < odds:
                chosen = v
    if former == _NONE:
        return chosen
    leaving = total / (total + np.exp((least - parts.rise[former]) / now.temperature))
    try_rate = parts.try_rate[former]
    parts.try_rate[former] = max(
        _LEAST_RATE, min(1.0, _RATE_MEMORY * try_rate + _RATE_GAIN * leaving)
    )
    return chosen if uniform(now) * try_rate < leaving else former
