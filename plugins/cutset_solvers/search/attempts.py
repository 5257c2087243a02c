"""One round of the search on pieces: start somewhere, anneal, and keep the best of each region."""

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
from cutset_solvers.search.starts import cell_walls, window

Start = Literal["greedy", "cells", "peel", "reheat", "window"]

_POLISH = Cooling(hot=0.13, cold=0.07, surplus=0.0, recut_share=0.1, kept_share=0.4, slack=0.2)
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


def greedy_attempt(model: Model, rng: np.random.Generator, stop: StopFlag) -> Attempt:
    parts = new_parts(model, model.element >= 0, rng, stop)
    price = max(put_back(model, parts, 1.0), 1 / model.unit)
    return Attempt(appraise(model, parts.removed_now()), price, np.ones(len(model.limits)))


def attempt(
    model: Model, recipe: Recipe, parent: Attempt, rng: np.random.Generator, pace: Pace
) -> Attempt:
    """Follow a recipe. A fresh start takes only the prices from its parent."""
    if len(model.limits) > 1:
        model = blend(model, parent.emphasis)
    start, cooling, fine = recipe
    removed = parent.cut.removed
    if start == "window" and removed.any():
        return _redo_windows(model, cooling, parent, rng, pace)
    if start == "greedy":
        removed = model.element >= 0
    elif start == "cells":
        removed = cell_walls(model, model.budget * (1 + cooling.surplus), rng)
    elif start == "peel":
        removed = peel(model, cooling, fine, rng, pace.share(0.7))
        cooling, pace = _POLISH, pace.share(0.3)
    parts = new_parts(model, removed, rng, pace.run.stop)
    price = parent.price
    if start == "greedy":
        price = min(price, max(put_back(model, parts, 1 + cooling.surplus), price / 20))
    return _cool(model, parts, cooling, parent._replace(price=price), pace)


def _redo_windows(
    model: Model, cooling: Cooling, parent: Attempt, rng: np.random.Generator, pace: Pace
) -> Attempt:
    """Anneal a few neighbouring pieces at a time, within the budget that the rest leaves."""
    cut = parent.cut
    size = int(rng.uniform(6, 30) * len(model.cost) / cut.removed.sum())
    turns = int(np.clip(pace.seconds / (6e-5 * size + 0.005), 1, 50))
    for _ in range(turns):
        if pace.run.should_stop() or not cut.removed.any():
            break
        inside = window(model, cut.removed, size, rng)
        if not inside.any():
            continue
        outside = cut.removed & ~inside
        local = restrict(model, inside)._replace(
            limits=model.limits - model.usage[outside].sum(axis=0),
            budget=float(model.budget - model.cost[outside].sum()),
        )
        parts = new_parts(local, cut.removed[inside], rng, pace.run.stop)
        parts.now.best = np.inf  # an equally good set that differs is worth more than the old one
        outside[inside] = _cool(local, parts, cooling, parent, pace.share(1 / turns)).cut.removed
        cut = fuse(model, cut, appraise(model, outside))
    return parent._replace(cut=cut)


def _cool(model: Model, parts: Parts, cooling: Cooling, parent: Attempt, pace: Pace) -> Attempt:
    now, emphasis, work = parts.now, parent.emphasis, sweep_work(model)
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
