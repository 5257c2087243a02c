"""Isolation valves, from a table or as points on a map, and the segments that they can shut off."""

import math
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import compress, pairwise, zip_longest
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import Integers
from cutset.errors import InputError
from cutset.graph import Graph
from cutset.network import Network, roles, service
from cutset.network.labels import link_name
from cutset.network.places import coordinates_of, near_segments
from cutset.network.positions import EdgeFinder, placed
from cutset.problem.groups import Group
from cutset.problem.groups.lists import EDGE, NODE
from cutset.problem.traversal import pieces_without
from cutset.registry import installed
from cutset.tables.headers import naming, places_of, read_named_columns, required, take_column
from cutset.tables.input_file import Hints, InputFile, load
from cutset.words import counted

_HEADER = "link,node"
_REACH = 0.01  # of the median link's length. A hydrant's valve beside a main must not count.
_PART = re.compile(r"\(([^()]+)\)")

Point = tuple[float, float]


class ValveRows(list[tuple[str, Any, Any]]):
    """The place, link and node of each row, for solving on a machine that lacks the file.

    A map whose points name no link and node has no rows, but `points`.
    """

    def __init__(self, path: Any) -> None:
        self.points: list[tuple[float, float]] = []
        file = load(path, Hints()) if os.path.isfile(path) else None  # a pipe is read only once
        if file and (drawn := _map_columns(file)):
            self.place, self.notes = file.name, file.notes
            self._take_points(drawn)
            return
        table, columns = read_named_columns(path, naming(EDGE), _HEADER)
        links, nodes = take_column(columns, EDGE), take_column(columns, NODE)
        if links is None or nodes is None:
            raise InputError(f"{table.place} has no 'node' column; it needs the header {_HEADER}")
        links, nodes = required(table, links, "link"), required(table, nodes, "node")
        self.place, self.notes = table.place, table.notes
        rows = zip(places_of(table), links, nodes, strict=True)
        super().__init__(_working(rows, columns, table.place, self.notes))

    def _take_points(self, columns: dict[str, list[Any]]) -> None:
        spots = zip(columns.pop("x"), columns.pop("y"), strict=True)
        names = {name.lower(): name for name in columns}
        named = (columns.pop(names[key]) if key in names else () for key in ("link", "node"))
        rows = enumerate(zip_longest(spots, *named), 1)
        for number, (spot, link, node) in _working(rows, columns, self.place, self.notes):
            if link is None or node is None:
                self.points.append(spot)
            else:
                self.append((f"{self.place}, point {number}", link, node))


def valve_segments(network: Network, valves: Any, notes: list[str]) -> list[Group]:
    """A group for each segment, named after its first link, or after its node if it has no link.

    A valve sits on a link, next to one of its ends. Nodes and links that touch with no valve
    between them are in one segment.
    """
    n, m = network.node_count, network.edge_count
    ends, finder = np.concatenate([network.tails, network.heads]), EdgeFinder(network)
    has_valve = np.zeros(2 * m, bool)
    valves = ValveRows(valves) if isinstance(valves, str | os.PathLike) else valves
    if isinstance(valves, ValveRows) and valves.points:
        has_valve[_shut_ends(network, valves.points, valves.place, notes)] = True
    for place, link, node in _rows(valves, notes):
        with placed(place):
            links, at = finder.all_named(link), network.position(node)
            sides = [side for e in links for side in (e, m + e) if ends[side] == at]
            if len(links) > 1:
                raise InputError(f"{link!r} names several links; give the one with the valve an id")
            if not sides:
                raise InputError(f"{node!r} is not an end of the link {link!r}; name one that is")
        has_valve[sides] = True
    touching = Graph.from_edges(n + m, ends, n + np.tile(np.arange(m), 2))
    segment = pieces_without(touching, has_valve)
    order = np.argsort(segment, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(segment[order])) + 1)
    boundary: list[list[tuple[int, int]]] = [[] for _ in parts]
    for side in np.flatnonzero(has_valve).tolist():
        edge, node = side % m, int(ends[side])
        if segment[node] != segment[n + edge]:
            boundary[segment[node]].append((edge, node))
            boundary[segment[n + edge]].append((edge, node))
    return [
        _segment(network, part)._replace(valves=tuple(sorted(own)))
        for part, own in zip(parts, boundary, strict=True)
    ]


def _segment(network: Network, elements: Integers) -> Group:
    n = network.node_count
    nodes, edges = elements[elements < n].tolist(), (elements[elements >= n] - n).tolist()
    name = link_name(network, edges[0], "-") if edges else f"at {network.ids[nodes[0]]}"
    return Group(f"segment {name}", tuple(nodes), tuple(edges))


def _working(
    rows: Iterable[Any], columns: Mapping[str, Any], place: str, notes: list[str]
) -> Iterable[Any]:
    """A valve that is out of service cannot be closed, and so parts no segments."""
    is_out, said = service.left_out(columns, None, place, kind="valve")
    unused = [name for name in columns if not any(repr(name) in note for note in said)]
    notes += [*said, *roles.unused_notes(unused, place)]
    return rows if is_out is None else compress(rows, ~is_out)


def _rows(valves: Any, notes: list[str]) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(valves, ValveRows):
        notes += valves.notes
        yield from valves
        return
    if hasattr(valves, "columns") and {"link", "node"} <= set(valves.columns):  # as in WNTR
        others = {str(name): list(valves[name]) for name in valves if name not in ("link", "node")}
        pairs = zip(valves["link"], valves["node"], strict=True)
        valves = _working(pairs, others, "the valves", notes)
    for number, valve in enumerate(valves if isinstance(valves, Iterable) else [valves]):
        if not isinstance(valve, tuple | list) or len(valve) != 2:
            raise InputError(f"valves[{number}] is not a pair; write (link, node), or give a path")
        yield f"valves[{number}]", valve[0], valve[1]


class _Position(NamedTuple):
    """Where a point lies on an edge: how far from its tail, and from its head."""

    edge: int
    distances: tuple[float, float]


def _map_columns(file: InputFile) -> dict[str, list[Any]] | None:
    """The columns of the valves in a map, with ``x`` and ``y``. None for any other file."""
    for reader in installed().parts("readers").values():
        try:
            is_its_own = reader.recognises(file)
        except Exception:  # a plugin's fault, which reading the network has noted
            continue
        if is_its_own and (columns := reader.read_points(file, "valve")) is not None:
            return dict(columns)
    return None


def _shut_ends(network: Network, points: list[Point], place: str, notes: list[str]) -> list[int]:
    """The ends of edges that have a valve: `e` for the tail of edge `e`, ``m + e`` for its head.

    A valve shuts the nearer end of the link that it lies on, and two on one link shut both.
    """
    m = network.edge_count
    found, reach = _positions(network, points, place)
    if 2 * len(found) < len(points):
        raise InputError(
            f"{place}: only {len(found):,} of {counted(len(points), 'point')} lie on a link; "
            "give the valves in the network's coordinates, or as a table with the header link,node"
        )
    ends, unclear = (network.tails, network.heads), 0
    degree = np.bincount(np.concatenate(ends))
    on_edge: defaultdict[int, set[tuple[float, float]]] = defaultdict(set)
    for edge, distances in found:
        node = ends[distances[1] < distances[0]][edge]
        if min(distances) <= reach and degree[node] > 2:
            unclear += 1
        else:
            on_edge[edge].add(distances)
    notes.append(f"placed {counted(len(found) - unclear, 'valve')} of {place} on their links")
    if strays := len(points) - len(found):
        notes.append(f"left out {counted(strays, 'valve')} lying on no link")
    if unclear:
        notes.append(
            f"left out {counted(unclear, 'valve')} lying right on a junction of three links or "
            "more: move each onto the link that it shuts"
        )
    shut = []
    for edge, valves in on_edge.items():
        from_tail, from_head = min(valves)
        shut += [edge, m + edge] if len(valves) > 1 else [edge + m * (from_head < from_tail)]
    return shut


def _positions(network: Network, points: list[Point], place: str) -> tuple[list[_Position], float]:
    """Each point that lies on an edge, and the distance below which a point is on a node."""
    rows = []  # for each segment: its ends, its edge, and the length of the edge before it
    lengths = np.zeros(network.edge_count)
    for edge, course in enumerate(_courses(network, place)):
        for start, stop in pairwise(course):
            rows.append((*start, *stop, edge, lengths[edge]))
            lengths[edge] += math.dist(start, stop)
    if not rows:
        return [], 0.0
    reach = _REACH * float(np.median(lengths))
    near = near_segments(points, np.array(rows)[:, :4], reach)
    positions = []
    for at in np.unique(near.point, return_index=True)[1].tolist():  # the closest to each point
        x0, y0, x1, y1, edge, before = rows[near.segment[at]]
        from_tail = before + near.along[at] * math.hypot(x1 - x0, y1 - y0)
        positions.append(_Position(edge, (float(from_tail), float(lengths[edge] - from_tail))))
    return positions, reach / 100


def _courses(network: Network, place: str) -> list[list[Point]]:
    """The points of each edge from its tail: as a map drew it, or else straight."""
    axes = coordinates_of(network)
    if axes is None:
        raise InputError(
            f"{place} is a map, but the network has no coordinates; "
            "give the valves as a table with the header link,node"
        )
    spots = list(zip(*(axis.tolist() for axis in axes), strict=True))
    drawn = network.edge_data.get("geometry", [None] * network.edge_count)
    courses = []
    for tail, head, text in zip(network.tails.tolist(), network.heads.tolist(), drawn, strict=True):
        course = _from_wkt(str(text)) or [spots[tail], spots[head]]
        if math.dist(course[-1], spots[tail]) < math.dist(course[0], spots[tail]):
            course.reverse()
        courses.append(course if np.isfinite(course).all() else [])
    return courses


def _from_wkt(text: str) -> list[Point]:
    try:
        pairs = [pair.split() for part in _PART.findall(text) for pair in part.split(",")]
        return [(float(x), float(y)) for x, y, *_ in pairs]
    except ValueError:
        return []
