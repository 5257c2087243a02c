"""The cheapest set that reaches a goal: a search over budgets, above every solver."""

import math
from fractions import Fraction

import numpy as np

from cutset.arrays import Floats, Integers
from cutset.dispatch.ledger import Ledger, Solution
from cutset.dispatch.session import Session, Standing
from cutset.errors import CutsetError
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem, units_of
from cutset.problem.amounts import SUM_LIMIT, plain
from cutset.problem.derived import NOTHING
from cutset.problem.evaluator import Remains
from cutset.problem.groups import stated_of
from cutset.questions.budget import trimmed
from cutset.result import Result, make_result

_MOST_TRIMMED = 20_000  # elements; putting back more takes longer than another probe
_MOST_PROBES = 12  # among which the time left is divided
_BOLDEST_RATIO = 3  # of the best set's cost to the budget of a hurried probe
# A shorter probe fails only for lack of time, and so drives the search to ever larger budgets.
_SECONDS_PER_ELEMENT = 5e-6
_BOUND_SHARE, _BOUND_STEP = 0.15, 4  # of the time, for small budgets; from one to the next
_ERROR_A_NODE = Fraction(1, 2**50)  # of a value: the most that each node adds to two counts' errors


class GoalSearch:
    """Narrows the budget between one proven too small and the cost of a set that will do."""

    def __init__(self, session: Session, goal: Fraction) -> None:
        self._session = session
        self._problem = problem = session.problem
        is_weighted = OBJECTIVES[problem.objective].weight_power > 0
        self._unrounded = units_of(problem).unrounded if is_weighted else None
        self._goal = goal if self._unrounded is None else _eased(goal, problem, self._unrounded)
        if problem.sign > 0:
            self._target = math.floor(self._goal / problem.value_unit)
        else:  # solvers hold it in 64 bits, and more pieces than nodes are all out of reach alike
            self._target = min(math.ceil(goal), problem.graph.n + 1)
        self._best: Solution | None = None
        self._hopeless = False
        self._failures: list[Ledger] = []
        self._successes = 0
        size = problem.graph.n + len(problem.edge_cost)
        self._least_seconds = min(_SECONDS_PER_ELEMENT * size, session.settings.time_limit / 3)
        self._credit = "none"
        costs = np.concatenate([problem.node_cost, problem.edge_cost])
        self._cheapest = int(costs[costs > 0].min(initial=max(problem.budget, 1)))
        session.standing = self._standing

    def run(self) -> Result:
        session, problem = self._session, self._problem
        choice = session.choice(session.stage(problem).problem)
        self._credit = (choice.exact + choice.heuristic + choice.bounding)[0].solver.name
        self._consider(NOTHING, NOTHING, self._credit)
        with session.interruptible():
            if self._best is None:
                self._try_everything()
            self._narrow()
        return self._result()

    @property
    def _enough(self) -> int | None:
        """Rounded weights can rule a goal out, but only a recount shows that it is reached."""
        return self._target if self._unrounded is None else None

    @property
    def _least(self) -> int:
        """No cheaper set reaches the goal. It falls back if a solver proves untrustworthy."""
        if self._hopeless:
            return self._problem.budget + 1
        proofs = filter(self._rules_out, self._failures)
        return max((ledger.problem.budget + 1 for ledger in proofs), default=0)

    @property
    def _untried(self) -> int:
        """Every cheaper budget has failed, perhaps only for lack of time."""
        faults = self._session.faults.keys()
        sound = [ledger for ledger in self._failures if faults.isdisjoint(ledger.ran[-1:])]
        return max([self._least, *(ledger.problem.budget + 1 for ledger in sound)])

    def _rules_out(self, ledger: Ledger) -> bool:
        bound = ledger.bound
        return bound is not None and self._problem.sign * (bound - self._target) > 0

    def _narrow(self) -> None:
        session = self._session
        reserve = _BOUND_SHARE * session.remaining()
        while self._best and self._least < self._best.cost and session.remaining() > 0:
            dearest = self._best.cost - 1
            if (
                reserve
                and not self._least
                and (self._failures or session.remaining() < 3 * reserve)
            ):
                self._raise_bound(dearest, min(reserve, session.remaining() / 2))
                reserve = 0
            elif self._untried <= dearest and self._least < dearest:
                needed = min((dearest - self._untried).bit_length() + 2, _MOST_PROBES)
                probes = min(needed, max(int(session.remaining() / self._least_seconds), 1))
                # Under --iterations the clock must not choose the budgets, or reruns would differ.
                is_hurried = probes < needed and session.settings.iterations is None
                self._probe(self._between(dearest, is_hurried), session.remaining() / probes)
            elif not self._probe(dearest, session.remaining()):
                break

    def _raise_bound(self, dearest: int, seconds: float) -> None:
        """Budgets near the answer are too hard to rule out, so climb up from the smallest."""
        session, budget = self._session, self._cheapest - 1
        until = session.remaining() - seconds
        while budget <= dearest and session.remaining() > until:
            if not self._probe(budget, session.remaining() - until):
                return
            budget = max(_BOUND_STEP * budget, self._cheapest)

    def _try_everything(self) -> None:
        """Find any set that reaches the goal, or prove that none does."""
        problem = self._problem
        monotone = OBJECTIVES[problem.objective].monotone and problem.min_hops == 1
        unlimited = problem.shape == "any" and "max_count" not in problem.options
        if monotone and unlimited:
            nodes, edges = map(np.flatnonzero, (problem.node_removable, problem.edge_removable))
            self._hopeless = not self._consider(nodes, edges, self._credit)
        else:
            self._probe(problem.budget, self._session.remaining())

    def _between(self, dearest: int, is_hurried: bool) -> int:
        """Halve the ratio while the range is wide, since answers tend to be small.

        With few probes left, aim high: a set is trimmed to the goal, and a failure gains nothing.
        """
        low = max(self._untried, self._cheapest)
        if is_hurried and self._successes:
            low = max(low, dearest // _BOLDEST_RATIO**2)
        return math.isqrt(low * dearest) if dearest > 4 * low else (self._untried + dearest) // 2

    def _probe(self, budget: int, seconds: float) -> bool:
        """Try one budget; say whether that told us anything certain."""
        ledger = self._session.ledger(self._problem.with_budget(budget), self._enough)
        self._session.work(ledger, seconds)
        if ledger.best and self._consider(ledger.best.nodes, ledger.best.edges, ledger.credit):
            self._successes += 1
            return True
        self._failures.append(ledger)
        if self._rules_out(ledger) and ledger.credit != "none":
            self._credit = ledger.credit
        return self._rules_out(ledger)

    def _consider(self, nodes: Integers, edges: Integers, solver: str) -> bool:
        """Keep a set, less what it can spare, if it reaches the goal."""
        problem = self._problem
        value = Remains(problem, nodes, edges, self._unrounded).value()
        if problem.sign * (value - (self._target if isinstance(value, int) else self._goal)) > 0:
            return False
        scaled = value if isinstance(value, int) else problem.value(nodes, edges)
        found = Solution(nodes, edges, scaled, problem.cost(nodes, edges), solver)
        if len(nodes) + len(edges) <= _MOST_TRIMMED:
            found = trimmed(problem, found, self._enough)
        self._best = found
        return True

    def _standing(self, _ledger: Ledger) -> Standing:
        unit = units_of(self._problem).cost
        return plain(self._best.cost * unit) if self._best else None, plain(self._least * unit)

    def _result(self) -> Result:
        problem, best = self._problem, self._best
        if best is None and self._least <= problem.budget:
            raise CutsetError(
                "found no set that reaches the goal, and no proof that none does; "
                "ease --goal, or "
                + (
                    "allow more time with --time-limit"
                    if self._unrounded is None
                    else "give the weights fewer digits"
                )
            )
        proven = best is None or best.cost == self._least
        return make_result(
            problem,
            *((best.nodes, best.edges) if best else (NOTHING, NOTHING)),
            value=best.value if best else problem.baseline,
            bound=self._least * units_of(problem).cost if best else None,
            solver=best.solver if best and not proven else self._credit,
            session=self._session,
            reachable=best is not None,
        )


def _eased(goal: Fraction, problem: Problem, weights: Floats) -> Fraction:
    """The goal plus what a count in floats can be off by, so that a tie reaches it."""
    if goal.denominator == 1 and goal < SUM_LIMIT and not (weights % 1).any():
        return goal  # such counts are exact
    return goal * (1 + _ERROR_A_NODE * stated_of(problem).graph.n)
