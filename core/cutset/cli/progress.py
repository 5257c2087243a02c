"""Shows on standard error that long work is under way."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cutset.cli.terminal import note
from cutset.clock import compile_timer
from cutset.words import figure

if TYPE_CHECKING:
    from cutset.dispatch.settings import Progress

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0


class StatusLine:
    """One line that rewrites itself on a terminal. A log gets a new line now and then."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._due = time.monotonic() + _QUIET_SECONDS
        self._showing = False

    def show(self, text: str) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (0.1 if self._live else _LOG_SECONDS)
        if self._live:
            from shutil import get_terminal_size

            self._showing = True
            line = text[: get_terminal_size().columns - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        else:
            note(text)

    def clear(self) -> None:
        if self._showing:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        self._showing = False


@contextmanager
def watching() -> Iterator[Callable[["Progress"], None]]:
    """Yield a `progress` callback, and announce the first compilation."""
    line = StatusLine()

    def announce() -> None:
        compile_timer.on_compile = lambda: None
        line.clear()
        note("Compiling for this machine. This happens once for each solver.")

    def report(progress: "Progress") -> None:
        if compile_timer.paused or progress.seconds < _QUIET_SECONDS:
            return
        figures = {"best": progress.value, "bound": progress.bound}
        known = [f"{name} {figure(n)}" for name, n in figures.items() if n is not None]
        line.show("  ".join([f"{progress.seconds:.1f} s", *known, ", ".join(progress.solvers)]))

    compile_timer.on_compile = announce
    try:
        yield report
    finally:
        line.clear()
