"""How large a model would be and how long it might take, without building it."""

import math
from typing import NamedTuple

import numpy as np

from cutset import Graph, Problem
from cutset.graph import Floats
from cutset_solvers.ip.pairs import piece_labels, roots_of
from cutset_solvers.ip.removals import is_monotone_pairs

MOST_ENTRIES = 5_000_000  # a backend needs over a gigabyte for so many
_START_SECONDS = 0.6  # high enough for quick dynamic programs, and a warm start, to come first
# Beyond these, one round of branch and cut alone takes many seconds.
_MOST_LAZY_COLUMNS = 200_000
_MOST_ROUTING_STEPS = 2e9
# Beyond these the estimate gets coarser, since `assess` must be quick.
_MOST_LABELLED_EDGES = 50_000
_MOST_WALKED_ARCS = 2_000_000


class Size(NamedTuple):
    """Nonzeros in the complete model, arcs scanned in routing all pairs, and binary columns."""

    entries: int
    routing: float
    binaries: int

    @property
    def too_large(self) -> str:
        return (
            f"its model would have about {self.entries:,} nonzeros; the limit is {MOST_ENTRIES:,}"
        )


def size_of(problem: Problem) -> Size:
    graph = problem.graph
    binaries = int(problem.node_removable.sum() + problem.edge_removable.sum())
    width = 4 if problem.remove == "both" else 3
    entries = 3.0 * binaries + (0 if problem.shape == "any" else 16 * len(graph.tails))
    if problem.objective in ("supply", "delivery"):
        width += problem.objective == "delivery"
        return Size(int(entries + 2 * width * len(graph.tails)), 0.0, binaries)

    degree, is_root = np.diff(graph.start), roots_of(problem)
    mates: Floats = np.full(graph.n, float(is_root.sum()))
    if len(graph.tails) <= _MOST_LABELLED_EDGES:
        label = piece_labels(graph)
        mates = np.bincount(label, is_root)[label].astype(float)
    alike = np.bincount(degree, is_root)
    senior = (alike.sum() - np.cumsum(alike) + alike / 2)[degree]  # roots that lead in a pair
    leading = np.where(is_root, np.minimum(mates, senior), mates)
    routing = 0.0
    for hops in (problem.max_hops, problem.min_hops - 1):
        for ball, layers in _balls(graph, hops):
            entries += layers * float((np.minimum(ball, leading) * (width * degree + 2)).sum())
            routing += min(layers, 3) * float((np.minimum(ball, mates) * degree).sum())
    if problem.maximize or problem.min_hops > 1:
        entries *= 2
    return Size(int(entries), routing, binaries)


def _balls(graph: Graph, hops: int | None) -> list[tuple[Floats, int]]:
    """For the layers in turn, at most how many nodes enter each node's rows, and a repeat count."""
    everything = np.full(graph.n, float(graph.n))
    if hops is None:
        return [(everything, 1)]
    leaves = np.concatenate([graph.tails, graph.heads])
    enters = np.concatenate([graph.heads, graph.tails])
    beyond = np.ones(len(leaves))  # walks that start with this arc and never turn back
    balls = []
    for _ in range(min(hops, 30, _MOST_WALKED_ARCS // max(len(leaves), 1))):
        around = np.bincount(leaves, beyond, graph.n)
        # A step comes from the layer before, so only some of a node's edges bring each root.
        balls.append((around / np.sqrt(np.maximum(np.diff(graph.start), 1)), 1))
        beyond = np.minimum(1 + around[enters] - np.roll(beyond, len(graph.tails)), graph.n**2.0)
    return [*balls, (everything, hops - len(balls))]


def can_be_lazy(problem: Problem, size: Size) -> bool:
    small = size.binaries <= _MOST_LAZY_COLUMNS and size.routing <= _MOST_ROUTING_STEPS
    return small and is_monotone_pairs(problem)


def seconds(problem: Problem, size: Size) -> float:
    """A rough time to proof: the price of one relaxation, times a guess at their number."""
    costs = np.concatenate(
        [problem.node_cost[problem.node_removable], problem.edge_cost[problem.edge_removable]]
    )
    removed = problem.budget / max(float(costs.mean()), 1e-9) if len(costs) else 0.0
    removed = min(removed, problem.max_count or len(costs), len(costs) - removed + 1)
    graph = problem.graph
    if can_be_lazy(problem, size):
        each = 0.004 + 8e-9 * size.routing + 1e-5 * size.binaries
        if problem.max_hops is not None and problem.max_hops <= 4:
            return _START_SECONDS + each * (20 + removed + 0.02 * removed**2)
        weakness = (1 + size.binaries / 300) * (1 if problem.remove == "nodes" else 8)
        branches = _doubling(removed / _removals_to_double(problem))
        return _START_SECONDS + each * 15 * weakness * branches
    if problem.objective in ("supply", "delivery"):
        return _START_SECONDS + 1e-4 * size.entries * (1 + removed) * (
            1 + len(graph.tails) / 20_000
        )
    return _START_SECONDS + 2e-6 * math.pow(size.entries, 1.5) * _doubling(removed / 4)


def _removals_to_double(problem: Problem) -> float:
    """How many more removals double the branches. Hubs are plain choices, and need few."""
    if problem.remove != "nodes":
        return 3.5
    degree = np.diff(problem.graph.start).astype(float)
    unevenness = np.square(degree).mean() / max(degree.mean(), 1) ** 2  # 1 if all are alike
    return float(np.clip(2.5 * unevenness, 3.5, 10))


def _doubling(times: float) -> float:
    return math.pow(2, min(times, 60))
