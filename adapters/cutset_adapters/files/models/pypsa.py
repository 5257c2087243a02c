"""Reads a PyPSA network from its folder of CSV files, from netCDF, or from memory."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from typing import Any

import numpy as np

from cutset import InputError, Network
from cutset.formats import InputFile, read_columns
from cutset_adapters.files.models.model import ModelDraft, Part, rated, unknown_version
from cutset_adapters.files.models.record import Record, frame_records, records
from cutset_adapters.files.models.tools import scratch_copy
from cutset_adapters.files.signs import is_netcdf

Tables = Callable[[str], Iterable[Record]]
Means = Callable[[str, str], Mapping[str, float]]  # of a table and an attribute, by row

_BRANCHES = {
    "lines": "line",
    "transformers": "transformer",
    "links": "link",
    "processes": "process",
}
# What may vary over the snapshots, and then counts at its mean.
_SERIES = {
    "lines": ("s_max_pu",),
    "transformers": ("s_max_pu",),
    "links": ("p_min_pu", "p_max_pu", "p_set"),
    "processes": ("p_min_pu", "p_max_pu", "p_set"),
    "generators": ("p_max_pu", "p_set"),
    "storage_units": ("p_max_pu",),
    "stores": (),
}
_PORT = re.compile(r"bus\d+")
_TYPE_SIZE = re.compile(r"(\d+\.?\d*) MVA ")  # as in the standard type "40 MVA 110/20 kV"
# Optimisation models put these at every bus, to price the load that is not served.
_SHEDDING = re.compile(r"load([ _-]?shed\w*)?|.*\bload[ _-]?shed\w*|unserved.*|voll", re.IGNORECASE)


def read_pypsa(file: InputFile) -> Network:
    def table(name: str) -> Iterable[Record]:
        if f"{name}.csv" not in present:
            return ()
        part = file.sibling(f"{name}.csv")
        columns = read_columns(part, r"name|bus\d*|v_nom|carrier|pypsa_version")
        if "scenario" in columns:
            raise part.error("it has scenarios; export one of them, with get_scenario")
        first = next(iter(columns))  # the index, which older versions call Bus, Line, ...
        index = columns.pop("name" if "name" in columns and not first.istitle() else first)
        names = [column.lower().replace(" ", "_") for column in columns]
        return records(part, "the row", names, index, _rows(columns, len(index)))

    def means(name: str, attribute: str) -> Mapping[str, float]:
        series = f"{name}-{attribute}.csv"
        return _column_means(file.sibling(series)) if series in present else {}

    if is_netcdf(file):
        return convert_pypsa(_opened(file), file)
    present = {name.lower() for name in file.siblings()}
    if "buses.csv" not in present:
        raise file.error("there is no buses.csv; name the folder that PyPSA exported")
    for row in table("network"):
        version = str(row.cells.get("pypsa_version", "0"))
        if version.partition(".")[0] not in ("0", "1"):
            raise unknown_version(file, f"from PyPSA {version}", "the folders of PyPSA 0 and 1")
    return _network(file, table, means)


def convert_pypsa(model: Any, file: InputFile) -> Network:
    def table(name: str) -> Iterable[Record]:
        return frame_records(file, name, getattr(model, name)) if hasattr(model, name) else ()

    def means(name: str, attribute: str) -> Mapping[str, float]:
        series = getattr(model, f"{name}_t", {})
        return series[attribute].mean().dropna().to_dict() if attribute in series else {}

    if getattr(model, "has_scenarios", False):
        raise file.error("it has scenarios; pass one of them, with get_scenario")
    return _network(file, table, means)


def _opened(file: InputFile) -> Any:
    try:
        pypsa = import_module("pypsa")
    except ImportError:
        raise InputError.missing_extra("reading PyPSA's netCDF", "pypsa") from None
    # Left alone, PyPSA would ask the internet whether it is up to date.
    offline = pypsa.option_context("general.allow_network_requests", False)
    with scratch_copy(file, "pypsa", "network.nc", file.data) as path, offline:
        model = pypsa.Network()
        model.import_from_netcdf(path)
    return model


def _rows(columns: Mapping[str, list[str]], count: int) -> Iterable[Iterable[str]]:
    return zip(*columns.values(), strict=True) if columns else [()] * count


def _column_means(file: InputFile) -> dict[str, float]:
    """A series has a column for each element and may be huge, so it is added up row by row."""
    try:
        rows = filter(None, csv.reader(io.StringIO(file.text)))
        names = next(rows, [""])
        first = 2 if names[:2] == ["period", "timestep"] else 1
        total, count = np.zeros(len(names) - first), np.zeros(len(names) - first)
        if not len(total) and re.search("[;\t]", names[0]):
            raise ValueError("commas do not separate its columns")
        for row in rows:
            if len(row) != len(names):
                raise ValueError("its rows are uneven")
            values = np.array([cell or "nan" for cell in row[first:]], float)
            total += np.where(np.isnan(values), 0, values)
            count += ~np.isnan(values)
    except (ValueError, csv.Error) as error:
        raise file.error(f"it is no series of numbers ({error}); export it again") from None
    return {
        name.strip(): float(sum_ / n)
        for name, sum_, n in zip(names[first:], total, count, strict=True)
        if n
    }


def _network(file: InputFile, table: Tables, means: Means) -> Network:
    loads = means("loads", "p_set")
    model = ModelDraft(file, "MW", "the mean over the snapshots" if loads else "")
    rows = {name: _with_means(name, table, means) for name in _SERIES}
    solved = any(row.number("p_nom_opt") for row in rows["generators"])
    for row in table("buses"):
        model.add_node(row.key, row.attributes() | {"kind": "bus"})
    types = {row.key: row.number("s_nom") for row in table("transformer_types")}
    # No optimal power flow could run without ratings, so such a model is one for power flow.
    lines_rated = _are_rated(rows["lines"], "s_nom")
    for name, kind in _BRANCHES.items():
        _add_branches(model, kind, rows[name], types, solved, lines_rated)
    _add_generators(model, rows["generators"], lines_rated or not rows["lines"], solved)
    _add_storage(model, rows["storage_units"], rows["stores"], solved)
    listed = list(table("loads"))
    if strays := sorted(loads.keys() - {row.key for row in listed}):
        file.notes.append(f"left out the series of p_set that name no load, such as {strays[0]!r}")
    for row in listed:
        if row.flag("active"):
            power = loads.get(row.key, row.number("p_set")) * -row.number("sign", -1.0)
            model.add_load(row.node("bus", model.positions), power)
    return model.network()


def _with_means(name: str, table: Tables, means: Means) -> list[Record]:
    rows = list(table(name))
    for attribute in _SERIES[name] if rows else ():
        series = means(name, attribute)
        for row in rows:
            if row.key in series:
                row.cells[attribute] = series[row.key]
    return rows


def _are_rated(rows: list[Record], size: str) -> bool:
    """A model made for power flow gives set points, and leaves every size at 0."""
    return any(row.number(size) or row.flag(f"{size}_extendable", False) for row in rows)


def _size(model: ModelDraft, row: Record, size: str, solved: bool) -> float:
    """What is extendable has the size that was chosen, or may still grow to its maximum."""
    if not row.flag(f"{size}_extendable", False):
        return row.number(size)
    if not solved:
        model.remark("it is not solved, so took {} at full extent", "extendable element")
    return row.number(f"{size}_opt") if solved else row.number(f"{size}_max", math.inf)


def _times(size: float, share: float) -> float:
    """A share of 0 is nothing, even of an unlimited size."""
    return size * share if share > 0 else 0.0


def _add_branches(
    model: ModelDraft,
    kind: str,
    rows: list[Record],
    types: Mapping[str, float],
    solved: bool,
    lines_rated: bool,
) -> None:
    size = "p_nom" if kind in ("link", "process") else "s_nom"
    has_ratings = _are_rated(rows, size)
    if size == "p_nom" and lines_rated:  # only a set point shows that a link of size 0 is at work
        has_ratings |= not any(row.number("p_set") for row in rows)
    for row in rows:
        ports = dict.fromkeys(["bus0", "bus1", *filter(_PORT.fullmatch, row.cells)])
        ends = {port: row.node(port, model.positions) for port in ports}
        circuits, most = row.number("num_parallel", 1.0), _size(model, row, size, solved)
        was_chosen = solved and row.flag(f"{size}_extendable", False)  # perhaps not to be built
        is_open = not (row.flag("active") and (most > 0 if was_chosen else circuits != 0))
        if kind == "transformer" and not was_chosen and (typed := _type_size(row, types)):
            most = typed
        elif not has_ratings:
            most = math.inf
        elif not most and not is_open:
            model.remark(f"took {{}} with {size} 0 as carrying nothing under delivery", kind)
        data, parts = row.attributes("geometry", *ports), {}
        for port in list(ports)[1:]:
            if size == "s_nom":
                limits = rated(_times(most, row.number("s_max_pu", 1.0)))
            else:
                limits = _port_limits(row, kind, port, most, is_alone=len(ports) == 2)
            parts[f"bus0-{port}"] = Part(ends["bus0"], ends[port], limits | data, is_open)
        model.add_parts(kind, row.key, parts)
        if size == "p_nom" and _rate(row, kind, "bus1") != 1:
            model.remark("left out the losses of {}", "link")
        elif circuits > 1:
            model.remark("took {} with 'num_parallel' over 1 as one link each", kind)


def _type_size(row: Record, types: Mapping[str, float]) -> float:
    """A transformer's type overrides its s_nom. A folder lacks the standard types."""
    name = str(row.cells.get("type"))
    standard = _TYPE_SIZE.match(name)
    return types.get(name, float(standard[1]) if standard else 0.0)


def _rate(row: Record, kind: str, port: str) -> float:
    """What a port of a link or process puts out for each unit of dispatch."""
    number = port.removeprefix("bus")
    column = (
        f"rate{number}" if kind == "process" else f"efficiency{'' if number == '1' else number}"
    )
    return row.number(column, -1.0 if number == "0" else 1.0)


def _port_limits(row: Record, kind: str, port: str, size: float, is_alone: bool) -> dict[str, Any]:
    """The limits between bus0 and another port. Several ports each carry their own share."""
    first, own = _rate(row, kind, "bus0"), _rate(row, kind, port)
    if first * own > 0:  # both draw, or both give
        return rated(0)
    share = abs(first) if is_alone else abs(own)
    least = row.number("p_min_pu")
    if size == math.inf and row.number("p_set") < 0:  # a set point for power flow
        least = -1.0
    forward, backward = (
        _times(size, share * row.number("p_max_pu", 1.0)),
        _times(size, -least * share),
    )
    return rated(forward, backward) if first < 0 else rated(backward, forward)


def _add_generators(model: ModelDraft, rows: list[Record], lines_rated: bool, solved: bool) -> None:
    has_ratings = _are_rated(rows, "p_nom")
    slacks = {row.key for row in rows if row.cells.get("control") == "Slack"}
    if not slacks and not (has_ratings and lines_rated):
        slacks = {row.key for row in rows[:1]}  # as PyPSA's power flow chooses
    for row in rows:
        sheds = _SHEDDING.fullmatch(str(row.cells.get("carrier", row.key)))
        if sheds or row.number("sign", 1.0) < 0:
            model.remark("left out {} that only shed or draw load", "generator")
            continue
        bus, size = row.node("bus", model.positions), _size(model, row, "p_nom", solved)
        limit = max(_times(size, row.number("p_max_pu", 1.0)), row.number("p_set"))
        if row.key in slacks and not solved and not _are_rated([row], "p_nom"):
            model.remark("took {} without a size as an infeed without limit", "slack")
            limit = math.inf
        limit = _times(limit, row.number("sign", 1.0))
        if not (limit or has_ratings) and row.flag("active") and row.cells.get("control") != "PV":
            model.add_source(bus, "generator", 0.0)  # it could run, at a size that is not stated
        else:
            model.add_generator(bus, in_service=row.flag("active"), limit=limit)


def _add_storage(
    model: ModelDraft, units: list[Record], stores: list[Record], solved: bool
) -> None:
    """A store has a size in MWh, and no limit to its power."""
    for kind, rows, size in (("storage unit", units, "p_nom"), ("store", stores, "e_nom")):
        for row in rows:
            if row.flag("active") and (most := _size(model, row, size, solved)) > 0:
                limit = _times(most, row.number("p_max_pu", 1.0)) if rows is units else math.inf
                model.add_storage(row.node("bus", model.positions), kind, limit, default="drop")
