"""Estimates from seeded samples, for any objective.

Failures are drawn as hits: each element is hit at the rate ``-log(1 - chance)``, and is down if it
is hit at all. So the number of hits follows Poisson's law, and each falls on an element in
proportion to its rate. That number is drawn from a law that favours what tells most, and each
sample is weighted to make up for it. No hit and one hit are counted exactly, and never drawn.

The *plain* estimate averages how far a sample's loss differs from the sum of its single failures.
Where one pass over the graph scores every further failure, the *scanned* estimate averages how
fast the loss grows with one more hit. It sees a harmful pair as soon as either half is drawn.
Elsewhere, under a flow, each sample's first hit favours the elements that carry most.

No sample shows what was never drawn, so the interval allows for the worst that could have been.
"""

import math
import threading
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, fields, replace
from itertools import count

import numpy as np

from cutset.arrays import Flags, Floats, Integers
from cutset.objectives import OBJECTIVES
from cutset.questions.pulse import Pulse
from cutset.questions.risk.answer import Figures
from cutset.questions.risk.chances import Chances
from cutset.questions.risk.losses import Failed, Losses, Singles

CLOSE_ENOUGH = 1e-3  # the width at which sampling ends
_FEWEST = 2_000  # samples, before their spread is trusted to end it
_FIRST_BATCH, _LARGEST_BATCH, _WORK_A_BATCH = 128, 8_192, 4_000_000
_FEW_HITS = slice(2, 7)  # these are drawn however rare, as it may take several to do any harm
_MOST_SPARED = 6
_HEAVY = 0.2  # the share of the baseline from which losses no longer add up, even roughly
_QUANTILE = 1.96
_UNSEEN = 3  # what n samples never met has, at 95%, a chance below this over n
_PLAIN, _SCANNED = range(2)


@dataclass
class _Sums:
    """Weighted sums over samples. Each estimate has `terms`, their `squares` and the `largest`."""

    samples: int
    terms: Floats
    squares: Floats
    largest: Floats
    unsupplied: Floats
    down: Floats
    saving: Floats

    def __add__(self, other: "_Sums") -> "_Sums":
        sums = _Sums(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))
        return replace(sums, largest=np.maximum(self.largest, other.largest))


class Sampler:
    """Draws batches on all cores, and adds them up in their order, so that reruns agree."""

    def __init__(self, chances: Chances, pulse: Pulse) -> None:
        self._pulse, self._settings = pulse, pulse.session.settings
        self._stop = threading.Event()
        self._losses = losses = Losses(chances, self._stop)
        self._singles = singles = Singles(losses, pulse)
        self._chance = np.minimum(chances.chance, 1 - 1e-12)
        self._rate = -np.log1p(-self._chance)
        self._mean_hits = float(self._rate.sum())
        adds_up = abs((self._chance * singles.loss).sum()) <= _HEAVY * losses.scale
        self._control = singles.loss * adds_up
        self._scans = losses.can_scan and self._chance.max() <= 0.5
        self._grows = self._scans and adds_up  # whether the scanned estimate of the loss is made
        carried = None if losses.can_scan else losses.carried()
        self._usual_flow = 0.0 if carried is None else float(np.average(carried, 0, self._rate))
        self._favour: Floats = np.ones(len(self._rate))  # how much more often each is hit first
        if carried is not None and self._usual_flow:
            self._favour = (1 + carried / self._usual_flow) / 2
        self._plan_hits()
        # For each element, the chance that the only hit is on it, where that is counted exactly.
        self._alone, self._exposing_alone = self._rate * self._law[0] * singles.is_counted[:, None]
        problem = chances.problem
        self._is_monotone = OBJECTIVES[problem.objective].monotone and problem.min_hops == 1

    def _plan_hits(self) -> None:
        """For each number of hits: how often it is drawn, and its weight in each estimate."""
        mean = self._mean_hits
        hits = np.arange(int(mean + 10 * math.sqrt(mean)) + 20)
        factorials = np.cumsum(np.log(np.maximum(hits, 1)))
        self._law = law = np.exp(hits * math.log(mean) - mean - factorials)
        plain, exposing = law * (hits > self._singles.is_counted[:, None])
        more = np.append(np.cumsum(law[:0:-1])[::-1], 0) * (hits > 0) * self._grows
        few = np.zeros(len(hits))
        few[_FEW_HITS] = 1
        parts = [
            (plain, 3),
            (exposing, 1),
            (more, 4),
            (law * (hits > 0) * self._scans, 1),
            (few, 1),
        ]
        drawn = np.sum([share * part / part.sum() for part, share in parts if part.any()], axis=0)
        self._drawn = drawn / drawn.sum()
        targets = np.array([plain, more / mean, exposing, law])
        self._weights = np.divide(targets, self._drawn, out=0 * targets, where=self._drawn > 0)
        self._worst_terms = self._worst(hits, targets)

    def _worst(self, hits: Integers, targets: Floats) -> list[float]:
        """For each estimate, the largest term that a state could give, with the usual weight.

        Favour can double a weight. But it divides that of a state by what the state carries, which
        bounds its loss. A scanned term is that of one further failure that loses everything.
        """
        scale = self._losses.scale
        plain = 2 * np.minimum(hits * self._usual_flow, scale) if self._usual_flow else scale
        return [
            float((targets[kind] * self._weights[kind] * most).sum() / (targets[kind].sum() or 1))
            for kind, most in ((_PLAIN, plain), (_SCANNED, self._rate.max() * scale))
        ]

    def run(self) -> Figures | None:
        """None if Ctrl-C comes before the first batch, which is drawn whatever the time."""
        sums, session = None, self._pulse.session
        with session.interruptible():
            sums = None if session.interrupted else self._batch(0)
        if sums is None:
            return None
        with ThreadPoolExecutor(self._settings.threads) as pool, self._pulse.stoppable():
            try:
                for batch in self._batches(pool):
                    sums += batch
                    loss, least, most = self._interval(sums)
                    if sums.samples >= _FEWEST and most - least <= CLOSE_ENOUGH * abs(loss):
                        break
            finally:
                self._stop.set()
        return Figures(
            *self._interval(sums), self._unsupplied(sums), self._saving(sums), sums.samples
        )

    def _batches(self, pool: ThreadPoolExecutor) -> Iterator[_Sums]:
        rounds = self._settings.iterations
        numbers = count(1) if rounds is None else iter(range(1, rounds))
        pending = deque[Future[_Sums]]()
        while True:
            self._pulse()
            while len(pending) <= self._settings.threads and (number := next(numbers, 0)):
                pending.append(pool.submit(self._batch, number))
            if not pending:
                return
            if wait([pending[0]], timeout=0.02).done:
                yield pending.popleft().result()

    def _draw(self, number: int) -> Counter[tuple[int, float, Failed]]:
        """How often each number of hits came up, with their mean favour and what they fell on."""
        affordable = _WORK_A_BATCH / (self._losses.work * (1 + self._mean_hits / 20))
        size = int(max(min(_FIRST_BATCH << min(number, 10), _LARGEST_BATCH, affordable), 2))
        random = np.random.default_rng([self._settings.seed, number])
        hits = random.choice(len(self._drawn), size, p=self._drawn)
        shares, ends = self._rate / self._mean_hits, np.cumsum(hits)
        struck = random.choice(len(shares), ends[-1], p=shares)
        firsts = (ends - hits)[hits > 0]
        struck[firsts] = random.choice(len(shares), len(firsts), p=shares * self._favour)
        favours, elements = self._favour[struck].tolist(), struck.tolist()
        return Counter(
            (
                k,
                math.fsum(favours[end - k : end]) / k if k else 1.0,
                tuple(sorted(set(elements[end - k : end]))),
            )
            for k, end in zip(hits.tolist(), ends.tolist(), strict=True)
        )

    def _batch(self, number: int) -> _Sums:
        drawn, losses, control = self._draw(number), self._losses, self._control
        hits, favours, states = map(list, zip(*drawn, strict=True))
        times = np.array([*drawn.values()])
        plain, scanned, exposing, exact = self._weights[:, hits] / favours
        unsupplied, (down, saving) = np.zeros(losses.node_count), np.zeros((2, len(control)))
        for failed, weight in zip(states, (exposing * times).tolist(), strict=True):
            if weight:
                unsupplied[losses.unsupplied(failed)] += weight
                down[list(failed)] += weight
        apart = np.array([control[list(failed)].sum() for failed in states])
        growth = np.zeros(len(states))
        if self._scans:
            loss = np.empty(len(states))
            for at, (loss[at], more) in enumerate(losses.scans(states)):
                more -= self._singles.loss
                growth[at] = np.einsum("i,i", more, self._rate)  # `@` would start threads
                more[list(states[at])] = 0
                saving += exact[at] * times[at] * more
        else:
            loss = losses.of(states)
            saving = self._spare(number, states, loss, loss != apart, plain * times)
        terms = np.array([plain * (loss - apart), scanned * growth])
        largest = abs(terms).max(axis=1)
        totals, squares = (terms * times).sum(axis=1), (terms**2 * times).sum(axis=1)
        return _Sums(int(times.sum()), totals, squares, largest, unsupplied, down, saving)

    def _spare(
        self, number: int, states: list[Failed], loss: Floats, interacts: Flags, weight: Floats
    ) -> Floats:
        """What sparing each element saves in these states, beyond its control.

        A few elements of each state stand in for all, and fewer where losses merely add up.
        """
        sizes = np.array([len(failed) for failed in states])
        owner, element = np.repeat(np.arange(len(states)), sizes), np.concatenate(states)
        odds = np.minimum(np.where(interacts, _MOST_SPARED, 1) / sizes, 1)[owner]
        chosen = np.random.default_rng([self._settings.seed, number, 1]).random(len(odds)) < odds
        owner, element = owner[chosen], element[chosen]
        pairs = zip(owner.tolist(), element.tolist(), strict=True)
        spared = self._losses.of([tuple(e for e in states[at] if e != own) for at, own in pairs])
        saved = (loss[owner] - spared - self._control[element]) * weight[owner] / odds[chosen]
        return np.bincount(element, saved, len(self._control)).astype(float)

    def _interval(self, sums: _Sums) -> tuple[float, float, float]:
        n, singles, control = sums.samples, self._singles.loss, self._control
        means = sums.terms / n
        kind, loss = _PLAIN, (self._chance * control + self._alone * (singles - control)).sum()
        if self._grows and abs(loss + means[_PLAIN]) <= _HEAVY * self._losses.scale:
            kind, loss = _SCANNED, (self._rate * control).sum()
        loss += means[kind]
        spread = math.sqrt(max(sums.squares[kind] / n - means[kind] ** 2, 0) / (n - 1))
        # A skewed sample understates its spread, so allow for a few more of the largest term.
        largest = max(sums.largest[kind], self._worst_terms[kind])
        margin = _QUANTILE * spread + 1e-12 * abs(loss)
        bounds = loss, loss - margin - sums.largest[kind] / n, loss + margin + _UNSEEN * largest / n
        if self._is_monotone:
            bounds = np.clip(bounds, 0, self._losses.scale)
        return float(bounds[0]), float(bounds[1]), float(bounds[2])

    def _unsupplied(self, sums: _Sums) -> Floats:
        """How often each node was cut off, corrected for how often its single failures came up."""
        seen, correction = sums.unsupplied / sums.samples, np.zeros(len(sums.unsupplied))
        alone = self._exposing_alone
        missed = self._chance - alone - sums.down / sums.samples
        for element, nodes in self._singles.unsupplied.items():
            seen[nodes] += alone[element]
            correction[nodes] += missed[element]
        seen = np.minimum(seen, 1)
        chance = np.clip(seen + (1 - seen) * correction, 0, 1)
        chance[self._losses.never_supplied] = 1
        return chance[None]

    def _saving(self, sums: _Sums) -> Floats:
        sampled, chance, control = sums.saving / sums.samples, self._chance, self._control
        if self._scans:
            saving = chance * (self._singles.loss + sampled / (1 - chance))
        else:
            saving = chance * control + self._alone * (self._singles.loss - control) + sampled
        return np.array([np.maximum(saving, 0) if self._is_monotone else saving])
