import json
import os
import sys
from typing import NamedTuple

import pytest

from cutset.cli import run_command
from cutset.dispatch.session import Session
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
