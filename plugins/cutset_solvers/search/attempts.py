"""One round of the search on parts: start somewhere, anneal, and keep the best of each region."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from cutset.kernels import Flags, Floats, StopFlag
from cutset_solvers.search.anneal import Cooling, anneal, sweep_work
from cutset_solvers.search.decycle import broken_forest
from cutset_solvers.search.fusion import Cut, appraise, fuse
from cutset_solvers.search.greedy import put_back
from cutset_solvers.search.model import NodeGraph, blend, restrict
from cutset_solvers.search.parts import Parts, new_parts
from cutset_solvers.search.peel import peel
from cutset_solvers.search.rounds import Pace
from cutset_solvers.search.starts import busiest, cell_walls, disputed, window

Start = Literal["greedy", "cells", "shards", "peel", "forest", "cross", "reheat", "window"]

# A peeled set is nearly final, so it is only annealed cool.
_SETTLE = Cooling(hot=0.12, cold=0.03, surplus=0.0, recut_share=0.05, new_share=0.3, slack=0.2)
_SHARDS = 2.5  # budgets; parts merge as they cool, but a dense one hardly ever splits again
_REACH = 60  # exact moves are tried freely on pieces of up to about this many nodes

# Shares of a round's length. A cross starts from good sets, so it needs less than a whole one.
_SETTLE_SHARE = 0.4
_CROSS_SHARE, _WINDOWS_SHARE = 0.3, 0.5
_FROM_BOTH = 0.3  # the share of crosses that start from all that either parent removes
_PEEL_DEGREE, _LEAST_PEEL = 5, 0.25  # a peel's share is that degree over the mean, up to 1
_DOUBT = -0.2, 0.2  # the range of the share of common nodes that a cross reopens; none below 0
_WINDOW_REMOVALS = 6, 30  # the range of removed nodes in a window
_MOST_WINDOWS = 50
_PRICE_UNTIL = 0.8  # the progress up to which the price is handed on; the quench distorts it
_FUSE_FROM = 0.7  # the progress from which each stage's set is good enough to fuse
_LARGEST_SHIFT, _LEAST_EMPHASIS = 0.3, 0.01  # so that no limit takes over, or is forgotten


class Recipe(NamedTuple):
    """Where a round starts, and how it cools. Only a peel uses `edge_penalty`.

    greedy  from every node removed, putting the least harmful back
    cells   from the borders of random cells
    shards  from the borders of far more cells than the budget can keep apart
    peel    from the most weight that can be cut off a giant piece
    forest  from a set that leaves only small trees, putting the least harmful back
    cross   from two parents, annealing first where they differ
    reheat  from the parent as it is
    window  from the parent, a few pieces at a time
    """

    start: Start
    cooling: Cooling
    edge_penalty: float = 0.0


class Attempt(NamedTuple):
    """A set, with the price of removal and the emphasis on each limit that held it to budget."""

    cut: Cut
    price: float
    emphasis: Floats


def first_attempts(model: NodeGraph, rng: np.random.Generator, stop: StopFlag) -> Iterator[Attempt]:
    """Sets that need no annealing, the quickest first. The last one has a meaningful price."""
    emphasis = np.ones(len(model.limits))
    yield Attempt(appraise(model, busiest(model)), 1 / model.unit, emphasis)
    for removed in (cell_walls(model, model.budget, rng), model.element >= 0):
        parts = new_parts(model, removed, rng, stop)
        price = max(put_back(model, parts, 1.0), 1 / model.unit)
        yield Attempt(appraise(model, parts.removed_now()), price, emphasis)


def refitted(model: NodeGraph, removed: Flags, rng: np.random.Generator, stop: StopFlag) -> Cut:
    """A set less what the limits cannot afford."""
    parts = new_parts(model, removed, rng, stop)
    put_back(model, parts, 1.0)
    return appraise(model, parts.removed_now())


def attempt(
    model: NodeGraph,
    recipe: Recipe,
    parents: tuple[Attempt, Attempt],
    rng: np.random.Generator,
    pace: Pace,
) -> Attempt:
    """Follow a recipe. Only a cross has two parents, and a fresh start takes just the prices."""
    (start, cooling, edge_penalty), (parent, mate) = recipe, parents
    if len(model.limits) > 1:
        model = blend(model, parent.emphasis)
    removed = parent.cut.removed
    if start == "window":
        return _redo_windows(model, cooling, parent, rng, pace)
    if start == "cross":
        return _cross(model, cooling, parent, mate, rng, pace.share(_CROSS_SHARE))
    if start == "greedy":
        removed = model.element >= 0
    elif start == "cells":
        removed = cell_walls(model, model.budget * (1 + cooling.surplus), rng)
    elif start == "shards":
        removed = cell_walls(model, model.budget * _SHARDS, rng, by_hubs=True)
    elif start == "forest":
        removed = broken_forest(model, rng, pace)
    elif start == "peel":
        # Rounds are longer on a dense graph, though a peel's sweep does not read the arcs.
        sparsity = _PEEL_DEGREE * len(model.cost) / (len(model.neighbor) + 1)
        pace = pace.share(min(1.0, max(_LEAST_PEEL, sparsity)))
        removed = peel(model, cooling, edge_penalty, rng, pace)
        cooling, pace = _SETTLE, pace.share(_SETTLE_SHARE)
    if pace.run.should_stop():
        return parent
    parts = new_parts(model, removed, rng, pace.run.stop)
    price = parent.price
    if start == "greedy":
        price = min(price, max(put_back(model, parts, 1 + cooling.surplus), price / 20))
    elif start == "forest":
        price = put_back(model, parts, 1.0) or price
    return _cool(model, parts, cooling, parent._replace(price=price), pace)


def _cross(
    model: NodeGraph,
    cooling: Cooling,
    parent: Attempt,
    mate: Attempt,
    rng: np.random.Generator,
    pace: Pace,
) -> Attempt:
    """Fix most of what both remove, and anneal the regions where they differ."""
    first, second = parent.cut.removed, mate.cut.removed
    settled = first & second & (rng.random(len(first)) >= rng.uniform(*_DOUBT))
    inside = disputed(model, settled, first | second)
    removed = first | second if rng.random() < _FROM_BOTH else first
    removed = _redo(model, inside, removed, cooling, parent, rng, pace)
    return parent._replace(cut=appraise(model, removed))


def _redo_windows(
    model: NodeGraph, cooling: Cooling, parent: Attempt, rng: np.random.Generator, pace: Pace
) -> Attempt:
    """Anneal a few neighbouring pieces at a time."""
    cut = parent.cut
    size = int(rng.uniform(*_WINDOW_REMOVALS) * len(model.cost) / max(1, cut.removed.sum()))
    seconds_each = 1e-4 * size + 2e-7 * len(model.cost) + 0.005  # to anneal, to fuse, to set up
    turns = int(np.clip(pace.seconds / seconds_each, 1, _MOST_WINDOWS))
    for _ in range(turns):
        if pace.run.should_stop() or not cut.removed.any():
            break
        inside = window(model, cut.removed, size, rng)
        removed = _redo(
            model, inside, cut.removed, cooling, parent, rng, pace.share(_WINDOWS_SHARE / turns)
        )
        cut = fuse(model, cut, appraise(model, removed))
    return parent._replace(cut=cut)


def _redo(
    model: NodeGraph,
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


def _cool(model: NodeGraph, parts: Parts, cooling: Cooling, parent: Attempt, pace: Pace) -> Attempt:
    """Anneal `parts` from the parent's price, and return an allowed mix of the last sets met."""
    now, emphasis, work = parts.now, parent.emphasis, sweep_work(model, cooling.recut_share)
    now.price = now.slow_price = price = parent.price
    now.width = max(4 * model.unit, model.budget / 10)
    reach = _REACH * float(model.weight.mean())
    cut = appraise(model, parts.removed_now())._replace(score=np.inf)  # any later set replaces it
    for stage in pace.stages(1.2 * work):
        anneal(model, parts, cooling, stage, work, reach)
        if stage.begin < _PRICE_UNTIL:
            price = float(now.slow_price)
        if len(emphasis) > 1:
            emphasis = _shift_emphasis(model, parts, emphasis)
            model = blend(model, emphasis)
            now.cost = model.cost[parts.removed_now()].sum()
        if stage.end > _FUSE_FROM and not pace.run.should_stop():
            cut = fuse(model, cut, appraise(model, parts.removed_now()))
    if pace.run.should_stop():
        return Attempt(appraise(model, parts.removed_at_best()), price, emphasis)
    put_back(model, parts, 1.0)
    for removed in (parts.removed_now(), parts.removed_at_best()):
        cut = fuse(model, cut, appraise(model, removed))
    return Attempt(cut, price, emphasis)


def _shift_emphasis(model: NodeGraph, parts: Parts, emphasis: Floats) -> Floats:
    """Stress the limits that the set presses hardest."""
    strain = parts.used / np.maximum(model.limits, 1)
    excess = strain - np.average(strain, weights=emphasis)
    shifted = emphasis * np.exp(np.clip(excess, -_LARGEST_SHIFT, _LARGEST_SHIFT))
    result: Floats = np.maximum(shifted / shifted.mean(), _LEAST_EMPHASIS)
    return result
