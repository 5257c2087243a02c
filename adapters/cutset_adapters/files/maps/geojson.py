"""Reads the lines and points of GeoJSON, whole or with a feature on each line."""

import re
from collections.abc import Iterator
from typing import Any

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import content_lines
from cutset_adapters.files.json_values import (
    json_list,
    json_object,
    parse_json,
    streamed_list,
    within_depth,
)
from cutset_adapters.files.maps.features import Feature, Map, Point, checked_points, point_columns
from cutset_adapters.files.maps.lines import map_network


def read_geojson(file: InputFile) -> Network:
    return map_network(file, _drawn(file))


def read_geojson_points(file: InputFile, kind: str) -> dict[str, list[Any]]:
    return point_columns(file, _drawn(file), kind)


def _drawn(file: InputFile) -> Map:
    drawn = Map()
    for number, item in enumerate(_features(file, drawn)):
        feature = json_object(file, item, f"feature {number}")
        stated = json_object(
            file, feature.get("properties") or {}, f"feature {number}'s properties"
        )
        try:
            parts = list(_parts(feature.get("geometry")))
        except (TypeError, ValueError, LookupError, OverflowError, RecursionError):
            raise file.error(f"the geometry of feature {number} is damaged; mend it") from None
        drawn.add(Feature(feature.get("id", number), within_depth(file, stated), parts))
    return drawn


def _features(file: InputFile, drawn: Map) -> Iterator[Any]:
    if re.match(r"\s*+\{[^\n]*\}\s*\n\s*+\{", file.text):
        yield from (parse_json(file, line, number) for number, line in content_lines(file, ()))
        return
    document = json_object(file, (yield from streamed_list(file, "features")), "GeoJSON")
    crs = document.get("crs")
    if isinstance(crs, dict) and isinstance(crs.get("properties"), dict):
        drawn.crs = str(crs["properties"].get("name") or "") or None
    if document.get("type") == "Feature":
        yield document
    else:
        yield from json_list(file, document.get("features"), "'features'")


def _parts(geometry: Any) -> Iterator[list[Point]]:
    kind = None if geometry is None else geometry["type"]
    if kind == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _parts(each)
    elif kind == "MultiLineString":
        yield from map(checked_points, geometry["coordinates"])
    elif kind == "LineString":
        yield checked_points(geometry["coordinates"])
    elif kind in ("Point", "MultiPoint") and (points := geometry["coordinates"]):
        yield checked_points([points] if kind == "Point" else points[:1])
    elif kind not in (None, "Point", "MultiPoint", "Polygon", "MultiPolygon"):
        raise ValueError(kind)
