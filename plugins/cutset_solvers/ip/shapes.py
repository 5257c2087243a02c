"""Rows that keep the removed nodes connected, or on a path."""

import numpy as np

from cutset import Problem
from cutset_solvers.ip.builder import ABSENT, Builder
from cutset_solvers.ip.removals import Removals


def add_shape(problem: Problem, removals: Removals, builder: Builder) -> None:
    """At most one removed node is the origin, and sends a unit to each of the others."""
    graph, count = problem.links.graph, removals.count
    tails, heads = removals.of_node[graph.tails], removals.of_node[graph.heads]
    inside = (tails != ABSENT) & (heads != ABSENT)
    tails, heads = tails[inside], heads[inside]
    leaves, enters = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    spending = np.cumsum(np.sort(removals.costs), axis=1)
    most = int((spending <= removals.limits[:, None]).sum(axis=1).min())

    gone = np.arange(count)
    origin, flow = builder.columns(count, integer=True), builder.columns(len(leaves), most)
    builder.sums(1, (0, origin, 1), upper=1)
    builder.each((origin, 1), (gone, -1), upper=0)
    supply = (gone, origin, most), (gone, gone, -1)
    builder.sums(count, (enters, flow, 1), (leaves, flow, -1), *supply, lower=0)
    builder.sums(count, (enters, flow, 1), (gone, gone, 1 - most), upper=0)
    # Implied by the flow, but much tighter in the relaxation.
    builder.sums(count, (gone, origin, 1), (enters, leaves, 1), (gone, gone, -1), lower=0)

    if problem.shape == "path":
        induced = builder.columns(len(tails))
        builder.each((induced, 1), (tails, -1), (heads, -1), lower=-1)
        builder.sums(count, (tails, induced, 1), (heads, induced, 1), (gone, gone, -2), upper=0)
        builder.sums(1, (0, induced, 1), (0, gone, -1), (0, origin, 1), upper=0)
