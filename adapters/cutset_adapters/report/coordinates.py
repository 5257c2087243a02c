"""Finds the real places of nodes among their attributes."""

import math
from typing import Any

import numpy as np

from cutset import Network
from cutset.graph import Floats
from cutset_adapters.report.grouping import Points, sum_by

_AXES = (
    ("x", "y"),
    ("lon", "lat"),
    ("lng", "lat"),
    ("long", "lat"),
    ("longitude", "latitude"),
    ("easting", "northing"),
)
_MOST_HOPS = 20


def real_places(network: Network) -> tuple[Points, int] | None:
    """Each node's place, and how many had none of their own. None if most have none."""
    data = {str(name).lower(): column for name, column in network.node_data.items()}
    for across, up in _AXES:
        if across not in data or up not in data:
            continue
        x, y = (np.array(list(map(_number, data[axis]))) for axis in (across, up))
        known = np.isfinite(x + y)
        if 2 * known.sum() >= len(known) and np.ptp(x[known]) + np.ptp(y[known]) > 0:
            points = np.zeros(len(x), complex)
            points[known] = _flattened(x[known], y[known])
            return _beside_neighbours(network, points, known), int((~known).sum())
    return None


def _number(value: Any) -> float:
    try:
        return float(value) if abs(float(value)) < 1e100 else math.nan
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _flattened(x: Floats, y: Floats) -> Points:
    """Degrees of longitude are shorter than those of latitude."""
    in_degrees = np.abs(x).max() <= 180 and np.abs(y).max() <= 85 and (x % 1).any()
    points: Points = x * (math.cos(math.radians(y.mean())) if in_degrees else 1) + 1j * y
    return points


def _beside_neighbours(network: Network, points: Points, known: Any) -> Points:
    count, centre = len(points), points[known].mean()
    reach = points[known].std() / math.sqrt(count)
    offsets = reach * np.exp(2.4j * np.arange(count))  # the golden angle spreads siblings
    tails = np.concatenate([network.tails, network.heads]).astype(np.int64)
    heads = np.concatenate([network.heads, network.tails])
    for _ in range(_MOST_HOPS):
        guides = ~known[tails] & known[heads]
        if not guides.any():
            break
        votes = np.bincount(tails[guides], minlength=count)
        mean = sum_by(tails[guides], points[heads[guides]], count) / np.maximum(votes, 1)
        points, known = np.where(votes > 0, mean + offsets, points), known | (votes > 0)
    return np.where(known, points, centre + offsets)
