"""Cooling a set of parts, while a price on removal is steered to hold the budget."""

from typing import NamedTuple

import numpy as np

from cutset.kernels import stopped
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.objectives import LARGEST
from cutset_solvers.search.grow_move import grow_parts
from cutset_solvers.search.model import NodeGraph
from cutset_solvers.search.parts import Parts, relabel
from cutset_solvers.search.recut_move import recut_pieces
from cutset_solvers.search.rounds import Stage

_SLICES = 6  # the price is steered this many times in a sweep
_QUENCH = 0.9  # from this progress on, the temperature falls steeply, to end in a local optimum
_FROZEN = 0.02  # the last temperature, as a share of `cold`
_SURPLUS_ENDS = 0.5  # the progress by which the target is down to the budget

# The price follows the excess cost in small steps, since the set takes many moves to respond.
_PRICE_GAIN, _LARGEST_PRICE_STEP = 0.15, 0.08
_PRICE_LEAD = 50  # the most that the price may be, in slow prices
_LEAST_PRICE = 1e-3  # of a typical node; it changes by factors, so it could not rise from 0
# The slow price catches up in about 1/25 of a round. A lag counts upwards only as far as this.
_CATCH_UP, _LARGEST_LAG = 25, 0.3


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
    new_share
        The share of the cheap moves that split a new part off.
    slack
        For the largest piece: pieces this fraction lighter than the best so far do no harm.
    """

    hot: float
    cold: float
    surplus: float
    recut_share: float
    new_share: float
    slack: float


def sweep_work(model: NodeGraph, recut_share: float = 0.0) -> float:
    """The work between two relabellings. Exact moves leave less for those to put right."""
    return (5 + 12 * recut_share**2) * (len(model.cost) + len(model.neighbor)) + 600


@entry
def anneal(
    model: NodeGraph, parts: Parts, cooling: Cooling, stage: Stage, work: float, reach: float
) -> None:
    """Run the sweeps of one stage on `parts`, each of `work` steps and ending in a relabelling.

    Pieces heavier than `reach` get fewer exact moves.
    """
    now = parts.now
    step = (stage.end - stage.begin) / (stage.sweeps * _SLICES)
    for turn in range(stage.sweeps * _SLICES):
        if stopped(parts.stop):
            return
        progress = stage.begin + step * turn
        now.target = model.budget * (1 + cooling.surplus * max(0.0, 1 - progress / _SURPLUS_ENDS))
        now.temperature = _temperature(cooling, progress) * now.slow_price * model.unit
        grow_parts(model, parts, work * (1 - cooling.recut_share) / _SLICES, cooling.new_share)
        recut_pieces(model, parts, work * cooling.recut_share / _SLICES, reach)
        _steer(model, parts, step)
        if turn % _SLICES == _SLICES - 1:
            if model.objective == LARGEST and now.best < np.inf:
                now.floor = (np.floor(now.best) - 1) * (1 - cooling.slack)
            relabel(model, parts)


@inlined
def _temperature(cooling: Cooling, progress: float) -> float:
    """The temperature at this fraction of a round, in prices of a typical node."""
    if progress < _QUENCH:
        return float(cooling.hot * (cooling.cold / cooling.hot) ** (progress / _QUENCH))
    return float(cooling.cold * _FROZEN ** ((progress - _QUENCH) / (1 - _QUENCH)))


@inlined
def _steer(model: NodeGraph, parts: Parts, step: float) -> None:
    """Move the price so that the cost nears its target, and let the slow price trail it.

    The temperature is a multiple of the slow price. Heat removes nodes, which raises the price, so
    a temperature that followed the price itself would run away.
    """
    now = parts.now
    push = _PRICE_GAIN * (now.cost - now.target) / now.width
    now.price *= np.exp(max(-_LARGEST_PRICE_STEP, min(_LARGEST_PRICE_STEP, push)))
    now.price = max(min(now.price, _PRICE_LEAD * now.slow_price), _LEAST_PRICE / model.unit)
    lag = np.log(now.price / now.slow_price)
    now.slow_price *= np.exp(min(lag, _LARGEST_LAG) * min(0.5, _CATCH_UP * step))
