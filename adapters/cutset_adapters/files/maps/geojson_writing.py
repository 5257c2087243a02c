"""Writes the network with an answer marked as GeoJSON, for QGIS and web maps."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from cutset import InputError, Network, Result
from cutset.formats import coordinates_of, label_of
from cutset_adapters.files.draft import is_number
from cutset_adapters.files.marks import marked_columns
from cutset_adapters.files.records import ends, plain

_DRAWN = ("geometry", "crs")


def check_drawable(network: Network) -> None:
    courses = (_from_wkt(str(text)) for text in network.edge_data.get("geometry", ()))
    if coordinates_of(network) is None and not any(courses):
        raise InputError(
            "GeoJSON needs coordinates, and this network has none; give x and y with --nodes, "
            "or write .graphml"
        )


def marked_geojson(result: Result) -> str:
    """A point for each node and a line for each edge. One without a place has no geometry."""
    network = result.problem.network
    check_drawable(network)
    places = _places(network)
    node_data, edge_data = marked_columns(result)
    features = [
        _feature(
            place and {"type": "Point", "coordinates": place},
            {"id": node, "label": label_of(network, "node", position)},
            node_data,
            position,
        )
        for position, (node, place) in enumerate(zip(network.ids, places, strict=True))
    ]
    courses = network.edge_data.get("geometry")
    for edge, (source, target) in enumerate(zip(*ends(network), strict=True)):
        tips = [places[network.tails[edge]], places[network.heads[edge]]]
        straight = {"type": "LineString", "coordinates": tips} if all(tips) else None
        own = {
            "id": None if network.edge_ids is None else network.edge_ids[edge],
            "source": source,
            "target": target,
            "label": label_of(network, "edge", edge),
        }
        course = None if courses is None else _from_wkt(str(courses[edge]))
        features.append(_feature(course or straight, own, edge_data, edge))
    document: dict[str, Any] = {"type": "FeatureCollection"}
    if crs := next(filter(None, network.edge_data.get("crs", ())), None):
        document["crs"] = {"type": "name", "properties": {"name": str(crs)}}
    return json.dumps(document | {"features": features}, ensure_ascii=False, default=str) + "\n"


def _places(network: Network) -> list[list[float] | None]:
    axes = coordinates_of(network)
    if axes is None:
        return [None] * network.node_count
    pairs = zip(axes[0].tolist(), axes[1].tolist(), strict=True)
    return [[x, y] if math.isfinite(x + y) else None for x, y in pairs]


def _feature(
    geometry: Any, own: dict[str, Any], data: Mapping[str, Any], position: int
) -> dict[str, Any]:
    """The user's attributes keep their values, under another name where cutset needs theirs."""
    properties = {name: plain(value) for name, value in own.items() if value is not None}
    for name, column in data.items():
        value = plain(column[position])
        if value is not None and name not in _DRAWN:
            properties[f"{name}_given" if name in own else name] = value
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _from_wkt(text: str) -> dict[str, Any] | None:
    if not re.match(r"(SRID=\d+;)?\s*(MULTI)?LINESTRING", text, re.IGNORECASE):
        return None
    parts = [
        [point.split()[:2] for point in part.split(",")]
        for part in re.findall(r"\(([^()]+)\)", text)
    ]
    points = [point for part in parts for point in part]
    if not points or not all(len(point) == 2 and all(map(is_number, point)) for point in points):
        return None
    lines = [[list(map(float, point)) for point in part] for part in parts]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}
