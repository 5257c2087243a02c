"""The best set within a budget."""

from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.session import Session
from cutset.errors import CutsetError
from cutset.evaluation.restoring import without_idle
from cutset.problem import Problem
from cutset.result import Result, make_result


def solve_budget(session: Session) -> Result:
    ledger = session.ledger(session.problem)
    session.work(ledger, session.remaining())
    return result_of(session, ledger, session.problem)


def result_of(
    session: Session, ledger: Ledger, problem: Problem, smaller: Ledger | None = None
) -> Result:
    """The best set, less its idle elements. A `smaller` budget may show that it has none."""
    best, bound = ledger.best, ledger.bound
    if best is None:
        raise CutsetError(
            f"found no set of exactly {problem.budget} elements that keeps to the rules; "
            "change --budget or --shape, or allow more time with --time-limit"
        )
    if smaller is not None and smaller.best is best and smaller.trimmed:
        ledger.trimmed = smaller.trimmed
    elif smaller is not None and _all_needed(best, smaller):
        ledger.trimmed = best
    ledger.trimmed = best = ledger.trimmed or _trimmed(problem, best)
    return make_result(
        problem,
        best.nodes,
        best.edges,
        value=best.value,
        bound=None if bound is None else bound * problem.value_unit,
        solver=ledger.credit,
        session=session,
    )


def _trimmed(problem: Problem, best: Solution) -> Solution:
    chosen = without_idle(problem, best.nodes, best.edges)
    if sum(map(len, chosen)) == len(best.nodes) + len(best.edges):
        return best
    return Solution(*chosen, problem.value(*chosen), problem.cost(*chosen), best.solver)


def _all_needed(best: Solution, smaller: Ledger) -> bool:
    """Whether sparing any one element leads into a budget that is proven to do worse."""
    problem, bound = smaller.problem, smaller.bound
    costs = [*problem.node_cost[best.nodes].tolist(), *problem.edge_cost[best.edges].tolist()]
    fits = best.cost - min(costs, default=0) <= problem.budget
    return fits and bound is not None and problem.sign * (bound - best.value) > 0
