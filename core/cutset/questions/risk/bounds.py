"""Certain bounds under ``supply``: sweeps of elimination that keep ever rarer states.

A sweep counts exactly the failures that it keeps. Those that it drops lose somewhere between
nothing and all the load of their part of the network, and that is the gap between the bounds.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cutset import clock
from cutset.questions.pulse import Pulse
from cutset.questions.risk.answer import Figures
from cutset.questions.risk.elimination import joins
from cutset.questions.risk.elimination.states import Findings
from cutset.questions.risk.elimination.steps import Steps, plan
from cutset.questions.risk.elimination.work import MOST_MEMORY, RAREST, RARITY_A_DECADE, Work
from cutset.questions.risk.model import SupplyModel

CLOSE_ENOUGH = 1e-6  # the width at which no further sweep is made, unless it costs next to nothing
_CHEAP = 20_000  # pairs of states
_FIRST_DECADES = 4, 7  # of rarity that the first sweep keeps: the more, the rarer failures are
_GROWTH = 6  # each sweep should take about this many times as long as the last
_MOST_DECADES = 2.5  # from one sweep to the next, as the work may grow faster than it has
_LEAST_RATE = 0.8  # work grows in jumps, one for each further failure kept, so a lull misleads


class Sweep(NamedTuple):
    """A finished sweep: its figures, down to which rarity it kept states, and what that took.

    `doubt` is the most that the dropped states can add to the expected loss.
    """

    figures: Figures
    rarest: int
    doubt: float
    pairs: int
    seconds: float
    memory_share: float


class Narrowing:
    """Makes sweeps for as long as they help. `best` is the last, and so the narrowest.

    `obstacle` says what, other than time, keeps the bounds apart.
    """

    def __init__(self, model: SupplyModel, pulse: Pulse) -> None:
        self.best: Sweep | None = None
        self.obstacle: str | None = None
        self._model, self._pulse = model, pulse
        self._settings = pulse.session.settings
        self._memory = 128 << 20  # to set aside for the next sweep, if the limit allows

    def run(self, seconds: float, useful: float) -> None:
        """Go on to the time limit, but only for these seconds while the width is above `useful`."""
        trial_end, model = clock.now() + seconds, self._model
        if (steps := plan(len(model.elements.load), model.tails, model.heads)) is None:
            self.obstacle = "the network is too densely meshed for certain bounds"
            return
        sweeps = self._sweeps(steps)
        # Where tables are this narrow, sampling could not answer sooner than one sweep.
        with self._pulse.stoppable(math.inf if steps.width <= 3 else seconds):
            next(sweeps, None)
        with self._pulse.stoppable(trial_end - clock.now()):
            while self.best and self.best.figures.width > useful and next(sweeps, None):
                pass
        with self._pulse.stoppable():
            while self.best and self.best.figures.width <= useful and next(sweeps, None):
                pass

    def _sweeps(self, steps: Steps) -> Iterator[Sweep]:
        chance = self._model.elements.chance
        usual = chance.sum() / np.count_nonzero(chance) if chance.any() else 1
        rarest = round(float(np.clip(-2.3 * math.log10(usual), *_FIRST_DECADES)) * RARITY_A_DECADE)
        while not (last := self.sweep(steps, rarest)):
            if (rarest := rarest * 2 // 3) < RARITY_A_DECADE:
                return
        yield last
        ceiling, rate, rounds = RAREST + 1, _LEAST_RATE, 1
        while not self._is_done(last) and rounds != self._settings.iterations:
            self._pulse()
            rarest = min(self._next_rarest(last, rate), (last.rarest + ceiling) // 2)
            if rarest <= last.rarest:
                return
            if made := self.sweep(steps, rarest):
                rate = math.log((made.pairs + 1) / (last.pairs + 1))
                rate = max(rate * RARITY_A_DECADE / (rarest - last.rarest), _LEAST_RATE)
                last, rounds = made, rounds + 1
                yield last
            else:
                ceiling = rarest

    def _is_done(self, last: Sweep) -> bool:
        return last.doubt <= CLOSE_ENOUGH * last.figures.loss * (last.pairs > _CHEAP)

    def _next_rarest(self, last: Sweep, rate: float) -> int:
        """`rate` is the logarithm of how the work grows with each decade of rarity."""
        growth: float = _GROWTH
        if self._settings.iterations is None:
            affordable = 0.75 * self._pulse.remaining() / max(last.seconds, 1e-6)
            # Either the last sweep that fits, or one that leaves room for a much larger last one.
            growth = affordable if affordable < 2 * _GROWTH else min(affordable / _GROWTH, _GROWTH)
        if growth > (room := 0.9 / last.memory_share):
            growth = room
            self.obstacle = "the states outgrew --memory-limit"
        if growth < 1.3:
            return last.rarest
        decades = math.log(growth) / rate
        if last.pairs > _CHEAP:
            needed = 1.5 * math.log10(last.figures.width / CLOSE_ENOUGH) + 0.5
            decades = min(decades, needed, _MOST_DECADES)
        return last.rarest + max(round(decades * RARITY_A_DECADE), 1)

    def sweep(self, steps: Steps, rarest: int, if_small: int = RAREST) -> Sweep | None:
        """One sweep, or None if its states do not fit into memory."""
        model, start = self._model, clock.now()
        n, count = len(model.elements.load), len(model.elements.chance)
        limit = min(self._settings.memory_limit, MOST_MEMORY)
        memory = min(max(self._memory, 1_000 * len(steps.left)), limit)
        work = Work.within(memory, len(steps.left))
        found = Findings(np.zeros(n), np.zeros((count, 2)), np.zeros((count, 2)), np.zeros(n))
        limits = rarest, if_small
        while (outcome := joins.sweep(steps, model.elements, work, limits, found)) == joins.PAUSED:
            self._pulse()
        if outcome == joins.FULL and memory < limit:
            del work
            self._memory = 8 * memory
            return self.sweep(steps, rarest, if_small)
        if outcome == joins.FULL:
            self.obstacle = "the states outgrew --memory-limit"
            return None
        pairs, additions, cells = work.tally[:3].tolist()
        memory_share = (cells + 1) / len(work.cells.number) * memory / limit
        self._memory = max(self._memory, round(50 * memory_share * limit))
        del work
        figures, doubt = model.figures(found, additions), model.doubt(found)
        self.best = Sweep(figures, rarest, doubt, pairs, clock.now() - start, memory_share)
        return self.best
