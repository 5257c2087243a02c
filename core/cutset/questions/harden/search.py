"""Lets the defender and the attacker answer each other until neither can do better."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from cutset import clock
from cutset.arrays import Flags
from cutset.dispatch.session import Session, Standing
from cutset.problem.amounts import Number
from cutset.questions.failures.attack import OutOfTimeError, Pulse, worst_attack
from cutset.questions.failures.scanner import Elements, Scanner
from cutset.questions.harden.measures import Actions, Measures
from cutset.questions.harden.threats import Cover, Threat

_SEEDS = 6  # known attacks that are adapted to each new plan, before a solver is asked
_NEIGHBOURS = 2  # threats taken from each scan
_SHARES = 10  # of the time limit, for a step that may not end: choosing a plan, or a hard attack


class Trial(NamedTuple):
    """A plan that the solvers have attacked. No attack on it passes `bound`, in their units."""

    actions: Actions
    attack: Elements
    score: Number
    bound: int | None
    solver: str


class PlanSearch:
    """Each attack stays a threat to every plan that does not answer it, so the threats bound all
    plans at once and choose the next. Swaps in known attacks refute most plans; solvers are asked
    only about those that stand.
    """

    def __init__(self, session: Session, measures: Measures) -> None:
        self.session, self.measures = session, measures
        self._pulse = Pulse(session)
        self.scanner = Scanner(session.problem, self._pulse)
        self._threats: dict[tuple[Elements, Actions], Threat] = {}
        self._trials: dict[Actions, Trial] = {}
        self._ceilings: dict[int, Number] = {}
        self._random = np.random.default_rng(session.settings.seed)
        self._share = session.settings.time_limit / _SHARES
        self._next_trial = 0.0
        self._attacks_are_hard = False

    def run(self, levels: list[int]) -> None:
        """Plan for the last of these amounts, and with the time left for the others."""
        nothing: Actions = frozenset()
        score = self.scanner.score(self.measures.absent(nothing))
        self._trials[nothing] = Trial(nothing, (), score, None, "none")
        self._pulse.show(lambda: self._standing(levels[-1]))
        with self.session.interruptible(), suppress(OutOfTimeError):
            self._try(nothing, self._pulse.remaining() / (3 if levels[-1] else 1))
            self._attacks_are_hard = not self._is_certain(self.undefended)
            for level in [levels[-1], *levels[:-1]]:
                self._plan(level)
            while self._falls_with_more_time(self.best(levels[-1]), 0.7):
                self._plan(levels[-1])
            self._falls_with_more_time(self.undefended, 1)

    @property
    def undefended(self) -> Trial:
        return self._trials[frozenset()]

    def best(self, level: int) -> Trial:
        """Of the plans within this amount, the one that is sure of most, then that fared best."""
        trials = [t for t in self._trials.values() if self.measures.cost(t.actions) <= level]
        return max(trials, key=lambda t: (self._floor(t), t.score, -self.measures.cost(t.actions)))

    def ceiling(self, level: int) -> Number | None:
        """No plan within this amount scores higher."""
        ceiling = min((c for at, c in self._ceilings.items() if at >= level), default=math.inf)
        return None if ceiling == math.inf else ceiling

    def is_proven(self, level: int) -> bool:
        trial = self.best(level)
        return self._is_certain(trial) and trial.score == self.ceiling(level)

    def _plan(self, level: int) -> None:
        """Go on until no plan can fare better than one that has been tried."""
        promising: tuple[Number, Actions] | None = None
        patience = self._share
        while True:
            self._pulse()
            floor = max(
                t.score for t in self._trials.values() if self.measures.cost(t.actions) <= level
            )
            cover, until = (
                Cover(list(self._threats.values()), self.measures.price),
                clock.now() + patience,
            )
            known = self.ceiling(level)
            ceiling = min(cover.bound(level), math.inf if known is None else known)
            self._ceilings[level] = ceiling
            plan = cover.best(level, floor, ceiling, partial(self._has_time, until))
            if plan.is_best:
                self._ceilings[level] = plan.score
            if plan.score <= floor:
                if plan.is_best:
                    return
                patience *= 2
                continue
            actions = plan.actions - {*self.measures.absent(plan.actions)}
            score = self._refute(actions, plan.score)
            if score > floor and (promising is None or score >= promising[0]):
                promising = score, actions
            if score >= plan.score:
                promising = score, actions
            # A plan counts only once it is tried, so one is tried now and then in any case.
            if promising and (score >= plan.score or clock.now() > self._next_trial):
                hard = self._attacks_are_hard
                self._try(promising[1], self._share / 2 if hard else self._pulse.remaining())
                promising = None

    def _falls_with_more_time(self, trial: Trial, share: float) -> bool:
        """Give this share of the time left to an attack that is not proven to be the worst."""
        if self._is_certain(trial):
            return False
        self._pulse()
        self._try(trial.actions, self._pulse.remaining() * share)
        return self._trials[trial.actions].score < trial.score

    def _try(self, actions: Actions, seconds: float) -> None:
        measures, scanner, start = self.measures, self.scanner, clock.now()
        absent, (defended, _) = measures.absent(actions), measures.split(actions)
        known = self._open(actions)[:1]
        attack = worst_attack(
            self.session,
            min(seconds, self._pulse.remaining()),
            barred=defended,
            absent=absent,
            start=self._adapted(known[0].attack, actions) if known else (),
        )
        # What is proven of a plan holds for any that does more.
        bounds = [t.bound for t in self._trials.values() if t.actions <= actions]
        bound = max([attack.bound, *bounds], key=scanner.score_of_bound)
        score = scanner.score((*attack.chosen, *absent))
        self._trials[actions] = Trial(actions, attack.chosen, score, bound, attack.solver)
        self._note(attack.chosen, score, actions)
        self._next_trial = clock.now() + max(self._share, 2 * (clock.now() - start))

    def _refute(self, actions: Actions, claimed: Number) -> Number:
        """The lowest score that variants of the known attacks reach. Notes any below the claim."""
        scanner, absent = self.scanner, self.measures.absent(actions)
        allowed = scanner.removable.copy()
        allowed[[*absent, *self.measures.split(actions)[0]]] = False
        answered = [t for t in self._threats.values() if t.answers & actions]
        drawn = self._random.permutation(len(answered))[: _SEEDS - 1]
        seeds = [*self._open(actions)[:1], *answered[-1:], *(answered[at] for at in drawn)]
        lowest, scanned = claimed, set[Elements]()
        for seed in seeds:
            attack = self._adapted(seed.attack, actions)
            score = scanner.score((*attack, *absent))
            found, improved = [(score, attack)], scanner.is_linear
            while improved:
                improved = False
                for kept in {
                    attack,
                    *(tuple(e for e in attack if e != out) for out in attack),
                } - scanned:
                    self._pulse()
                    scanned.add(kept)
                    found += self._completions(kept, absent, allowed)
                best = min(found, key=lambda each: (each[0], len(each[1])))
                if best[1] != attack and best[0] <= score:
                    (score, attack), improved = best, True
            for score, attack in set(found):
                if score < claimed - scanner.noise:
                    self._note(attack, score, actions)
                    lowest = min(lowest, score)
        return lowest

    def _completions(
        self, kept: Elements, absent: Elements, allowed: Flags
    ) -> list[tuple[Number, Elements]]:
        """The set itself, and with each of the few elements that add most."""
        scanner = self.scanner
        fits, _ = scanner.room(kept, allowed)
        score, scores = scanner.scan((*kept, *absent), fits)
        lasts = np.flatnonzero(fits & (scores < score - scanner.noise))
        if len(lasts) > _NEIGHBOURS:
            lasts = lasts[np.argpartition(scores[lasts], _NEIGHBOURS)[:_NEIGHBOURS]]
        sets = [(scores[e].item(), tuple(sorted((*kept, e)))) for e in lasts.tolist()]
        return [each for each in [(score, kept), *sets] if scanner.allows(each[1])]

    def _adapted(self, attack: Elements, actions: Actions) -> Elements:
        """What the plan leaves of an attack."""
        barred = actions.union(self.measures.absent(actions))
        rest = tuple(each for each in attack if each not in barred)
        return rest if self.scanner.allows(rest) else ()

    def _open(self, actions: Actions) -> list[Threat]:
        threats = (threat for threat in self._threats.values() if not threat.answers & actions)
        return sorted(threats, key=lambda threat: threat.score)

    def _note(self, attack: Elements, score: Number, actions: Actions) -> None:
        """Keep a threat, and hold it against the plans that were tried with too little time."""
        threat = Threat(score, attack, self.measures.answers(attack, actions))
        earlier = self._threats.get(threat[1:], threat)
        self._threats[threat[1:]] = min(earlier, threat, key=lambda each: each.score)
        for trial in list(self._trials.values()):
            if score < trial.score and not threat.answers & trial.actions:
                rest = self._adapted(attack, trial.actions)
                recount = self.scanner.score((*rest, *self.measures.absent(trial.actions)))
                self._trials[trial.actions] = trial._replace(attack=rest, score=recount)

    def _has_time(self, until: float) -> bool:
        return clock.now() < min(until, self._pulse.deadline)

    def _floor(self, trial: Trial) -> Number:
        return self.scanner.score_of_bound(trial.bound)

    def _is_certain(self, trial: Trial) -> bool:
        return self._floor(trial) >= trial.score

    def _standing(self, level: int) -> Standing:
        trial, ceiling = self.best(level), self.ceiling(level)
        value = self.scanner.value_of(trial.score) if self._threats else None
        return value, None if ceiling is None else self.scanner.value_of(ceiling)
