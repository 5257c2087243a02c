"""Proofs on networks that are nearly trees."""

from cutset import Problem, Run, Solver, Verdict, hookimpl


class TreewidthSolver(Solver):
    """A dynamic program over connected component configurations, on a branch decomposition.

    The states are those of Hosteins, Scatamacchia, Grosso and Aringhieri, "The Connected Critical
    Node Problem" (2022): which boundary nodes are removed, how the others are connected, and the
    weight of each block. For width w and total weight W a table has up to (wW)^O(w) of them. The
    budget is priced rather than tracked, and a state is kept only if some rest of the graph could
    make it best, which leaves few.
    """

    name = "treewidth"
    summary = "Exact dynamic program for meshed networks of small width"

    def assess(self, problem: Problem) -> Verdict:
        if reason := _unsupported(problem):
            return Verdict.cannot(reason)
        width = problem.structure.width
        if width is None:
            return Verdict.cannot("the network is too densely meshed")
        seconds = 2e-5 * (len(problem.graph.tails) + problem.graph.n) + 1e-3 * 1.5**width
        return Verdict.exact(seconds, f"the width is at most {width}")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.treewidth.model import fixed_bytes
        from cutset_solvers.treewidth.widening import Widening

        if fixed_bytes(problem) < run.memory_limit:
            Widening(problem, run).solve()


def _unsupported(problem: Problem) -> str | None:
    reasons = {
        "it takes no demands": problem.demands is not None,
        "it takes no hop range": problem.has_hop_range,
        "it does not maximize pairs": problem.maximize,
        "it takes one budget, not two": problem.node_budget is not None,
        "it takes no limit on the count beside the budget": problem.max_count is not None,
        "it removes no path-shaped sets": problem.shape == "path",
    }
    return next((reason for reason, applies in reasons.items() if applies), None)


@hookimpl
def register_solvers() -> list[Solver]:
    return [TreewidthSolver()]
