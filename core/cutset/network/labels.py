"""What a node or an edge is called wherever a person reads it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cutset.network import Network


def label_of(network: "Network", kind: str, position: int) -> str:
    """The ``"node"`` or ``"edge"`` at a position, in words that find it in the user's own tool.

    The attributes ``label`` or ``name``, and ``kind``, join the id: ``Bru (1)``, ``bus 7``,
    ``transformer 12: bus 7 -- bus 9``. Without them it is ``a`` or ``a -- b (id)``.
    """
    return _node(network, position) if kind == "node" else _edge(network, position)


def _node(network: "Network", position: int) -> str:
    node = str(network.ids[position])
    name = _text(network.node_data, position, "label", "name")
    kind = _text(network.node_data, position, "kind") if node.isdigit() else ""
    own = f"{kind} {node}" if kind else node
    return own if name in ("", node) or name.lower() == own else f"{name} ({own})"


def _edge(network: "Network", position: int) -> str:
    ends = " -- ".join(_node(network, side[position]) for side in (network.tails, network.heads))
    keys = network.edge_name(position)[2:]
    key = next(iter(keys), None) if network.edge_ids is None else network.edge_ids[position]
    own = "" if key is None else str(key)
    name = _text(network.edge_data, position, "label", "name")
    kind = _text(network.edge_data, position, "kind")
    if not (kind and own and network.edge_ids is not None):
        details = ", ".join(dict.fromkeys(filter(None, (own, name))))
        return f"{ends} ({details})" if details else ends
    # Where each kind counts from 0, as in pandapower, the id already starts with the kind.
    title = own if own.startswith(f"{kind} ") else f"{kind} {own}"
    return f"{title}: {ends}" if name in ("", own, title) else f"{title} ({name}): {ends}"


def _text(data: Mapping[str, Any], position: int, *names: str) -> str:
    """The first of these attributes that the element has, on one line."""
    values = (data[name][position] for name in names if name in data)
    texts = (" ".join(str(value).split()) for value in values if value is not None)
    return next((text for text in texts if text not in ("", "nan")), "")
