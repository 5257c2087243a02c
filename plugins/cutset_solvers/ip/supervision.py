"""Runs an engine where it can be stopped at once.

Neither engine heeds an interrupt while it presolves or solves the root, and a thread left inside
one aborts the interpreter at exit. So all but the quickest solves go to a child process.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, NamedTuple

import numpy as np

from cutset import CutsetError, Run
from cutset.backends import Model, Outcome
from cutset.graph import Floats

# A model this small is first tried in this process, for about as long as a child takes to start.
_SMALL_ENTRIES = 5_000
_QUICK_SECONDS = 0.25
_POLL_SECONDS = 0.02


class Task(NamedTuple):
    model: Model
    start: Floats | None
    seconds: float
    seed: int


Send = Callable[[Outcome], None]
Engine = Callable[[Task, Send], bool]
"""Sends each better solution or bound, and returns whether it finished in time."""


class _Latest:
    def __init__(self) -> None:
        self.outcome = Outcome(None, -np.inf)
        self.ending: bool | str | None = None  # the engine's answer, or its error

    def update(self, news: Outcome) -> None:
        values = self.outcome.values if news.values is None else news.values
        self.outcome = Outcome(values, max(self.outcome.bound, news.bound))


def supervise(
    engine: Engine, model: Model, start: Floats | None, run: Run, report: Callable[[float], None]
) -> Outcome:
    latest = _Latest()
    task = Task(model, start, min(run.remaining(), _QUICK_SECONDS), run.seed % 2**30)
    small = len(model.rows.column) <= _SMALL_ENTRIES
    if run.should_stop() or (small and engine(task, latest.update)) or run.should_stop():
        return latest.outcome
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as child; child.serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )
    job = engine, task._replace(seconds=run.remaining())
    talk = threading.Thread(target=_converse, args=(child, job, latest), daemon=True)
    try:
        talk.start()
        while talk.is_alive() and not run.should_stop():
            report(latest.outcome.bound)
            talk.join(_POLL_SECONDS)
    finally:
        child.kill()
        talk.join()
        child.wait()
    if isinstance(latest.ending, str):
        raise CutsetError(latest.ending)
    if latest.ending is None and not run.should_stop():
        raise CutsetError(f"the backend's process ended early, with status {child.returncode}")
    return latest.outcome


def _converse(child: "subprocess.Popen[bytes]", job: tuple[Engine, Task], latest: _Latest) -> None:
    assert child.stdin is not None and child.stdout is not None
    with suppress(OSError, EOFError, pickle.UnpicklingError), child.stdin, child.stdout:
        _post(child.stdin, job)
        while isinstance(message := pickle.load(child.stdout), Outcome):
            latest.update(message)
        latest.ending = message


def _post(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """The child's side. It ends when its input closes, so it never outlives the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    engine, task = pickle.load(sys.stdin.buffer)

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        _post(pipe, engine(task, lambda outcome: _post(pipe, outcome)))
    except Exception as error:
        _post(pipe, str(error) or type(error).__name__)
