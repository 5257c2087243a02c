"""``cutset compile``."""

import sys
import time
from typing import Annotated

import typer

from cutset.cli.flags import option
from cutset.cli.terminal import StatusLine, compiling, note, say
from cutset.clock import Compiling
from cutset.errors import CutsetError


def compile_all(
    native: Annotated[
        bool, typer.Option("--native", help="Compile for this model of processor alone.")
    ] = False,
    threads: Annotated[int | None, option("N", "How many cores to use; default all.")] = None,
) -> None:
    """Compile every solver now, so that no later command waits.

    Run it once after installing, or as a step in building an image. Other users of the install
    find the code, and it also runs on other processors of the same family.
    """
    from cutset.dispatch.helpers import compile_everything
    from cutset.dispatch.settings import Settings
    from cutset.registry import installed

    start, line = time.monotonic(), StatusLine()
    cores = Settings.checked(threads=threads).threads
    for fault in installed().faults():
        note(f"warning: {fault}")

    def report(done: int, total: int, works: list[Compiling]) -> None:
        line.show(f"{done} of {total} done. {compiling(works)}".strip())

    _write_bytecode()
    try:
        outcome = compile_everything(cores, native, report)
    finally:
        line.clear()
    if folder := outcome.read_only:
        note(f"warning: {folder} is read-only, so what it lacks is kept for this user alone")
    if outcome.faults:
        raise CutsetError("could not compile " + "; ".join(outcome.faults))
    say(f"All solvers are compiled ({time.monotonic() - start:.0f} s).")


def _write_bytecode() -> None:
    """Images often set PYTHONDONTWRITEBYTECODE, and other users cannot write it later."""
    import compileall

    for name, package in list(sys.modules.items()):
        if name.startswith("cutset") and "." not in name:
            for folder in getattr(package, "__path__", ()):
                compileall.compile_dir(folder, quiet=2)
