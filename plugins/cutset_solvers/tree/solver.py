"""Which problems the tree solver takes."""

from collections.abc import Mapping

from cutset import Problem, Run, Solver, Verdict

_SECONDS_PER_NODE = 5e-6


class TreeSolver(Solver):
    """A priced dynamic program with gap closing, exact on forests.

    The states are those of Di Summa, Grosso and Locatelli, "Complexity of the critical node
    problem over trees": a subtree, the weight still joined to its root, and what was spent.
    Charging a price for each budget takes the spending out of the state, and gives a bound in
    one pass of O(n h^2), for h states that can matter at a node. If no set meets the bound, a
    pass that does track spending lists every set within a gap of it, and the gap is widened
    until the best is proven. That pass is polynomial with unit costs or unit weights, and
    pseudo-polynomial otherwise.
    """

    name = "tree"
    summary = "Exact on forests: a priced dynamic program with gap closing"
    handles = frozenset(
        {"pairs", "largest", "components", "supply", "nodes", "edges", "two_budgets", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        if problem.structure.forest is None:
            return Verdict.cannot("the network has a cycle")
        seconds = 1e-3 + _SECONDS_PER_NODE * problem.graph.n
        return Verdict.exact(seconds, "the network has no cycle", alone=True)

    def solve(self, problem: Problem, run: Run) -> None:
        self.sweep(problem, {problem.budget: run})

    def sweep(self, problem: Problem, runs: Mapping[int, Run]) -> None:
        from cutset_solvers.tree.driver import solve_budgets

        solve_budgets(problem, runs)

    def compile_kernels(self) -> None:
        """Only a large tree runs out of cells."""
        import numpy as np

        from cutset_solvers.tree.traces import CELL, compact

        compact(np.zeros(2, CELL), np.zeros(1, np.int64))
