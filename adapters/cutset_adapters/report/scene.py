"""What the script draws for a set, a ranking and a plan."""

from typing import Any, NamedTuple

import numpy as np

from cutset import Plan, Ranking, Result
from cutset.graph import Integers
from cutset_adapters.report.drawing import Drawing
from cutset_adapters.report.wording import short

COLOURS = 9  # --piece-0 to --piece-8 in page.css
GREY = COLOURS
MOST_FAILURES = 200  # each lists the dots that it cuts off

_MOST_COLOURED = 30_000
_NUMBERED = 10


class Scene(NamedTuple):
    """The `data` for the script, the `dots` of each part removed, and what the reader is told."""

    data: dict[str, Any]
    dots: list[list[int]]
    caption: str


def scene(result: Result) -> Scene:
    parts = sorted(result.parts, key=lambda part: -part.impact.share)
    nodes = [node for part in parts for node in part.node_positions]
    drawing = Drawing(result.problem, nodes, result.edge_positions.tolist())
    dots = [
        drawing.dots([*part.node_positions, *drawing.ends[:, list(part.edge_positions)].ravel()])
        for part in result.parts
    ]
    return Scene(drawing.data() | _state(drawing, result), dots, drawing.caption())


def plan_scene(plan: Plan) -> Scene:
    """The worst failure under the plan, with that of today as `before`."""
    results, existing = (plan.attack, plan.before), plan.problem.network.edge_count
    new_links = np.arange(existing, plan.attack.problem.network.edge_count)
    nodes = np.concatenate([*(each.node_positions for each in results), plan.node_positions])
    edges = np.concatenate(
        [*(each.edge_positions for each in results), plan.edge_positions, new_links]
    )
    drawing = Drawing(plan.attack.problem, nodes.tolist(), edges.tolist())
    measures = {
        "defended": drawing.dots(plan.node_positions),
        "shielded": drawing.lines(plan.edge_positions),
        "built": drawing.lines(new_links),
    }
    states = _state(drawing, plan.attack) | measures | {"before": _state(drawing, plan.before)}
    return Scene(drawing.data() | states, [], drawing.caption())


def ranking_scene(ranking: Ranking) -> Scene:
    """The whole network with each element's `heat`: 0 for the least damage, 1 for the most."""
    listed = ranking.failures[:MOST_FAILURES]
    members = [
        (each.node_positions, each.edge_positions) for each in ranking.failures[:_MOST_COLOURED]
    ]
    nodes, edges = ([int(at) for each in members[:MOST_FAILURES] for at in each[k]] for k in (0, 1))
    network, drawing = ranking.problem.network, Drawing(ranking.problem, nodes, edges)
    damages = [abs(ranking.baseline - each.value) for each in ranking.failures[:_MOST_COLOURED]]
    heat: dict[tuple[int, int], float] = {}
    least, spread = min(damages, default=0), np.ptp(damages or [0]).item()
    for (own_nodes, own_edges), damage in zip(members, damages, strict=True):
        for pair in [*zip(own_nodes, own_nodes, strict=True), *drawing.ends[:, own_edges].T]:
            one, other = sorted(drawing.dot[list(pair)].tolist())
            if one >= 0:
                heat.setdefault((one, other), round((damage - least) / spread, 3) if spread else 1)
    failures: list[dict[str, Any]] = [
        {
            "removed": drawing.dots(own_nodes),
            "cut": drawing.lines(own_edges),
            "count": each.cut_off_count,
            "off": drawing.dots(each.cut_off_positions),
            "labels": drawing.label(
                own_nodes.tolist(), own_edges.tolist(), ", ".join(map(short, each.titles))
            ),
        }
        for each, (own_nodes, own_edges) in zip(listed, members, strict=False)
    ]
    # Failures that share their first element share its label.
    places: dict[tuple[int, int], int] = {}
    for place, failure in enumerate(failures[:_NUMBERED], 1):
        for one, other, _ in failure["labels"]:
            places.setdefault((one, other), place)
    data = drawing.data() | {
        "intact": drawing.lines(np.ones(network.edge_count, bool), sample=True),
        "heat": [[*pair, share] for pair, share in reversed(heat.items())],
        "labels": [[*pair, f"#{place}"] for pair, place in places.items()],
        "failures": failures,
    }
    return Scene(data, [], drawing.caption())


def piece_colours(result: Result) -> Integers:
    """Under supply: 0 is supplied, 1 cut off. Otherwise colours go round, largest piece first."""
    sizes, problem = np.array(result.pieces, np.int64), result.problem
    if problem.objective != "supply":
        return np.where(sizes > 1, np.arange(len(sizes)) % COLOURS, GREY)
    colours = np.full(len(sizes) + 1, GREY)
    colours[result.piece_of[problem.is_source]] = 0
    colours[result.piece_of[[problem.network.position(node) for node in result.cut_off]]] = 1
    return colours[:-1]


def _state(drawing: Drawing, result: Result) -> dict[str, Any]:
    """The network after one failure. Links that only the drawing's network has are left out."""
    count = result.problem.network.edge_count
    chosen = np.isin(np.arange(count), result.edge_positions)
    alive = result.piece_of[drawing.ends[:, :count]].min(axis=0) >= 0
    piece = result.piece_of[drawing.shown]
    parts = sorted(result.parts, key=lambda part: -part.impact.share)
    return {
        "intact": drawing.lines(np.flatnonzero(alive & ~chosen), sample=True),
        "lost": drawing.lines(np.flatnonzero(~alive & ~chosen), sample=True),
        "cut": drawing.lines(result.edge_positions),
        "piece": piece.tolist(),
        "pieceSize": np.append(result.pieces, 0).astype(int)[piece].tolist(),
        "colour": np.append(piece_colours(result), GREY)[piece].tolist(),
        "labels": [
            label
            for part in parts[:MOST_FAILURES]
            for label in drawing.label(part.node_positions, part.edge_positions, short(part.title))
        ],
    }
