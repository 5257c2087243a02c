"""A stopwatch that stands still while Numba compiles or loads a kernel."""

import gc
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class Compiling(NamedTuple):
    """How many kernels of a package are `done`, out of the `total` that it may need."""

    package: str
    done: int
    total: int


class CompileTimer:
    """Adds up the time during which any thread compiles, or waits for compiled code."""

    def __init__(self) -> None:
        self.on_compile: Callable[[Compiling], None] = lambda _: None
        self.compiles = False  # whether this process has had to compile, not just to load
        self._lock = threading.Lock()
        self._depth = 0
        self._since = 0.0
        self._paused = 0.0

    @property
    def paused(self) -> bool:
        return self._depth > 0

    def pause(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.monotonic()
            self._depth += 1

    def resume(self) -> None:
        with self._lock:
            if self._depth == 1:
                self._paused += time.monotonic() - self._since
            self._depth = max(self._depth - 1, 0)

    @contextmanager
    def stopped(self) -> Iterator[None]:
        self.pause()
        try:
            yield
        finally:
            self.resume()

    def now(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.monotonic()) - self._paused


compile_timer = CompileTimer()


def now() -> float:
    """Seconds since an arbitrary moment, leaving out compilation."""
    return compile_timer.now()


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes millions of objects, among which the cycle collector would seek in vain.

    That takes a tenth of the compiler's time, and would triple that of a long ranking.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
