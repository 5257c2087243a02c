"""Which pairs of nodes a model has to follow."""

import numpy as np

from cutset import Graph, Problem
from cutset.graph import Flags, Integers


def roots_of(problem: Problem) -> Flags:
    """Nodes such that every pair that counts holds at least one."""
    if problem.demands is not None:
        return np.bincount(demands_by_root(problem)[0], minlength=problem.graph.n) > 0
    if problem.objective == "components":
        return np.ones(problem.graph.n, bool)
    return problem.weight > 0


def demands_by_root(problem: Problem) -> tuple[Integers, Integers, Integers]:
    """Each demand as root, other end and amount, sorted by root: the end with more demands."""
    assert problem.demands is not None
    first, second, amount = problem.demands
    busy = np.bincount(np.concatenate([first, second]), minlength=problem.graph.n)
    turn = busy[second] > busy[first]
    root, other = np.where(turn, second, first), np.where(turn, first, second)
    order = np.argsort(root, kind="stable")
    return root[order].astype(np.int64), other[order].astype(np.int64), amount[order]


def piece_labels(graph: Graph) -> Integers:
    """For each node, the lowest node of its component."""
    label = np.arange(graph.n)
    while not np.array_equal(tails := label[graph.tails], heads := label[graph.heads]):
        np.minimum.at(label, np.maximum(tails, heads), np.minimum(tails, heads))
        while not np.array_equal(jumped := label[label], label):
            label = jumped
    return label


def ranges(first: Integers, last: Integers) -> tuple[Integers, Integers]:
    """All of ``range(first[i], last[i])`` in one array, after the ``i`` of each entry."""
    lengths = last - first
    owner = np.repeat(np.arange(len(first)), lengths)
    return owner, np.arange(len(owner)) + (last - np.cumsum(lengths))[owner]


def depth_first(graph: Graph) -> Integers:
    """The nodes in an order that keeps neighbours close."""
    start, neighbor = graph.start.tolist(), graph.neighbor.tolist()
    seen: dict[int, None] = {}
    stack = list(range(graph.n))
    while stack:
        if (v := stack.pop()) not in seen:
            seen[v] = None
            stack += neighbor[start[v] : start[v + 1]]
    return np.array(list(seen), np.int64)
