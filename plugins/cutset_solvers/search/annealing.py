"""Cooling a set of parts, while a price on removal is steered to hold the budget."""

from typing import NamedTuple

import numpy as np

from cutset.kernels import stopped
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.objectives import LARGEST
from cutset_solvers.search.model import Model
from cutset_solvers.search.parts import Parts, relabel
from cutset_solvers.search.pulling import pull_nodes
from cutset_solvers.search.recutting import recut_pieces, split_pieces
from cutset_solvers.search.rounds import Stage

_SLICES = 6  # the price is steered this many times in a sweep
_QUENCH = 0.9  # from here on, the temperature falls steeply


class Cooling(NamedTuple):
    """An annealing schedule.

    Attributes
    ----------
    hot, cold
        Temperatures, as fractions of the price of one typical node.
    surplus
        How far above the budget the cost starts out, as a fraction of it.
    recut_share
        The share of the work that goes to exact moves.
    kept_share
        The share of the cheap moves that pull a node which is not removed.
    slack
        For the largest piece: pieces this fraction lighter than the best so far do no harm.
    """

    hot: float
    cold: float
    surplus: float
    recut_share: float
    kept_share: float
    slack: float


def sweep_work(model: Model, recut_share: float = 0.0) -> float:
    """The work between two relabellings. Exact moves leave less for those to put right."""
    return (5 + 12 * recut_share**2) * (len(model.cost) + len(model.neighbor)) + 600


@entry
def anneal(
    model: Model, parts: Parts, cooling: Cooling, stage: Stage, work: float, reach: float
) -> None:
    now = parts.now
    step = (stage.end - stage.begin) / (stage.sweeps * _SLICES)
    for turn in range(stage.sweeps * _SLICES):
        if stopped(parts.stop):
            return
        progress = stage.begin + step * turn
        now.target = model.budget * (1 + cooling.surplus * max(0.0, 1 - progress / 0.5))
        now.temperature = _temperature(cooling, progress) * now.anchor * model.unit
        pull_nodes(model, parts, work * (1 - cooling.recut_share) / _SLICES, cooling.kept_share)
        recut_pieces(model, parts, work * cooling.recut_share / _SLICES, reach)
        _steer(model, parts, step)
        if turn % _SLICES == _SLICES - 1:
            if model.objective == LARGEST and now.best < np.inf:
                now.floor = (np.floor(now.best) - 1) * (1 - cooling.slack)
            relabel(model, parts)
            split_pieces(model, parts)


@inlined
def _temperature(cooling: Cooling, progress: float) -> float:
    if progress < _QUENCH:
        return float(cooling.hot * (cooling.cold / cooling.hot) ** (progress / _QUENCH))
    return float(cooling.cold * 0.02 ** ((progress - _QUENCH) / (1 - _QUENCH)))


@inlined
def _steer(model: Model, parts: Parts, step: float) -> None:
    """Move the price toward the target, and let the temperature's anchor trail it.

    Heat removes nodes, which raises the price; an anchor that rose freely would melt everything.
    """
    now = parts.now
    now.price *= np.exp(max(-0.08, min(0.08, 0.15 * (now.cost - now.target) / now.width)))
    now.price = max(min(now.price, 50 * now.anchor), 1e-3 / model.unit)
    lag = np.log(now.price / now.anchor)
    now.anchor *= np.exp(min(lag, 0.3) * min(0.5, 25 * step))
