"""The two solvers that try every allowed set."""

import math

from cutset import Problem, Run, Solver, Verdict
from cutset_solvers.enumeration.estimates import log_sets, log_steps

_STEP_SECONDS = 4e-9  # to visit a node or an arc
_START_SECONDS = 0.002
_MOST_STEPS = 1e15  # over a month
_GROUP_SET_SECONDS = 2e-7  # for each set of groups; bounds spare most of them
_MOST_GROUP_SECONDS = 1e5


class EnumerationSolver(Solver):
    """Try every set that the rules allow.

    Sets of k out of N elements take O(N^k) steps of a union-find at worst, or as many recounts
    under demands or hop limits. Connected sets are grown from their first node, once each. A single
    removal takes one depth-first search for cut nodes and bridges (Hopcroft and Tarjan, "Efficient
    algorithms for graph manipulation").
    """

    name = "enumeration"
    summary = "Tries every allowed set: any problem, if it is tiny or its budget is"
    handles = frozenset(
        {"pairs", "largest", "components", "supply", "nodes", "edges", "connected", "path"}
        | {"demands", "hops", "maximize", "two_budgets", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        steps, digits = log_steps(problem), log_sets(problem) / math.log(10)
        sets = f"about {10**digits:,.0f} sets" if digits < 9 else f"about 10^{digits:.0f} sets"
        if steps > math.log(_MOST_STEPS):
            return Verdict.cannot(f"{sets} are too many to try")
        return Verdict.exact(_START_SECONDS + math.exp(steps) * _STEP_SECONDS, f"{sets} to try")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.enumeration.driver import enumerate_sets

        enumerate_sets(problem, run)


class GroupSolver(Solver):
    """Try every set of groups that the rules allow, beside a ruin-and-recreate search."""

    name = "groups"
    summary = "Groups that overlap or lie apart: exact for small budgets, a good set otherwise"
    handles = (Solver.handles | {"groups", "delivery", "one_way"}) - {"connected", "path"}

    def assess(self, problem: Problem) -> Verdict:
        if problem.groups is None:
            return Verdict.cannot("the problem has no groups that overlap or lie apart")
        if not problem.by_connection:
            # So it runs beside ``flow``, and whichever suits these groups ends the race.
            return Verdict.heuristic("good sets, and a proof for two or three groups")
        if log_sets(problem) > math.log(_MOST_GROUP_SECONDS / _GROUP_SET_SECONDS):
            return Verdict.heuristic("too many sets of groups to try")
        return Verdict.exact(math.exp(log_sets(problem)) * _GROUP_SET_SECONDS, alone=True)

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.enumeration.driver import search_groups
        from cutset_solvers.enumeration.rerouted import ReroutedSearch

        if problem.by_connection:
            search_groups(problem, run, prove=self.assess(problem).kind == "exact")
        else:
            ReroutedSearch(problem, run).solve()
