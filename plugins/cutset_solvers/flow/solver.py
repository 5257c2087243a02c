"""Which problems the flow solver takes."""

from cutset import Network, Problem, Run, Solver, Verdict
from cutset_solvers._shared.removals import NODES_PER_REMOVAL, removal_count
from cutset_solvers.flow.delivery import LARGEST_SUM

# A rough estimate. While a giant piece remains, the work grows slowly with each removal, and is
# hard to foresee. Once the network shatters, each node triples it, and each link doubles it.
_LEAST_SECONDS, _SECONDS_PER_ELEMENT = 0.02, 2e-6
_GROWTH = {"supply": 1.3, "delivery": 1.5, "largest": 1.9, "pairs": 2.0}
_GROWS_UNTIL, _SHATTERED_BY_NODES, _SHATTERED_BY_LINKS = 7, 3.0, 2.2
_LINK_SHARE = 0.5  # of what the loss of a node does to break a network
_MOST_REMOVALS = 30
_NODE_PAIRS = 1.5  # under `pairs`, nodes take this much longer to settle than links


class FlowSolver(Solver):
    """Branch and bound on which nodes stay together, bounded by priced minimum cuts.

    It follows the plan of Delling, Fleischman, Goldberg, Razenshteyn and Werneck, "An exact
    combinatorial algorithm for minimum graph bisection", with a Lagrangian bound in place of their
    packing, and any number of pieces. Each branch takes a few maximum flows. The number of branches
    is exponential in the budget, but does not depend on the network's width.
    """

    name = "flow"
    summary = "Exact for a few removals on large networks of any width: branch and bound on flows"
    handles = frozenset(
        {*_GROWTH, "nodes", "edges", "one_way", "two_budgets", "max_count", "groups"}
    )

    def assess(self, problem: Problem) -> Verdict:
        count, has_sources = removal_count(problem), problem.objective in ("supply", "delivery")
        if problem.groups is not None and problem.by_connection:
            return Verdict.cannot("it handles groups only under capacities or one-way links")
        if problem.max_count is not None and not _seeks_a_short_region(problem):
            return Verdict.cannot("it does not handle --max-count here")
        if count > _MOST_REMOVALS and not has_sources:
            return Verdict.cannot(f"the budget buys over {_MOST_REMOVALS} removals")
        seconds = _SECONDS_PER_ELEMENT * (problem.graph.n + len(problem.edge_cost))
        by_links = problem.remove == "edges"
        reach = count * NODES_PER_REMOVAL * (_LINK_SHARE if by_links else 1)
        keeps_a_giant = has_sources or reach <= problem.graph.n
        if keeps_a_giant:
            seconds *= _GROWTH[problem.objective] ** min(count, _GROWS_UNTIL)
        else:
            seconds *= (_SHATTERED_BY_LINKS if by_links else _SHATTERED_BY_NODES) ** count
        if problem.objective == "pairs" and not by_links:
            seconds *= _NODE_PAIRS
        reason = f"the budget buys about {count}"
        return Verdict.exact(_LEAST_SECONDS + seconds, reason, bounds=keeps_a_giant)

    def solve(self, problem: Problem, run: Run) -> None:
        if problem.groups is not None:
            from cutset_solvers.flow.delivery.groups import GroupSearch

            GroupSearch(problem, run).run()
        elif _seeks_a_short_region(problem):
            from cutset_solvers.flow.delivery.search import DeliverySearch

            DeliverySearch(problem, run).run()
        else:
            from cutset_solvers.flow.targets import prove_rising_targets

            prove_rising_targets(problem, run)

    def compile_kernels(self) -> None:
        """Only a search that goes on for a while probes its vertices."""
        import numpy as np

        from cutset_solvers._shared.min_cut import Work
        from cutset_solvers.flow.delivery.network import flow_network
        from cutset_solvers.flow.delivery.prices import mark_served

        problem = Problem.build(Network.from_edges(["ab"]), objective="supply", sources=["a"])
        network, mark = flow_network(problem, np.zeros(3, bool), 1)
        cost, flow = np.zeros(2, np.int32), np.zeros(2, np.int64)
        work, scratch = Work.of(network, np.zeros(1, np.uint8)), np.empty((2, 2), np.int32)
        mark_served(network, cost, mark, flow, work, scratch, 0, 0, 0)


def _seeks_a_short_region(problem: Problem) -> bool:
    """``supply`` is delivery without limits, unless its weights are too large for that search."""
    if problem.objective != "supply" or problem.has_one_way:
        return problem.objective in ("supply", "delivery")
    size = problem.graph.n + len(problem.edge_cost)
    return int(problem.weight.sum()) * size <= LARGEST_SUM
