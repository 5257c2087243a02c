"""A stopwatch that stands still while Numba compiles or loads a kernel."""

import threading
import time
from collections.abc import Callable


class CompileTimer:
    """Adds up the time during which any thread holds or awaits Numba's compiler lock."""

    def __init__(self) -> None:
        self.on_compile: Callable[[], None] = lambda: None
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

    def now(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.monotonic()) - self._paused


compile_timer = CompileTimer()


def now() -> float:
    """Seconds since an arbitrary moment, leaving out compilation."""
    return compile_timer.now()
