"""Joins the lines of a map into a network, by id columns or else by their end points."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from cutset import Network
from cutset.formats import InputFile, counted, find_ends
from cutset_adapters.files.draft import Draft
from cutset_adapters.files.maps.features import Feature, Map, Point, columns_of
from cutset_adapters.files.maps.junctions import junctions, snapped, split
from cutset_adapters.files.models.record import as_id

_NODE_IDS = ("id", "node_id", "nodeid", "osmid", "node", "bus_id", "name", "facilityid", "label")
_EDGE_IDS = (
    "id", "edge_id", "link_id", "line_id", "pipe_id", "facilityid", "name", "objectid", "gid",
    "fid",
)  # fmt: skip
_NAMES = ("name", "street", "street_name", "fullname", "road_name", "line_name", "nom", "nombre")
_BY_POINTS = "give --snap 0 to join the lines by their end points"
_MOST_CHECKED = 2_000  # joints held against the map: enough to tell ids from street names


def map_network(file: InputFile, drawn: Map) -> Network:
    if not drawn.lines:
        raise file.error("it has no lines; name the layer that holds the pipes, cables or roads")
    if drawn.others:
        file.notes.append(f"left out {counted(drawn.others, 'feature')} with no line or point")
    draft = Draft(file)
    columns = columns_of(drawn.lines)
    ends = find_ends(file, columns) if file.snap is None and not file.split_lines else None
    names = _edge_ids(file, drawn.lines, columns)
    are_arcs = _are_arcs(file, drawn.lines)
    for features in (drawn.lines, *drawn.points.values()):
        _name_features(features)
    if ends:
        _join_by_ids(draft, drawn, ends[:2], names, is_guess=not ends[2], are_arcs=are_arcs)
    else:
        _join_by_points(draft, drawn, names, are_arcs)
    return draft.finish(directions_known=are_arcs)


def _are_arcs(file: InputFile, lines: list[Feature]) -> bool:
    """Whether half of the lines or more are drawn again, in reverse along the very same course."""
    courses = {tuple(part) for line in lines for part in line.parts}
    twins = sum(course[0] != course[-1] and course[::-1] in courses for course in courses)
    if twins < 4 or 2 * twins < len(courses):
        return False
    file.notes.append(f"{twins:,} lines are drawn once in each direction (see --undirected)")
    return True


def _name_features(features: list[Feature]) -> None:
    """Answers call an element by its ``name``, which a map may spell in its own way."""
    present = dict.fromkeys(name for each in features for name in each.properties)
    usual = (name for wanted in _NAMES for name in present if name.lower() == wanted)
    if "name" not in present and (column := next(usual, None)):
        for each in features:
            each.properties["name"] = each.properties.get(column)


def _id_columns(columns: dict[str, list[Any]], usual: Sequence[str]) -> dict[str, list[str]]:
    """The columns with a `usual` name that tell all features apart, the likeliest first."""
    found = {}
    for name in sorted(
        (n for n in columns if n.lower() in usual), key=lambda n: usual.index(n.lower())
    ):
        ids = [as_id(cell) for cell in columns[name] if cell not in (None, "")]
        if len(set(ids)) == len(columns[name]):
            found[name] = ids
    return found


def _edge_ids(file: InputFile, lines: list[Feature], columns: dict[str, list[Any]]) -> list[str]:
    for name, ids in _id_columns(columns, _EDGE_IDS).items():
        file.notes.append(f"edge ids from {name!r}")
        return ids
    return [as_id(line.number) for line in lines]


def _edge_data(line: Feature, parts: Iterable[list[Point]], crs: str | None) -> dict[str, Any]:
    """The course of a line is kept as WKT, for writing the map again."""
    texts = [f"({', '.join(f'{x!r} {y!r}' for x, y in part)})" for part in parts]
    shape = f"LINESTRING {texts[0]}" if len(texts) == 1 else f"MULTILINESTRING ({', '.join(texts)})"
    return line.properties | {"geometry": shape, "crs": crs}


def _join_by_ids(
    draft: Draft,
    drawn: Map,
    ends: tuple[str, str],
    names: list[str],
    is_guess: bool,
    are_arcs: bool,
) -> None:
    file = draft.file
    tips: defaultdict[str, list[tuple[Point, Point]]] = defaultdict(list)
    for line, name in zip(drawn.lines, names, strict=True):
        cells = [line.properties.pop(end, None) for end in ends]
        for end, cell in zip(ends, cells, strict=True):
            if cell is None or not str(cell).strip():
                raise file.error(f"line {name[:40]!r} has no {end!r}; fill it in, or {_BY_POINTS}")
        source, target = (as_id(cell).strip() for cell in cells)
        first, last = line.parts[0][0], line.parts[-1][-1]
        tips[source].append((first, last))
        tips[target].append((last, first))
        data = _edge_data(line, line.parts, drawn.crs)
        draft.add_edge(source, target, data, id=name, directed=are_arcs)
    pair = " and ".join(map(repr, ends))
    if is_guess and not _ids_fit_the_map(list(tips.values())):
        raise file.error(
            f"lines that share a value in {pair} mostly do not meet; {_BY_POINTS}, "
            "or name the ends with --from-column and --to-column"
        )
    file.notes.append(f"ends from {pair}")
    draft.add_nodes(tips)
    for node, each in tips.items():
        # A line may be drawn against its ids, so a node lies where most of its lines end.
        votes = Counter([near for near, _ in each] + [far for _, far in each])
        draft.describe(node, dict(zip("xy", max(votes, key=votes.__getitem__), strict=True)))
    for layer, points in drawn.points.items():
        choices = _id_columns(columns_of(points), _NODE_IDS)
        choices[""] = [as_id(point.number) for point in points]
        key = max(choices, key=lambda name: sum(node in tips for node in choices[name]))
        matched = [
            (node, point)
            for node, point in zip(choices[key], points, strict=True)
            # Hydrants may be numbered like junctions: among layers, the place must agree too.
            if node in tips
            and (
                (key and len(drawn.points) == 1) or any(point.parts[0][0] in t for t in tips[node])
            )
        ]
        _describe_nodes(draft, layer, matched, len(points), key)


def _ids_fit_the_map(tips: list[list[tuple[Point, Point]]]) -> bool:
    """Whether lines that share an id mostly meet. If they share none, the ids join nothing."""
    joints = [each[:2] for each in tips if len(each) > 1][:_MOST_CHECKED]
    if not joints:
        places = [near for each in tips for near, _ in each]
        return len(set(places)) == len(places)
    reach = statistics.median(math.dist(*one) for one, _ in joints) / 2
    gaps = (min(math.dist(p, q) for p in one for q in other) for one, other in joints)
    return 2 * sum(gap <= reach for gap in gaps) >= len(joints)


def _join_by_points(draft: Draft, drawn: Map, names: list[str], are_arcs: bool) -> None:
    file, distance = draft.file, draft.file.snap or 0.0
    parts = [part for line in drawn.lines for part in line.parts]
    tips = [tip for part in parts for tip in (part[0], part[-1])]
    marks = [point.parts[0][0] for layer in drawn.points.values() for point in layer]
    place = snapped(tips, marks, distance)
    if distance and 2 * sum(place[part[0]] == place[part[-1]] for part in parts) > len(parts):
        raise file.error(
            f"--snap {distance:g} shrinks most lines to a point; it is in the units of the "
            "coordinates, which may be degrees, so give less"
        )
    nodes = _add_places(draft, drawn, dict.fromkeys(map(place.__getitem__, tips)), place)
    tees = junctions(parts, place, distance)
    pieces = iter(split(parts, tees if file.split_lines else []))
    for line, name in zip(drawn.lines, names, strict=True):
        own = [piece for _ in line.parts for piece in next(pieces)]
        for number, piece in enumerate(own, 1):
            data = _edge_data(line, [piece], drawn.crs)
            data = {"fails_as_one": name} | data if len(line.parts) > 1 else data
            ends = nodes[place[piece[0]]], nodes[place[piece[-1]]]
            edge = f"{name} part {number}" if len(own) > 1 else name
            draft.add_edge(*ends, data, id=edge, directed=are_arcs)
    how = f"within {distance:g} of each other" if distance else "at the same point (see --snap)"
    file.notes.append(f"joined line ends {how}")
    if spots := {tee.place for tee in tees}:
        where = f"at {counted(len(spots), 'node')}, such as {nodes[min(spots)]}, a line ends on"
        outcome = (
            "which is split there"
            if file.split_lines
            else "and is not joined to it (see --split-lines)"
        )
        file.notes.append(f"{where} the middle of another, {outcome}")


def _add_places(
    draft: Draft, drawn: Map, joints: Iterable[Point], place: dict[Point, Point]
) -> dict[Point, str]:
    """A node goes by its coordinates, or by the id of its point if there is one layer of them."""
    nodes = {at: f"({at[0]!r} {at[1]!r})".replace(".0 ", " ").replace(".0)", ")") for at in joints}
    key = ""
    for points in drawn.points.values() if len(drawn.points) == 1 else ():
        key, ids = next(iter(_id_columns(columns_of(points), _NODE_IDS).items()), ("", []))
        spots = (place.get(point.parts[0][0]) for point in points)
        nodes |= {at: node for at, node in zip(spots, ids, strict=False) if at}
    for at, node in nodes.items():
        draft.add_node(node, {"x": at[0], "y": at[1]})
    for layer, points in drawn.points.items():
        matched = [(nodes[place[p.parts[0][0]]], p) for p in points if p.parts[0][0] in place]
        _describe_nodes(draft, layer, matched, len(points), key)
    return nodes


def _describe_nodes(
    draft: Draft, layer: str, matched: list[tuple[str, Feature]], count: int, key: str
) -> None:
    for node, point in matched:
        data = {name: cell for name, cell in point.properties.items() if name != key}
        draft.describe(node, data | dict(zip("xy", point.parts[0][0], strict=True)))
    where = f" of {layer!r}" if layer else ""
    note = f"took {len(matched):,} of {counted(count, 'point')}{where} as nodes"
    draft.file.notes.append(note + (f", with ids from {key!r}" if key and matched else ""))
