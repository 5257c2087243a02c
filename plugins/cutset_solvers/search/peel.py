"""Annealing for a graph that keeps one giant piece: cut off as much weight as the budget allows.

Only the set to cut off is chosen, and its neighbours are the removed nodes. What flipping each node
would change is kept up to date, so a rejected move takes a few nanoseconds.
"""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Flags, Floats, Indices, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inlined, inner, int64
from cutset_solvers._shared.objectives import SUPPLY
from cutset_solvers._shared.random_numbers import below
from cutset_solvers._shared.records import Scalars, scalars
from cutset_solvers.search.anneal import Cooling
from cutset_solvers.search.fusion import appraise, fuse
from cutset_solvers.search.model import NodeGraph, arc_tails
from cutset_solvers.search.rounds import Pace, Stage

_NOISE = 1 << 14  # spare random numbers; each sweep reads the same table from another offset
_SURPLUS_ENDS = 0.6  # the progress by which the target is down to the budget
_FUSE_FROM = 0.5  # the progress from which each stage's set is good enough to fuse
# The price is in mean weights for a typical cost. It is steered once a sweep, in small steps.
_FIRST_PRICE, _LEAST_PRICE, _HIGHEST_PRICE = 2.0, 0.5, 1000.0
_PRICE_GAIN, _LARGEST_PRICE_STEP = 0.05, 0.02


class _Peel(NamedTuple):
    """Which nodes are `cut_off`, and the removed nodes of the `best` allowed choice so far.

    `cover` counts the nodes cut off among a node and its neighbours, and `owner` is their xor,
    which names the node if there is just one. Flipping a node would add `flip_cost` to the cost of
    the removed nodes, and `flip_gain` to the weight that is cut off or removed.
    """

    now: Scalars
    stop: StopFlag
    cost: Floats
    weight: Floats
    cut_off: Flags
    cover: Indices
    owner: Indices
    flip_cost: Floats
    flip_gain: Floats
    best: Flags
    noise: Floats


def peel(
    model: NodeGraph, cooling: Cooling, edge_penalty: float, rng: np.random.Generator, pace: Pace
) -> Flags:
    """The nodes to remove. A penalty on each edge within what is cut off keeps that in bits."""
    plain, model = model, _with_handles(model)
    removable = plain.element >= 0
    n, tails = len(model.cost), arc_tails(model)
    cost, weight = np.minimum(model.cost / model.unit, n), model.weight.copy()
    origin = (weight >= model.floor) & (model.objective == SUPPLY)
    weight[origin] = 0.0
    weight /= weight[: len(removable)].mean() or 1.0
    flip_cost = np.bincount(tails, cost[model.neighbor], n).astype(float)
    flip_gain = np.bincount(tails, weight[model.neighbor], n) + weight
    flip_gain[origin] = -np.inf
    now = scalars(rng, "cost gain best price temperature target width budget edge_penalty", "")
    now.budget, now.edge_penalty, now.price = model.budget / model.unit, edge_penalty, _FIRST_PRICE
    now.width = max(4.0, now.budget / 8)
    cut_off, best = np.zeros((2, n), bool)
    cover, owner = np.zeros((2, n), np.int32)
    noise = rng.exponential(size=n + _NOISE)
    arrays = cost, weight, cut_off, cover, owner, flip_cost, flip_gain, best, noise
    state = _Peel(now, pace.run.stop, *arrays)
    # The penalty only roughly stands for the harm of what is cut off, so sets are recounted.
    cut = appraise(plain, np.zeros_like(removable))
    for stage in pace.stages(n + 50):
        _sweep(model, state, cooling, stage)
        if stage.end > _FUSE_FROM:
            for removed in (best, (cover > 0) & ~cut_off):
                cut = fuse(plain, cut, appraise(plain, removed[: len(removable)] & removable))
    return cut.removed


def _with_handles(model: NodeGraph) -> NodeGraph:
    """Hang a free, weightless leaf on each heavy node, by which it can be removed on its own."""
    heavy = np.flatnonzero(model.weight * model.unit > model.weight.mean() * model.cost)
    handles, nothing = len(model.cost) + np.arange(len(heavy)), np.zeros(len(heavy))
    neighbor = np.append(np.insert(model.neighbor, model.start[heavy], handles), heavy)
    degree = np.append(np.diff(model.start), np.ones_like(heavy))
    degree[heavy] += 1
    return model._replace(
        start=np.append(0, np.cumsum(degree)),
        neighbor=neighbor.astype(np.int32),
        weight=np.append(model.weight, nothing),
        cost=np.append(model.cost, nothing),
    )


@entry
def _sweep(model: NodeGraph, state: _Peel, cooling: Cooling, stage: Stage) -> None:
    """Run a stage: offer every node a flip by the Metropolis rule, then steer the price."""
    now = state.now
    for turn in range(stage.sweeps):
        if stopped(state.stop):
            return
        progress = stage.begin + (stage.end - stage.begin) * turn / stage.sweeps
        now.target = now.budget * (1 + cooling.surplus * max(0.0, 1 - progress / _SURPLUS_ENDS))
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** progress * now.price
        offset, price = below(now, _NOISE), _marginal_price(now)
        for v in range(len(state.best)):
            if (
                state.flip_cost[v] * price - state.flip_gain[v]
                < temperature * state.noise[offset + v]
            ):
                _flip(model, state, v)
                price = _marginal_price(now)
        push = _PRICE_GAIN * (now.cost - now.target) / now.width
        now.price *= np.exp(max(-_LARGEST_PRICE_STEP, min(_LARGEST_PRICE_STEP, push)))
        now.price = max(_LEAST_PRICE, min(now.price, _HIGHEST_PRICE))


@inlined
def _marginal_price(now: Scalars) -> float:
    """The price of spending a little more, which rises past the target."""
    return float(now.price * max(0.5, 1 + (now.cost - now.target) / now.width))


@inner
def _flip(model: NodeGraph, state: _Peel, v: int) -> None:
    """Cut `v` off or take it back, update the flips near it, and keep the set if it is the best."""
    now, cost, gain = state.now, state.flip_cost[v], state.flip_gain[v]
    sign = -1 if state.cut_off[v] else 1
    now.cost += cost
    now.gain += gain
    state.cut_off[v] = sign > 0
    _cover(model, state, v, v, sign)
    for arc in range(model.start[v], model.start[v + 1]):
        u = int64(model.neighbor[arc])
        _cover(model, state, u, v, sign)
        state.flip_gain[u] += now.edge_penalty * (sign if state.cut_off[u] else -sign)
    state.flip_cost[v], state.flip_gain[v] = -cost, -gain
    if now.gain > now.best + 1e-6 and now.cost <= now.budget + 1e-6:
        now.best = now.gain
        for u in range(len(state.best)):
            state.best[u] = state.cover[u] > 0 and not state.cut_off[u]


@inlined
def _cover(model: NodeGraph, state: _Peel, u: int, v: int, sign: int) -> None:
    """Count `v` in or out of those covering `u`, which matters only if at most one other does."""
    others, other = state.cover[u], state.owner[u]
    state.cover[u] += sign
    state.owner[u] ^= v
    if sign < 0:
        others, other = state.cover[u], state.owner[u]
    cost, weight = sign * state.cost[u], sign * state.weight[u]
    if others == 1:
        state.flip_cost[other] += cost
        state.flip_gain[other] += weight
    elif others == 0:
        state.flip_cost[u] -= cost
        state.flip_gain[u] -= weight
        for arc in range(model.start[u], model.start[u + 1]):
            state.flip_cost[model.neighbor[arc]] -= cost
            state.flip_gain[model.neighbor[arc]] -= weight
