"""A bound on any graph, from pairs joined by routes that few removals can cut."""

from cutset import Problem, Run, Solver, Verdict, hookimpl
from cutset_solvers._shared.removals import NODES_PER_REMOVAL, removal_count

_MOST_EDGES = 1_000_000


class RoutesSolver(Solver):
    """Give pairs a route each, and count those that the busiest affordable elements do not carry.

    A pair stays connected unless something on its route is removed. Any routes give a bound, and
    the best ones that of the linear path model of Di Summa, Grosso and Locatelli. They are sought
    by multiplicative weights, in O(edges) for each node and pass at most. For a few removals on a
    large network it first averages forests, in O(edges) each.
    """

    name = "routes"
    summary = "A bound on pairs or the largest piece, on any graph"
    handles = frozenset(
        {"pairs", "largest", "nodes", "edges", "connected", "path", "two_budgets", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        if len(problem.graph.tails) > _MOST_EDGES:
            return Verdict.cannot(f"it takes at most {_MOST_EDGES:,} edges")
        return Verdict.bound()

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.routes.passes import bound, bound_by_forests

        if removal_count(problem) * NODES_PER_REMOVAL <= problem.graph.n:
            bound_by_forests(problem, run)
        bound(problem, run)


@hookimpl
def register_solvers() -> list[Solver]:
    return [RoutesSolver()]
