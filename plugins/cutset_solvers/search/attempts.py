"""One round of the search on pieces: start somewhere, anneal, and keep the best of each region."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from cutset.kernels import Flags, Floats, StopFlag
from cutset_solvers.search.annealing import Cooling, anneal, sweep_work
from cutset_solvers.search.fusion import Cut, appraise, fuse
from cutset_solvers.search.greedy import put_back
from cutset_solvers.search.model import Model, blend, restrict
from cutset_solvers.search.parts import Parts, new_parts
from cutset_solvers.search.peeling import peel
from cutset_solvers.search.rounds import Pace
from cutset_solvers.search.starts import busiest, cell_walls, disputed, window

Start = Literal["greedy", "cells", "peel", "cross", "reheat", "window"]

_SETTLE = Cooling(hot=0.13, cold=0.07, surplus=0.0, recut_share=0.1, kept_share=0.4, slack=0.2)
_REACH = 60  # exact moves are tried freely on pieces of up to about this many nodes


class Recipe(NamedTuple):
    start: Start
    cooling: Cooling
    fine: float = 0.0


class Attempt(NamedTuple):
    """A set, with the price of removal and the emphasis on each limit that held it to budget."""

    cut: Cut
    price: float
    emphasis: Floats


def first_attempts(model: Model, rng: np.random.Generator, stop: StopFlag) -> Iterator[Attempt]:
    """Sets that need no annealing, the quickest first. The last one has a meaningful price."""
    emphasis = np.ones(len(model.limits))
    yield Attempt(appraise(model, busiest(model)), 1 / model.unit, emphasis)
    for removed in (cell_walls(model, model.budget, rng), model.element >= 0):
        parts = new_parts(model, removed, rng, stop)
        price = max(put_back(model, parts, 1.0), 1 / model.unit)
        yield Attempt(appraise(model, parts.removed_now()), price, emphasis)


def attempt(
    model: Model,
    recipe: Recipe,
    parents: tuple[Attempt, Attempt],
    rng: np.random.Generator,
    pace: Pace,
) -> Attempt:
    """Follow a recipe. Only a cross has two parents, and a fresh start takes just the prices."""
    (start, cooling, fine), (parent, mate) = recipe, parents
    if len(model.limits) > 1:
        model = blend(model, parent.emphasis)
    removed = parent.cut.removed
    if start == "window":
        return _redo_windows(model, cooling, parent, rng, pace)
    if start == "greedy":
        removed = model.element >= 0
    elif start == "cells":
        removed = cell_walls(model, model.budget * (1 + cooling.surplus), rng)
    elif start == "peel":
        removed = peel(model, cooling, fine, rng, pace.share(1.2))
        cooling, pace = _SETTLE, pace.share(0.3)
    elif start == "cross":
        doubt = max(0.0, rng.uniform(-0.2, 0.3))
        settled = removed & mate.cut.removed & (rng.random(len(removed)) >= doubt)
        removed = removed | mate.cut.removed
        inside = disputed(model, settled, removed)
        removed = _redo(model, inside, removed, cooling, parent, rng, pace.share(0.25))
        cooling = cooling._replace(hot=0.45 * cooling.hot, cold=0.75 * cooling.cold, surplus=0.0)
        pace = pace.share(0.12)
    if pace.run.should_stop():
        return parent
    parts = new_parts(model, removed, rng, pace.run.stop)
    price = parent.price
    if start == "greedy":
        price = min(price, max(put_back(model, parts, 1 + cooling.surplus), price / 20))
    return _cool(model, parts, cooling, parent._replace(price=price), pace)


def _redo_windows(
    model: Model, cooling: Cooling, parent: Attempt, rng: np.random.Generator, pace: Pace
) -> Attempt:
    """Anneal a few neighbouring pieces at a time."""
    cut = parent.cut
    size = int(rng.uniform(6, 30) * len(model.cost) / max(1, cut.removed.sum()))
    turns = int(np.clip(pace.seconds / (1e-4 * size + 2e-7 * len(model.cost) + 0.005), 1, 50))
    for _ in range(turns):
        if pace.run.should_stop() or not cut.removed.any():
            break
        inside = window(model, cut.removed, size, rng)
        removed = _redo(model, inside, cut.removed, cooling, parent, rng, pace.share(0.5 / turns))
        cut = fuse(model, cut, appraise(model, removed))
    return parent._replace(cut=cut)


def _redo(
    model: Model,
    inside: Flags,
    removed: Flags,
    cooling: Cooling,
    parent: Attempt,
    rng: np.random.Generator,
    pace: Pace,
) -> Flags:
    """Anneal only the nodes `inside`, within the budget that the other removed nodes leave."""
    result = removed & ~inside
    if inside.any():
        local = restrict(model, np.flatnonzero(inside))._replace(
            limits=model.limits - model.usage[result].sum(axis=0),
            budget=float(model.budget - model.cost[result].sum()),
        )
        parts = new_parts(local, removed[inside], rng, pace.run.stop)
        parts.now.best = np.inf  # an equally good set that differs is worth more than the old one
        result[inside] = _cool(local, parts, cooling, parent, pace).cut.removed
    return result


def _cool(model: Model, parts: Parts, cooling: Cooling, parent: Attempt, pace: Pace) -> Attempt:
    now, emphasis, work = parts.now, parent.emphasis, sweep_work(model, cooling.recut_share)
    now.price = now.anchor = price = parent.price
    now.width = max(4 * model.unit, model.budget / 10)
    reach = _REACH * float(model.weight.mean())
    snapshots: list[Cut] = []
    for stage in pace.stages(1.5 * work):
        anneal(model, parts, cooling, stage, work, reach)
        if stage.begin < 0.8:
            price = float(now.anchor)
        if len(emphasis) > 1:
            emphasis = _shift_emphasis(model, parts, emphasis)
            model = blend(model, emphasis)
            now.cost = model.cost[parts.removed_now()].sum()
        if stage.end > 0.7 and not pace.run.should_stop():
            snapshots = [_fuse_all(model, snapshots, parts.removed_now())]
    if pace.run.should_stop():
        return Attempt(appraise(model, parts.removed_at_best()), price, emphasis)
    put_back(model, parts, 1.0)
    best = _fuse_all(model, snapshots, parts.removed_now())
    return Attempt(_fuse_all(model, [best], parts.removed_at_best()), price, emphasis)


def _fuse_all(model: Model, cuts: list[Cut], removed: Flags) -> Cut:
    result = appraise(model, removed)
    for cut in cuts:
        result = fuse(model, cut, result)
    return result


def _shift_emphasis(model: Model, parts: Parts, emphasis: Floats) -> Floats:
    """Stress the limits that the set presses hardest."""
    strain = parts.used / np.maximum(model.limits, 1)
    shifted = emphasis * np.exp(np.clip(strain - np.average(strain, weights=emphasis), -0.3, 0.3))
    result: Floats = np.maximum(shifted / shifted.mean(), 0.01)
    return result
