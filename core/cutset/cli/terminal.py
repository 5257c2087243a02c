"""Printing. Answers go to standard output, and notes and progress to standard error.

Text is never markup.
"""

import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any, TextIO

import typer

from cutset.clock import Compiling, compile_timer
from cutset.words import counted, figure

if TYPE_CHECKING:
    from cutset.dispatch.settings import Progress

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0


class Figure(str):
    """An amount in words, such as "12.4 MW", which a table aligns as a number."""


def printable(text: object) -> str:
    """Users' text with control characters spelt out, so that it cannot drive the terminal."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(text: str = "", *, bold: bool = False) -> None:
    with _despite_closed_pipe(sys.stdout):
        typer.secho(printable(text), bold=bold or None)


def note(text: str) -> None:
    with _despite_closed_pipe(sys.stderr):
        print(printable(text), file=sys.stderr, flush=True)


def print_json(answer: Any) -> None:
    with _despite_closed_pipe(sys.stdout):
        print(json.dumps(answer, default=str), flush=True)


@contextmanager
def _despite_closed_pipe(stream: TextIO) -> Iterator[None]:
    """A reader such as ``head`` that leaves early must not cost the label or the files."""
    try:
        yield
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, numbers to the right. Nothing is cut short to fit the terminal."""
    from rich.cells import cell_len

    rows = list(rows)
    numeric = [any(_is_number(row[column]) for row in rows) for column in range(len(headers))]
    cells = [list(headers)] + [
        [
            figure(c) if isinstance(c, int | float) else printable("" if c is None else c)
            for c in row
        ]
        for row in rows
    ]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for number, line in enumerate(cells):
        padded = [
            " " * (width - cell_len(cell)) + cell
            if right
            else cell + " " * (width - cell_len(cell))
            for cell, width, right in zip(line, widths, numeric, strict=True)
        ]
        say("  ".join(padded).rstrip(), bold=number == 0)


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float | Figure) or (isinstance(cell, str) and cell.endswith("%"))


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
            self._showing = True
            line = text[: shutil.get_terminal_size().columns - 1]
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
