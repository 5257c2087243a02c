"""Finds the real places of nodes among their attributes."""

import math
from typing import Any

import numpy as np

from cutset import Network
from cutset.formats import coordinates_of
from cutset.graph import Floats
from cutset_adapters.report.grouping import Points, sum_by

_MOST_HOPS = 20


def real_places(network: Network) -> tuple[Points, int] | None:
    """Each node's place, and how many had none of their own. None if most have none."""
    if (found := coordinates_of(network)) is None:
        return None
    x, y = found
    known, points = np.isfinite(x + y), np.zeros(len(x), complex)
    points[known] = _flattened(x[known], y[known])
    return _beside_neighbours(network, points, known), int((~known).sum())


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
