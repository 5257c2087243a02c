"""Runs the chosen solvers on worker threads, while the caller's thread keeps the time.

Exact solvers take turns in one lane and heuristics in another, sharing a ledger. The caller's
thread does no solving, so Ctrl-C and the time limit hold whatever a solver does.
"""

import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress

from cutset import clock
from cutset.dispatch.choice import Candidate, Choice, describe_fault
from cutset.dispatch.helpers import compile_aside, share_compiling
from cutset.dispatch.ledger import Ledger, RejectedError
from cutset.dispatch.run import Run

WORKER_NAME = "cutset-solver"
_QUICK = 0.5  # seconds; a proof expected this soon gets that long before any heuristic starts
_GRACE = 0.5  # seconds for solvers to hand in their last set after being stopped
_LIKELY = 0.2  # of the time left
_TICK = 0.05
_BOUND_RESERVE = 0.03  # of the time, which exact solvers leave to those that only bound
_BOUND_SECONDS = 1.0  # or these, which a first bound may take, up to a tenth of the time

Watcher = Callable[[Ledger, tuple[str, ...]], None]


class Race:
    """One problem, solved until a deadline. `watcher` is told which solvers are running."""

    def __init__(self, ledger: Ledger, choice: Choice, deadline: float, watcher: Watcher) -> None:
        self._ledger = ledger
        self._choice = choice
        self._deadline = deadline
        self._watcher = watcher
        self._threads = ledger.settings.threads
        self._grace = max(_GRACE, min(0.05 * ledger.settings.time_limit, 10))
        self._running: dict[str, Run] = {}
        self._had_turn: set[str] = set()  # exact solvers, which either lane may start
        self._second: Candidate | None = None
        self._lanes = 0
        self._halted_at: float | None = None
        self._halted_really_at = math.inf  # on a clock that runs on during compilation
        self._proving = threading.Event()
        self._wanted_search = threading.Event()
        self._wake = threading.Event()
        self._lock = threading.Lock()

    def run(self) -> None:
        ledger, choice = self._ledger, self._choice
        ledger.on_settled = self._halt
        side_by_side = self._threads > 1 and ledger.settings.iterations is None
        lanes = [self._take_turns]
        if (choice.exact or choice.bounding) and choice.heuristic and side_by_side:
            self._proving.set()
            # One that also expects a quick proof joins the search's lane, and so need not wait.
            soon = _LIKELY * self._remaining()
            self._second = next((c for c in choice.exact[1:2] if c.verdict.seconds <= soon), None)
            lanes = [self._prove_beside_search, self._search_beside_proof]
        self._lanes = len(lanes)
        try:
            for lane in lanes:
                threading.Thread(None, self._lane, WORKER_NAME, [lane], daemon=True).start()
            self._keep_time()
        except KeyboardInterrupt:
            ledger.interrupted = True
            self._halt()
            give_up = time.monotonic() + _GRACE
            with suppress(KeyboardInterrupt):
                while self._lanes and time.monotonic() < give_up:
                    time.sleep(_TICK / 5)
        finally:
            self._halt()

    def _keep_time(self) -> None:
        while self._lanes:
            if self._remaining() <= 0:
                self._halt()
            with self._lock:
                running = dict(self._running)
            if self._is_overdue():
                for name in running:  # it may yet write there, in the middle of the next race
                    self._ledger.memos.pop(name, None)
                return
            for run in running.values():
                if run.should_stop():
                    run.stop[0] = 1
            waits = [run.remaining() for run in running.values() if not run.stop[0]]
            if self._wake.wait(min([_TICK, *waits]) + 0.001):
                self._wake.clear()
            else:
                self._watcher(self._ledger, tuple(running))

    def _is_overdue(self) -> bool:
        """Whether to answer without a solver that ignores its stop flag, or is still compiling."""
        if self._halted_at is None:
            return False
        if self._ledger.settled and clock.compile_timer.paused:
            return time.monotonic() > self._halted_really_at + _GRACE
        return clock.now() > self._halted_at + self._grace

    def _halt(self) -> None:
        with self._lock:
            if self._halted_at is None:
                self._halted_really_at, self._halted_at = time.monotonic(), clock.now()
            for run in self._running.values():
                run.stop[0] = 1
        self._wanted_search.set()

    def _remaining(self) -> float:
        return self._deadline - clock.now()

    def _lane(self, work: Callable[[], None]) -> None:
        try:
            work()
        finally:
            with self._lock:
                self._lanes -= 1
            self._wake.set()

    def _take_turns(self) -> None:
        """One lane: a short search for a good set, the proofs, and the search again."""
        exact, heuristic = self._choice.exact, self._choice.heuristic
        if exact and not _leads(exact[0]):
            self._search(0.1)
        self._prove(0.6 if heuristic and exact and not exact[0].verdict.alone else 1.0)
        self._search(1.0)

    def _prove_beside_search(self) -> None:
        try:
            self._prove(1.0)
        finally:
            self._proving.clear()
            self._wanted_search.set()
            with self._lock:
                for run in self._running.values():
                    run.threads = self._threads

    def _search_beside_proof(self) -> None:
        leader = next(filter(_leads, self._choice.exact[:1]), None)
        head_start = min(_QUICK, self._remaining() / 4) if leader else 0.0
        if leader and leader.verdict.alone:
            head_start = self._remaining() * 0.75
        start = clock.now() + head_start
        if leader and self._second and not leader.verdict.alone:
            # Estimates are rough: once the leader is late, its rival may use this idle core.
            self._stand_by(clock.now() + min(leader.verdict.seconds, head_start / 4))
            if not self._wanted_search.is_set() and not compile_aside(self._second.solver):
                self._turn(self._second, start - clock.now(), is_trial=True)
        self._stand_by(start)
        for candidate in self._choice.heuristic:
            self._await_compiled(candidate)
        if self._second is not None:
            self._search(0.25)
            self._await_compiled(self._second)
            self._turn(self._second, self._remaining() * 0.8)
        self._search(1.0)

    def _stand_by(self, until: float) -> None:
        while clock.now() < until and not self._wanted_search.wait(_TICK):
            if clock.compile_timer.compiles:  # which leaves the other cores idle
                for candidate in self._choice.heuristic:
                    compile_aside(candidate.solver)

    def _await_compiled(self, candidate: Candidate) -> None:
        """Leave compiling to a helper. Done here, it would take turns and cores from the proof."""
        if not self._is_proving() or not (aside := compile_aside(candidate.solver)):
            return
        patience = clock.now() + _LIKELY * self._remaining()  # so a quick proof is timed truly
        with ExitStack() as stack:
            while aside.is_alive() and self._is_proving():
                if clock.now() > patience:
                    patience = math.inf
                    stack.enter_context(clock.compile_timer.stopped())
                if patience == math.inf and aside.progress:
                    clock.compile_timer.on_compile(aside.progress)
                aside.join(_TICK)

    def _is_proving(self) -> bool:
        return self._proving.is_set() and self._halted_at is None

    def _prove(self, fraction: float) -> None:
        """Give each exact solver a share of the time, larger the likelier it is than the rest."""
        exact, bounding, whole = self._choice.exact, self._choice.bounding, self._remaining()
        reserve = max(whole * _BOUND_RESERVE, min(whole / 10, _BOUND_SECONDS)) if bounding else 0
        end = clock.now() + whole * fraction - reserve
        for turn, candidate in enumerate(exact):
            rivals = [each for each in exact[turn + 1 :] if each is not self._second]
            odds = [1 / max(each.verdict.seconds, 1e-6) for each in (candidate, *rivals)]
            share = max(odds[0] / sum(odds), 0.5) if odds[0] else 1 / len(odds)
            self._turn(candidate, (end - clock.now()) * share)
            if not self._ledger.settled:
                self._wanted_search.set()
        share = sum(each.verdict.share for each in bounding) if self._choice.heuristic else 1.0
        self._share_out(bounding, min(whole * share, self._remaining()))

    def _search(self, fraction: float) -> None:
        self._share_out(self._choice.heuristic, self._remaining() * fraction)

    def _share_out(self, candidates: list[Candidate], seconds: float) -> None:
        end = clock.now() + seconds
        for turn, candidate in enumerate(candidates):
            shares = [max(each.verdict.share, 1e-6) for each in candidates[turn:]]
            self._turn(candidate, (end - clock.now()) * shares[0] / sum(shares))

    def _turn(self, candidate: Candidate, seconds: float, *, is_trial: bool = False) -> None:
        ledger, name = self._ledger, candidate.solver.name
        with self._lock:
            if self._halted_at is not None or name in ledger.faults or name in self._had_turn:
                return
            if candidate.verdict.kind == "exact":
                self._had_turn.add(name)
            threads = self._threads
            if self._proving.is_set():
                threads = 1 if candidate.verdict.kind == "exact" else threads - 1
            run = self._running[name] = Run(ledger, name, seconds, threads)
        ledger.ran.append(name)
        worker = threading.Thread(None, self._solve, WORKER_NAME, [candidate, run], daemon=True)
        worker.start()
        give_up = clock.now() + seconds + self._grace
        while worker.is_alive() and clock.now() < give_up:  # one that hangs must not hold the lane
            worker.join(_TICK)
        with self._lock:
            run.stop[0] = 1
            del self._running[name]
            if is_trial:
                self._had_turn.remove(name)
        if ledger.settled:
            self._halt()

    def _solve(self, candidate: Candidate, run: Run) -> None:
        ledger, name = self._ledger, candidate.solver.name
        try:
            if self._threads > 1 and candidate in self._choice.exact[:1]:
                share_compiling(candidate.solver)
            candidate.solver.solve(ledger.problem, run)
        except RejectedError as error:
            ledger.reject(name, str(error))
        except (Exception, SystemExit) as error:
            ledger.reject(name, describe_fault(error))


def _leads(candidate: Candidate) -> bool:
    return candidate.verdict.alone or candidate.verdict.seconds <= _QUICK
