"""The worst failures, worst first."""

import math
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

from cutset import clock
from cutset.clock import collector_paused
from cutset.dispatch.session import Session
from cutset.problem.amounts import Number
from cutset.problem.groups import Group, groups_of, stated_of
from cutset.problem.groups.lists import listed_groups
from cutset.problem.groups.restatement import whole_devices
from cutset.questions.failures.cut_off import CutOff
from cutset.questions.failures.scanner import Elements, Scanner
from cutset.questions.failures.worst import WorstFailures
from cutset.questions.pulse import Pulse
from cutset.questions.ranking import Context, Failure, Ranking
from cutset.result import user_value

Found = list[tuple[Number, Elements]]

_SHARES = 5  # each disjoint failure may take one of this many parts of the time left
_ALWAYS_RECOUNTED = 20  # failures, however many are listed
_OVERTIME = 0.4  # seconds that recounts may take beyond the search's time
_LONG = 1_000  # failures; a list of more gets no further time for its recounts


def rank_failures(session: Session, top: int, disjoint: bool) -> Ranking:
    """The `top` worst failures, or all of them for 0."""
    problem, pulse = session.problem, Pulse(session)
    named = session.settings.solver is not None or session.settings.backend is not None
    choice = session.choice(session.stage(problem).problem) if named else None
    scanner = Scanner(problem, pulse)
    singles = scanner.room((), scanner.removable)[1] <= 1
    if choice is not None and singles:
        for solver, _ in [*choice.exact, *choice.heuristic, *choice.bounding]:
            pulse.warn(f"a scan of all single failures replaced {solver.name!r}")
    if disjoint and not singles:
        found, bound = _disjoint(scanner, pulse, top)
    else:
        search = WorstFailures(scanner, pulse, top)
        pulse.show(lambda: (scanner.value_of(search.found[0][0]) if search.found else None, None))
        with collector_paused() if singles else nullcontext():
            search.run()
        found, bound = search.found, search.bound
    _recount(scanner, pulse, found, top)
    stated = stated_of(problem)
    context = Context(
        stated,
        partial(groups_of, problem),
        stated.remove == "groups",
        CutOff(stated),
        stated is problem,
    )
    with collector_paused():
        failures = []
        while found:  # each takes the memory that its entry frees
            score, chosen = found.pop()
            failures.append(Failure(scanner.value_of(score), chosen, context))
    failures.reverse()
    ranking = _ranking(pulse, context, failures)
    if bound is None:
        return replace(ranking, status="optimal")
    is_telling = bound > (0 if problem.sign > 0 else -math.inf)
    return replace(ranking, bound=scanner.value_of(bound) if is_telling else None)


def rank_scenarios(session: Session, scenarios: Any, top: int) -> Ranking:
    """The user's own failures, whatever they cost and whatever is protected."""
    stated, pulse, notes = stated_of(session.problem), Pulse(session), list[str]()
    with collector_paused():
        groups = whole_devices(stated.network, listed_groups(stated.network, scenarios, notes))
    values: list[Number] = []
    with pulse.stoppable():
        for group in groups:
            values.append(user_value(stated, group.nodes, group.edges))
            pulse()
    if unscored := len(groups) - len(values):
        pulse.warn(
            f"only the first {len(values):,} of {len(groups):,} scenarios were scored, and the "
            "rest may be worse; raise --time-limit"
        )
    if 0 < top < len(values):
        notes.append(f"these are the worst {top:,} of {len(values):,} scenarios; --top 0 lists all")
    stated = replace(stated, notes=(*stated.notes, *notes))
    context = Context(stated, partial(_picked, groups), True, CutOff(stated))
    order = sorted(range(len(values)), key=lambda number: stated.sign * values[number])
    failures = [Failure(values[number], (number,), context) for number in order[: top or None]]
    return replace(_ranking(pulse, context, failures), scenarios=True, unscored=unscored)


def _picked(groups: Sequence[Group], numbers: Iterable[int]) -> list[Group]:
    return [groups[number] for number in numbers]


def _recount(scanner: Scanner, pulse: Pulse, found: Found, top: int) -> None:
    """Replace the scans' scores by the evaluator's, worst first.

    A scan scores a million failures in the time of a few recounts, so the end of a long list
    keeps its scores. They are exact, or in floats good to about ten digits.
    """
    count = max(top, _ALWAYS_RECOUNTED) if scanner.is_exact else len(found)
    spare = max(pulse.session.remaining(), 0) if min(count, len(found)) <= _LONG else 0
    pulse.deadline = clock.now() + spare + _OVERTIME
    with pulse.stoppable():
        for place, (_, chosen) in enumerate(found[:count]):
            found[place] = scanner.score(chosen), chosen
            pulse()
    found.sort(key=itemgetter(0))


def _disjoint(scanner: Scanner, pulse: Pulse, top: int) -> tuple[Found, Number | None]:
    """Each the worst failure among the elements that those before it leave."""
    session, found, bounds = pulse.session, Found(), []
    barred: Elements = ()
    while not top or len(found) < top:
        shares = min(top - len(found), _SHARES) if top else _SHARES
        pulse.deadline = clock.now() + session.remaining() / shares
        search = WorstFailures(scanner, pulse, 1)
        search.run(barred)
        bounds += [search.bound] if search.bound is not None else []
        if not search.found:
            break
        found += search.found
        barred += search.found[0][1]
        if session.remaining() <= 0 and len(found) != top:
            bounds.append(min(bounds, default=search.found[0][0]))
            break
    return sorted(found, key=itemgetter(0)), min(bounds, default=None)


def _ranking(pulse: Pulse, context: Context, failures: list[Failure]) -> Ranking:
    session = pulse.session
    return Ranking(
        status="feasible",
        baseline=user_value(context.problem),
        bound=None,
        failures=failures,
        seed=session.settings.seed,
        seconds=session.elapsed(),
        problem=context.problem,
        warnings=pulse.warnings,
        interrupted=session.interrupted,
    )
