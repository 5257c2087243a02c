"""Whether a set keeps to a problem's rules."""

import numpy as np

from cutset.arrays import Integers
from cutset.problem import Problem
from cutset.problem.evaluator import Remains


def broken_rule(problem: Problem, nodes: Integers, edges: Integers) -> str | None:
    """The first rule that a set of sorted positions breaks, worded to follow "the set", or None."""
    kinds = ("node", nodes, problem.node_removable), ("edge", edges, problem.edge_removable)
    for kind, chosen, removable in kinds:
        if not len(chosen):
            continue
        if not 0 <= chosen[0] <= chosen[-1] < len(removable):
            return f"names a {kind} that does not exist"
        if (chosen[1:] == chosen[:-1]).any():
            return f"names a {kind} twice"
        if not removable[chosen].all():
            first = chosen[~removable[chosen]][0]
            network = problem.network
            name = network.ids[first] if kind == "node" else network.edge_name(first)
            return f"holds {kind} {name!r}, which cannot be removed"
    return _broken_limit(problem, nodes, edges) or _broken_shape(problem, nodes)


def _broken_limit(problem: Problem, nodes: Integers, edges: Integers) -> str | None:
    on_nodes, on_edges = problem.node_cost[nodes].sum(), problem.edge_cost[edges].sum()
    count = len(nodes) + len(edges)
    most = problem.options.get("max_count")
    if most is not None and count > most:
        return f"has {count} elements, more than --max-count"
    if problem.node_budget is not None and on_nodes > problem.node_budget:
        return "costs more than the node budget"
    if problem.edge_budget is not None and on_edges > problem.edge_budget:
        return "costs more than the edge budget"
    if on_nodes + on_edges > problem.budget:
        return "costs more than the budget"
    if problem.maximize and count != problem.budget:
        return f"has {count} elements, not exactly {problem.budget}"
    return None


def _broken_shape(problem: Problem, nodes: Integers) -> str | None:
    if problem.shape == "any" or len(nodes) < 2:
        return None
    chosen = np.zeros(problem.graph.n, bool)
    chosen[nodes] = True
    if Remains(problem, np.flatnonzero(~chosen), ()).count > 1:
        return "is not connected"
    if problem.shape == "path":
        simple = problem.links.graph
        inside = chosen[simple.tails] & chosen[simple.heads]
        degrees = np.bincount(np.concatenate([simple.tails[inside], simple.heads[inside]]))
        if inside.sum() != len(nodes) - 1 or degrees.max() > 2:
            return "is not a path"
    return None
