"""Asks the solvers for the worst way to go on from a set, and keeps the time between them."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cutset import clock
from cutset.dispatch.choice import choose
from cutset.dispatch.session import Session, Standing
from cutset.dispatch.settings import Progress
from cutset.problem import Problem
from cutset.problem.derived import Derived, forcing, protecting, without
from cutset.problem.groups.elements import elements_of, nodes_and_edges
from cutset.questions.budget import trimmed
from cutset.questions.failures.scanner import Elements

_TICK = 0.05  # seconds between reports of progress


class OutOfTimeError(Exception):
    """Ends a search from any depth. It never leaves the question that started the search."""


class Pulse:
    """Called often by a loop outside dispatch, to report progress and to keep the `deadline`."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.deadline = clock.now() + session.remaining()
        self._due = clock.now() + _TICK
        self.show(lambda: (None, None))

    def show(self, standing: Callable[[], Standing]) -> None:
        """Report these figures, from here and from the solvers' races."""
        self._standing = standing
        self.session.standing = lambda _ledger: standing()

    def remaining(self) -> float:
        return 0.0 if self.session.interrupted else self.deadline - clock.now()

    def __call__(self) -> None:
        if self.remaining() <= 0:
            raise OutOfTimeError
        if self.session.settings.progress is not None and clock.now() >= self._due:
            self._due = clock.now() + _TICK
            self.session.settings.progress(Progress(self.session.elapsed(), *self._standing(), ()))


class Attack(NamedTuple):
    """The worst set found, a bound in the problem's units, and the solver to thank.

    The bound falls if any of the `provers` is later found at fault.
    """

    chosen: Elements
    bound: int | None
    proven: bool
    solver: str
    provers: frozenset[str]


def worst_attack(
    session: Session,
    seconds: float,
    *,
    barred: Elements,
    forced: Elements = (),
    absent: Elements = (),
    start: Elements = (),
) -> Attack:
    """Solve with some elements protected, and others either already chosen or never there.

    With forced elements, any shape is allowed. `start` is a set to begin from.
    """
    problem = protecting(session.problem, *nodes_and_edges(session.problem, barred))
    if forced:
        derived = forcing(replace(problem, shape="any"), *nodes_and_edges(problem, forced))
    elif absent:
        derived = without(problem, *nodes_and_edges(problem, absent))
    else:
        derived = Derived(problem, np.arange(problem.graph.n), np.arange(len(problem.edge_cost)))
    _stand_in(session, derived.problem)
    ledger = session.ledger(derived.problem)
    if start:
        nodes, edges = nodes_and_edges(problem, start)
        ledger.offer(
            "", np.searchsorted(derived.node_of, nodes), np.searchsorted(derived.edge_of, edges)
        )
    session.work(ledger, seconds)
    assert ledger.best is not None
    best = trimmed(derived.problem, ledger.best)
    chosen = elements_of(problem, *derived.original(best.nodes, best.edges))
    provers = frozenset(ledger.ran).difference(session.faults)
    return Attack(tuple(chosen), ledger.bound, ledger.proven, ledger.credit, provers)


def _stand_in(session: Session, problem: Problem) -> None:
    """The solver that the user named took the whole problem, but may decline what is left of it."""
    if session.settings.solver is not None:
        choice = choose(problem, session.settings)
        if not (choice.exact or choice.heuristic):
            session.settings = replace(session.settings, solver=None, backend=None)
