"""How many sets there are and how much work they take, as natural logarithms."""

import math

import numpy as np

from cutset import Problem
from cutset.graph import Integers

_SAMPLE = 4096  # costs looked at, since `assess` must be quick


def is_by_pieces(problem: Problem) -> bool:
    """Whether the value follows from the weights of the pieces, so that no set needs a recount."""
    return problem.demands is None and not problem.has_hop_range


def log_sets(problem: Problem, short: int = 0) -> float:
    """The number of allowed sets, or of those that leave room for `short` more elements."""
    nodes = problem.node_cost[problem.node_removable]
    edges = problem.edge_cost[problem.edge_removable]
    costs = np.concatenate([nodes, edges])
    most = _most(costs, problem.budget)
    most = max(min(most, most if problem.max_count is None else problem.max_count) - short, 0)
    if most == 0:
        return 0.0
    count = _log_subsets(costs, problem.budget - short * int(costs.min()), most)
    if problem.node_budget is not None and problem.edge_budget is not None:
        apart = _log_subsets(nodes, problem.node_budget, most)
        count = min(count, apart + _log_subsets(edges, problem.edge_budget, most))
    return count if problem.shape == "any" else min(count, _log_shapes(problem, most))


def log_steps(problem: Problem) -> float:
    """The number of nodes and arcs that the whole enumeration visits, if no bound helps."""
    graph = problem.graph
    size = graph.n + 2 * len(graph.tails)
    if is_by_pieces(problem):
        return log_sets(problem, 1) + math.log(size + 3 * graph.n)
    listed = 0 if problem.demands is None else len(problem.demands.first)
    if not problem.has_hop_range:
        return log_sets(problem) + math.log(size + listed)
    hops = problem.max_hops or graph.n
    degree = (size - graph.n) / graph.n
    spread = math.log1p(degree) + (hops - 1) * math.log(max(_branching(problem), 1.1))
    searches = graph.n if problem.demands is None else max(min(graph.n, listed), 1)
    return log_sets(problem) + math.log(searches) + min(spread, math.log(size))


def _most(costs: Integers, budget: int) -> int:
    """The size of the largest affordable set."""
    if len(costs) and costs.min() == costs.max() > 0:
        return min(len(costs), budget // int(costs[0]))
    return int(np.searchsorted(np.cumsum(np.sort(costs)), budget, "right"))


def _log_subsets(costs: Integers, budget: int, most: int) -> float:
    """The lesser of a binomial sum and a Chernoff bound, which sees unequal costs."""
    most = min(most, _most(costs, budget))
    if most == 0:
        return 0.0
    sizes = np.arange(1, most + 1)
    choices = np.cumsum(np.log((len(costs) + 1 - sizes) / sizes))
    binomial = float(np.logaddexp.reduce(choices[-200:], initial=0.0))
    binomial = max(binomial, float(choices.max()))
    sample = costs[:: len(costs) // _SAMPLE + 1] / max(budget, 1)
    rates = np.geomspace(0.5, 20 * most, 16)
    spread = np.log1p(np.exp(-np.outer(rates, sample))).mean(axis=1) * len(costs)
    return min(binomial, float((rates + spread).min()))


def _branching(problem: Problem) -> float:
    """How many ways lead on from the end of a random edge."""
    degree = np.diff(problem.graph.start)
    return float((degree * (degree - 1)).sum() / max(degree.sum(), 1))


def _log_shapes(problem: Problem, most: int) -> float:
    """Paths or subtrees of up to `most` nodes, in a tree that branches as the graph does."""
    graph = problem.graph
    if most == 1:
        return math.log(graph.n)
    ways = max(_branching(problem), 1.001)
    growth = math.log(ways)
    if problem.shape == "connected":
        growth += (ways - 1) * math.log(ways / (ways - 1))
        growth -= 1.5 * math.log(most / 2) / max(most - 2, 1)
    growth *= 0.8  # short cycles make real networks grow more slowly than trees
    return math.log(graph.n + len(graph.tails)) + (most - 2) * max(growth, math.log(most) / most)
