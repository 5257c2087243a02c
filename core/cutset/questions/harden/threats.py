"""The failures found so far, and three ways to find the plan that fares best against them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import and_, or_
from typing import Literal, NamedTuple

import numpy as np

from cutset.backends import Model, Rows, registered
from cutset.dispatch.run import Run
from cutset.dispatch.session import Session
from cutset.problem.amounts import Number
from cutset.questions.failures.scanner import Elements
from cutset.questions.harden.measures import Actions


class Threat(NamedTuple):
    """Under any plan with none of the `answers`, the attack scores at most `score`."""

    score: Number
    attack: Elements
    answers: Actions


class Proposal(NamedTuple):
    """A plan with the lowest `score` among the threats that it leaves open. If `is_best`, no plan
    within the limit has a higher one."""

    actions: Actions
    score: Number
    is_best: bool


class _DoneError(Exception):
    """Ends the search from any depth."""


class Cover:
    """Branch and bound for the plan that answers the worst threats (Scaparra and Church, "A bilevel
    mixed-integer program for critical infrastructure protection planning").

    A set of threats is an integer, whose lowest bit stands for the worst.
    """

    def __init__(self, threats: list[Threat], price: Mapping[int, int]) -> None:
        self._threats, self._price = sorted(threats, key=lambda threat: threat.score), price
        self._answered: dict[int, int] = {}
        for bit, threat in enumerate(self._threats):
            for action in threat.answers:
                self._answered[action] = self._answered.get(action, 0) | 1 << bit

    def best(
        self, limit: int, floor: Number, ceiling: Number, nodes: int, pulse: Callable[[], None]
    ) -> Proposal:
        """The best plan among this many, or no actions if none passes `floor`.

        It is known that none passes `ceiling`.
        """
        self._best, self._needed = Proposal(frozenset(), floor, False), self._up_to(floor)
        self._ceiling, self._nodes, self._pulse = ceiling, nodes, pulse
        try:
            self._branch(self._up_to(math.inf), limit, (), frozenset())
            is_best = True
        except (_DoneError, RecursionError):
            is_best = self._best.score >= ceiling
        return Proposal(self.without_idle(self._best.actions), self._best.score, is_best)

    def score(self, actions: Iterable[int]) -> Number:
        """That of the worst threat which the actions leave open."""
        answered = reduce(or_, (self._answered.get(action, 0) for action in actions), 0)
        still_open = self._up_to(math.inf) & ~answered
        return self._worst(still_open).score if still_open else math.inf

    def answers_below(self, ceiling: Number) -> list[Actions]:
        """Those of each threat that a plan must answer to reach the ceiling, worst first."""
        return [threat.answers for threat in self._threats if threat.score < ceiling]

    def halfway(self, floor: Number, ceiling: Number) -> tuple[Number, list[Actions]]:
        """A score from the floor to below the ceiling, and what it takes to pass it."""
        scores = sorted({floor, *(t.score for t in self._threats if floor < t.score < ceiling)})
        aim = scores[len(scores) // 2]
        needs, implied = [], 0
        urgent = [(t.answers, bit) for bit, t in enumerate(self._threats) if t.score <= aim]
        for answers, bit in sorted(urgent, key=lambda each: len(each[0])):
            if not implied >> bit & 1:  # no threat with fewer answers has all of its own here
                needs.append(answers)
                implied |= reduce(and_, (self._answered[action] for action in answers), -1)
        return aim, needs

    def bound(self, limit: int) -> Number:
        """A score that no plan passes, from threats that share no answer."""
        for threat, _, price in self._apart(self._up_to(math.inf), limit, frozenset()):
            if (limit := limit - price) < 0:
                return threat.score
        return math.inf

    def without_idle(self, actions: Actions) -> Actions:
        """The plan less, dearest first, each action that its score does not need."""
        score = self.score(actions)
        for action in sorted(actions, key=lambda each: -self._price[each]):
            if self.score(actions - {action}) == score:
                actions -= {action}
        return actions

    def _branch(self, still_open: int, left: int, taken: tuple[int, ...], barred: Actions) -> None:
        score = self._worst(still_open).score if still_open else math.inf
        if score > self._best.score:
            self._best, self._needed = Proposal(frozenset(taken), score, False), self._up_to(score)
        self._nodes -= 1
        self._pulse()
        if self._best.score >= self._ceiling or self._nodes < 0:
            raise _DoneError
        fewest: list[int] = []
        spare, urgent = left, still_open & self._needed
        for _, actions, price in self._apart(urgent, left, barred):
            if (spare := spare - price) < 0:
                return
            fewest = actions if not fewest or len(actions) < len(fewest) else fewest
        fewest.sort(
            key=lambda a: -(self._answered[a] & urgent).bit_count() / (self._price[a] or 0.5)
        )
        for action in fewest:
            rest = still_open & ~self._answered[action]
            self._branch(rest, left - self._price[action], (*taken, action), barred)
            barred |= {action}

    def _apart(
        self, threats: int, left: int, barred: Actions
    ) -> Iterator[tuple[Threat, list[int], int]]:
        """Threats that share no answer, worst first, with their answers and the least price."""
        while threats:
            threat = self._worst(threats)
            actions = [a for a in threat.answers - barred if self._price[a] <= left]
            yield threat, actions, min(map(self._price.__getitem__, actions), default=left + 1)
            for action in actions:
                threats &= ~self._answered[action]

    def _worst(self, threats: int) -> Threat:
        return self._threats[(threats & -threats).bit_length() - 1]

    def _up_to(self, score: Number) -> int:
        return (1 << bisect_right(self._threats, score, key=lambda threat: threat.score)) - 1


def improved_plan(
    answers: Sequence[Actions],
    price: Mapping[int, int],
    limit: int,
    start: Actions,
    patience: int,
    random: np.random.Generator,
    pulse: Callable[[], None],
) -> Actions:
    """A quick search for the plan that answers the longest run of `answers`, worst threat first.

    Each swap answers an open threat and drops what is missed least. A threat weighs more the
    longer it stays open, which leads the search out of any corner. It ends after `patience` swaps
    without a gain.
    """
    actions = sorted(start.union(*answers))
    column = {action: at for at, action in enumerate(actions)}
    meets = np.zeros((len(actions), len(answers)), np.float32)
    for threat, own in enumerate(answers):
        meets[[column[action] for action in own], threat] = 1
    cost = np.array([price[action] / (limit or 1) for action in actions]) + 1e-9
    taken = np.isin(actions, list(start))
    count, weight = meets[taken].sum(axis=0), np.ones(len(answers), np.float32)
    best, run, stale, dropped = start, -1, 0, -1
    spent = sum(price[action] for action in start)
    while stale < patience:
        pulse()
        still_open = np.flatnonzero(count == 0)
        first = int(still_open[0]) if len(still_open) else len(answers)
        if first > run:
            best, run, stale = frozenset(actions[at] for at in np.flatnonzero(taken)), first, 0
        if run == len(answers) or not answers[run]:
            break
        stale += 1
        urgent = still_open[still_open <= run]
        weight[urgent] += 1
        options = np.array([column[action] for action in answers[random.choice(urgent)]])
        gain = meets[np.ix_(options, urgent)] @ weight[urgent] / cost[options]
        added = options[np.argmax(gain * (options != dropped) * random.uniform(1, 1.01, len(gain)))]
        taken[added], spent = True, spent + price[actions[added]]
        count += meets[added]
        while spent > limit:
            plan = np.flatnonzero(taken)
            loss = meets[plan, : run + 1] @ (weight * (count == 1))[: run + 1] / cost[plan]
            loss += random.random(len(plan)) / 2
            dropped = plan[np.argmin(np.where(plan == added, np.inf, loss))]
            taken[dropped], spent = False, spent - price[actions[dropped]]
            count -= meets[dropped]
    return best


def covering_plan(
    session: Session, needs: Sequence[Actions], price: Mapping[int, int], limit: int, seconds: float
) -> Actions | Literal["impossible", "unknown"]:
    """By an integer program: actions within the limit that include one from each of the `needs`."""
    if not all(needs):
        return "impossible"
    backend = registered().get(session.settings.backend or "highs")
    if backend is None or backend.unavailable():
        return "unknown"
    actions = sorted(set[int]().union(*needs))
    column = {action: at for at, action in enumerate(actions)}
    shares = np.array([price[action] / (limit or 1) for action in actions])
    entries = [column[action] for need in needs for action in need]
    rows = Rows(
        start=np.cumsum([0, *map(len, needs), len(actions)]).astype(np.int32),
        column=np.array([*entries, *range(len(actions))], np.int32),
        coefficient=np.append(np.ones(len(entries)), shares),
        lower=np.append(np.ones(len(needs)), -np.inf),
        upper=np.append(np.full(len(needs), np.inf), min(limit, 1)),
    )
    zeros, ones = np.zeros(len(actions)), np.ones(len(actions))
    run = Run(session.ledger(session.problem), "harden", seconds, 1)
    try:
        outcome = backend.solve(
            Model(zeros, zeros, ones, ones > 0, rows), None, run, lambda _: None
        )
    finally:
        run.stop[0] = 1
    if outcome.values is None:
        return "impossible" if outcome.bound == np.inf else "unknown"
    plan = frozenset(actions[at] for at in np.flatnonzero(outcome.values > 0.5))
    fits = sum(price[action] for action in plan) <= limit and all(plan & need for need in needs)
    return plan if fits else "unknown"
