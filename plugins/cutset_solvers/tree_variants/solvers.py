"""What each solver takes, and what it expects that to cost. Kernels load only on solving.

The estimates are rough: they only have to rank the solvers.
"""

import math

import numpy as np

from cutset import Problem, Run, Solver, Verdict

_MOST_CELLS = 3 * 10**7  # in a table that is built before any pass
_TOO_WIDE = Verdict.cannot("the hop range is too wide for a network of this size")


class BoundarySolver(Solver):
    """Demands on a forest, in every removal mode, with any costs and limits.

    A subtree's state is its boundary set: the removals nearest its root. With l leaves there are
    O(n^l) of those. A price on the budget and a dominance test drop nearly all of them, so many
    leaves are no obstacle while the pieces stay small.

    Faruk, "Variants of the critical node/edge detection problem on a tree", §6.3 and §6.4.
    """

    name = "tree-boundary"
    summary = "Demands on forests, by a priced program over boundary sets"
    handles = frozenset(
        {"pairs", "nodes", "edges", "demands", "hops", "maximize", "two_budgets", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        if refusal := _unless_demands_on_forest(problem):
            return refusal
        assert problem.demands is not None
        n = problem.graph.n
        ends = np.count_nonzero(np.bincount(np.concatenate(problem.demands[:2])))
        # Under a hub that must stay, the choice among its branches is a quadratic knapsack.
        staying = ~problem.node_removable | (problem.node_cost > problem.budget)
        hub = np.diff(problem.links.graph.start)[staying].max(initial=0)
        hardness = (
            3 ** min(_removals(problem), 8) if problem.maximize else 1 + min(hub / 10, 6) ** 4
        )
        return Verdict.exact(1.5e-7 * n * (ends + 100) * hardness * _for_limits(problem))

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.tree_variants import price_search, profiles, rooted

        tree = rooted.root_forest(problem)
        price_search.optimise(problem, run, tree, profiles.demand_profiles(problem, tree))


class BranchSolver(BoundarySolver):
    """A released name, which runs only when it is asked for."""

    name = "tree-branch"
    summary = "Another name for tree-boundary"
    _is_retired = True


class HopSolver(Solver):
    """Hop ranges and maximising on a forest, in every removal mode, with any weights and costs.

    A subtree's state is the weight joined to its root at each distance up to L, the range's last
    number. With unit weights and K removals that takes n^O(L) K² steps at worst; a price on the
    budget and a dominance test keep it near linear for short ranges.

    Faruk, "Variants of the critical node/edge detection problem on a tree", chapter 8.
    """

    name = "tree-hops"
    summary = "Hop ranges and --maximize on forests, by a priced program over depth profiles"
    handles = frozenset({"pairs", "nodes", "edges", "hops", "maximize", "two_budgets", "max_count"})

    def assess(self, problem: Problem) -> Verdict:
        if not (problem.has_hop_range or problem.maximize):
            return Verdict.cannot("it needs a hop range or --maximize")
        if refusal := _unless_forest(problem):
            return refusal
        n, rings = problem.graph.n, _rings(problem)
        if 3 * n * rings > _MOST_CELLS:
            return _TOO_WIDE
        if problem.maximize:
            plain = not problem.has_hop_range and not np.ptp(problem.weight)
            states = 1 if plain else (problem.budget + 10) * rings**2
            return Verdict.exact(1e-7 * n * states, alone=plain)
        return Verdict.exact(5e-6 * n * rings * _for_limits(problem))

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.tree_variants import price_search, profiles, rooted

        tree = rooted.root_forest(problem)
        price_search.optimise(problem, run, tree, profiles.hop_profiles(problem, tree))


class ShapeSolver(Solver):
    """Connected or path-shaped removal on a forest, for every objective.

    A tree knapsack around each centroid takes O(n F log n), where F counts the undominated pairs
    of cost and value: at most the budget in units, and at most the pairs. `largest` needs only a
    greedy rule, O(n log W) for a total weight of W.

    Hosteins, Scatamacchia, Grosso and Aringhieri, "The connected critical node problem", §4, B.3.
    """

    name = "tree-shape"
    summary = "Connected and path-shaped removal on forests, by tree knapsack"
    handles = frozenset(
        {"pairs", "largest", "components", "supply", "nodes", "connected", "path"}
        | {"demands", "hops", "maximize", "max_count"}
    )

    def assess(self, problem: Problem) -> Verdict:
        if problem.shape == "any":
            return Verdict.cannot("it needs --shape connected or --shape path")
        if refusal := _unless_forest(problem):
            return refusal
        n = problem.graph.n
        if (
            problem.demands is None
            and problem.has_hop_range
            and 3 * n * _rings(problem) > _MOST_CELLS
        ):
            return _TOO_WIDE
        if problem.objective == "largest":
            return Verdict.exact(5e-7 * n, "a greedy rule", alone=True)
        unit = max(int(np.gcd.reduce(problem.node_cost)), 1)
        front = min(problem.budget // unit, 40 * (1 + _removals(problem)) ** 2)
        per_node = 1e-9 * front  # the ceiling on gain rules out all but the first few centroids
        if problem.maximize or problem.objective == "components":
            per_node = 5e-8 * _removals(problem)
        return Verdict.exact(n * (1e-6 + per_node), "a tree knapsack")

    def solve(self, problem: Problem, run: Run) -> None:
        from cutset_solvers.tree_variants import shapes

        shapes.solve(problem, run)


def _unless_forest(problem: Problem) -> Verdict | None:
    if len(problem.links.cost) >= problem.graph.n or problem.structure.forest is None:
        return Verdict.cannot("the network has a cycle")
    return None


def _unless_demands_on_forest(problem: Problem) -> Verdict | None:
    if problem.demands is None:
        return Verdict.cannot("it needs --demands")
    return _unless_forest(problem)


def _for_limits(problem: Problem) -> int:
    """Each further limit takes more passes to price, and leaves more states."""
    return math.prod(10 for limit in (problem.node_budget, problem.max_count) if limit is not None)


def _rings(problem: Problem) -> int:
    return (problem.max_hops or problem.min_hops) + 1


def _removals(problem: Problem) -> int:
    """How many elements of average cost the limits allow."""
    costs = np.concatenate(
        [problem.node_cost[problem.node_removable], problem.edge_cost[problem.edge_removable]]
    )
    total = int(costs.sum())
    affordable = problem.budget * len(costs) // total if total else len(costs)
    return affordable if problem.max_count is None else min(affordable, problem.max_count)
