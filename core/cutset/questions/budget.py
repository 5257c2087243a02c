"""The best set within a budget."""

from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.session import Session
from cutset.errors import CutsetError
from cutset.problem import Problem
from cutset.problem.spared import without_idle
from cutset.result import Result, make_result


def solve_budget(session: Session) -> Result:
    ledger = session.ledger(session.problem)
    with session.interruptible():
        session.work(ledger, session.remaining())
    if ledger.best is None:
        raise CutsetError(
            f"found no set of exactly {session.problem.budget} elements that keeps to the rules; "
            "change --budget or --shape, or allow more time with --time-limit"
        )
    return result_of(session, ledger, session.problem, trimmed(session.problem, ledger.best))


def result_of(session: Session, ledger: Ledger, problem: Problem, chosen: Solution) -> Result:
    """State a set with the ledger's bound and credit."""
    bound = ledger.bound
    return make_result(
        problem,
        chosen.nodes,
        chosen.edges,
        value=chosen.value,
        bound=None if bound is None else bound * problem.value_unit,
        solver=ledger.credit,
        session=session,
    )


def trimmed(problem: Problem, best: Solution, enough: int | None = None) -> Solution:
    """The set less the elements that its value, or the value `enough`, does not need."""
    chosen = without_idle(problem, best.nodes, best.edges, enough)
    if sum(map(len, chosen)) == len(best.nodes) + len(best.edges):
        return best
    return Solution(*chosen, problem.value(*chosen), problem.cost(*chosen), best.solver)
