"""The best set within a budget."""

from cutset.dispatch.ledger import Ledger
from cutset.dispatch.session import Session
from cutset.errors import CutsetError
from cutset.evaluation.restoring import without_idle
from cutset.problem import Problem
from cutset.result import Result, make_result


def solve_budget(session: Session) -> Result:
    ledger = session.ledger(session.problem)
    session.work(ledger, session.remaining())
    return result_of(session, ledger, session.problem)


def result_of(session: Session, ledger: Ledger, problem: Problem) -> Result:
    best, bound = ledger.best, ledger.bound
    if best is None:
        raise CutsetError(
            f"found no set of exactly {problem.budget} elements that keeps to the rules; "
            "lower --budget, or allow more time with --time-limit"
        )
    return make_result(
        problem,
        *without_idle(problem, best.nodes, best.edges),
        bound=None if bound is None else bound * problem.value_unit,
        solver=ledger.credit,
        session=session,
    )
