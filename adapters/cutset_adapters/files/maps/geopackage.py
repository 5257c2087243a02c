"""Reads a GeoPackage: a SQLite file whose tables hold geometries as well-known binary."""

import io
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from pathlib import PurePath
from typing import Any

from cutset import InputError, Network
from cutset.formats import MAX_DEPTH, InputFile
from cutset_adapters.files.maps.features import Feature, Map, Point, checked_points, point_columns
from cutset_adapters.files.maps.lines import map_network

# Only real tables are read: a view is a query, and queries in a file are not run.
_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table' AND sql NOT LIKE 'CREATE VIRTUAL%'"
_LAYERS = """
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    WHERE geometry_type_name NOT LIKE '%POLYGON' AND geometry_type_name NOT LIKE '%SURFACE'
"""
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_POINT, _LINE, _ARC, _COMPOUND_CURVE = 1, 2, 8, 9
_COLLECTIONS = (4, 5, 7, 11)


def read_geopackage(file: InputFile) -> Network:
    layers = _opened(file)
    drawn = Map()
    chosen = _chosen(file, [name for name, layer in layers.items() if layer.lines])
    if not chosen:
        raise file.error("it has no layer of lines; name a table of edges with --edges-table")
    for name in chosen:
        layer = layers[name]
        if drawn.lines and layer.crs != drawn.crs:
            raise file.error("these layers have different coordinate systems; reproject one")
        for line in layer.lines if len(chosen) > 1 else ():
            line.number = f"{name} {line.number}"
            line.properties.setdefault("kind", name)
        drawn.lines += layer.lines
        drawn.others, drawn.crs = drawn.others + layer.others, layer.crs
    for layer in layers.values():
        drawn.points |= layer.points if layer.crs == drawn.crs else {}
    return map_network(file, drawn)


def read_geopackage_points(file: InputFile, kind: str) -> dict[str, list[Any]]:
    drawn = Map()
    for layer in _opened(file).values():
        drawn.points |= layer.points
    return point_columns(file, drawn, kind)


def _opened(file: InputFile) -> dict[str, Map]:
    journal = f"{PurePath(file.name).name}-wal"
    if journal in file.siblings() and file.sibling(journal).data:
        raise file.error("its latest edits are not yet in the file; close it in your GIS first")
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a write-ahead log, which a copy in memory cannot have.
            database.deserialize(file.data[:18] + b"\1\1" + file.data[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.text_factory = lambda text: text.decode(errors="replace")
            return dict(_layers(file, database))
    except InputError:
        raise
    except (sqlite3.Error, struct.error, ValueError, TypeError, LookupError) as error:
        reason = " ".join(str(error).split())
        raise file.error(f"the GeoPackage is damaged ({reason}); export it again") from None


def _chosen(file: InputFile, names: list[str]) -> list[str]:
    if file.sheet is None:
        if len(names) > 1:
            raise file.error(
                f"the lines may be in {', '.join(map(repr, names))}; choose with --sheet, "
                "which takes several layers with commas between them"
            )
        return names
    wanted = [file.sheet] if file.sheet in names else list(map(str.strip, file.sheet.split(",")))
    for name in set(wanted) - set(names):
        raise InputError.unknown("layer of lines", name, names, file.name)
    return list(dict.fromkeys(wanted))


def _layers(file: InputFile, database: sqlite3.Connection) -> Iterator[tuple[str, Map]]:
    tables = {name for (name,) in database.execute(_TABLES)}
    if not {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} <= tables:
        return
    for name, geometry, authority, code, definition in database.execute(_LAYERS).fetchall():
        if name not in tables:
            file.notes.append(f"left out the layer {name!r}, which is no plain table")
            continue
        crs = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition)
        layer = Map(crs=crs if crs.startswith("EPSG") or "[" in crs else None)
        quoted = name.replace('"', '""')
        rows = database.execute(f'SELECT rowid, * FROM "{quoted}"')
        columns = [each[0] for each in rows.description[1:]]
        for number, *cells in rows:
            row: dict[str, Any] = dict(zip(columns, cells, strict=True))
            blob = row.pop(geometry)
            plain = {key: cell for key, cell in row.items() if not isinstance(cell, bytes)}
            layer.add(Feature(number, plain, _geometry(blob) if blob else []), name)
        yield name, layer


def _geometry(blob: bytes) -> list[list[Point]]:
    if blob[:2] != b"GP":
        raise ValueError("a geometry lacks its header")
    is_empty, envelope = blob[3] & 16, _ENVELOPE_BYTES[blob[3] >> 1 & 7]
    return [] if is_empty else _parts(io.BytesIO(blob[8 + envelope :]), MAX_DEPTH)


def _parts(stream: io.BytesIO, depth: int) -> list[list[Point]]:
    """The lines or points of well-known binary. An arc goes straight between its points."""

    def whole() -> int:
        number: int = struct.unpack(order + "I", stream.read(4))[0]
        return number

    if not depth:
        raise ValueError("a geometry nests too deep")
    order = "<" if stream.read(1) == b"\1" else ">"
    extra, kind = divmod(whole(), 1000)
    if kind in (_POINT, _LINE, _ARC):
        axes, count = (2, 3, 3, 4)[extra], 1 if kind == _POINT else whole()
        values = stream.read(8 * axes * count)
        if len(values) < 8 * axes * count:
            raise ValueError("a geometry is cut short")
        return [checked_points(list(struct.iter_unpack(f"{order}{axes}d", values)))]
    if kind != _COMPOUND_CURVE and kind not in _COLLECTIONS:
        return []
    parts = [part for _ in range(whole()) for part in _parts(stream, depth - 1)]
    return [[point for part in parts for point in part]] if kind == _COMPOUND_CURVE else parts
