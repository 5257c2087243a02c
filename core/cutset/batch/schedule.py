"""Feeds jobs to a pool, stores each answer as it comes, and skips those already stored."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

from cutset.batch.jobs import Job, Outcome
from cutset.batch.pools import Pool
from cutset.errors import CutsetError
from cutset.network import Network
from cutset.network.fingerprint import run_fingerprint
from cutset.problem.options import Options
from cutset.stores import Store, redacted

_CHECK_SECONDS = 2  # how long no job may end before the pool is asked why


class Finished(NamedTuple):
    """The end of one job. `scenario` holds its budget and seed."""

    source: str
    scenario: Mapping[str, Any]
    outcome: Outcome
    resumed: bool = False


@dataclass(frozen=True)
class Batch:
    """Every scenario on every source, under the same `keywords`."""

    sources: Sequence[str]
    scenarios: Sequence[Mapping[str, Any]]
    keywords: Mapping[str, Any]
    read: Callable[[str], Network]

    def run(self, pool: Pool, store: Store, *, resume: bool = True) -> Iterator[Finished]:
        """Only this process touches the store, and it holds only the networks in flight."""
        flying: dict[Future[Outcome], tuple[str, Mapping[str, Any], Job, str]] = {}

        def land(keep_at_most: int) -> Iterator[Finished]:
            while flying:
                patience = _CHECK_SECONDS if len(flying) > keep_at_most else 0
                done, _ = wait(flying, patience, FIRST_COMPLETED)
                if not done and not patience:
                    return
                if not done:
                    pool.check()
                for future in sorted(done, key=_is_lost):
                    if _is_lost(future):
                        pool.check()
                    source, scenario, job, key = flying.pop(future)
                    outcome = _outcome(future)
                    _record(store, job, outcome, key)
                    yield Finished(source, scenario, outcome)

        for source in self.sources:
            try:
                network = self.read(source)
            except CutsetError as error:
                failure = Outcome(None, redacted(str(error), known=[str(source)]))
                yield from (Finished(source, scenario, failure) for scenario in self.scenarios)
                continue
            jobs = [Job(network, {**self.keywords, **scenario}) for scenario in self.scenarios]
            history = _stored_answers(store, jobs)
            for scenario, job in zip(self.scenarios, jobs, strict=True):
                answers = history[job.key]
                if answers and resume:
                    yield Finished(source, scenario, Outcome(answers[-1]), resumed=True)
                else:
                    yield from land(pool.capacity - 1)
                    flying[pool.submit(job)] = source, scenario, job, f"{job.key}/{len(answers)}"
        yield from land(0)


def _stored_answers(store: Store, jobs: list[Job]) -> dict[str, list[dict[str, Any]]]:
    """Each job's answers, oldest first. The n-th is stored under the key KEY/n."""
    history: dict[str, list[dict[str, Any]]] = {job.key: [] for job in jobs}
    wanted = {f"{key}/0": key for key in history}
    while wanted:
        found = {wanted[str(run.key)]: run.result for run in store.runs(keys=wanted)}
        for key, result in found.items():
            history[key].append(result)
        wanted = {f"{key}/{len(history[key])}": key for key in found}
    return history


def _is_lost(future: "Future[Outcome]") -> bool:
    return future.cancelled() or future.exception() is not None


def _outcome(future: "Future[Outcome]") -> Outcome:
    try:
        return future.result()
    except (Exception, CancelledError) as error:
        return Outcome(None, f"its worker was lost or could not run it ({type(error).__name__})")


def _record(store: Store, job: Job, outcome: Outcome, key: str) -> None:
    if outcome.result is not None:
        store.record_run(
            outcome.result,
            network=job.network.name,
            fingerprint=run_fingerprint(job.network, job.keywords),
            options={k: v for k, v in job.keywords.items() if k in Options.__annotations__},
            key=key,
        )


def best_of_seeds(jobs: Iterable[Finished], *, by_cost: bool, sign: int) -> dict[str, Any]:
    """The best answer among the seeds, with the best bound that any of them proved.

    Under a goal, answers compete `by_cost`; else by value, where `sign` is 1 if lower is better.
    """
    jobs = sorted(jobs, key=lambda job: job.scenario["seed"])
    head = {"source": jobs[0].source, "budget": jobs[0].scenario.get("budget")}
    errors = [job.outcome.error for job in jobs if job.outcome.error]
    tail = {"error": errors[0] if errors else None}
    results = [job.outcome.result for job in jobs if job.outcome.result]
    if not results:
        return head | {"status": "failed"} | tail
    measure, sign = ("cost", 1) if by_cost else ("value", sign)
    best = dict(min(results, key=lambda each: (sign * each[measure], each["status"] != "optimal")))
    bounds = [each["bound"] for each in results if each["bound"] is not None]
    best["bound"] = max(bounds, key=lambda bound: sign * bound, default=None)
    if best["bound"] == best[measure]:
        best["status"] = "optimal"
    return head | best | tail
