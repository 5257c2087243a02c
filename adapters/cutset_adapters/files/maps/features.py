"""What a map holds, whichever format it came in."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import MOST_ATTRIBUTES

Point = tuple[float, float]

_KINDS = ("kind", "type", "class", "node_type", "asset_type", "layer")


@dataclass(slots=True)
class Feature:
    """`number` is what the user's GIS calls it, and `parts` holds the points of each line."""

    number: Any
    properties: dict[str, Any]
    parts: list[list[Point]]


@dataclass
class Map:
    """The `lines`, the layers of `points`, and a count of the `others`: areas and blanks."""

    lines: list[Feature] = field(default_factory=list)
    points: defaultdict[str, list[Feature]] = field(default_factory=lambda: defaultdict(list))
    others: int = 0
    crs: str | None = None

    def add(self, feature: Feature, layer: str = "") -> None:
        longest = max(map(len, feature.parts), default=0)
        if longest > 1:
            feature.parts = [part for part in feature.parts if len(part) > 1]
            self.lines.append(feature)
        elif longest:
            self.points[layer].append(feature)
        else:
            self.others += 1


def columns_of(features: list[Feature]) -> dict[str, list[Any]]:
    names = dict.fromkeys(name for each in features for name in each.properties)
    if len(names) > MOST_ATTRIBUTES:
        return {}  # the draft refuses so many, and this table of them could fill the memory
    return {name: [each.properties.get(name) for each in features] for name in names}


def point_columns(file: InputFile, drawn: Map, kind: str) -> dict[str, list[Any]]:
    """The points of a `kind`, as their layer's name or a column tells. If nothing tells, all."""
    layers = [name for name in drawn.points if kind in name.lower()] or list(drawn.points)
    if not layers:
        raise file.error(f"it has no points; name the map that holds the {kind}s")
    if len(layers) > 1 and kind not in layers[0].lower():
        names = ", ".join(map(repr, layers))
        raise file.error(f"the {kind}s may be in {names}; put {kind!r} in their layer's name")
    points = [point for layer in layers for point in drawn.points[layer]]
    # In a layer of valves, a column of types may well hold "gate" beside "check valve".
    for name, cells in columns_of(points).items() if kind not in layers[0].lower() else ():
        chosen = [p for p, cell in zip(points, cells, strict=True) if str(cell).lower() == kind]
        if name.lower() in _KINDS and 0 < len(chosen) < len(points):
            others = counted(len(points) - len(chosen), "point")
            file.notes.append(f"left out {others} whose {name!r} is not {kind!r}")
            points = chosen
            break
    x, y = zip(*(point.parts[0][0] for point in points), strict=True)
    return columns_of(points) | {"x": list(x), "y": list(y)}


def checked_points(coordinates: Sequence[Sequence[float]]) -> list[Point]:
    """The x and y of each. Raises `ValueError`, `TypeError` or `LookupError` for anything else."""
    points = [(each[0] + 0.0, each[1] + 0.0) for each in coordinates]
    if not all(abs(x) + abs(y) < 1e100 for x, y in points):
        raise ValueError("a coordinate is not finite")
    return points
