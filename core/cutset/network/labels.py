"""What a node or an edge is called wherever a person reads it, and in JSON."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from cutset.network import Network

_NAMES = ("label", "name", "Name", "NAME")
_COORDINATES = re.compile(r"\(-?\d[\d.e+-]* -?\d[\d.e+-]*\)")  # a map's id for a bare junction


def label_of(network: Network, kind: str, position: int) -> str:
    """The ``"node"`` or ``"edge"`` at a position, in words that find it in the user's own tool.

    The attributes ``label`` or ``name``, and ``kind``, join the id: ``Bru (1)``, ``bus 7``,
    ``transformer 12: bus 7 -- bus 9``. Without them it is ``a`` or ``a -- b (id)``.
    A map's line starts with its name or id, and a junction that has neither with its lines'.
    """
    return _node(network, position) if kind == "node" else _edge(network, position)


def link_name(network: Network, position: int, between: str = ",") -> Hashable:
    """How a table of valves names a link: by its id, else as ``U,V``."""
    if network.edge_ids is not None and network.edge_ids[position] is not None:
        own: Hashable = network.edge_ids[position]
        return own
    return between.join(str(part) for part in network.edge_name(position) if part is not None)


def _node(network: Network, position: int) -> str:
    node = str(network.ids[position])
    name = _text(network.node_data, position, *_NAMES)
    if _is_bare_junction(network, position):
        return f"{name or _meeting_lines(network, position)} {node}".lstrip()
    kind = _text(network.node_data, position, "kind") if node.isdigit() else ""
    own = f"{kind} {node}" if kind else node
    return own if name in ("", node) or name.lower() == own else f"{name} ({own})"


def _edge(network: Network, position: int) -> str:
    sides = network.tails[position], network.heads[position]
    if any(_is_bare_junction(network, side) for side in sides):
        return _line(network, position)
    ends = " -- ".join(_node(network, side) for side in sides)
    own = _edge_id(network, position)
    name = _text(network.edge_data, position, *_NAMES)
    kind = _text(network.edge_data, position, "kind")
    if not kind and _is_map(network):
        return f"{_line(network, position)}: {ends}"
    if not (kind and own and network.edge_ids is not None):
        details = ", ".join(dict.fromkeys(filter(None, (own, name))))
        return f"{ends} ({details})" if details else ends
    # Where each kind counts from 0, as in pandapower, the id already starts with the kind.
    title = own if own.startswith(f"{kind} ") else f"{kind} {own}"
    is_news = name.lower() not in ("", own.lower(), title.lower())
    return f"{title} ({name}): {ends}" if is_news else f"{title}: {ends}"


def _edge_id(network: Network, position: int) -> str:
    keys = network.edge_name(position)[2:]
    key = next(iter(keys), None) if network.edge_ids is None else network.edge_ids[position]
    return "" if key is None else str(key)


def _is_map(network: Network) -> bool:
    return "geometry" in network.edge_data and network.edge_ids is not None


def _is_bare_junction(network: Network, position: int) -> bool:
    return _is_map(network) and _COORDINATES.fullmatch(str(network.ids[position])) is not None


def _line(network: Network, position: int) -> str:
    """As in "Mill Road (line 12)", "line 12" or "P-7"."""
    own, name = _edge_id(network, position), _text(network.edge_data, position, *_NAMES)
    title = f"line {own}".rstrip() if own[:1].isdigit() or not own else own
    return title if name in ("", own) else f"{name} ({title})"


def _meeting_lines(network: Network, position: int) -> str:
    """As in "Mill Road / Quay Street", or "end of line 12"."""
    graph = network.graph
    around = slice(graph.start[position], graph.start[position + 1])
    names = dict.fromkeys(
        _text(network.edge_data, edge, *_NAMES) or _line(network, edge)
        for edge in sorted(graph.edge[around].tolist())
    )
    is_end = len(set(graph.neighbor[around].tolist())) == 1
    return "end of " * is_end + " / ".join(list(names)[: 1 if is_end else 2])


def _text(data: Mapping[str, Any], position: int, *names: str) -> str:
    """The first of these attributes that the element has, on one line."""
    values = (data[name][position] for name in names if name in data)
    texts = (" ".join(str(value).split()) for value in values if value is not None)
    return next((text for text in texts if text not in ("", "nan")), "")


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
