"""Reads a pandapower network from JSON, a workbook or memory. No class that it names is loaded."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from cutset import Network
from cutset.formats import InputFile, read_sheets
from cutset_adapters.files.json_values import json_list, json_object, parse_json
from cutset_adapters.files.models.model import ModelDraft, positive, rated, unknown_version
from cutset_adapters.files.models.record import Record, as_id, frame_records, record, records

Tables = Callable[[str], Iterable[Record]]

_FROM_TO = {"from": "from_bus", "to": "to_bus"}
_POLES = {"ac": "bus", "plus": "bus_dc_plus", "minus": "bus_dc_minus"}
# Each table of branches: what one is called, and the column of each terminal.
_BRANCHES = {
    "line": ("line", _FROM_TO),
    "trafo": ("transformer", {"hv": "hv_bus", "lv": "lv_bus"}),
    "trafo3w": ("three-winding transformer", {"hv": "hv_bus", "mv": "mv_bus", "lv": "lv_bus"}),
    "impedance": ("impedance", _FROM_TO),
    "tcsc": ("series capacitor", _FROM_TO),
    "dcline": ("DC line", _FROM_TO),
    "line_dc": ("DC grid line", {"from": "from_bus_dc", "to": "to_bus_dc"}),
    "vsc": ("converter", {"ac": "bus", "dc": "bus_dc"}),
    "vsc_stacked": ("stacked converter", _POLES),
    "vsc_bipolar": ("bipolar converter", _POLES),
    "b2b_vsc": ("back-to-back converter", _POLES),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}
_LOADS = {
    "load": ("p_mw",),
    "asymmetric_load": ("p_a_mw", "p_b_mw", "p_c_mw"),
    "motor": ("pn_mech_mw",),
    "ward": ("ps_mw", "pz_mw"),
    "xward": ("ps_mw", "pz_mw"),
    "load_dc": ("p_dc_mw",),
}
_STATIC_GENERATORS = {"sgen": ("p_mw",), "asymmetric_sgen": ("p_a_mw", "p_b_mw", "p_c_mw")}
_PLACEHOLDER = 99.999  # MVA, on converted transformers whose case gave them no rating
_KNOWN = "the files of pandapower 2 and 3"
_POINT = re.compile(r"coordinates\W+?([-\d.eE+]+),\s*([-\d.eE+]+)")


def read_pandapower(file: InputFile) -> Network:
    is_workbook = file.data.startswith(b"PK")
    return _network(file, _workbook_tables(file) if is_workbook else _json_tables(file))


def convert_pandapower(net: Any, file: InputFile) -> Network:
    network = _network(
        file, lambda name: frame_records(file, name, net[name]) if name in net else ()
    )
    own = {as_id(bus): bus for bus in net["bus"].index.tolist()}
    return replace(network, ids=tuple(own.get(str(node), node) for node in network.ids))


def _json_tables(file: InputFile) -> Tables:
    def unwrapped(value: Any, what: str) -> dict[str, Any]:
        inner = json_object(file, value, what).get("_object", value)
        return json_object(file, parse_json(file, inner) if isinstance(inner, str) else inner, what)

    def table(name: str) -> Iterable[Record]:
        frame = unwrapped(net.get(name, {}), f"the table {name!r}")
        if not frame:
            return ()
        if "features" in frame:  # GeoPandas keeps a table as GeoJSON
            features = json_list(file, frame["features"], f"the table {name!r}")
            listed = (json_object(file, each, f"a row of {name!r}") for each in features)
            return [
                record(file, name, row.get("id"), json_object(file, row.get("properties"), name))
                for row in listed
            ]
        columns, index, rows = (
            json_list(file, frame.get(part), f"the {part} of the table {name!r}")
            for part in ("columns", "index", "data")
        )
        if len(index) != len(rows) or any(
            not isinstance(row, list) or len(row) != len(columns) for row in rows
        ):
            raise file.error(f"the rows of the table {name!r} are uneven; save it again")
        return records(file, name, columns, index, rows)

    net = unwrapped(parse_json(file, file.text), "a pandapower network")
    _check_version(file, net.get("format_version", net.get("version")))
    return table


def _workbook_tables(file: InputFile) -> Tables:
    """Each sheet is a table, whose first column is the index."""

    def table(name: str) -> Iterable[Record]:
        header, *rows = [row for row in sheets.get(name, ()) if any(row)] or [[]]
        if rows and header[0] in ("name", "bus", "from_bus", "hv_bus"):
            raise file.error(f"the sheet {name!r} lacks its index column; save it with to_excel")
        return records(file, name, header[1:], (r[0] for r in rows), (r[1:] for r in rows))

    sheets = read_sheets(file)
    for row in table("parameters"):
        listed = row.cells.get("parameter") if row.key == "version" else None
        _check_version(file, row.cells.get("format_version", row.cells.get("version", listed)))
    return table


def _check_version(file: InputFile, version: Any) -> None:
    if version is not None and str(version).partition(".")[0] not in ("2", "3"):
        raise unknown_version(file, f"from pandapower {version}", _KNOWN)


def _network(file: InputFile, table: Tables) -> Network:
    model = ModelDraft(file, "MW")
    voltages = _add_buses(model, table)
    open_ends = _add_switches(model, table, voltages)
    for name, (kind, columns) in _BRANCHES.items():
        for row in table(name):
            ends = {side: _bus(model, row, column) for side, column in columns.items()}
            cut = open_ends.pop((name, row.key), set())
            dead = not row.flag("in_service") or (len(ends) == 2 and bool(cut))
            open_at = [side for side, bus in ends.items() if dead or bus in cut]
            data = _limits(name, row, voltages[next(iter(ends.values()))])
            data |= row.attributes("geo", *columns.values())
            windings = {side: _rating(row, row.number(f"sn_{side}_mva")) for side in ends}
            ratings = windings if name == "trafo3w" else None
            model.add_element(kind, row.key, ends, data, open_at=open_at, ratings=ratings)
            if row.number("parallel", 1.0) > 1:
                model.remark("took {} with 'parallel' over 1 as one link each", kind)
            if name == "trafo" and row.number("sn_mva") == _PLACEHOLDER:
                model.remark("kept the rating of 99.999 MVA, likely a placeholder, of {}", kind)
    for name, key in open_ends:
        raise file.error(f"an open switch is at {name} {key}, which is not in the model; mend it")
    _add_sources(model, table)
    for name, powers in _LOADS.items():
        for row in table(name):
            if row.flag("in_service"):
                share = row.number("loading_percent", 100.0) / (
                    row.number("efficiency_percent") or 100.0
                )
                power = sum(map(row.number, powers)) * row.number("scaling", 1.0) * share
                model.add_load(_bus(model, row, "bus_dc" if name == "load_dc" else "bus"), power)
    return model.network()


def _bus(model: ModelDraft, row: Record, column: str) -> str:
    return row.node(column, model.positions, "dc" * ("bus_dc" in column))


def _limits(table: str, row: Record, voltage: float) -> dict[str, Any]:
    """A branch's capacity and direction. `voltage` is that of its first bus, in kV."""
    if table == "dcline":  # the sign of its set point fixes its direction
        most = row.number("max_p_mw", math.inf)
        return rated(most, 0) if row.number("p_mw", 1.0) > 0 else rated(0, most)
    if table in ("line", "line_dc"):
        phases = math.sqrt(3) if table == "line" else 1
        return rated(_rating(row, phases * voltage * row.number("max_i_ka")))
    return rated(_rating(row, row.number("sn_mva"))) if table in ("trafo", "impedance") else {}


def _rating(row: Record, size: float) -> float:
    """The MVA of one circuit, derated and multiplied as pandapower's optimal power flow does."""
    share = row.number("max_loading_percent", 100.0) / 100 * row.number("df", 1.0)
    return positive(size * share * row.number("parallel", 1.0))


def _add_buses(model: ModelDraft, table: Tables) -> dict[str, float]:
    """Returns their voltages."""
    voltages = {}
    for name, prefix in (("bus", ""), ("bus_dc", "dc")):
        for row in table(name):
            data = row.attributes("geo") | {"kind": "bus", "in_service": row.flag("in_service")}
            if point := _POINT.search(str(row.cells.get("geo", ""))):
                data |= {"x": point[1], "y": point[2]}
            model.add_node(prefix + row.key, data)
            voltages[prefix + row.key] = row.number("vn_kv")
    if not model.positions:
        raise model.file.error("it has no table of buses; is it a pandapower network?")
    for row in table("bus_geodata"):
        if row.key in model.positions:
            model.describe(row.key, {axis: row.attributes().get(axis) for axis in "xy"})
    return voltages


def _add_switches(
    model: ModelDraft, table: Tables, voltages: dict[str, float]
) -> dict[tuple[str, str], set[str]]:
    """A switch between buses is a link. Returns the buses at which each branch is switched off."""
    open_ends: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    for row in table("switch"):
        at, bus, closed = str(row.cells.get("et")), _bus(model, row, "bus"), row.flag("closed")
        if at == "b":
            ends = {"from": bus, "to": _bus(model, row, "element")}
            data = row.attributes("bus", "element", "et")
            data |= rated(positive(math.sqrt(3) * voltages[bus] * row.number("in_ka")))
            model.add_element("switch", row.key, ends, data, open_at=() if closed else ends)
        elif at not in _SWITCHED:
            raise row.error(f"has {at[:40]!r} for et; give b, l, t or t3")
        elif not closed:
            open_ends[_SWITCHED[at], as_id(row.cells.get("element"))].add(bus)
    return open_ends


def _add_sources(model: ModelDraft, table: Tables) -> None:
    # A model without costs is made for power flow, and its slack's maximum of 0 is none.
    has_costs = any(True for name in ("poly_cost", "pwl_cost") for _ in table(name))
    for name, kind, column in (
        ("ext_grid", "external grid", "bus"),
        ("source_dc", "DC source", "bus_dc"),
    ):
        for row in table(name):
            if row.flag("in_service"):
                limit = max(0.0, row.number("max_p_mw", math.inf))
                model.add_source(
                    _bus(model, row, column), kind, limit if has_costs else positive(limit)
                )
            else:
                model.remark("left out {} out of service", kind)
    for row in table("gen"):
        _add_generator(model, row, has_costs)
    for name, powers in _STATIC_GENERATORS.items():
        for row in table(name):
            size = sum(map(row.number, powers)) * row.number("scaling", 1.0)
            size = row.number("max_p_mw", size) if row.flag("controllable", False) else size
            if row.flag("in_service") and size > 0:
                model.add_feed(_bus(model, row, "bus"), "static generator", size)
            else:
                model.remark("left out {} out of service or without output", "static generator")
    for row in table("storage"):
        if row.flag("in_service"):  # its power is negative while it discharges
            size = row.number("sn_mva", abs(row.number("p_mw")))
            limit = max(0.0, -row.number("min_p_mw", -size))
            model.add_storage(_bus(model, row, "bus"), "storage unit", limit, default="drop")


def _add_generator(model: ModelDraft, row: Record, has_costs: bool) -> None:
    """One that states no maximum counts at its output, unless it is a slack."""
    bus, output = _bus(model, row, "bus"), row.number("p_mw")
    limit = row.number("max_p_mw", math.inf if row.flag("slack", False) else output)
    if limit <= 0 or not row.flag("in_service"):
        is_slack = row.flag("slack", False) and not has_costs
        model.add_generator(bus, in_service=row.flag("in_service"), limit=limit, is_slack=is_slack)
        return
    if not row.flag("slack", False) and not ("max_p_mw" in row.cells and row.flag("controllable")):
        limit = max(0.0, output * row.number("scaling", 1.0))
    model.add_source(bus, "generator", limit)
