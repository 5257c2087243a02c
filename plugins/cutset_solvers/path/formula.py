"""Closed forms for equal weights and equal costs.

The pairs within a hop range are a convex function of a piece's length. So equal pieces leave the
fewest, and one long piece the most.
"""

import numpy as np

from cutset import Problem, Run
from cutset.graph import Integers
from cutset_solvers.path.line import lay_out, most_hops, running_total


def obstacle(problem: Problem) -> str | None:
    """Why no closed form applies, if none does."""
    links = problem.links
    if problem.objective == "supply":
        return "no closed form is known for supply"
    if problem.objective != "components" and np.ptp(problem.weight):
        return "its closed form needs equal node weights"
    if problem.maximize and problem.remove == "both":
        return "it maximises over nodes or over edges, not both"
    kinds = {
        "nodes": (problem.node_cost, problem.node_removable),
        "edges": (links.cost, links.removable & (links.edge_count == 1)),
    }
    for kind, (cost, removable) in kinds.items():
        if problem.remove in (kind, "both") and (np.any(cost != cost[:1]) or not removable.all()):
            return f"its closed form needs {kind} of equal cost, none protected or parallel"
    return None


def solve(problem: Problem, run: Run) -> None:
    line = lay_out(problem)
    if problem.maximize:
        end = np.arange(problem.budget)
        nodes, links = (end, end[:0]) if problem.remove == "nodes" else (end[:0], end)
    else:
        node_counts, link_counts = _affordable_mixes(problem)
        best = np.argmin(_values(problem, node_counts, link_counts))
        nodes, links = _even_cuts(len(line.node), node_counts[best], link_counts[best])
    run.prove(run.offer(line.node[nodes], problem.links.edges(line.link[links])))


def _affordable_mixes(problem: Problem) -> tuple[Integers, Integers]:
    """Each useful number of nodes, and the most links that can be cut beside them."""
    n, budget = problem.graph.n, problem.budget
    count = n if problem.max_count is None else problem.max_count
    node_cost = int(problem.node_cost[0])
    most = 0 if problem.remove == "edges" else min(count, n)
    if node_cost:
        limit = budget if problem.node_budget is None else min(budget, problem.node_budget)
        most = min(most, limit // node_cost)
    nodes = np.arange(most + 1)
    if problem.remove == "nodes" or n == 1:
        return nodes, np.zeros_like(nodes)
    links = np.minimum(count - nodes, np.maximum(n - 1 - 2 * nodes, 0))
    if link_cost := int(problem.links.cost[0]):
        left = budget - nodes * node_cost
        if problem.edge_budget is not None:
            left = np.minimum(left, problem.edge_budget)
        links = np.minimum(links, left // link_cost)
    return nodes, links


def _values(problem: Problem, nodes: Integers, links: Integers) -> Integers:
    """The objective of each mix at unit weights, signed so that lower is better."""
    kept, pieces = problem.graph.n - nodes, nodes + links + 1
    if problem.objective == "components":
        return -np.minimum(kept, pieces)
    length, longer = np.divmod(kept, pieces)
    if problem.objective == "largest":
        return np.where(longer > 0, length + 1, length)
    short, long = _pairs(problem, length), _pairs(problem, length + 1)
    pairs: Integers = (pieces - longer) * short + longer * long
    return pairs


def _pairs(problem: Problem, length: Integers) -> Integers:
    """A piece has ``length - d`` pairs at distance d."""
    least = problem.min_hops
    distances = np.maximum(np.minimum(length - 1, most_hops(problem)) - least + 1, 0)
    pairs: Integers = distances * (length - least) - distances * (distances - 1) // 2
    return pairs


def _even_cuts(n: int, nodes: int, links: int) -> tuple[Integers, Integers]:
    """The places of the nodes, then of the links, that leave equal pieces."""
    length, longer = divmod(n - nodes, nodes + links + 1)
    cut = np.arange(nodes + links)
    after = running_total(length + (cut < longer) + (cut < nodes))[1:]
    return after[:nodes] - 1, after[nodes:] - 1
