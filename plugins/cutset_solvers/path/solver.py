"""Picks the method for a problem on a path."""

import numpy as np

from cutset import Problem, Run, Solver, Verdict
from cutset_solvers.path import formula, window


class PathSolver(Solver):
    """Closed forms, a sliding window and a dynamic program, for a network that is one path.

    - Equal weights and equal costs: cut into equal pieces, with or without a hop range, in O(n).
      Faruk, "Variants of the critical node/edge detection problem on a tree", chapter 2.
    - Connected removal, for every objective: slide the longest affordable run, in O(n log n).
      Hosteins, Scatamacchia, Grosso and Aringhieri, "The connected critical node problem", §4.2.3.
    - Demands, with any costs: a program over the start of the last piece, in O(n² B) for a
      budget of B units. Faruk, §6.1 and §6.2.
    """

    name = "path"
    summary = "Closed forms, a sliding window and a dynamic program on paths"
    handles = frozenset(
        {"pairs", "largest", "components", "supply", "nodes", "edges", "connected", "path"}
        | {"demands", "hops", "maximize", "two_budgets", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        n = problem.graph.n
        if len(problem.links.cost) != n - 1 or problem.structure.name != "path":
            return Verdict.cannot("the network is not a single path")
        if problem.shape != "any":
            return Verdict.exact(1e-7 * n, "a sliding window", alone=True)
        if problem.demands is not None:
            return _assess_demands(problem)
        if obstacle := formula.obstacle(problem):
            return Verdict.cannot(obstacle)
        return Verdict.exact(2e-8 * n, "a closed form", alone=True)

    def solve(self, problem: Problem, run: Run) -> None:
        if problem.shape != "any":
            window.solve(problem, run)
        elif problem.demands is None:
            formula.solve(problem, run)
        else:
            from cutset_solvers.path import pieces

            pieces.solve(problem, run)


def _assess_demands(problem: Problem) -> Verdict:
    if problem.maximize or problem.node_budget is not None or problem.max_count is not None:
        return Verdict.cannot("with demands it minimises under one budget only")
    costs = np.concatenate(
        [problem.node_cost[problem.node_removable], problem.edge_cost[problem.edge_removable]]
    )
    levels = problem.budget // max(int(np.gcd.reduce(costs)), 1) + 1
    cuts = 1 + problem.budget / max(float(costs.sum()) / max(len(costs), 1), 1)
    # Undominated costs are far fewer than a fine unit allows.
    front = min(levels, 40 * cuts**2)
    states = front * problem.graph.n * np.log(1 + cuts) / cuts
    return Verdict.exact(5e-9 * len(costs) * states, "a dynamic program over pieces")
