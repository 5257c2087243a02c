"""Finds the coordinates of nodes among their attributes."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from cutset.arrays import Floats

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
