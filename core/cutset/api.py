"""The library's entry points."""

from collections.abc import Callable
from typing import Any, Unpack

from cutset.dispatch.budget import solve_budget
from cutset.dispatch.session import Session
from cutset.dispatch.settings import Progress, Settings
from cutset.network import Network
from cutset.options import Options
from cutset.problem import Problem
from cutset.result import Result
from cutset.solver import Solver


def solve(
    network: Any,
    *,
    solver: str | Solver | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    memory_limit: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find the critical set of a network."""
    settings = Settings.checked(
        solver, time_limit, seed, threads, iterations, memory_limit, progress
    )
    if not isinstance(network, Network):
        import cutset

        network = (
            Network.from_networkx(network) if hasattr(network, "adj") else cutset.read(network)
        )
    return solve_budget(Session(Problem.build(network, **options), settings))
