"""What to defend or build, so that the worst failure is as mild as it can be."""

from dataclasses import replace
from fractions import Fraction

from cutset.dispatch.session import Session
from cutset.errors import InputError
from cutset.network import Network
from cutset.objectives import OBJECTIVES
from cutset.problem import stated_problem
from cutset.problem.amounts import plain
from cutset.problem.groups import (
    elements_for,
    nodes_and_edges,
    stated_elements,
    stated_of,
)
from cutset.problem.groups.restatement import as_elements
from cutset.questions.harden.candidates import Candidate, with_links
from cutset.questions.harden.measures import Measures
from cutset.questions.harden.plan import Plan, Step
from cutset.questions.harden.search import PlanSearch, Trial
from cutset.questions.pulse import Pulse
from cutset.result import Result, make_result

_MOST_STEPS = 20


def best_plan(session: Session, measures: Measures, existing: Network, notes: list[str]) -> Plan:
    """The session's problem is on the `existing` network with every candidate added.

    `notes` are on the candidates.
    """
    problem = session.problem
    if measures.candidates and (problem.shape != "any" or problem.min_hops > 1):
        rule = "--shape" if problem.shape != "any" else "--min-hops"
        raise InputError(f"with {rule}, a new link can do harm; leave out one, or --candidates")
    if measures.candidates and not OBJECTIVES[problem.objective].links_never_harm:
        raise InputError(
            f"under {problem.objective}, a new link may do harm; leave out --candidates"
        )
    session.choice(session.stage(problem).problem)
    pulse = Pulse(session)
    search, levels = PlanSearch(pulse, measures), _levels(measures)
    search.run(levels)

    def step(level: int) -> Step:
        trial, ceiling = search.best(level), search.ceiling(level)
        defended, built = measures.split(trial.actions)
        return Step(
            defend=plain(level * measures.unit),
            status="optimal" if search.is_proven(level) else "feasible",
            value=search.scanner.value_of(trial.score),
            bound=None if ceiling is None else search.scanner.value_of(ceiling),
            cost=plain(trial.cost * measures.unit),
            _problem=stated_of(problem),
            _solved=problem,
            _elements=defended,
            _built=[existing.edge_count + number for number in built],
        )

    steps = list(map(step, levels))
    attack = before = _attack(search, search.undefended, existing)
    if (best := search.best(levels[-1])).actions:
        attack = _attack(search, best, existing)
    noted = replace(before.problem, notes=(*before.problem.notes, *notes, *measures.notes))
    return Plan(
        **vars(replace(steps[-1], value=attack.value)),
        baseline=before.baseline,
        undefended=before.value,
        attack=attack,
        before=replace(before, problem=noted),
        steps=steps,
        seed=session.settings.seed,
        seconds=session.elapsed(),
        warnings=pulse.warnings,
        interrupted=session.interrupted,
    )


def _levels(measures: Measures) -> list[int]:
    """The amounts to plan for: 0, the limit, and even steps between, whole if possible."""
    stride = Fraction(max(-(-measures.limit // _MOST_STEPS), 1))
    if 2 <= measures.limit * measures.unit <= _MOST_STEPS:
        stride = max(1 / measures.unit, Fraction(1))
    return sorted({int(stride * n) for n in range(-(-measures.limit // stride))} | {measures.limit})


def _attack(search: PlanSearch, trial: Trial, existing: Network) -> Result:
    """The worst failure under a plan, stated on the network with the plan's links alone."""
    session, measures = search.session, search.measures
    problem, chosen = session.problem, trial.attack
    if measures.candidates:
        _, built = measures.split(trial.actions)
        links: list[Candidate] = [measures.candidates[number] for number in built]
        network = with_links(existing, links)
        unbuilt = [n for n in range(len(measures.candidates)) if n not in built]
        missing = [each for number in unbuilt for each in measures.stated_link(number)]
        stated = stated_elements(problem, chosen)
        problem = stated_problem(network, problem.options, existing)
        problem = as_elements(problem, existing, defend_cost=measures.defend_cost)
        chosen = tuple(elements_for(problem, [e - sum(m < e for m in missing) for e in stated]))
    nodes, edges = nodes_and_edges(problem, chosen)
    return make_result(
        problem,
        nodes,
        edges,
        value=problem.value(nodes, edges),
        bound=None if trial.bound is None else trial.bound * session.problem.value_unit,
        solver=trial.solver,
        session=session,
    )
