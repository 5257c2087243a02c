"""Feeds jobs to a pool, stores each answer as it comes, and skips those already stored."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

from cutset.batch.jobs import Job, Outcome
from cutset.batch.pools import Pool
from cutset.errors import CutsetError
from cutset.network import Network
from cutset.options import Options
from cutset.stores import Store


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
        flying: dict[Future[Outcome], tuple[str, Mapping[str, Any], Job]] = {}

        def land(keep_at_most: int) -> Iterator[Finished]:
            while flying:
                patience = None if len(flying) > keep_at_most else 0
                done, _ = wait(flying, patience, FIRST_COMPLETED)
                if not done:
                    return
                for future in done:
                    source, scenario, job = flying.pop(future)
                    outcome = _outcome(future)
                    _record(store, job, outcome, job.key if resume else None)
                    yield Finished(source, scenario, outcome)

        for source in self.sources:
            try:
                network = self.read(source)
            except CutsetError as error:
                failure = Outcome(None, str(error))
                yield from (Finished(source, scenario, failure) for scenario in self.scenarios)
                continue
            jobs = [Job(network, {**self.keywords, **scenario}) for scenario in self.scenarios]
            stored = store.runs(keys=[job.key for job in jobs]) if resume else []
            answers = {run.key: Outcome(run.result) for run in stored}
            for scenario, job in zip(self.scenarios, jobs, strict=True):
                if job.key in answers:
                    yield Finished(source, scenario, answers[job.key], resumed=True)
                else:
                    yield from land(pool.capacity - 1)
                    flying[pool.submit(job)] = source, scenario, job
        yield from land(0)


def _outcome(future: "Future[Outcome]") -> Outcome:
    try:
        return future.result()
    except (Exception, CancelledError) as error:
        return Outcome(None, f"its worker was lost or could not run it ({type(error).__name__})")


def _record(store: Store, job: Job, outcome: Outcome, key: str | None) -> None:
    if outcome.result is not None:
        store.record_run(
            outcome.result,
            network=job.network.name,
            fingerprint=job.network.fingerprint,
            options={k: v for k, v in job.keywords.items() if k in Options.__annotations__},
            key=key,
        )
