"""Runs a method's rounds on threads, ever longer, until time or hope runs out."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from cutset import Run

_Outcome = TypeVar("_Outcome")
WORK_PER_SECOND = 1.2e8  # arcs read; stands in for the clock under an iteration limit
_IN_FLIGHT = 4  # rounds planned ahead under an iteration limit, whatever the number of threads
_STAGES = 40  # in a round; between two, Python corrects the pace by the clock
_IDLE_ROUNDS = 24  # without progress, at least, before the search may end early
_WIND_DOWN = 8  # handing in a result takes as long as this many sweeps


class Stage(NamedTuple):
    """A number of sweeps, which take a schedule from one fraction of its way to another."""

    sweeps: int
    begin: float
    end: float


class Pace(NamedTuple):
    """The length of a round: by its thread's clock, or by counted work where a rerun must agree."""

    run: Run
    seconds: float

    def share(self, fraction: float) -> "Pace":
        return Pace(self.run, self.seconds * fraction)

    def stages(self, sweep_work: float) -> Iterator[Stage]:
        """Cut the round into stages, given the work of one sweep."""
        run, timed = self.run, self.run.iterations is None
        sweep_seconds, done, begun = sweep_work / WORK_PER_SECOND, 0.0, run.remaining()
        available = max(begun - _WIND_DOWN * sweep_seconds, begun / 2)
        stage_seconds = min(max(self.seconds / _STAGES, 0.003), self.seconds / 8, 0.25)
        while done < 1 and not run.should_stop():
            sweeps = max(1, round(stage_seconds / sweep_seconds))
            took, before = sweeps * sweep_seconds, time.thread_time()
            yield Stage(sweeps, done, min(1.0, done + took / self.seconds))
            if timed:  # the cap leaves out compilation
                took = float(np.clip(time.thread_time() - before, took / 4, took * 4))
            done, sweep_seconds = done + took / self.seconds, took / sweeps
            if timed and available:  # on a busy machine, cool faster rather than end hot
                done = max(done, 1.02 * (begun - run.remaining()) / available)


class Method(Protocol[_Outcome]):
    """A way to search. Only the jobs that `plan` returns run on other threads."""

    patience: float  # seconds without progress that suggest there is none to make
    shortest: float  # seconds below which a round achieves nothing
    round_bytes: int

    def plan(self, rng: np.random.Generator, pace: Pace) -> Callable[[], _Outcome]: ...

    def absorb(self, outcome: _Outcome) -> bool:
        """Learn from a round, offer what it found, and say whether that was progress."""


def run_rounds(method: Method[_Outcome], run: Run, share: float = 1.0) -> None:
    """Search for this share of the time or of the iterations."""
    schedule = _Schedule(method, run, share)
    most = max(1, run.memory_limit // (2 * method.round_bytes))
    counted = run.iterations is not None
    running: list[Future[_Outcome]] = []
    with ThreadPoolExecutor(min(most, run.threads if counted else 1024)) as pool:
        while True:
            width = _IN_FLIGHT if counted else min(most, run.threads)
            while len(running) < width and (seconds := schedule.next_length()):
                rng = np.random.default_rng([run.seed, schedule.started])
                running.append(pool.submit(method.plan(rng, Pace(run, seconds))))
            if not running:
                return
            awaited = running[:1] if counted else running
            for finished in wait(awaited, 0.1, FIRST_COMPLETED).done:
                running.remove(finished)
                schedule.note(method.absorb(finished.result()))


class _Schedule:
    """The lengths of rounds. They grow with the time spent, since slower cooling finds more."""

    def __init__(self, method: Method[_Outcome], run: Run, share: float) -> None:
        self.started = 0
        self._run, self._share = run, share
        self._patience, self._shortest = method.patience * share, method.shortest
        self._available = run.remaining()
        if run.iterations is None:
            self._shortest = min(self._shortest, self._available * share / 5)
        self._improved_at, self._idle_rounds = 0.0, 0

    def note(self, improved: bool) -> None:
        self._idle_rounds += 1
        if improved:
            self._improved_at, self._idle_rounds = self._elapsed(), 0

    def next_length(self) -> float:
        """Seconds for the next round, or 0 if there is to be none."""
        self.started += 1
        if self._run.should_stop():
            return 0.0
        if self._run.iterations is not None:
            allowed = self.started <= np.ceil(self._run.iterations * self._share)
            return self._shortest * (1 + self.started**0.5) if allowed else 0.0
        elapsed, limit = self._elapsed(), self._available * self._share
        stagnant = (
            elapsed > 4 * self._improved_at + self._patience and self._idle_rounds >= _IDLE_ROUNDS
        )
        left = limit - elapsed
        if stagnant or left < min(self._shortest / 4, limit / 50):
            return 0.0
        length = max(self._shortest, min(elapsed / 4, 4 * self._shortest + elapsed / 250))
        return left if left < 1.5 * length else length

    def _elapsed(self) -> float:
        return self._available - self._run.remaining()
