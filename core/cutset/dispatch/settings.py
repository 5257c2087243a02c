"""How to solve, as opposed to what."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, TypedDict

from cutset.dispatch.solver import Solver
from cutset.errors import InputError
from cutset.problem.options import whole_number

DEFAULT_TIME_LIMIT = 10.0
DEFAULT_MEMORY_MB = 1500


class Progress(NamedTuple):
    """A snapshot of a solve. Under a goal, `value` and `bound` are costs."""

    seconds: float
    value: float | None
    bound: float | None
    solvers: tuple[str, ...]


class Effort(TypedDict, total=False):
    """The keywords of `cutset.solve` that say how to solve. None stands for the default."""

    solver: str | Solver | None
    backend: str | None
    time_limit: float | None
    seed: int | None
    threads: int | None
    iterations: int | None
    memory_limit: int | None
    progress: Callable[[Progress], None] | None


@dataclass(frozen=True)
class Settings:
    """An `Effort`, checked and complete."""

    solver: str | Solver | None
    backend: str | None
    time_limit: float
    seed: int
    threads: int
    iterations: int | None
    memory_limit: int
    progress: Callable[[Progress], None] | None

    @classmethod
    def checked(
        cls,
        *,
        solver: str | Solver | None = None,
        backend: str | None = None,
        time_limit: float | None = None,
        seed: int | None = None,
        threads: int | None = None,
        iterations: int | None = None,
        memory_limit: int | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> "Settings":
        """Fill in defaults and refuse nonsense. `memory_limit` comes in megabytes."""
        seconds = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
        if not isinstance(seconds, Real) or not float(seconds) > 0:
            raise InputError(f"--time-limit must be a number of seconds above 0; got {seconds!r}")
        megabytes = DEFAULT_MEMORY_MB if memory_limit is None else memory_limit
        return cls(
            solver=solver,
            backend=backend,
            time_limit=min(float(seconds), 1e9),
            seed=0 if seed is None else whole_number("seed", seed, 0),
            threads=usable_cores() if threads is None else whole_number("threads", threads, 1),
            iterations=None if iterations is None else whole_number("iterations", iterations, 1),
            memory_limit=whole_number("memory_limit", megabytes, 1) << 20,
            progress=progress,
        )


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
