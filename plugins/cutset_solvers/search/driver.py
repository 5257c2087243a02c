"""Which of the two searches a problem gets."""

from cutset import Problem, Run
from cutset.kernels import Flags
from cutset_solvers.search.elements import list_elements
from cutset_solvers.search.exchange_rounds import Exchanges, least_missed
from cutset_solvers.search.model import build_model
from cutset_solvers.search.portfolio import Portfolio
from cutset_solvers.search.rounds import run_rounds

_HINT_SHARE = 0.15  # of the time, for the search on parts where it only gives exchanges a start
_HOPS_HINT_SHARE = 0.03  # components say little about short distances
_FEW_ELEMENTS = 64  # one element is then much of the budget, which a price steers badly


def search(problem: Problem, run: Run) -> None:
    """Search on parts. Where that only approximates the problem, go on by exchanges."""
    elements = list_elements(problem)

    def report(removed: Flags) -> None:
        if problem.shape == "any":
            run.offer(*elements.split(removed))

    if not elements.removable.any():
        report(elements.removable)
        return
    share = 0.0
    if problem.maximize:
        report(hint := least_missed(problem, elements))
    else:
        modelled = problem.shape == "any" and problem.demands is None and not problem.has_hop_range
        share = 1.0 if modelled and elements.removable.sum() > _FEW_ELEMENTS else _HINT_SHARE
        share = _HOPS_HINT_SHARE if problem.max_hops else share
        portfolio = Portfolio(build_model(problem, elements), elements, run, report)
        run_rounds(portfolio, run, share)
        portfolio.remember()
        hint = portfolio.best
    if share < 1:
        run_rounds(Exchanges(problem, elements, run, hint), run)
