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
            "lower --budget, or allow more time with --time-limit"
        )
    chosen, value = (best.nodes, best.edges), best.value
    if smaller is None or not _all_needed(best, smaller):
        chosen = without_idle(problem, *chosen)
        if sum(map(len, chosen)) < len(best.nodes) + len(best.edges):
            value = problem.value(*chosen)
    return make_result(
        problem,
        *chosen,
        value=value,
        bound=None if bound is None else bound * problem.value_unit,
        solver=ledger.credit,
        session=session,
    )


def _all_needed(best: Solution, smaller: Ledger) -> bool:
    """Whether sparing any one element leads into a budget that is proven to do worse."""
    problem, bound = smaller.problem, smaller.bound
    costs = [*problem.node_cost[best.nodes].tolist(), *problem.edge_cost[best.edges].tolist()]
    fits = best.cost - min(costs, default=0) <= problem.budget
    return fits and bound is not None and problem.sign * (bound - best.value) > 0
