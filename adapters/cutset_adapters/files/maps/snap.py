"""Merges the end points of lines that lie close together."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

Point = tuple[float, float]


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


def checked_points(coordinates: Sequence[Sequence[float]]) -> list[Point]:
    """The x and y of each. Raises `ValueError`, `TypeError` or `LookupError` for anything else."""
    points = [(each[0] + 0.0, each[1] + 0.0) for each in coordinates]
    if not all(abs(x) + abs(y) < 1e100 for x, y in points):
        raise ValueError("a coordinate is not finite")
    return points
