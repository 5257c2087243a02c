"""Recombining two sets: what both remove cuts the graph into regions, and each takes a side."""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Flags, Floats, Integers
from cutset_solvers._shared.kernels import entry
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS, SUPPLY
from cutset_solvers.search.model import NodeGraph
from cutset_solvers.search.traversal import label_regions

# These bound the knapsack's table, and so the time of a fusion. Finer costs are rounded up.
_MOST_REGIONS, _MOST_STEPS = 1000, 4000


class Cut(NamedTuple):
    """A set of removed nodes. The harm of each piece is booked on one of its nodes.

    `giant` marks the piece that has most of the weight, if there is one.
    """

    removed: Flags
    harm: Floats
    score: float
    giant: Flags


def appraise(model: NodeGraph, removed: Flags) -> Cut:
    """Recount a set. Lower scores are better, and a set over a limit has an infinite one."""
    piece, count = label_regions(model, removed)
    piece += 1
    size = np.bincount(piece, model.weight, count + 1)[1:]
    member = np.zeros(count + 1, np.int64)
    member[piece] = np.arange(len(piece))
    harm = model.stranded * removed
    if model.objective == COMPONENTS:
        harm[member[1:]] = -np.minimum(size, 1)
    elif model.objective == LARGEST:
        harm[member[1:]] = size**12  # so steep a sum is ruled by its largest terms
    else:
        harm[member[1:]] = np.maximum(size - model.floor, 0) ** 2 / 2
    score = harm.sum()
    if model.objective == LARGEST:
        largest = size.max(initial=0)
        score = largest + (size**2).sum() / (2 * largest * size.sum() + 1)
    allowed = (model.usage[removed].sum(axis=0) <= model.limits).all()
    giant = np.append(False, 2 * size > model.weight.sum())[piece]
    return Cut(removed, harm, float(score) if allowed else np.inf, giant)


def fuse(model: NodeGraph, first: Cut, second: Cut) -> Cut:
    """The best mix of two sets that the budget allows, which is no worse than either."""
    base, donor = (second, first) if second.score <= first.score else (first, second)
    between, rise = base.removed & donor.removed, donor.harm - base.harm
    if model.objective in (PAIRS, SUPPLY) and (base.giant & donor.giant).any():
        # A giant would join all regions. But its harm is nearly linear in what each adds to it.
        between = between | (base.giant & donor.giant)
        slope = model.weight * (model.weight[base.giant].sum() - model.floor)
        rise = np.where(donor.giant, slope, donor.harm) - np.where(base.giant, slope, base.harm)
    region, count = label_regions(model, between)
    region += 1
    differing = np.flatnonzero(base.removed != donor.removed)
    spent = np.where(donor.removed[differing], 1, -1) * model.cost[differing]
    costs = np.bincount(region[differing], spent, count + 1).astype(float)
    rises = np.bincount(region, rise, count + 1).astype(float)
    taken = _knapsack(costs, rises, model.budget - model.cost[base.removed].sum())
    if not taken.any():
        return base
    mixed = appraise(model, np.where(taken[region], donor.removed, base.removed))
    return mixed if mixed.score <= base.score else base


def _knapsack(costs: Floats, rises: Floats, room: float) -> Flags:
    """The items with the lowest total rise whose costs, of either sign, fit into `room`."""
    taken = (costs <= 0) & (rises <= 0) & ((costs < 0) | (rises < 0))
    room -= costs[taken].sum()
    trades = np.flatnonzero(costs * rises < 0)[:_MOST_REGIONS]
    if not (costs[trades] > 0).any() and room >= 0:
        return taken
    span = np.abs(costs[trades]).sum()
    whole = span <= _MOST_STEPS and (costs[trades] % 1 == 0).all()
    grain = 1.0 if whole else span / _MOST_STEPS
    steps = np.ceil(costs[trades] / grain).astype(np.int64)  # rounding up keeps the budget
    origin = -steps[steps < 0].sum()
    least = np.full(np.abs(steps).sum() + 1, np.inf)
    least[origin] = 0.0
    took = np.zeros((len(steps), len(least)), bool)
    _fill_table(steps, rises[trades], least, took)
    at = int(np.argmin(least[: max(1, int(min(origin + room // grain + 1, len(least))))]))
    for item in reversed(range(len(steps))):
        if took[item, at]:
            taken[trades[item]] = True
            at -= steps[item]
    return taken


@entry
def _fill_table(steps: Integers, rises: Floats, least: Floats, took: Flags) -> None:
    """The 0/1 knapsack, for costs in `steps` of either sign.

    ``least[at]`` becomes the lowest total rise at the cost `at`, counted from the entry that was 0,
    and ``took[item, at]`` says whether the item lowered it.
    """
    for item in range(len(steps)):
        step = steps[item]
        for i in range(len(least) - abs(step)):
            at = len(least) - 1 - i if step > 0 else i
            if least[at - step] + rises[item] < least[at]:
                least[at], took[item, at] = least[at - step] + rises[item], True
