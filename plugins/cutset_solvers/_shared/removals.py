"""How many removals a budget stands for."""

import numpy as np

from cutset import Problem

# With fewer nodes than this for each removal, a network tends to fall into many small pieces.
NODES_PER_REMOVAL = 100


def removal_count(problem: Problem) -> int:
    """How many elements the budget buys, at the cost of the cheaper ones: the lower quartile."""
    costs = np.append(
        problem.node_cost[problem.node_removable], problem.edge_cost[problem.edge_removable]
    )
    costs = costs[(costs > 0) & (costs <= problem.budget)]
    if not len(costs):
        return 0
    quarter = len(costs) // 4
    count = problem.budget // int(np.partition(costs, quarter)[quarter])
    return count if problem.max_count is None else min(count, problem.max_count)


def is_few(problem: Problem) -> bool:
    """Whether the budget is likely to leave large pieces."""
    return removal_count(problem) * NODES_PER_REMOVAL <= problem.graph.n
