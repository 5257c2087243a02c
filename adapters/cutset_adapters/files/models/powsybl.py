"""Reads CGMES, UCTE and XIIDM through pypowsybl, or its network from memory.

Nodes are the buses of its bus-breaker view, in which a switch that is retained is a link.
"""

import io
import math
import zipfile
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import PurePath
from typing import Any

from cutset import InputError, Network
from cutset.formats import InputFile
from cutset_adapters.files import signs
from cutset_adapters.files.models.model import ModelDraft, rated
from cutset_adapters.files.models.record import Record, frame_records
from cutset_adapters.files.models.tools import scratch_copy

Tables = Callable[[str], dict[str, Record]]
Rating = Callable[[Record, str], float]  # of an element, at one of its sides

_BRANCHES = {
    "lines": ("line", "12"),
    "2_windings_transformers": ("transformer", "12"),
    "3_windings_transformers": ("three-winding transformer", "123"),
    "switches": ("switch", "12"),
}
_SIDES = {"NONE": "", "ONE": "1", "TWO": "2", "THREE": "3"}
_UNSTATED = 1e100  # powsybl writes the largest float for a limit that is not stated
_PLACEHOLDER = 9999  # MW, which importers give a generator whose file states no maximum


def read_powsybl(file: InputFile) -> Network:
    if not find_spec("pypowsybl"):
        raise InputError.missing_extra("reading CGMES, UCTE or XIIDM", "powsybl")
    if signs.is_ucte(file):
        name, content = "model.uct", file.data
    elif signs.is_iidm(file):
        name, content = "model.jiidm" if file.head.lstrip()[0] == "{" else "model.xiidm", file.data
    else:
        name, content = "model.zip", _cgmes_archive(file)
    remedy = "check that it has its boundary set" if name == "model.zip" else "export it again"
    with scratch_copy(file, "pypowsybl", name, content, remedy) as path:
        grid = import_module("pypowsybl.network").load(path)
    return convert_powsybl(grid, file)


def _cgmes_archive(file: InputFile) -> bytes:
    """The model's profiles in one flat archive. They often come zipped one by one."""
    beside = [name for name in file.siblings() if name.lower().endswith((".xml", ".zip"))]
    if not file.is_folder and not file.data.startswith(b"PK") and len(beside) > 1:
        raise file.error("a CGMES model is several files; name their folder, or zip them")
    waiting = [(file.sibling(name), 0) for name in beside] if file.is_folder else [(file, 0)]
    profiles: dict[str, bytes] = {}
    for part, depth in waiting:  # it grows as archives are opened
        if part.data.startswith(b"PK") and depth < 2:
            members = part.unzipped().items()
            waiting += [(InputFile(name, data), depth + 1) for name, data in members]
        elif signs.is_cim(part):
            name = f"{PurePath(part.name).stem}.xml"
            if profiles.setdefault(name, part.data) != part.data:
                raise file.error(f"it has two files called {name}; keep one model")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packer:
        for name, data in profiles.items():
            packer.writestr(name, data)
    return archive.getvalue()


def convert_powsybl(grid: Any, file: InputFile) -> Network:
    def table(name: str) -> dict[str, Record]:
        frame = getattr(grid, f"get_{name}")(all_attributes=True)
        return {row.key: row for row in frame_records(file, name, frame)}

    model, levels = ModelDraft(file, "MW"), table("voltage_levels")
    for key, bus in table("bus_breaker_view_buses").items():
        level = levels[bus.cells["voltage_level_id"]]
        data = {"name": bus.cells.get("name", level.cells.get("name")), "kind": "bus"}
        data |= {
            "base_kv": level.number("nominal_v"),
            "substation": level.cells.get("substation_id"),
        }
        model.add_node(key, data)
    rating = _ratings(grid, file, levels)
    for name, (kind, sides) in _BRANCHES.items():
        for row in table(name).values():
            if row.flag("retained"):
                ratings = [rating(row, side) for side in sides]
                _add_branch(model, kind, row, [(row, side) for side in sides], ratings)
    _add_boundaries(model, table, rating)
    stations = table("vsc_converter_stations") | table("lcc_converter_stations")
    for row in table("hvdc_lines").values():
        ends = [(stations[row.cells[f"converter_station{side}_id"]], "") for side in "12"]
        _add_branch(model, "DC line", row, ends, [_stated(row.number("max_p", math.inf))])
        if grid.source_format in ("CGMES", "PSS/E"):  # powsybl makes up a maximum for these
            model.remark("kept the limit of {}, which may be just 120% of its schedule", "DC line")
    for _ in table("dc_lines"):
        model.remark("left out {} of a detailed DC grid", "line")
    _add_injections(model, table)
    return model.network()


def _ratings(grid: Any, file: InputFile, levels: dict[str, Record]) -> Rating:
    """The tightest permanent limit, in MVA at the nominal voltage.

    A transformer's rated power is no limit, since exporters fill in 100 MVA.
    """

    def rating(element: Record, side: str) -> float:
        level = element.cells.get(f"voltage_level{side}_id") or element.cells["voltage_level_id"]
        per_ampere = math.sqrt(3) * levels[level].number("nominal_v") / 1000
        limits = (
            row.number("value", math.inf) * (per_ampere if row.cells["type"] == "CURRENT" else 1)
            for row in permanent[element.key, side]
        )
        return _stated(min(limits, default=math.inf))

    permanent: defaultdict[tuple[str, str], list[Record]] = defaultdict(list)
    for row in frame_records(file, "limit", grid.get_loading_limits().reset_index()):
        if row.number("acceptable_duration") == -1:
            permanent[row.cells["element_id"], _SIDES[row.cells["side"]]].append(row)
    return rating


def _stated(limit: float) -> float:
    return limit if limit < _UNSTATED else math.inf


def _bus(row: Record, side: str = "") -> str:
    return str(row.cells.get(f"bus_breaker_bus{side}_id", ""))


def _add_branch(
    model: ModelDraft, kind: str, row: Record, ends: list[tuple[Record, str]], ratings: list[float]
) -> None:
    """Each of the `ends` is the record that has a terminal, and its side there."""
    terminals, open_at = {}, []
    for number, (holder, side) in enumerate(ends, 1):
        if bus := _bus(holder, side):
            terminals[str(number)] = bus
        else:  # behind an open disconnector, where the view has no bus
            terminals[str(number)] = f"{row.key} end {number}"
            model.add_node(terminals[str(number)], {"kind": "bus", "in_service": False})
        if not holder.flag(f"connected{side}") or row.flag("open", False):
            open_at.append(str(number))
    data = {"name": row.cells.get("name"), **rated(min(ratings))}
    windings = dict(zip(terminals, ratings, strict=True)) if len(ends) == 3 else None
    model.add_element(kind, row.key, terminals, data, open_at=open_at, ratings=windings)


def _add_boundaries(model: ModelDraft, table: Tables, rating: Rating) -> None:
    """Two halves make a tie line. A lone half ends at a node that imports or exports as planned."""
    halves, generation = table("boundary_lines"), table("boundary_lines_generation")
    for row in table("tie_lines").values():
        pair = [halves.pop(row.cells[f"boundary_line{side}_id"]) for side in "12"]
        ratings = [rating(half, "") for half in pair]
        _add_branch(model, "tie line", row, [(half, "") for half in pair], ratings)
    for key, row in halves.items():
        node = f"boundary {key}"
        model.add_node(node, {"kind": "bus", "name": row.cells.get("pairing_key")})
        outside = row._replace(cells={"bus_breaker_bus_id": node})
        _add_branch(model, "line", row, [(row, ""), (outside, "")], [rating(row, "")])
        export = row.number("p0") - (generation[key].number("target_p") if key in generation else 0)
        if row.flag("connected") and export < 0:
            model.add_source(node, "import", -export)
        elif row.flag("connected"):
            model.add_load(node, export)


def _add_injections(model: ModelDraft, table: Tables) -> None:
    def is_connected(row: Record) -> bool:
        return row.flag("connected") and bool(_bus(row))

    for row in table("generators").values():
        most = 0.0 if row.flag("condenser", False) else _stated(row.number("max_p", math.inf))
        model.add_generator(_bus(row), in_service=is_connected(row), limit=most)
        if most == _PLACEHOLDER and is_connected(row):
            model.remark("kept the maximum of 9,999 MW, likely a placeholder, of {}", "generator")
    for row in filter(is_connected, table("batteries").values()):
        limit = _stated(max(0.0, row.number("max_p", math.inf)))
        model.add_storage(_bus(row), "storage unit", limit, default="drop")
    for row in filter(is_connected, table("loads").values()):
        model.add_load(_bus(row), row.number("p0"))
