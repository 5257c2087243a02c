"""Finds the coordinates of nodes, and the points that lie on or near the segments of lines."""

import math
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Floats, Integers

if TYPE_CHECKING:
    from cutset.network import Network

_AXES = (
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
)
_POINTS_AT_ONCE = 4096  # bounds the memory where many segments crowd into one square
_NOISE = 1e-13  # of the largest coordinate: how far a point on a segment may be off by rounding


def coordinates_of(network: "Network") -> tuple[Floats, Floats] | None:
    """Each node's x and y, or NaN. None if most nodes have no place, or all the same one."""
    data = {str(name).lower(): column for name, column in network.node_data.items()}
    for across, up in _AXES:
        if across in data and up in data:
            x, y = (np.array(list(map(_number, data[axis]))) for axis in (across, up))
            known = np.isfinite(x + y)
            if 2 * known.sum() >= len(known) and np.ptp(x[known]) + np.ptp(y[known]) > 0:
                return x, y
    return None


def _number(value: Any) -> float:
    try:
        return float(value) if abs(float(value)) < 1e100 else math.nan
    except (TypeError, ValueError, OverflowError):
        return math.nan


class Contacts(NamedTuple):
    """Pairs of a point and a segment, with the gap and how far `along` it lies, from 0 to 1."""

    point: Integers
    segment: Integers
    gap: Floats
    along: Floats


def near_segments(points: ArrayLike, segments: ArrayLike, reach: float) -> Contacts:
    """Each pair within `reach`, the closest first. A segment is a row ``x0, y0, x1, y1``.

    Segments are filed in a grid of squares, so only nine squares are searched for each point.
    """
    spots = np.asarray(points, float).reshape(-1, 2)
    starts, stops = np.hsplit(np.asarray(segments, float).reshape(-1, 4), 2)
    steps, extent = stops - starts, max(np.abs(starts).max(), np.abs(stops).max()) or 1.0
    reach = max(reach, _NOISE * extent)
    lengths = np.hypot(*steps.T)
    width = max(float(np.median(lengths)), lengths.mean() / 4, 2 * reach, extent / 2**28)

    # A long segment is filed piece by piece, each piece at most one square long.
    pieces = np.ceil(lengths / width).astype(np.int64).clip(min=1)
    owner, rank = _runs(pieces)
    middles = starts[owner] + steps[owner] * ((rank + 0.5) / pieces[owner])[:, None]
    squares = _squares(middles / width)
    order = np.argsort(squares)
    squares, owner = squares[order], owner[order]

    found = []
    offsets = np.array([(x << 31) + y for x, y in product((-1, 0, 1), repeat=2)])
    for first in range(0, len(spots) or 1, _POINTS_AT_ONCE):
        searched = (
            _squares(spots[first : first + _POINTS_AT_ONCE] / width)[:, None] + offsets
        ).ravel()
        low, high = squares.searchsorted(searched), squares.searchsorted(searched, "right")
        search, rank = _runs(high - low)
        point, segment = first + search // len(offsets), owner[low[search] + rank]
        away, step = spots[point] - starts[segment], steps[segment]
        squared = np.maximum(lengths[segment] ** 2, np.finfo(float).tiny)
        along = ((away * step).sum(axis=1) / squared).clip(0, 1)
        gap = np.hypot(*(away - step * along[:, None]).T)
        found.append([column[gap <= reach] for column in (point, segment, gap, along)])
    point, segment, gap, along = map(np.concatenate, zip(*found, strict=True))
    _, distinct = np.unique(point * len(starts) + segment, return_index=True)
    kept = distinct[np.argsort(gap[distinct], kind="stable")]
    return Contacts(point[kept], segment[kept], gap[kept], along[kept])


def _squares(places: Floats) -> Integers:
    """One number for the unit square of each place."""
    x, y = np.floor(places.clip(-(2**29), 2**29)).astype(np.int64).T
    squares: Integers = (x << 31) + y
    return squares


def _runs(lengths: Integers) -> tuple[Integers, Integers]:
    """For runs of these lengths laid end to end: the run of each entry, and its place in it."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]
