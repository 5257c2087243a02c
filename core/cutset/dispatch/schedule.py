"""Which solver runs when: a pure function of the verdicts, the time and what has happened.

There are two lanes, each with one solver at a time. Exact solvers and bounds take turns in the
proof lane, and heuristics in the search lane. With one core, only one lane is busy at a time.
`race.py` carries the decisions out.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from cutset.dispatch.history import Lane, Role, Standing, Turn
from cutset.dispatch.solver import Verdict

QUICK = 0.5  # seconds; a proof expected this soon gets that long before any heuristic starts
LONG_SHOT = 100  # times the time; a proof expected within that may use a spare core

# Shares of the time.
HEAD_START, HEAD_START_ALONE = 0.25, 0.75  # at most, for a quick proof; for one that works alone
RIVAL_WITHIN, RIVAL_SHARE = 0.2, 0.8  # a second proof expected this soon need not wait its turn
WARM_UP, WARM_UP_FOR_RIVAL = 0.1, 0.25  # a search before the proofs on one core; before the rival
PROOFS_ON_ONE_CORE = 0.6
LEAST_SHARE = 0.5  # of an exact solver, against all those after it
BOUND_DUE, BOUND_RESERVE = 0.5, 0.1  # when a bound starts if there is none; otherwise its last part
SEARCH_CLAIM = 0.5  # before a search may take a proof's core: some bounds rise in a few late leaps
STALLED = 0.2  # of the time gone; a heuristic that has not gained since then lends its core
FIRST_LOOK = 0.04  # before a solver's own doubts count, since the first sets of a search are poor
TRIAL = 1 / 3  # before an exact solver is judged by its progress
BOUND_TRIAL = 0.6  # likewise for a bound, of its own share, since its first passes are slow

VAST_GAP, WIDE_GAP, CLOSE_GAP = 0.8, 0.25, 0.02  # of the best value
ON_COURSE, WORTHWHILE = 0.5, 0.05  # how much of its gap a proof, or a mere bound, must be closing


class Entrants(NamedTuple):
    """The solvers' verdicts by name, each kind in its order, and what they have to share."""

    exact: Mapping[str, Verdict]
    bounding: Mapping[str, Verdict]
    heuristic: Mapping[str, Verdict]
    too_slow: Mapping[str, Verdict]
    seconds: float
    threads: int
    repeatable: bool = False  # under --iterations, where turns must not overlap

    @property
    def side_by_side(self) -> bool:
        return self.threads > 1 and bool(self.heuristic or self.rival) and not self.repeatable

    @property
    def leader(self) -> Verdict:
        return next(iter(self.exact.values()), Verdict.exact(math.inf))

    @property
    def head_start(self) -> float:
        if self.leader.alone:
            return HEAD_START_ALONE * self.seconds
        return min(QUICK, HEAD_START * self.seconds) if self.leader.seconds <= QUICK else 0.0

    @property
    def rival(self) -> str | None:
        """The second exact solver, if it is quick enough to take a turn in the search lane.

        With no heuristic that lane is idle, so any proof that fits the time is quick enough.
        """
        within = self.seconds * (RIVAL_WITHIN if self.heuristic else 1)
        for name, verdict in list(self.exact.items())[1:2]:
            if self.threads > 1 and not self.repeatable and verdict.seconds <= within:
                return name
        return None


class Schedule(NamedTuple):
    """The decisions at one moment. The race ends when no turn runs and there is no next one."""

    entrants: Entrants
    now: float
    turns: list[Turn]
    standing: Standing

    def next_turn(self) -> Turn | None:
        """The turn to begin now, if any."""
        if not self.entrants.side_by_side:
            return None if self._running() else self._next_on_one_core()
        if not self._running("proof") and (turn := self._next_proof("proof") or self._next_spare()):
            return turn
        return None if self._running("search") else self._next_beside_proof()

    def must_give_way(self, turn: Turn) -> bool:
        """Whether a running turn ends now. Ask only when there is no next turn to begin."""
        if turn.ends_when_due:
            return self.now >= turn.due or (turn.role == "search" and self._search_makes_room())
        is_wanted = self._is_awaited(turn) or self._search_wants_core(turn)
        is_idle = self._is_idle(turn)
        if turn.role == "spare":
            return (is_idle and self._search_is_over()) or (is_wanted and self._is_lagging(turn))
        if self._is_in_doubt(turn):
            return is_idle or bool(self._waiting() or self._spares()) or not self._search_is_over()
        if turn.role == "bound" and not self._search_is_over():
            is_wanted |= self._outlook(turn) < WORTHWHILE
        return is_wanted and self._is_lagging(turn)

    def threads(self, turn: Turn) -> int:
        """The search gets every core but the one of a proof beside it."""
        is_only = len(self._running()) == 1
        if turn.is_search or not self.entrants.side_by_side:
            return self.entrants.threads - (not is_only)
        return self.entrants.threads if is_only and self._search_is_over() else 1

    # Who is next.

    def _next_on_one_core(self) -> Turn | None:
        """A short search for a good set, the proofs, and the search again."""
        is_slow = self.entrants.exact and not self.entrants.head_start
        warm_up = self._next_search("warm-up", WARM_UP) if is_slow else None
        return warm_up or self._next_proof("proof") or self._next_search() or self._next_spare()

    def _next_beside_proof(self) -> Turn | None:
        leader, head_start = self.entrants.leader, self.entrants.head_start
        rival = self.entrants.rival if self.entrants.rival in self._waiting() else None
        if self.now < head_start and self.turns[0].ended is None:
            # Estimates are rough: once the leader is late, its rival may use this idle core.
            # It slows the leader, so that first gets as long as the rival would need.
            patience = self.entrants.exact[rival].seconds if rival else math.inf
            is_late = self.now >= min(patience, HEAD_START * head_start)
            # With no heuristic, the rival's full turn follows the head start at once.
            needs_trial = self.entrants.heuristic and not leader.alone
            if rival and is_late and needs_trial and len(self.turns) == 1:
                return Turn(rival, "trial", "search", self.now, head_start)
            return None
        if rival:
            warm_up = self._next_search("warm-up", WARM_UP_FOR_RIVAL)
            return warm_up or self._turn(rival, "proof", "search", RIVAL_SHARE * self._left())
        if self._search_makes_room():
            return self._next_bound("search")
        if search := self._next_search():
            return search
        # The search has left a core. Two proofs would slow each other, so one must be lagging.
        if all(map(self._is_lagging, self._running("proof"))):
            return self._next_proof("search")
        return self._next_bound("search")

    def _next_proof(self, lane: Lane) -> Turn | None:
        """Each exact solver gets a share that grows with its odds against those after it."""
        entrants, bound = self.entrants, self._next_bound(lane)
        names = self._untried(entrants.exact, "proof")
        is_far_off = not names or entrants.exact[names[0]].seconds > self._left()
        if not names or (bound and is_far_off) or self._is_bound_overdue():
            return bound  # with no proof in sight, the cheap bound goes first
        end = entrants.seconds
        if not (entrants.side_by_side or self._search_is_over() or entrants.leader.alone):
            end *= PROOFS_ON_ONE_CORE
        if bound:
            end -= BOUND_RESERVE * entrants.seconds
        later = [name for name in names[1:] if name != entrants.rival]
        odds = [1 / max(entrants.exact[name].seconds, 1e-6) for name in (names[0], *later)]
        share = max(odds[0] / sum(odds), LEAST_SHARE) if odds[0] else 1 / len(odds)
        return self._turn(names[0], "proof", lane, share * (end - self.now))

    def _next_bound(self, lane: Lane) -> Turn | None:
        bounding, seconds = self.entrants.bounding, self.entrants.seconds
        names = self._untried(bounding, "bound")
        if not names:
            return None
        return self._turn(names[0], "bound", lane, bounding[names[0]].share * seconds)

    def _next_search(self, role: Role = "search", fraction: float = 1.0) -> Turn | None:
        """The heuristics split this fraction of the time left by their shares."""
        if not (names := self._untried(self.entrants.heuristic, role)):
            return None
        start = next((turn.began for turn in self.turns if turn.role == role), self.now)
        seconds = start + fraction * (self.entrants.seconds - start) - self.now
        shares = [max(self.entrants.heuristic[name].share, 1e-6) for name in names]
        return self._turn(names[0], role, "search", seconds * shares[0] / sum(shares))

    def _next_spare(self) -> Turn | None:
        names = self._spares()
        return self._turn(names[0], "spare", "proof", self._left()) if names else None

    def _spares(self) -> list[str]:
        """Who may use time that would go to waste: long shots, then those that were displaced."""
        if self.entrants.repeatable or not self._has_searched():
            return []
        reach = LONG_SHOT * self.entrants.seconds
        slow = [name for name, each in self.entrants.too_slow.items() if each.seconds < reach]
        long_shots = self._untried(slow, "spare")
        if not self._search_is_over():
            return long_shots if self.standing.gap <= WIDE_GAP else []
        latest = {turn.solver: turn for turn in self.turns}
        return long_shots + [name for name, turn in latest.items() if self._deserves_more(turn)]

    def _deserves_more(self, turn: Turn) -> bool:
        """Whether a displaced solver was still gaining, or could now have longer than it had."""
        if not turn.displaced or turn.ended is None or turn.ends_when_due:
            return False
        is_longer = turn.role != "spare" and self._left() > turn.ended - turn.began
        return is_longer or turn.pace(turn.ended) > 0

    # Who is getting anywhere.

    def _is_lagging(self, turn: Turn) -> bool:
        """Whether a turn has lost its claim to a core that another solver could use."""
        if turn.role == "bound":  # it never leaves before its first bound, unless there is another
            is_judged = self.now - turn.began >= BOUND_TRIAL * (turn.due - turn.began)
            is_slow = is_judged and self._outlook(turn) < WORTHWHILE
            return (is_slow and bool(turn.bounds)) or (self.now >= turn.due and self._has_bound())
        verdict = self.entrants.exact.get(turn.solver, Verdict.exact(math.inf))
        if self._is_bound_overdue() and not verdict.alone:
            return True
        proof_at = turn.began + verdict.seconds if turn.proof_at is None else turn.proof_at
        if self._outlook(turn) >= ON_COURSE or self.now < proof_at <= turn.due:
            return False
        is_far = self.standing.gap > WIDE_GAP and not verdict.alone
        return self.now >= turn.due or (is_far and self._has_had(turn, TRIAL))

    def _is_idle(self, turn: Turn) -> bool:
        """Whether its bound stands still far from the value. Near it, branching may yet win."""
        own = Standing(self.standing.value, turn.bounds[-1][1] if turn.bounds else None)
        return self._has_had(turn, TRIAL) and not turn.pace(self.now) and own.gap > WIDE_GAP

    def _is_in_doubt(self, turn: Turn) -> bool:
        """Whether an exact solver has itself said that it will not finish in time."""
        is_late = turn.proof_at is not None and turn.proof_at > self.entrants.seconds
        is_judged = self._has_searched() and self._has_had(turn, FIRST_LOOK)
        return turn.role == "proof" and is_late and is_judged

    def _outlook(self, turn: Turn) -> float:
        """The share of its gap that a solver would close in the time left, at its recent pace."""
        pace, value = turn.pace(self.now), self.standing.value
        if not pace or value is None:
            return pace
        return pace * self._left() / max(value - turn.bounds[-1][1], 1)

    def _is_awaited(self, turn: Turn) -> bool:
        """Whether a solver waits for this core. A proof that fits the time left always does."""
        entrants, waiting = self.entrants, set(self._waiting()) - {self.entrants.rival}
        if turn.role == "bound":
            return bool(waiting)
        is_over = self.now >= turn.due and self.standing.gap > CLOSE_GAP
        if self._is_bound_overdue() or (waiting and is_over):
            return True
        estimates = [each.seconds for name, each in entrants.exact.items() if name in waiting]
        return min(estimates, default=math.inf) <= self._left()

    def _search_wants_core(self, turn: Turn) -> bool:
        """Whether the search waits for this core, or has improved in the later half of the time."""
        if self._search_is_over():
            return False
        if not any(each.is_search for each in self._running()):
            return not self.entrants.side_by_side or (
                turn.lane == "search" and self.now >= turn.due
            )
        is_early = turn.role == "proof" and self.now < SEARCH_CLAIM * self.entrants.seconds
        return not is_early and (self.standing.improved_at or 0) > self.now / 2

    # What has happened.

    def _running(self, lane: Lane | None = None) -> list[Turn]:
        return [turn for turn in self.turns if turn.ended is None and lane in (None, turn.lane)]

    def _untried(self, names: Iterable[str], *roles: Role) -> list[str]:
        taken = {turn.solver for turn in self.turns if turn.role in roles or turn.ended is None}
        return [name for name in names if name not in taken]

    def _waiting(self) -> list[str]:
        return self._untried([*self.entrants.exact, *self.entrants.bounding], "proof", "bound")

    def _has_bound(self) -> bool:
        return self.standing.gap < 1

    def _is_bound_due(self, gap: float) -> bool:
        """Whether it is late, the gap is wider than this, and a solver that bounds waits."""
        is_late = self.now >= BOUND_DUE * self.entrants.seconds
        return is_late and self.standing.gap > gap and self._next_bound("proof") is not None

    def _is_bound_overdue(self) -> bool:
        """Whether a bound must take the place of a proof."""
        return self._is_bound_due(VAST_GAP) and not self._search_makes_room()

    def _search_makes_room(self) -> bool:
        """Whether a bound runs between a heuristic that has long stalled and the next one."""
        is_stalled = (self.standing.improved_at or 0) <= STALLED * self.now
        is_between = any(turn.role == "search" for turn in self.turns) and self._next_search()
        is_beside = is_stalled and is_between and self._running("proof")
        return bool(is_beside) and self._is_bound_due(WIDE_GAP)

    def _has_searched(self) -> bool:
        is_over = bool(self.entrants.heuristic) and self._search_is_over()
        return is_over or self.standing.improved_at is not None

    def _search_is_over(self) -> bool:
        done = {t.solver for t in self.turns if t.role == "search" and t.ended is not None}
        return done >= self.entrants.heuristic.keys()

    def _has_had(self, turn: Turn, share: float) -> bool:
        return self.now - turn.began >= share * (self.entrants.seconds - turn.began)

    def _left(self) -> float:
        return max(self.entrants.seconds - self.now, 0)

    def _turn(self, solver: str, role: Role, lane: Lane, seconds: float) -> Turn:
        return Turn(solver, role, lane, self.now, self.now + min(max(seconds, 0), self._left()))
