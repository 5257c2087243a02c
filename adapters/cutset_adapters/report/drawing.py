"""Where things are drawn: every node of a modest network, or groups of nodes of a large one."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cutset import Problem
from cutset.formats import Measure, counted, label_of
from cutset.graph import Flags, Floats, Integers
from cutset_adapters.report.grouping import Points, between_groups, shrink, sum_by
from cutset_adapters.report.layout import lay_out, real_places

MOST_NODES = 15_000
MOST_EDGES = 40_000

_ALL_NAMED = 150
_MOST_ATTRIBUTES = 6
_MOST_ROUNDS = 30
_GRID = 100_000


class Drawing:
    """The `dot` of each node, or -1, and the node `shown` for each dot.

    No dot spans one of the `nodes` or `edges`, which failures take, and the first of those nodes
    are the last to be left out.
    """

    def __init__(self, problem: Problem, nodes: Sequence[int], edges: Sequence[int]) -> None:
        self._problem, network = problem, problem.network
        self.ends = np.array([network.tails, network.heads], np.int64)
        whole: Flags = ~np.logical_or(*np.isin(self.ends, nodes))
        whole[np.array(edges, np.int64)] = False
        telling = [*nodes, *self.ends[:, np.array(edges, np.int64)].T.ravel().tolist()]
        self.dot = _dots(network.node_count, self.ends, whole, telling)
        self._drawn = drawn = np.flatnonzero(self.dot >= 0)
        _, first, self._sizes = np.unique(self.dot[drawn], return_index=True, return_counts=True)
        self.shown = drawn[first]
        self._visible: Flags = self.dot[self.ends].min(axis=0) >= 0
        lines = between_groups(self.dot, self.ends[:, self._visible])
        self._stride = -(-lines.shape[1] // MOST_EDGES) or 1
        self._places = places = real_places(network)
        if places is None:
            self._points = lay_out(len(self.shown), lines)
        else:
            self._points = sum_by(self.dot[drawn], places[0][drawn], len(self.shown)) / self._sizes

    def lines(self, edges: Flags | Integers, sample: bool = False) -> list[int]:
        """The two dots of each distinct line, in one run. A `sample` thins a large network's."""
        ends = self.ends[:, edges][:, self._visible[edges]]
        flat: list[int] = (
            between_groups(self.dot, ends)[:, :: self._stride if sample else 1].T.ravel().tolist()
        )
        return flat

    def arrows(self, ends: Integers) -> list[int]:
        """The dots of each row of two nodes, in one run. A summarised network has no arrows."""
        is_whole = len(self.shown) == len(self.dot) and self._stride == 1
        flat: list[int] = self.dot[ends].ravel().tolist() if is_whole else []
        return flat

    def dots(self, nodes: Iterable[int] | Integers) -> list[int]:
        dots = np.unique(self.dot[np.fromiter(nodes, np.int64)])
        flat: list[int] = dots[dots >= 0].tolist()
        return flat

    def label(self, nodes: Sequence[int], edges: Sequence[int], text: str) -> list[Any]:
        """Two dots, between which the text belongs, and the text. Empty if they are not drawn."""
        pair = self.dot[[nodes[0]] * 2 if len(nodes) else self.ends[:, edges[0]]]
        return [[*pair.tolist(), text]] if pair.min() >= 0 else []

    def data(self) -> dict[str, Any]:
        """What the script needs of each dot, whatever fails."""
        problem, nodes = self._problem, self.shown.tolist()
        network = problem.network
        plain = {"x", "y", "pos", "position", "label", "name", "is_source"}
        names = [name for name in network.node_data if name not in plain][:_MOST_ATTRIBUTES]
        return {
            **_on_grid(self._points),
            "names": [label_of(network, "node", node) for node in nodes],
            "sizes": self._sizes.tolist(),
            "sources": self.dots(np.flatnonzero(problem.is_source)),
            "hasSources": Measure(problem).has_sources,
            "nameAll": len(nodes) <= _ALL_NAMED,
            "attributes": [
                [str(name), [_brief(network.node_data[name][node]) for node in nodes]]
                for name in names
            ],
        }

    def caption(self) -> str:
        counts = len(self.dot), len(self._drawn), len(self.shown)
        return " ".join([_placing(self._places), *_omissions(*counts, self._stride)])


def _dots(count: int, edges: Integers, whole: Flags, telling: list[int]) -> Integers:
    group = shrink(count, edges[:, whole], MOST_NODES)
    rank = np.bincount(group).astype(float)
    if len(rank) <= MOST_NODES:
        return group
    rank[group[telling[: MOST_NODES // 3]]] = np.inf
    _demote_leaves(rank, between_groups(group, edges))
    dot = np.full(len(rank), -1)
    dot[np.argsort(-rank, kind="stable")[:MOST_NODES]] = np.arange(MOST_NODES)
    return dot[group]


def _demote_leaves(rank: Floats, edges: Integers) -> None:
    """Rank the small outer groups last, so that leaving them out breaks no path."""
    for _ in range(_MOST_ROUNDS):
        degree = np.bincount(edges[:, rank[edges].min(axis=0) > 0].ravel(), minlength=len(rank))
        leaves = np.flatnonzero((degree <= 1) & (rank > 0) & np.isfinite(rank))
        excess = np.count_nonzero(rank) - MOST_NODES
        rank[leaves[np.argsort(rank[leaves])[: min(excess, (len(leaves) + 1) // 2)]]] = 0


def _on_grid(points: Points) -> dict[str, list[int]]:
    x, y = points.real - points.real.min(), points.imag.max() - points.imag
    span = max(x.max(), y.max()) or 1
    return {k: np.rint(v / span * _GRID).astype(int).tolist() for k, v in (("x", x), ("y", y))}


def _brief(value: Any) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)[:60]


def _placing(places: tuple[Points, int] | None) -> str:
    if places is None:
        return "Laid out automatically, as the nodes have no x and y."
    guessed = f" {counted(places[1], 'node')} without any: placed nearby." if places[1] else ""
    return f"Drawn on the network's own coordinates.{guessed}"


def _omissions(nodes: int, drawn: int, dots: int, stride: int) -> list[str]:
    omissions = []
    if dots < drawn:
        omissions.append(f"{drawn:,} nodes are drawn as {dots:,} groups, each within one piece")
    if drawn < nodes:
        omissions.append(f"{counted(nodes - drawn, 'node')} in small outer groups are left out")
    if stride > 1:
        omissions.append(f"one link in {stride} is drawn")
    told = [f"This large network is summarised: {'; '.join(omissions)}."] * bool(omissions)
    return told + ["Names appear as you zoom in."] * (dots > _ALL_NAMED)
