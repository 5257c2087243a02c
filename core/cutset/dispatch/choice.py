"""Asks each solver for its verdict, and ranks them."""

import math
from collections.abc import Container, Iterable, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from cutset.dispatch.settings import Settings
from cutset.dispatch.solver import Solver, Verdict
from cutset.errors import InputError
from cutset.problem import Problem
from cutset.problem.features import FIRST_RELEASE, in_words
from cutset.registry import installed

_PATIENCE = 10  # estimates are rough, and a solver that misses its proof may still give a bound
_INSTANT = 0.1  # seconds; among proofs expected this soon, one that needs no help goes first
_BOUND_SHARE = 1 / 3  # of the time, for an exact solver that runs only for its bound


class Candidate(NamedTuple):
    solver: Solver
    verdict: Verdict


@dataclass(frozen=True)
class Choice:
    """The solvers that will run, in order, and those that will not."""

    exact: list[Candidate]
    heuristic: list[Candidate]
    too_slow: list[Candidate]
    declined: list[Candidate]
    faults: dict[str, str]
    bounding: list[Candidate]


def choose(problem: Problem, settings: Settings, skipped: Container[str] = ()) -> Choice:
    candidates, faults = [], {}
    for solver in eligible_solvers(settings):
        if solver.name in skipped:
            continue
        try:
            verdict = verdict_of(solver, problem)
            if not isinstance(verdict, Verdict):
                raise TypeError(f"assess returned {verdict!r}, not a Verdict")
        except (Exception, SystemExit) as error:
            faults[solver.name] = describe_fault(error)
            verdict = Verdict.cannot(faults[solver.name])
        candidates.append(Candidate(solver, verdict))

    def of_kind(kind: str) -> list[Candidate]:
        return [each for each in candidates if each.verdict.kind == kind]

    heuristic, bounding = of_kind("heuristic"), of_kind("bound")
    reach = _PATIENCE * settings.time_limit if heuristic else math.inf
    exact, too_slow = [], []
    for solver, verdict in sorted(of_kind("exact"), key=_place):
        if verdict.seconds <= reach:
            exact.append(Candidate(solver, verdict))
        elif verdict.bounds:
            bounding.append(Candidate(solver, replace(verdict, kind="bound", share=_BOUND_SHARE)))
        else:
            too_slow.append(Candidate(solver, verdict))
    return Choice(exact, heuristic, too_slow, of_kind("cannot"), faults, bounding)


def _place(candidate: Candidate) -> tuple[bool, float]:
    verdict = candidate.verdict
    return not (verdict.alone and verdict.seconds <= _INSTANT), verdict.seconds


def verdict_of(solver: Solver, problem: Problem) -> Verdict:
    """The solver's own verdict, unless the problem has a feature that it never heard of."""
    declared = getattr(solver, "handles", None)  # an older plugin may use the name otherwise
    if unknown := problem.features - (declared if isinstance(declared, Set) else FIRST_RELEASE):
        return Verdict.cannot(f"it does not handle {in_words(unknown)}")
    return solver.assess(problem)


def refusal(choice: Choice, settings: Settings) -> InputError:
    """The error for a problem that no solver takes."""
    reasons = "; ".join(f"{each.solver.name}: {each.verdict.reason}" for each in choice.declined)
    if settings.solver is not None or settings.backend is not None:
        named = "--backend" if settings.solver is None else "--solver"
        return InputError(f"this problem is not for solver {reasons}; leave out {named}")
    return InputError(f"no solver takes this problem ({reasons}); see 'cutset plugins list'")


def describe_fault(error: BaseException) -> str:
    return f"it raised {type(error).__name__}: {error}"


def eligible_solvers(settings: Settings) -> Iterable[Solver]:
    """The solvers that --solver and --backend leave."""
    solvers: list[Solver]
    if isinstance(settings.solver, Solver):
        solvers = [settings.solver]
        if not hasattr(settings.solver, "name"):
            raise InputError(f"{type(settings.solver).__name__} needs the class attribute 'name'")
    elif settings.solver is not None:
        solvers = [installed().part("solvers", settings.solver)]
    else:
        # A retired name runs its successor's method, so it runs only when it is asked for.
        everything = installed().parts("solvers").values()
        solvers = [each for each in everything if not getattr(each, "_is_retired", False)]
    if settings.backend is None:
        return solvers
    if reason := installed().part("backends", settings.backend).unavailable():
        raise InputError(reason)
    if settings.solver is not None and not solvers[0].uses_backend:
        raise InputError(f"solver {solvers[0].name!r} uses no backend; leave out --backend")
    return [solver for solver in solvers if solver.uses_backend]
