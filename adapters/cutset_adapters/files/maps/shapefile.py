"""Reads the lines of a Shapefile with PyShp, from the .shp and its companions, loose or zipped."""

import codecs
import io
import re
import warnings
from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from pathlib import PurePath
from typing import Any

from cutset import InputError, Network
from cutset.formats import InputFile
from cutset_adapters.files.maps.features import Feature, Map, checked_points, point_columns
from cutset_adapters.files.maps.lines import map_network

_LINE_TYPES = (3, 13, 23)  # plain, with heights, with measures
_POINT_TYPES = (1, 11, 21, 8, 18, 28)  # likewise, single and multiple
_ENDINGS = ("shp", "dbf", "shx", "prj", "cpg")


def read_shapefile(file: InputFile) -> Network:
    return map_network(file, _drawn(file))


def read_shapefile_points(file: InputFile, kind: str) -> dict[str, list[Any]]:
    return point_columns(file, _drawn(file, kind), kind)


def _drawn(file: InputFile, kind: str = "") -> Map:
    """With a `kind`, an archive is searched for points and not for lines."""
    try:
        import shapefile
    except ImportError:
        raise InputError.missing_extra("reading a Shapefile", "gis") from None
    stem, beside = _zipped_parts(file, kind) if file.data.startswith(b"PK") else _parts(file)
    if "dbf" not in beside:
        file.notes.append(f"found no {stem}.dbf, so the features have no attributes")
    if 2 * int.from_bytes(beside["shp"][24:28]) > len(beside["shp"]):
        raise file.error(f"{stem}.shp is shorter than its header says; fetch the whole file")
    streams = {ending: io.BytesIO(beside[ending]) for ending in beside.keys() - {"prj", "cpg"}}
    drawn = Map(crs=beside.get("prj", b"").decode("latin-1").strip() or None)
    try:
        with warnings.catch_warnings(action="ignore"):
            # Latin-1 keeps every byte, so text can be decoded once its code page is settled.
            reader = shapefile.Reader(encoding="latin-1", **streams)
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
            if shape.shapeType in _POINT_TYPES:
                parts = [checked_points(shape.points[:1])]
            drawn.add(Feature(number, data, parts), PurePath(stem).name)
    except Exception as error:  # PyShp lets the errors of every layer through
        reason = " ".join(str(error).split())[:100]
        raise file.error(f"the Shapefile is damaged ({reason}); export it again") from None
    return drawn


def _parts(file: InputFile) -> tuple[str, dict[str, bytes]]:
    """The name that the files share, and the content of each by its ending."""
    stem = PurePath(file.name).stem
    main = file.sibling(f"{stem}.shp") if file.extension in (".dbf", ".shx") else file
    present = {name.lower() for name in file.siblings()}
    endings = [ending for ending in _ENDINGS[1:] if f"{stem}.{ending}".lower() in present]
    return stem, {"shp": main.data} | {end: file.sibling(f"{stem}.{end}").data for end in endings}


def _zipped_parts(file: InputFile, kind: str) -> tuple[str, dict[str, bytes]]:
    """As `_parts`, for the archive's one fitting layer, or that of ``--sheet`` or the `kind`."""
    layers: defaultdict[str, dict[str, bytes]] = defaultdict(dict)
    for path, content in file.unzipped().items():
        stem, _, ending = path.rpartition(".")
        if ending.lower() in _ENDINGS and not path.startswith("__MACOSX/"):
            layers[stem][ending.lower()] = content
    what, types = ("points", _POINT_TYPES) if kind else ("lines", _LINE_TYPES)
    fitting = [
        stem
        for stem, parts in layers.items()
        if int.from_bytes(parts.get("shp", b"")[32:36], "little") in types
    ]
    if not fitting:
        raise file.error(f"it holds no Shapefile of {what}; name the archive that does")
    if kind:
        chosen = [stem for stem in fitting if kind in stem.rpartition("/")[2].lower()] or fitting
    else:
        chosen = [stem for stem in fitting if file.sheet in (None, stem, stem.rpartition("/")[2])]
    if len(chosen) != 1:
        remedy = "unpack the archive, and name one" if kind else "choose with --sheet"
        raise file.error(f"the {what} may be in {', '.join(map(repr, fitting))}; {remedy}")
    return chosen[0], layers[chosen[0]]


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
