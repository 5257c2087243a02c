"""Where lines meet: at ends that lie close together, or where one ends on the middle of another."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from cutset.formats import near_segments
from cutset_adapters.files.maps.features import Point


def snapped(tips: Sequence[Point], marks: Sequence[Point], distance: float) -> dict[Point, Point]:
    """For each tip, the first of those that steps of at most `distance` lead to.

    Each of the `marks` within `distance` of a tip goes where the nearest does, and joins nothing.
    Tips are filed in a grid of squares as wide as `distance`, so only nine squares are searched.
    """
    place = {tip: tip for tip in tips}
    if not distance:
        return place
    width = max(distance, 1e-12 * max(abs(axis) for tip in place for axis in tip))
    squares: defaultdict[Point, list[Point]] = defaultdict(list)
    for tip in place:
        squares[tip[0] // width, tip[1] // width].append(tip)

    def around(point: Point) -> Iterator[list[Point]]:
        x, y = point[0] // width, point[1] // width
        return filter(None, map(squares.get, product((x - 1, x, x + 1), (y - 1, y, y + 1))))

    nearest = {}
    for mark in marks:
        near = ((math.dist(mark, tip), tip) for square in around(mark) for tip in square)
        gap, tip = min(near, default=(math.inf, mark))
        if gap <= distance:
            nearest[mark] = tip
    reached: set[Point] = set()
    for first in place:
        cluster = [] if first in reached else [first]
        for tip in cluster:  # it grows as it is walked, and a tip once reached leaves the grid
            place[tip] = first
            for square in around(tip):
                close = {other for other in square if math.dist(tip, other) <= distance}
                square[:] = [other for other in square if other not in close]
                cluster += close - {tip}
                reached |= close
    return {mark: place[tip] for mark, tip in nearest.items()} | place


class Junction(NamedTuple):
    """The node at `place` lies `along` the segment of a `part` that starts at its `vertex`."""

    part: int
    vertex: int
    along: float
    place: Point


def junctions(parts: list[list[Point]], place: dict[Point, Point], reach: float) -> list[Junction]:
    """One for each node and each part that passes within `reach` without ending there.

    `place` gives the node of each end point.
    """
    vertices = np.array([point for part in parts for point in part])
    counts = np.array([len(part) for part in parts])
    firsts, owner = np.cumsum(counts) - counts, np.repeat(np.arange(len(parts)), counts)
    starts = np.flatnonzero(owner[:-1] == owner[1:])  # the vertex at which each segment starts
    tips = list(dict.fromkeys(tip for part in parts for tip in (part[0], part[-1])))
    near = near_segments(tips, np.hstack([vertices[starts], vertices[starts + 1]]), reach)
    vertex = starts[near.segment]
    found: dict[tuple[int, Point], Junction] = {}
    columns = near.point, owner[vertex], vertex - firsts[owner[vertex]], near.along
    for tip, part, at, along in zip(*(column.tolist() for column in columns), strict=True):
        node = place[tips[tip]]
        if node != place[parts[part][0]] and node != place[parts[part][-1]]:
            found.setdefault((part, node), Junction(part, at, along, node))  # the closest
    return sorted(found.values())


def split(parts: list[list[Point]], at: list[Junction]) -> Iterator[list[list[Point]]]:
    """The pieces of each part, in order."""
    by_part: defaultdict[int, list[Junction]] = defaultdict(list)
    for junction in at:
        by_part[junction.part].append(junction)
    for number, part in enumerate(parts):
        pieces: list[list[Point]] = [[part[0]]]
        done = 1  # how many vertices are in the pieces
        for junction in by_part.get(number, ()):
            pieces[-1] += [*part[done : junction.vertex + 1], junction.place]
            pieces.append([junction.place])
            done = junction.vertex + 1
        pieces[-1] += part[done:]
        yield pieces
