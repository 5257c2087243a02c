"""Finds attacks: the worst by asking the solvers, and those a few swaps from a known one."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cutset.arrays import Flags
from cutset.dispatch.choice import choose
from cutset.problem import Problem
from cutset.problem.amounts import Number
from cutset.problem.derived import Derived, forcing, protecting, without
from cutset.problem.groups import elements_of, nodes_and_edges
from cutset.questions.budget import trimmed
from cutset.questions.failures.scanner import Elements, Scanner
from cutset.questions.pulse import Pulse

Scored = tuple[Number, Elements]

_NEIGHBOURS, _SINGLES = 3, 50  # attacks taken from a scan, and from that of the empty set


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
    pulse: Pulse,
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
    session = pulse.session
    problem = protecting(session.problem, *nodes_and_edges(session.problem, barred))
    if forced:
        derived = forcing(replace(problem, shape="any"), *nodes_and_edges(problem, forced))
    elif absent:
        derived = without(problem, *nodes_and_edges(problem, absent))
    else:
        derived = Derived(problem, np.arange(problem.graph.n), np.arange(len(problem.edge_cost)))
    ledger = session.ledger(derived.problem)
    if start:
        nodes, edges = nodes_and_edges(problem, start)
        ledger.offer(
            "", np.searchsorted(derived.node_of, nodes), np.searchsorted(derived.edge_of, edges)
        )
    if seconds > 0 and not ledger.settled:  # even choosing solvers takes long on a large network
        _stand_in(pulse, derived.problem)
        session.work(ledger, seconds)
    assert ledger.best is not None
    best = trimmed(derived.problem, ledger.best)
    chosen = elements_of(problem, *derived.original(best.nodes, best.edges))
    provers = frozenset(ledger.ran).difference(session.faults)
    return Attack(tuple(chosen), ledger.bound, ledger.proven, ledger.credit, provers)


def _stand_in(pulse: Pulse, problem: Problem) -> None:
    """The solver that the user named took the whole problem, but may decline what is left of it."""
    session = pulse.session
    if session.settings.solver is None and session.settings.backend is None:
        return
    choice = choose(problem, session.settings)
    if not (choice.exact or choice.heuristic):
        session.settings = replace(session.settings, solver=None, backend=None)
        for solver, verdict in [*choice.declined, *choice.bounding]:
            reason = verdict.reason if verdict.kind == "cannot" else "it only gives bounds"
            pulse.warn(f"other solvers replaced {solver.name!r}, which declined a step: {reason}")


class Variants:
    """Attacks on one plan, under which some elements are `barred` and others `absent`."""

    def __init__(
        self, scanner: Scanner, barred: Elements, absent: Elements, pulse: Callable[[], None]
    ) -> None:
        self._scanner, self._absent, self._pulse = scanner, absent, pulse
        self._allowed: Flags = scanner.removable.copy()
        self._allowed[[*barred, *absent]] = False
        self._scanned: set[Elements] = set()

    def of(self, attack: Elements) -> set[Scored]:
        """The attack, and all that is met while adding, dropping or swapping an element helps."""
        score = self._scanner.score((*attack, *self._absent))
        found = {(score, attack)}
        while self._scanner.is_linear or self._scanner.by_flow:
            parts = {attack, *(tuple(e for e in attack if e != out) for out in attack)}
            for kept in parts - self._scanned:
                self._pulse()
                self._scanned.add(kept)
                found.update(self._completions(kept))
            lowest, best = min(found, key=lambda each: (each[0], len(each[1])))
            if (lowest, len(best)) >= (score, len(attack)):
                break
            score, attack = lowest, best
        return found

    def _completions(self, kept: Elements) -> list[Scored]:
        """The set itself, and with each of the few elements that add most."""
        scanner = self._scanner
        fits, _ = scanner.room(kept, self._allowed)
        score, scores = scanner.scan((*kept, *self._absent), fits)
        lasts = np.flatnonzero(fits & scanner.is_below(scores, score))
        most = _NEIGHBOURS if kept else _SINGLES
        if len(lasts) > most:
            lasts = lasts[np.argpartition(scores[lasts], most)[:most]]
        sets = [(scores[e].item(), tuple(sorted((*kept, e)))) for e in lasts.tolist()]
        return [each for each in [(score, kept), *sets] if scanner.allows(each[1])]
