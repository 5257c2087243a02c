"""Which problems the flow solver takes."""

from cutset import Problem, Run, Solver, Verdict
from cutset_solvers._shared.removals import NODES_PER_REMOVAL, removal_count

# A rough estimate, which only has to rank this solver among the others. While a giant piece remains
# the work grows slowly and is hard to foresee, so it is always worth a try. Once the network
# shatters, each removal triples it.
_LEAST_SECONDS, _SECONDS_PER_ELEMENT, _WORTH_A_TRY = 0.02, 2e-6, 9.0
_GROWTH = {"supply": 1.5, "largest": 1.9, "pairs": 2.0}
_GROWS_UNTIL, _SHATTERED_GROWTH = 7, 3.0
_MOST_REMOVALS = 30
# Under `pairs`, nodes take longer to settle than links. This lets a narrow network's solver lead.
_NODE_PAIRS_SECONDS = 0.15


class FlowSolver(Solver):
    """Branch and bound on which nodes stay together, bounded by priced minimum cuts.

    It follows the plan of Delling, Fleischman, Goldberg, Razenshteyn and Werneck, "An exact
    combinatorial algorithm for minimum graph bisection", with a Lagrangian bound in place of their
    packing, and any number of pieces. Each branch takes a few maximum flows. The number of branches
    is exponential in the budget, but does not depend on the network's width.
    """

    name = "flow"
    summary = "Exact for a few removals on large networks of any width: branch and bound on flows"
    handles = frozenset({*_GROWTH, "nodes", "edges", "two_budgets"})

    def assess(self, problem: Problem) -> Verdict:
        count = removal_count(problem)
        if count > _MOST_REMOVALS and problem.objective != "supply":
            return Verdict.cannot(f"the budget buys over {_MOST_REMOVALS} removals")
        size = problem.graph.n + len(problem.edge_cost)
        if problem.objective == "supply" or count * NODES_PER_REMOVAL <= problem.graph.n:
            growth = _GROWTH[problem.objective] ** min(count, _GROWS_UNTIL)
            seconds = min(_SECONDS_PER_ELEMENT * size * growth, _WORTH_A_TRY)
        else:
            seconds = _SECONDS_PER_ELEMENT * size * _SHATTERED_GROWTH**count
        if problem.objective == "pairs" and problem.remove != "edges":
            seconds += _NODE_PAIRS_SECONDS
        return Verdict.exact(_LEAST_SECONDS + seconds, f"the budget buys about {count}")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.flow.ladder import climb

        climb(problem, run)
