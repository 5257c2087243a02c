"""Lets the defender and the attacker answer each other until neither can do better."""

import math
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from cutset import clock
from cutset.dispatch.session import Standing
from cutset.problem.amounts import Number
from cutset.questions.failures.attack import Variants, worst_attack
from cutset.questions.failures.scanner import Elements, Scanner
from cutset.questions.harden.measures import Actions, Measures
from cutset.questions.harden.threats import Cover, Threat, covering_plan, improved_plan
from cutset.questions.pulse import Pulse

_SEEDS = 6  # known attacks that are adapted to each new plan, before a solver is asked
# A first effort to choose a plan: by exact search, by swaps, and by an integer program.
_NODES, _SWAPS, _PROGRAM_SECONDS = 200, 100, 0.2
_MAIN_SHARE = 0.75  # of the time, for the full amount before the smaller ones get theirs
_CHECK_SHARE = 0.3  # for the worst attack as things stand, and again for that under the plan
_BETWEEN_TRIALS = 2  # times as long as the last took
_MODEST_SECONDS = 2.0  # to seek a plan that does as well as buying everything
_SHARES = 10  # of the time limit, for an attack that will not be proven


class Trial(NamedTuple):
    """A plan that the solvers have attacked. No attack on it passes `bound`, in their units."""

    actions: Actions
    attack: Elements
    score: Number
    bound: int | None
    solver: str
    cost: int = 0


class PlanSearch:
    """Each attack stays a threat to every plan that does not answer it, so the threats bound all
    plans at once and choose the next. Swaps in known attacks refute most plans; solvers are asked
    only about those that stand.
    """

    def __init__(self, pulse: Pulse, measures: Measures) -> None:
        session = pulse.session
        self.session, self.measures, self._pulse = session, measures, pulse
        self.scanner = Scanner(session.problem, self._pulse)
        self._threats: dict[tuple[Elements, Actions], Threat] = {}
        self._trials: dict[Actions, Trial] = {}
        self._untried: dict[int, Actions] = {}  # plans that may beat all those tried, by amount
        self._ceilings: dict[int, Number] = {}
        self._random = np.random.default_rng(session.settings.seed)
        self._share = session.settings.time_limit / _SHARES
        self._last: Actions = frozenset()  # where the search by swaps goes on from
        self._provers: set[str] = set()
        self._next_trial = 0.0
        self._attacks_are_hard = True  # until one is proven

    def run(self, levels: list[int]) -> None:
        """Plan for the last of these amounts, and with the time left for the others."""
        nothing: Actions = frozenset()
        score = self.scanner.score(self.measures.absent(nothing))
        self._trials[nothing] = Trial(nothing, (), score, None, "none")
        self._note((), score, nothing)
        self._pulse.show(lambda: self._standing(levels[-1]))
        with self._pulse.stoppable():
            if self.measures.pays_for_all and levels[-1] and not self._proves_soon(levels[-1]):
                self._buy_everything()
            else:
                self._plan_and_check(levels)
        cover = Cover(list(self._threats.values()), self.measures.price)
        for level in levels:
            self._ceilings[level] = min(cover.bound(level), self._ceilings.get(level, math.inf))
        if not self._provers.isdisjoint(self.session.faults):
            self._trials = {key: each._replace(bound=None) for key, each in self._trials.items()}

    @property
    def undefended(self) -> Trial:
        return self._trials[frozenset()]

    def best(self, level: int) -> Trial:
        """Of the plans within this amount, the one that is sure of most, then that fared best."""
        trials = self._within(level)
        return max(trials, key=lambda t: (self._floor(t), t.score, -t.cost))

    def ceiling(self, level: int) -> Number | None:
        """No plan within this amount scores higher."""
        ceiling = min((c for at, c in self._ceilings.items() if at >= level), default=math.inf)
        return None if ceiling == math.inf else ceiling

    def is_proven(self, level: int) -> bool:
        trial = self.best(level)
        return self._is_certain(trial) and trial.score == self.ceiling(level)

    def _proves_soon(self, level: int) -> bool:
        with self._pulse.stoppable(min(self._share, _MODEST_SECONDS)):
            self._try(frozenset(), self._pulse.remaining())
            self._plan(level)
        return self.is_proven(level)

    def _buy_everything(self) -> None:
        """No plan does better, so all that is left to find is the worst failure without one."""
        self._try(frozenset(self.measures.price), self._pulse.remaining() / 2)
        if not self._is_certain(self.undefended):
            self._pulse()
            self._try(frozenset(), min(self._pulse.remaining(), self._share))

    def _plan_and_check(self, levels: list[int]) -> None:
        if not self.measures.pays_for_all or not self._is_certain(self.undefended):
            self._try(frozenset(), self._pulse.remaining() * (_CHECK_SHARE if levels[-1] else 1))
        self._attacks_are_hard = not self._is_certain(self.undefended)
        reserve = _CHECK_SHARE * self.session.settings.time_limit * self._attacks_are_hard
        with self._pulse.stoppable(self._pulse.remaining() - reserve):
            self._plan_each(levels)
        self._check(levels[-1])

    def _plan_each(self, levels: list[int]) -> None:
        self._plan_for(levels[-1], self._pulse.remaining() * _MAIN_SHARE)
        for done, level in enumerate(levels[:-1]):
            self._plan_for(level, self._pulse.remaining() / min(len(levels) - done, 4))
        for level in reversed(levels):
            self._plan(level)

    def _plan_for(self, level: int, seconds: float) -> None:
        with self._pulse.stoppable(seconds):
            self._plan(level)
        self._pulse()
        if level in self._untried:
            self._try_untried(level)

    def _try_untried(self, level: int) -> None:
        seconds = self._share / 2 if self._attacks_are_hard else self.session.remaining()
        self._try(self._untried.pop(level), seconds)

    def _plan(self, level: int) -> None:
        """Go on until no plan can fare better than one that has been tried."""
        untried = self._untried
        while True:
            self._pulse()
            cover = Cover(list(self._threats.values()), self.measures.price)
            tried = max(trial.score for trial in self._within(level))
            if level in untried and cover.score(untried[level]) <= tried:
                del untried[level]
            floor = cover.score(untried[level]) if level in untried else tried
            # A plan counts only once it is tried, so one is tried now and then in any case.
            is_due = level in untried and clock.now() > self._next_trial
            plan = None if is_due else self._propose(cover, level, floor)
            if plan is not None:
                actions = plan - {*self.measures.absent(plan)}
                if self._refute(actions, cover.score(plan)) > floor:
                    untried[level] = actions
            elif level in untried:
                self._try_untried(level)
            else:
                return

    def _propose(self, cover: Cover, level: int, floor: Number) -> Actions | None:
        """A plan that scores above the floor against the threats so far. None if there is none.

        While a plan awaits its trial, None says only that none was found.
        """
        price, known, effort = self.measures.price, self.ceiling(level), 1
        ceiling = self._ceilings[level] = min(
            cover.bound(level), math.inf if known is None else known
        )
        while True:
            plan = cover.best(level, floor, ceiling, _NODES * effort, self._pulse)
            if plan.is_best:
                self._ceilings[level] = plan.score
                return plan.actions if plan.score > floor else None
            start = self._last if self.measures.cost(self._last) <= level else plan.actions
            answers, swaps = cover.answers_below(ceiling), _SWAPS * effort
            self._last = improved_plan(
                answers, price, level, start, swaps, self._random, self._pulse
            )
            better = max(self._last, plan.actions, key=cover.score)
            if cover.score(better) > floor:
                return cover.without_idle(better)
            if level in self._untried:  # a proof is wasted on a floor that may not hold
                return None
            # Aim between the two: either there is such a plan, or the ceiling falls.
            while ceiling > floor:
                aim, needs = cover.halfway(floor, ceiling)
                seconds = min(_PROGRAM_SECONDS * effort, self._pulse.remaining())
                found = covering_plan(self.session, needs, price, level, seconds)
                if isinstance(found, frozenset):
                    return cover.without_idle(found)
                if found == "unknown":
                    break
                ceiling = self._ceilings[level] = aim
            effort *= 4

    def _check(self, level: int) -> None:
        """Attack the best plans again with the time left, unless their worst attacks are proven.

        A plan may look best only because little time went into attacking it. So in the end, none
        is kept that looks better than those which had a second look.
        """
        checked: set[Actions] = set()

        def doubtful() -> Trial | None:
            best = self.best(level)
            return (
                None
                if self._is_certain(best) or not best.actions or best.actions in checked
                else best
            )

        while (trial := doubtful()) and self._pulse.remaining() > self._share * bool(checked):
            self._try(trial.actions, self._pulse.remaining() * 0.7)
            checked.add(trial.actions)
        for trial in (self.best(level), self.undefended):
            if not self._is_certain(trial) and self._pulse.remaining() > 0:
                self._try(trial.actions, self._pulse.remaining() * (0.7 if trial.actions else 1))
        while checked and (trial := doubtful()):
            del self._trials[trial.actions]

    def _try(self, actions: Actions, seconds: float) -> None:
        measures, scanner, start = self.measures, self.scanner, clock.now()
        absent, (defended, _) = measures.absent(actions), measures.split(actions)
        known = self._open(actions)[:1]
        attack = worst_attack(
            self._pulse,
            min(seconds, self.session.remaining()),
            barred=defended,
            absent=absent,
            start=self._adapted(known[0].attack, actions) if known else (),
        )
        self._provers |= attack.provers
        # What is proven of a plan holds for any that does more.
        bounds = [t.bound for t in self._trials.values() if t.actions <= actions]
        bound = max([attack.bound, *bounds], key=scanner.score_of_bound)
        score = scanner.score((*attack.chosen, *absent))
        self._trials[actions] = Trial(
            actions, attack.chosen, score, bound, attack.solver, measures.cost(actions)
        )
        for other in [each for each in self._trials.values() if each.actions > actions]:
            tighter = max(other.bound, bound, key=scanner.score_of_bound)
            self._trials[other.actions] = other._replace(bound=tighter)
        self._note(attack.chosen, score, actions)
        self._next_trial = clock.now() + _BETWEEN_TRIALS * (clock.now() - start)

    def _refute(self, actions: Actions, claimed: Number) -> Number:
        """The lowest score that variants of the known attacks reach. Notes any below the claim."""
        defended, absent = self.measures.split(actions)[0], self.measures.absent(actions)
        variants = Variants(self.scanner, defended, absent, self._pulse)
        answered = [t for t in self._threats.values() if t.answers & actions]
        drawn = self._random.permutation(len(answered))[: _SEEDS - 1]
        seeds = [*self._open(actions)[:1], *answered[-1:], *(answered[at] for at in drawn)]
        lowest, until = claimed, clock.now() + self._share / _SEEDS
        for seed in takewhile(lambda _: clock.now() < until, seeds):
            for score, attack in variants.of(self._adapted(seed.attack, actions)):
                if self.scanner.is_below(score, claimed):
                    self._note(attack, score, actions)
                    lowest = min(lowest, score)
        return lowest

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
                if self.scanner.is_below(recount, self._floor(trial)):
                    self.session.faults.setdefault(trial.solver, "a later set beat its bound")

    def _within(self, level: int) -> list[Trial]:
        return [each for each in self._trials.values() if each.cost <= level]

    def _floor(self, trial: Trial) -> Number:
        return self.scanner.score_of_bound(trial.bound)

    def _is_certain(self, trial: Trial) -> bool:
        return self._floor(trial) >= trial.score

    def _standing(self, level: int) -> Standing:
        trial, ceiling = self.best(level), self.ceiling(level)
        value = self.scanner.value_of(trial.score) if trial.attack else None
        return value, None if ceiling is None else self.scanner.value_of(ceiling)
