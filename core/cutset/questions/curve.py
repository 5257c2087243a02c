"""The best value at each budget up to a limit, sharing work between budgets."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from cutset import clock
from cutset.dispatch.choice import Candidate
from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.run import Run
from cutset.dispatch.session import Session
from cutset.dispatch.solver import Solver, Verdict
from cutset.errors import InputError
from cutset.problem import Problem, units_of
from cutset.problem.amounts import parse_option
from cutset.problem.derived import at_budget
from cutset.problem.options import Amount
from cutset.questions.budget import result_of, trimmed
from cutset.result import Result

MOST_POINTS = 10_000


def solve_curve(session: Session, step: Amount) -> list[Result]:
    budgets = _budgets(session.problem, step)
    problems = [at_budget(session.problem, budget) for budget in budgets]
    # Budgets that buy the same are solved once.
    ledgers = {each.budget: session.ledger(each) for each in reversed(problems)}
    ledgers = dict(sorted(ledgers.items()))
    with session.interruptible():
        _sweep(session, ledgers)
        _work_through(session, list(ledgers.values()))
    if not all(ledger.proven for ledger in ledgers.values()):
        _share(list(ledgers.values()))
    sets = _trimmed_sets(ledgers.values())
    return [
        result_of(session, ledgers[each.budget], each, sets[each.budget])
        for each in problems
        if each.budget in sets  # under --maximize, a shape may allow no set of some size
    ]


def _trimmed_sets(ledgers: Iterable[Ledger]) -> dict[int, Solution]:
    """Each budget's best set less its idle elements, which the budget below often settles."""
    sets: dict[int, Solution] = {}
    smaller = None
    for ledger in ledgers:
        problem, best = ledger.problem, ledger.best
        if best is None:
            continue
        if smaller is not None and smaller.best is best:
            sets[problem.budget] = sets[smaller.problem.budget]
        elif smaller is not None and _all_needed(best, smaller):
            sets[problem.budget] = best
        else:
            sets[problem.budget] = trimmed(problem, best)
        smaller = ledger
    return sets


def _all_needed(best: Solution, smaller: Ledger) -> bool:
    """Whether sparing any one element leads into a budget that is proven to do worse."""
    problem, bound = smaller.problem, smaller.bound
    costs = [*problem.node_cost[best.nodes].tolist(), *problem.edge_cost[best.edges].tolist()]
    fits = best.cost - min(costs, default=0) <= problem.budget
    return fits and bound is not None and problem.sign * (bound - best.value) > 0


def _work_through(session: Session, ledgers: list[Ledger]) -> None:
    # A second round gives time that easy budgets left over to the hard ones.
    for _ in range(2):
        pending = [ledger for ledger in ledgers if not ledger.settled]
        if not pending:
            return
        _share(ledgers)
        for done, ledger in enumerate(pending):
            if session.remaining() > 0 and not ledger.settled:
                session.work(ledger, session.remaining() / (len(pending) - done))
                _share(pending[done : done + 2])


def _budgets(problem: Problem, step: Amount) -> list[Fraction]:
    limit, stride = units_of(problem).limits.get("budget"), parse_option("--step", step)
    if limit is None or "node_budget" in problem.options:
        raise InputError("a curve needs its largest budget; give --budget B")
    if not stride or (problem.maximize and stride.denominator != 1):
        raise InputError("--step must be above 0, and whole with --maximize")
    if limit / stride > MOST_POINTS:
        raise InputError(f"that curve would have over {MOST_POINTS:,} points; raise --step")
    return [stride * count for count in range(-(-limit // stride))] + [limit]


def _share(ledgers: list[Ledger]) -> None:
    """A set serves every larger budget, and a bound every smaller one."""
    if not ledgers or ledgers[0].problem.maximize:
        return
    for smaller, larger in pairwise(ledgers):
        if smaller.best:
            larger.adopt(smaller.best)
    for larger, smaller in pairwise(reversed(ledgers)):
        smaller.inherit(larger)


def _sweep(session: Session, ledgers: Mapping[int, Ledger]) -> None:
    """Let the leading solver serve all budgets at once, if it knows how."""
    if units_of(session.problem).tightened or session.stage(session.problem).steps:
        return
    choice = session.choice(session.problem)
    if not choice.exact or type(choice.exact[0].solver).sweep is Solver.sweep:
        return
    solver, verdict = choice.exact[0]
    sweeper = Candidate(_Sweeper(solver, ledgers), verdict)
    alone = replace(choice, exact=[sweeper], heuristic=[], bounding=[])
    deadline = clock.now() + session.remaining() * 0.6
    session.race(session.ledger(session.problem), alone, deadline)
    for ledger in ledgers.values():
        ledger.ran.append(solver.name)


class _Sweeper(Solver):
    """Makes a sweep look like one solve, so that it is timed and guarded like one."""

    def __init__(self, solver: Solver, ledgers: Mapping[int, Ledger]) -> None:
        self.name = solver.name
        self._solver = solver
        self._ledgers = ledgers

    def assess(self, problem: Problem) -> Verdict:
        return self._solver.assess(problem)

    def solve(self, problem: Problem, run: Run) -> None:
        runs = {}
        for budget, ledger in self._ledgers.items():
            runs[budget] = Run(ledger, self.name, run.remaining(), run.threads)
            runs[budget].stop = run.stop
        self._solver.sweep(problem, runs)
