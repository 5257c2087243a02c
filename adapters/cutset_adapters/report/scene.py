"""What the page draws: every node of a modest network, or groups of nodes of a large one."""

from typing import Any, NamedTuple

import numpy as np

from cutset import Result
from cutset.formats import counted
from cutset.graph import Floats, Integers
from cutset_adapters.report.coordinates import real_places
from cutset_adapters.report.grouping import Points, between_groups, shrink, sum_by
from cutset_adapters.report.layout import lay_out
from cutset_adapters.report.wording import label_of

MOST_NODES = 10_000
MOST_EDGES = 30_000
COLOURS = 9  # --piece-0 to --piece-8 in page.css
GREY = COLOURS

_ALL_NAMED = 150
_MOST_ATTRIBUTES = 6
_MOST_ROUNDS = 30
_GRID = 100_000


class Scene(NamedTuple):
    """The `data` for map.js, the `dots` of each removed element, and what the reader is told."""

    data: dict[str, Any]
    dots: list[list[int]]
    caption: str


def scene(result: Result) -> Scene:
    network = result.problem.network
    edges = np.array([network.tails, network.heads], np.int64)
    intact = result.piece_of[edges].min(axis=0) >= 0
    intact[result.edge_positions] = False
    dot = _dots(result, edges, edges[:, intact])
    drawn = np.flatnonzero(dot >= 0)
    _, first, sizes = np.unique(dot[drawn], return_index=True, return_counts=True)
    shown = drawn[first]  # one node stands for each dot
    visible = (dot[edges] >= 0).all(axis=0)
    chosen = np.isin(np.arange(network.edge_count), result.edge_positions)
    kinds = {"intact": intact, "lost": ~intact & ~chosen, "cut": chosen}
    lines = {name: between_groups(dot, edges[:, kind & visible]) for name, kind in kinds.items()}
    places = real_places(network)
    if places is None:
        points = lay_out(len(shown), np.hstack(list(lines.values())))
    else:
        points = sum_by(dot[drawn], places[0][drawn], len(shown)) / sizes
    total = sum(each.shape[1] for each in lines.values())
    stride = -(-total // MOST_EDGES) or 1
    data = {
        **_on_grid(points),
        **{k: v[:, :: 1 if k == "cut" else stride].T.ravel().tolist() for k, v in lines.items()},
        **_about(result, shown, sizes),
    }
    ends = [[v] for v in result.node_positions] + edges[:, result.edge_positions].T.tolist()
    dots: list[list[int]] = [dot[each].tolist() if dot[each].min() >= 0 else [] for each in ends]
    remarks = [_placing(places), *_omissions(network.node_count, len(drawn), len(shown), stride)]
    return Scene(data, dots, " ".join(remarks))


def piece_colours(result: Result) -> Integers:
    """Under supply: 0 is supplied, 1 cut off. Otherwise colours go round, largest piece first."""
    sizes, problem = np.array(result.pieces, np.int64), result.problem
    if problem.objective != "supply":
        return np.where(sizes > 1, np.arange(len(sizes)) % COLOURS, GREY)
    colours = np.full(len(sizes) + 1, GREY)
    colours[result.piece_of[problem.is_source]] = 0
    colours[result.piece_of[[problem.network.position(node) for node in result.cut_off]]] = 1
    return colours[:-1]


def _dots(result: Result, edges: Integers, intact: Integers) -> Integers:
    """The dot of each node, or -1. A dot never spans two pieces."""
    group = shrink(len(result.piece_of), intact, MOST_NODES)
    rank = np.bincount(group).astype(float)
    if len(rank) <= MOST_NODES:
        return group
    shares = [impact.share for impact in result.impacts[: len(result.nodes)]]
    telling = result.node_positions[np.argsort(shares)[::-1][: MOST_NODES // 3]]
    rank[group[telling]] = np.inf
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


def _about(result: Result, shown: Integers, sizes: Integers) -> dict[str, Any]:
    problem, nodes = result.problem, shown.tolist()
    network = problem.network
    piece = result.piece_of[shown]
    plain = {"x", "y", "pos", "position", "label", "name", "is_source"}
    names = [name for name in network.node_data if name not in plain][:_MOST_ATTRIBUTES]
    return {
        "names": [label_of(network, node) for node in nodes],
        "sizes": sizes.tolist(),
        "piece": piece.tolist(),
        "pieceSize": np.append(result.pieces, 0).astype(int)[piece].tolist(),
        "colour": np.append(piece_colours(result), GREY)[piece].tolist(),
        "sources": np.flatnonzero(problem.is_source[shown]).tolist(),
        "supply": problem.objective == "supply",
        "nameAll": len(nodes) <= _ALL_NAMED,
        "attributes": [
            [str(name), [_brief(network.node_data[name][node]) for node in nodes]] for name in names
        ],
    }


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
    if dots > _ALL_NAMED:
        omissions.append("names appear as you zoom in")
    return [f"This large network is summarised: {'; '.join(omissions)}."] if omissions else []
