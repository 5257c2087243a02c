import os

import pytest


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
