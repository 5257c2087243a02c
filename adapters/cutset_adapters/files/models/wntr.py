"""Reads a WNTR water model from JSON or from memory, by the same rules as an EPANET file."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.json_values import json_list, json_object, parse_json
from cutset_adapters.files.models.model import unknown_version
from cutset_adapters.files.models.record import Record, record
from cutset_adapters.files.models.water import REGULATORS, WaterDraft

_FIXED_OPEN = ("open", "opened", "1")


def read_wntr(file: InputFile) -> Network:
    document = json_object(file, parse_json(file, file.text), "a WNTR model")
    version = str(document.get("version", "wntr-1"))
    if not version.startswith(("wntr-0", "wntr-1.")) and version != "wntr-1":
        raise unknown_version(file, f"from {version}", "the files of WNTR 0 and 1")
    return _network(file, document)


def convert_wntr(model: Any, file: InputFile) -> Network:
    return _network(file, model.to_dict())


def _network(file: InputFile, document: dict[str, Any]) -> Network:
    model = WaterDraft(file, "m³/s")
    options = json_object(file, document.get("options", {}), "the options")
    settings = json_object(file, options.get("hydraulic", {}), "the options")
    hydraulic = record(file, "the options", "hydraulic", settings)
    means = {row.key: _mean(row) for row in _records(file, document.get("patterns", []), "pattern")}
    default = str(hydraulic.cells.get("pattern"))
    for row in _records(file, document.get("nodes"), "node"):
        kind = str(row.cells.get("node_type")).lower()
        place = row.cells.get("coordinates")
        # WNTR puts a node without a place at 0, 0.
        x, y = place[:2] if isinstance(place, list | tuple) and len(place) > 1 else (0, 0)
        own = row.attributes()
        data = {name: own.get(name) for name in ("elevation", "tag")}
        placed = all(isinstance(axis, int | float) for axis in (x, y)) and (x or y)
        if kind not in ("junction", "reservoir", "tank"):
            raise row.error(
                f"is a {kind[:40]!r}; give Junction, Reservoir or Tank as its node_type"
            )
        model.add_water_node(row.key, kind, data | ({"x": x, "y": y} if placed else {}))
        if kind == "junction":
            parts = [(base, means.get(name or default, 1.0)) for base, name in _demands(row)]
            model.add_demand(row.key, parts, hydraulic.number("demand_multiplier", 1.0))
    for row in _records(file, document.get("links"), "link"):
        ends = [row.node(f"{side}_node_name", model.positions) for side in ("start", "end")]
        status = str(row.cells.get("initial_status")).lower()
        closed = status in ("closed", "0")
        regulates = row.cells.get("valve_type") in REGULATORS and status not in _FIXED_OPEN
        own = row.attributes()
        data = {name: own.get(name) for name in ("length", "diameter", "tag")}
        data["kind"] = str(row.cells.get("link_type", "link")).lower()
        data["status"] = "closed" if closed else "open"
        one_way = data["kind"] == "pump" or row.flag("check_valve", False) or regulates
        data["one_way"] = one_way or None
        model.add_edge(ends[0], ends[1], data, id=row.key, is_open=closed)
    return model.network(open_links="keep")


def _records(file: InputFile, items: Any, what: str) -> Iterator[Record]:
    for number, item in enumerate(json_list(file, items, f"the {what}s"), 1):
        cells = json_object(file, item, f"{what} {number}")
        yield record(file, what, cells.get("name", number), cells)


def _demands(junction: Record) -> list[tuple[float, str]]:
    """Each base demand, with the name of its pattern if it has one."""
    listed = junction.cells.get("demand_timeseries_list")
    if not listed:
        return [(junction.number("base_demand"), str(junction.cells.get("demand_pattern", "")))]
    demands = _records(junction.file, listed, f"junction {junction.key[:40]!r}, demand")
    return [(each.number("base_val"), str(each.cells.get("pattern_name", ""))) for each in demands]


def _mean(pattern: Record) -> float:
    factors = pattern.cells.get("multipliers") or [1.0]
    if not isinstance(factors, list) or not all(isinstance(x, int | float) for x in factors):
        raise pattern.error("needs a list of numbers as its multipliers; mend it")
    return fmean(factors)
