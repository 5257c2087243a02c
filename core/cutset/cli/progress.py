"""Shows on standard error that long work is under way."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from cutset.cli.terminal import note
from cutset.clock import Compiling, compile_timer
from cutset.words import counted, figure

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


def compiling(works: list[Compiling]) -> str:
    """As in "Compiling tree (12 of 42 kernels)". A problem may need only some of them."""
    parts = [
        f"{work.package.rpartition('.')[2]} ({work.done} of {counted(work.total, 'kernel')})"
        for work in works
    ]
    return f"Compiling {', '.join(parts)}" if parts else ""


@contextmanager
def watching() -> Iterator[Callable[["Progress"], None]]:
    """Yield a `progress` callback, and show what is being compiled."""
    line = StatusLine()
    announced = False

    def announce(work: Compiling) -> None:
        nonlocal announced
        if not announced:
            announced = True
            line.clear()
            note("Compiling for this machine, once for each solver; 'cutset compile' does all.")
        line.show(compiling([work]))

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
        compile_timer.on_compile = lambda _: None
        line.clear()
