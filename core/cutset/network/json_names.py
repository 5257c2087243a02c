"""Nodes and edges as JSON names them."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from cutset.network import Network


def described(network: Network, nodes: Iterable[int], edges: Iterable[int]) -> dict[str, Any]:
    """The ``nodes`` and ``edges`` at these positions, for JSON."""

    def edge(position: int) -> dict[str, Any]:
        source, target = (network.ids[end[position]] for end in (network.tails, network.heads))
        key = None if network.edge_ids is None else network.edge_ids[position]
        ends = {"source": json_name(source), "target": json_name(target)}
        return ends if key is None else {**ends, "id": json_name(key)}

    return {"nodes": [json_name(network.ids[v]) for v in nodes], "edges": list(map(edge, edges))}


def json_name(name: Hashable) -> Any:
    if isinstance(name, np.generic):
        name = name.item()
    if isinstance(name, tuple):
        return str(tuple(map(json_name, name)))
    kept = isinstance(name, str | int) or (isinstance(name, float) and math.isfinite(name))
    return name if kept else str(name)
