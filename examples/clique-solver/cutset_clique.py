"""An example plugin: an exact solver for complete graphs."""

import numpy as np

import cutset


class CliqueSolver(cutset.Solver):
    """A complete graph never falls apart, so the best nodes to remove are the heaviest."""

    name = "clique"
    summary = "Exact on complete graphs: removes the heaviest nodes"

    def assess(self, problem: cutset.Problem) -> cutset.Verdict:
        n, links = problem.graph.n, len(problem.links.cost)
        if links < n * (n - 1) // 2:
            return cutset.Verdict.cannot("the graph is not complete")
        if problem.remove != "nodes" or problem.shape != "any":
            return cutset.Verdict.cannot("it removes only nodes, in any shape")
        if problem.objective not in ("pairs", "largest") or problem.maximize:
            return cutset.Verdict.cannot("it minimises only pairs or largest")
        if problem.demands or problem.has_hop_range:
            return cutset.Verdict.cannot("it takes no demands or hop ranges")
        if np.any(problem.node_cost[problem.node_removable] != 1):
            return cutset.Verdict.cannot("removal costs differ")
        return cutset.Verdict.exact(seconds=0, reason="one sort", alone=True)

    def solve(self, problem: cutset.Problem, run: cutset.Run) -> None:
        removable = np.flatnonzero(problem.node_removable)
        heaviest_first = removable[np.argsort(-problem.weight[removable], kind="stable")]
        value = run.offer(nodes=heaviest_first[: problem.budget])
        run.prove(value)


@cutset.hookimpl
def register_solvers() -> list[cutset.Solver]:
    return [CliqueSolver()]
