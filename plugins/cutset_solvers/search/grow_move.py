"""The cheap move: grow a part node by node, pushing a wall of removed nodes ahead of it.

Between two good walls lie dear ones, which single steps would hardly ever cross. So a whole chain
of steps is priced first, and the move ends wherever the chain was cheapest. That shifts a wall,
swallows a piece, or splits a new piece off by a cut of several nodes.
"""

import numpy as np

from cutset_solvers._shared.kernels import inlined, inner, int64
from cutset_solvers._shared.random_numbers import below, uniform
from cutset_solvers.search.model import NodeGraph
from cutset_solvers.search.parts import (
    REMOVED,
    Parts,
    charge,
    growth,
    harm,
    has_room,
    keep_if_best,
    place,
    remove,
    unite,
)

_ANYWHERE = 0.5  # the share of new parts that start away from removed nodes
# At the least effort, a chain is given up at this rise in typical prices, or after these steps.
_BARRIER, _STEPS = 0.6, 10
_MOST_STEPS = 200
_MOST_LINKS = 16  # of a node that cannot be removed; its others count as typical
_NEW_EFFORT = 3.0  # a new part starts by paying for a whole wall
_MOST_SPLIT = 0.7  # of its piece, for a new part; to grow further would only rename the piece
_MERGE_PRICE = 2.5  # a neighbour's part is merged if that harms less than up to this many prices
_STEP_NOISE = 0.7  # in typical costs, on the choice of the next node
_END_NOISE = 0.4  # in temperatures, on the choice of where a chain ends


@inner
def grow_parts(model: NodeGraph, parts: Parts, work: float, new_share: float) -> None:
    """Try moves for about `work` steps; `new_share` of them split a new part off."""
    now = parts.now
    end = now.work + work
    while now.work < end and has_room(parts):
        now.work += 6
        draw, target, heaviest, effort = uniform(now), int64(now.parts), np.inf, 1.0
        parts.size[target] = 0.0
        if draw < new_share * _ANYWHERE or now.count == 0:
            v = below(now, len(parts.part))
        else:
            v = int64(parts.removed[below(now, now.count)])
            first, degree = model.start[v], model.start[v + 1] - model.start[v]
            beside = int64(model.neighbor[first + below(now, degree)]) if degree else v
            if draw < new_share:
                v = beside
            elif parts.part[beside] != REMOVED:
                target = int64(parts.part[beside])
        if parts.part[v] != REMOVED:
            effort, heaviest = _NEW_EFFORT, _MOST_SPLIT * parts.size[parts.part[v]]
        # Efforts have a heavy tail, so that chains of every length get some of the work.
        effort /= np.sqrt(uniform(now))
        steps = _plan(model, parts, v, target, effort, heaviest)
        if steps:
            _grow(model, parts, target, steps)


@inlined
def _plan(
    model: NodeGraph, parts: Parts, v: int, target: int, effort: float, heaviest: float
) -> int:
    """Price a chain that takes `v` into `target`, and then always the wall's easiest node.

    Returns how many steps to make, by the Metropolis rule. `parts.queue` lists the nodes taken and
    then the wall, all of which are `seen`. A part's mark is the tick if it merges with the target,
    and minus the tick if the wall cuts it. The wall may hold nodes that cannot be removed. Those
    are taken next, and no chain ends before.
    """
    now, size, mark, queue = parts.now, parts.size, parts.mark, parts.queue
    now.tick += 1
    tick = mark[target] = now.tick
    queue[0], count, steps, best_steps, total = v, 1, 0, 0, size[target]
    rise, spent, unremovable = _join_wall(model, parts, v)
    barrier, longest = _BARRIER * effort * now.price * model.unit, _STEPS * effort
    best = -now.temperature * np.log(uniform(now))
    merge_price = _MERGE_PRICE * now.price * uniform(now)
    while True:
        steps += 1
        rise += growth(now, total, model.weight[v]) - model.stranded[v]
        total += model.weight[v]
        if model.cost[v] < np.inf:
            spent -= model.cost[v]
        else:  # its links are paid for before those behind it are refunded
            unremovable, longest = unremovable - 1, longest + 2
            barrier = max(barrier, 2 * now.price * model.unit)
        rated, is_hopeless = count, False
        for arc in range(model.start[v], model.start[v + 1]):
            now.work += 1
            u = int64(model.neighbor[arc])
            part = int64(parts.part[u])
            if parts.seen[u] == tick or (part != REMOVED and mark[part] == tick):
                continue
            if part != REMOVED and mark[part] != -tick:
                merging = growth(now, total, size[part]) - harm(now, size[part])
                saved = model.cost[u] if model.cost[u] < np.inf else model.unit
                if merging < merge_price * saved:
                    mark[part], total, rise = tick, total + size[part], rise + merging
                    continue
            queue[count] = u
            count += 1
            more_harm, more_cost, stuck = _join_wall(model, parts, u)
            rise, spent, unremovable = rise + more_harm, spent + more_cost, unremovable + stuck
            if is_hopeless := more_cost > 0 and rise + now.price * spent > barrier:
                break
        if is_hopeless or total > heaviest:
            break
        value = rise + charge(now, spent)
        if not unremovable and value < best + 4 * now.temperature:
            value += _END_NOISE * now.temperature * np.log(uniform(now))
            if value < best:
                best, best_steps = value, steps
        is_spent = value > barrier or steps >= longest
        if steps in (count, _MOST_STEPS) or (is_spent and not unremovable):
            break
        for i in range(rated, count):
            parts.seen[queue[i]] = 0  # until it is rated, so that no node is discounted twice
        for i in range(rated, count):
            _rate(model, parts, int64(queue[i]), total, barrier / now.price)
        v = _next_step(parts, steps, count)
    for v in queue[:count]:
        if parts.part[v] != REMOVED:
            size[parts.part[v]] += model.weight[v]
    return best_steps


@inlined
def _passing_cost(model: NodeGraph, parts: Parts, v: int) -> float:
    """About what the wall gains in cost by passing `v`, which cannot be removed: a link's end."""
    first, degree = model.start[v], model.start[v + 1] - model.start[v]
    cost = model.unit * (1 + max(0, degree - _MOST_LINKS))  # the link that leads here counts below
    for u in model.neighbor[first : first + min(degree, _MOST_LINKS)]:
        in_wall = (parts.seen[u] == parts.now.tick) | (parts.part[u] == REMOVED)
        cost += model.cost[u] * (1 - 2 * in_wall)
    parts.now.work += min(degree, _MOST_LINKS)
    return float(cost)


@inlined
def _join_wall(model: NodeGraph, parts: Parts, v: int) -> tuple[float, float, int]:
    """Take `v` from its part's size. Returns the rise, the cost, and 1 if it cannot be removed."""
    parts.seen[v], part = parts.now.tick, parts.part[v]
    if part == REMOVED:
        return 0.0, 0.0, 0
    rise = growth(parts.now, parts.size[part], -model.weight[v]) + model.stranded[v]
    parts.mark[part] = -parts.now.tick
    parts.size[part] -= model.weight[v]
    return (rise, model.cost[v], 0) if model.cost[v] < np.inf else (rise, 0.0, 1)


@inlined
def _rate(model: NodeGraph, parts: Parts, v: int, total: float, enough: float) -> None:
    """Set `rise[v]` to the cost of taking this new node of the wall into a part of weight `total`.

    Counting stops soon after `enough`. Neighbours in the wall no longer have to pay for `v`.
    """
    now, ahead = parts.now, 0.0
    parts.seen[v] = now.tick
    paid = 0.0 if parts.part[v] == REMOVED or model.cost[v] == np.inf else model.cost[v]
    for arc in range(model.start[v], model.start[v + 1]):
        u = int64(model.neighbor[arc])
        part = parts.part[u]
        parts.rise[u] -= paid
        is_ahead = (parts.seen[u] != now.tick) & (part != REMOVED) & (parts.mark[part] != now.tick)
        if model.cost[u] < np.inf:
            ahead += model.cost[u] * is_ahead
        elif is_ahead:
            ahead += _passing_cost(model, parts, u)
        now.work += 1
        if ahead > enough + 2 * model.unit and not paid:
            break
    ahead += (growth(now, total, model.weight[v]) - model.stranded[v]) / now.price
    parts.rise[v] = ahead - model.cost[v] + _STEP_NOISE * model.unit * uniform(now)


@inlined
def _next_step(parts: Parts, first: int, count: int) -> int:
    """Move the easiest node of the wall ``queue[first:count]`` to its front, and return it."""
    queue, at, least = parts.queue, first, np.inf
    for i in range(first, count):
        if parts.rise[queue[i]] < least:
            at, least = i, parts.rise[queue[i]]
    parts.now.work += 6 + (count - first) // 2
    queue[first], queue[at] = queue[at], queue[first]
    return int64(queue[first])


@inner
def _grow(model: NodeGraph, parts: Parts, target: int, steps: int) -> None:
    """Make the first `steps` of the chain that was planned last."""
    now, chain = parts.now, parts.joining[:steps]
    now.work += 10 * steps
    now.parts = max(now.parts, target + 1)
    for i in range(steps):
        chain[i] = parts.queue[i]  # which merging overwrites
        place(model, parts, int64(chain[i]), target)
    for v in chain:
        for arc in range(model.start[v], model.start[v + 1]):
            u = int64(model.neighbor[arc])
            if parts.part[u] != REMOVED and parts.mark[parts.part[u]] != now.tick:
                remove(model, parts, u)
    for v in chain:
        unite(model, parts, int64(v))
    keep_if_best(model, parts)
