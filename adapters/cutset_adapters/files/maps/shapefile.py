"""Reads the lines of a Shapefile with PyShp, from the .shp and the files beside it."""

import codecs
import io
import re
import warnings
from functools import lru_cache
from itertools import pairwise
from typing import Any

from cutset import InputError, Network
from cutset.formats import InputFile
from cutset_adapters.files.maps.lines import Feature, Map, map_network
from cutset_adapters.files.maps.snap import checked_points

_LINE_TYPES = (3, 13, 23)  # plain, with heights, with measures


def read_shapefile(file: InputFile) -> Network:
    try:
        import shapefile
    except ImportError:
        raise InputError.missing_extra("reading a Shapefile", "gis") from None
    stem = re.split(r"[/\\]", file.name)[-1].rpartition(".")[0]
    if file.extension in (".dbf", ".shx"):
        file = file.sibling(f"{stem}.shp")
    present = {name.lower() for name in file.siblings()}
    beside = {
        ending: file.sibling(f"{stem}.{ending}").data
        for ending in ("dbf", "shx", "prj", "cpg")
        if f"{stem}.{ending}".lower() in present
    }
    if "dbf" not in beside:
        file.notes.append(f"found no {stem}.dbf, so the lines have no attributes")
    if 2 * int.from_bytes(file.data[24:28]) > len(file.data):
        raise file.error("it is shorter than its header says; fetch the whole file")
    streams = {ending: io.BytesIO(beside[ending]) for ending in ("dbf", "shx") if ending in beside}
    drawn = Map(crs=beside.get("prj", b"").decode("latin-1").strip() or None)
    try:
        with warnings.catch_warnings(action="ignore"):
            # Latin-1 keeps every byte, so text can be decoded once its code page is settled.
            reader = shapefile.Reader(shp=io.BytesIO(file.data), encoding="latin-1", **streams)
            shapes = list(reader.iterShapes())
            rows = [reader.record(n) for n in range(len(reader))] if "dbf" in beside else None
        if rows is not None and len(rows) != len(shapes):
            raise ValueError("the .dbf has another number of rows")
        encoding = _encoding(beside.get("cpg", b""))
        for number, shape in enumerate(shapes):
            if rows is not None and rows[number] is None:  # deleted, but not yet packed away
                continue
            cells = rows[number].as_dict() if rows else {}
            data = {_name(name, encoding): _text(cell, encoding) for name, cell in cells.items()}
            starts = [*shape.parts, None] if shape.shapeType in _LINE_TYPES else []
            parts = [checked_points(shape.points[start:end]) for start, end in pairwise(starts)]
            drawn.add(Feature(number, data, parts))
    except Exception as error:  # PyShp lets the errors of every layer through
        reason = " ".join(str(error).split())[:100]
        raise file.error(f"the Shapefile is damaged ({reason}); export it again") from None
    return map_network(file, drawn)


def _encoding(cpg: bytes) -> str:
    name = cpg.decode("latin-1").strip().removeprefix("ANSI ")
    name = f"iso8859-{name[4:]}" if name.startswith("8859") else name
    try:
        return codecs.lookup(f"cp{name}" if name.isdigit() else name).name
    except (LookupError, ValueError):
        return "utf-8"


@lru_cache(maxsize=4096)
def _name(field: str, encoding: str) -> str:
    """Names are cut to ten letters, so start_node_name and end_node_name no longer pair up."""
    cut_end = re.fullmatch(r"(?i)((?:start|end|from|to)_(?:node|bus))_(?:n|na|nam|i|)", field)
    return cut_end[1] if cut_end and len(field) == 10 else str(_text(field, encoding))


def _text(cell: Any, encoding: str) -> Any:
    if not isinstance(cell, str):
        return cell if isinstance(cell, int | float | None) else str(cell)
    try:
        return cell.encode("latin-1").decode(encoding) or None
    except UnicodeError:
        return cell  # Latin-1 is what a Shapefile means when it names no code page
