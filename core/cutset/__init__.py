"""Find the few nodes and links whose loss breaks a network most.

>>> import cutset
>>> line = cutset.Network.from_edges(["ab", "bc", "cd", "de"])
>>> result = cutset.solve(line, budget=1)
>>> result.nodes, result.value, result.status
(['c'], 2, 'optimal')
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"

if TYPE_CHECKING:
    from cutset.api import curve, evaluate, explain, harden, rank, risk, solve
    from cutset.auditing import audit
    from cutset.dispatch.run import Run
    from cutset.dispatch.solver import Solver, Verdict
    from cutset.errors import CutsetError, InputError
    from cutset.formats import read, write
    from cutset.graph import Graph
    from cutset.hooks import hookimpl
    from cutset.network import Network, Origin
    from cutset.problem import Problem
    from cutset.questions.audit import Audit
    from cutset.questions.harden.plan import Plan
    from cutset.questions.ranking import Ranking
    from cutset.questions.risk.answer import Risk
    from cutset.result import Result
    from cutset.stores import open_source, open_store
else:
    # Names load on first use, so that `cutset --help` never waits for NumPy.
    _HOMES = {
        "api": ("curve", "evaluate", "explain", "harden", "rank", "risk", "solve"),
        "auditing": ("audit",),
        "errors": ("CutsetError", "InputError"),
        "formats": ("read", "write"),
        "graph": ("Graph",),
        "hooks": ("hookimpl",),
        "network": ("Network", "Origin"),
        "problem": ("Problem",),
        "questions.audit": ("Audit",),
        "questions.harden.plan": ("Plan",),
        "questions.ranking": ("Ranking",),
        "questions.risk.answer": ("Risk",),
        "result": ("Result",),
        "dispatch.run": ("Run",),
        "dispatch.solver": ("Solver", "Verdict"),
        "stores": ("open_source", "open_store"),
    }

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"cutset.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'cutset' has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]


__all__ = [
    "Audit",
    "CutsetError",
    "Graph",
    "InputError",
    "Network",
    "Origin",
    "Plan",
    "Problem",
    "Ranking",
    "Result",
    "Risk",
    "Run",
    "Solver",
    "Verdict",
    "audit",
    "curve",
    "evaluate",
    "explain",
    "harden",
    "hookimpl",
    "open_source",
    "open_store",
    "rank",
    "read",
    "risk",
    "solve",
    "write",
]
