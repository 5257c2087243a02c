"""The failures found so far, and the plan that fares best against them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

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
