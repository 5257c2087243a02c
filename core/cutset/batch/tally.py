"""From finished jobs to one row for each network and budget."""

from collections.abc import Iterable
from typing import Any

from cutset.batch.schedule import Finished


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
