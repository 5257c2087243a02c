"""Writes GraphML that Gephi, NetworkX and cutset read alike."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from cutset import InputError, Network, Result
from cutset_adapters.files.marks import marked_columns
from cutset_adapters.files.records import plain

Columns = Mapping[str, Any]

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {each: f"&#{ord(each)};" for each in "\t\n\r\ufeff"}
)
_TYPES: dict[frozenset[type], str] = {
    frozenset([bool]): "boolean",
    frozenset([int]): "long",
    frozenset([float]): "double",
    frozenset([int, float]): "double",
}
_JAVA_SPELLING = {
    "True": "true",
    "False": "false",
    "inf": "Infinity",
    "-inf": "-Infinity",
    "nan": "NaN",
}
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def marked_graphml(result: Result) -> str:
    network = result.problem.network
    nodes, edges = marked_columns(result)
    return graphml(network, {"label": list(map(str, network.ids))} | nodes, edges)


def graphml(network: Network, node_data: Columns, edge_data: Columns) -> str:
    ids = list(map(_escaped, network.ids))
    if len(set(ids)) < len(ids):
        raise InputError("two nodes have ids that are spelt alike, as 7 and '7'; rename one")
    keys: list[str] = []
    node_texts = _data("node", node_data, network.node_count, keys)
    edge_texts = _data("edge", edge_data, network.edge_count, keys)
    edges = zip(_id_marks(network), network.tails.tolist(), network.heads.tolist(), strict=True)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *keys,
        '<graph edgedefault="undirected">',
        *(f'<node id="{node}">{text}</node>' for node, text in zip(ids, node_texts, strict=True)),
        *(
            f'<edge{mark} source="{ids[tail]}" target="{ids[head]}">{text}</edge>'
            for (mark, tail, head), text in zip(edges, edge_texts, strict=True)
        ),
        "</graph>",
        "</graphml>\n",
    ]
    return "\n".join(lines)


def _id_marks(network: Network) -> list[str]:
    """Ids that repeat, as the keys of a multigraph do, would make Gephi merge their edges."""
    names = [] if network.edge_ids is None else network.edge_ids
    given = [str(name) for name in names if name is not None]
    if not given or len(set(given)) < len(given):
        return [""] * network.edge_count
    return ["" if name is None else f' id="{_escaped(name)}"' for name in names]


def _data(owner: str, data: Columns, count: int, keys: list[str]) -> Iterator[str]:
    """The <data> of each element; the declarations are added to `keys`."""
    columns = [[""] * count]
    for name, column in data.items():
        values = [float(value) if isinstance(value, float) else plain(value) for value in column]
        if kinds := frozenset(map(type, values)) - {type(None)}:
            key, kind = f"d{len(keys)}", _TYPES.get(kinds, "string")
            about = f'for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"'
            keys.append(f'<key id="{key}" {about}/>')
            columns.append([_datum(key, value, kind) for value in values])
    return map("".join, zip(*columns, strict=True))


def _datum(key: str, value: Any, kind: str) -> str:
    if value is None:
        return ""
    text = _escaped(value) if kind == "string" else _JAVA_SPELLING.get(str(value), value)
    return f'<data key="{key}">{text}</data>'


def _escaped(value: Any) -> str:
    text = str(value)
    if _UNWRITABLE.search(text):
        raise InputError(f"GraphML cannot hold the control character in {text!r}; write .json")
    return text.translate(_ESCAPES)
