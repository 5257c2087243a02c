import json
import os
import sys
import threading
import traceback
from collections import Counter
from typing import NamedTuple

import pytest

from cutset.cli import run_command
from cutset.dispatch.session import Session
from cutset.kernels.cache import KernelCache
from cutset.kernels.processors import processors
from cutset.registry import installed

OURS = {
    solver.name
    for plugin in installed().plugins
    if plugin.package == "cutset"
    for solver in plugin.parts.get("solvers", ())
}


@pytest.fixture(autouse=True)
def private_store(tmp_path, monkeypatch):
    """No test touches the store in the user's data folder."""
    monkeypatch.setenv("CUTSET_STORE", f"sqlite:///{tmp_path / 'default-store.db'}")


def fail_if_skipped_in_ci(report):
    if os.environ.get("CI") and report.skipped:
        report.outcome = "failed"
        report.longrepr = f"CI allows no skips: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_if_skipped_in_ci((yield))


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip, where pytest would give one for each test."""
    reasons = Counter(each.longrepr[2] for each in terminalreporter.stats.get("skipped", ()))
    for reason, count in sorted(reasons.items()):
        terminalreporter.line(f"{count} skipped: {reason.removeprefix('Skipped: ')}", yellow=True)


@pytest.fixture(autouse=True)
def only_prepared_kernels(monkeypatch):
    """After `cutset compile`, as under `make test`, no question may need a kernel that it missed.

    Only that command writes portable code, so what earlier tests left in the cache hides nothing.
    """
    missed, load = [], KernelCache.load_overload

    def noting(cache, signature, context):
        function = cache._function
        shipped = function.__module__.partition(".")[0] in ("cutset", "cutset_solvers")
        asked = threading.current_thread() is not threading.main_thread() or any(
            frame.f_globals.get("__name__") == "cutset.api"
            for frame, _ in traceback.walk_stack(None)
        )
        if shipped and asked and not cache._shelf.find(cache._name(signature, processors()[-1])):
            missed.append(f"{function.__module__}.{function.__name__}{signature}")
        return load(cache, signature, context)

    if os.environ.get("CUTSET_TEST_COMPILED"):
        monkeypatch.setattr(KernelCache, "load_overload", noting)
    yield
    assert not missed, f"'cutset compile' misses {missed}; see Solver.compile_kernels"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Other solvers stand in for one that fails, so a right answer alone would prove nothing."""
    seen, start = [], Session.__init__

    def noting(session, *arguments, **keywords):
        start(session, *arguments, **keywords)
        seen.append(session.faults)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Session, "__init__", noting)
        outcome = yield
    failed = {name: fault for faults in seen for name, fault in faults.items() if name in OURS}
    if failed and not item.get_closest_marker("solver_may_fail"):
        pytest.fail(f"built-in solvers failed, and others answered: {failed}")
    return outcome


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def refusal(self):
        """The one line of a refusal for bad input."""
        errors = [line for line in self.err.splitlines() if line.startswith("error: ")]
        assert (self.status, self.out, len(errors)) == (2, "", 1), self.err
        assert self.err.endswith(errors[0] + "\n")
        return errors[0]


@pytest.fixture
def command(capsys, monkeypatch):
    """Run the command line in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["cutset", *map(str, arguments)])
        status = run_command()
        return Ran(status, *capsys.readouterr())

    return run
