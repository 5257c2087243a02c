import pytest

from cutset_solvers.ip.highs import HighsBackend
from tests.ip.support import require


@pytest.fixture(params=["highs", "scip"])
def backend(request):
    require(request.param)
    return request.param


@pytest.fixture
def complete(backend, monkeypatch):
    """Each backend, made to solve complete models even where it could generate rows."""
    monkeypatch.setattr(HighsBackend, "relax", lambda *_: None)
    return backend
