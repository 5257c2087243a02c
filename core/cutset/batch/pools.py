"""Where jobs run: local processes, or a Dask cluster."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing import active_children, get_context, parent_process

from cutset.batch.jobs import Job, Outcome, run_job
from cutset.errors import CutsetError, InputError

_CONNECT_SECONDS = 10
_DASK_BACKLOG = 256
_CREDENTIALS = ("CUTSET_STORE", "NEO4J_", "PGPASS", "MYSQL_PWD", "MARIADB_PWD")


class LocalPool:
    """One executor for each process, so that a crash takes only its own job with it."""

    def __init__(self, workers: int) -> None:
        self.capacity = workers
        self._slots: dict[ProcessPoolExecutor, Future[Outcome]] = {}

    def submit(self, job: Job) -> "Future[Outcome]":
        idle = next((each for each, last in self._slots.items() if last.done()), None)
        if idle is not None:
            try:
                return self._start(idle, job)
            except BrokenProcessPool:  # its process died, in the last job or since
                del self._slots[idle]
                idle.shutdown()
        return self._start(ProcessPoolExecutor(1, get_context("spawn"), _follow_parent), job)

    def _start(self, worker: ProcessPoolExecutor, job: Job) -> "Future[Outcome]":
        with _without_credentials():
            self._slots[worker] = worker.submit(run_job, job)
        return self._slots[worker]

    def check(self) -> None:
        """A process that dies fails its job, so no job can wait in vain."""

    def close(self) -> None:
        """Drop whatever is still running."""
        if not all(future.done() for future in self._slots.values()):
            for process in active_children():
                process.kill()
        for worker in self._slots:
            worker.shutdown()


class DaskPool:
    """The scheduler reruns the jobs of a worker that dies."""

    capacity = _DASK_BACKLOG

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError.missing_extra("--scheduler", "dask") from None
        self._address, self._idle = address, False
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say what happened
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except ValueError as error:
            raise InputError(f"--scheduler: {error}; write it as tcp://HOST:PORT") from None
        except OSError:
            raise CutsetError(
                f"no Dask scheduler answers at {address}; start one with 'dask scheduler'"
            ) from None
        self._executor = self._client.get_executor(pure=False)

    def submit(self, job: Job) -> "Future[Outcome]":
        with self._reached():
            future: Future[Outcome] = self._executor.submit(run_job, job)
        return future

    def check(self) -> None:
        """Called while no job ends. Says why, or raises `CutsetError` if none ever will."""
        with self._reached():
            idle = not self._client.nthreads()
        if idle and not self._idle:
            logging.getLogger("cutset").warning(
                f"Waiting for workers: start some with 'dask worker {self._address}', "
                "or stop with Ctrl-C"
            )
        self._idle = idle

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)

    @contextmanager
    def _reached(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # a client without its scheduler fails in many ways
            if self._client.status == "running" and not isinstance(error, OSError):
                raise
            raise CutsetError(
                f"lost the Dask scheduler at {self._address}; finished jobs are stored, "
                "so start it again and repeat the command"
            ) from None


Pool = LocalPool | DaskPool  # each runs up to `capacity` jobs at a time


def _follow_parent() -> None:
    def exit_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means


@contextmanager
def _without_credentials() -> Iterator[None]:
    """Keep the stores' variables and our arguments from processes that start inside this block."""
    from cutset.stores import redacted

    hidden = {
        name: value
        for name, value in os.environ.items()
        if name.startswith(_CREDENTIALS)
        or ("://" in value and redacted(value, known=[value]) != value)
    }
    for name in hidden:
        del os.environ[name]
    arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        yield
    finally:
        sys.argv = arguments
        os.environ.update(hidden)
