"""A network as rows of text and integers, which any database can hold. Store format 1."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from cutset.network import Column, Network, Origin
from cutset.stores.values import decode, encoded

_BLOCK = 2_000
_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


class Packed(NamedTuple):
    """A header for JSON, and columns with a value for each node or edge position.

    Nodes have ``id`` and edges ``source`` and ``target``, which are node positions. The columns
    ``id`` and ``reverse_id`` of edges, and ``line`` and ``attributes`` of both, are there only if
    needed: ``header["nodes"]["columns"]`` and ``header["edges"]["columns"]`` list them.
    """

    header: dict[str, Any]
    nodes: dict[str, list[Any]]
    edges: dict[str, list[Any]]

    def checksum(self) -> str:
        digest = hashlib.sha256(json.dumps(self.header, sort_keys=True).encode())
        for columns in (self.nodes, self.edges):
            for name in sorted(columns):
                digest.update(_json(columns[name]).encode())
        return digest.hexdigest()[:32]

    def unpack(self, name: str) -> Network:
        nodes, edges = self.header["nodes"], self.header["edges"]
        network = Network.from_arrays(
            _ids(self.nodes, nodes, "id") or (),
            np.fromiter(self.edges["source"], np.int32, len(self.edges["source"])),
            np.fromiter(self.edges["target"], np.int32, len(self.edges["target"])),
            node_data=_attributes(self.nodes, nodes),
            edge_data=_attributes(self.edges, edges),
            edge_ids=_ids(self.edges, edges, "id"),
            name=name,
            notes=self.header["notes"],
            node_origin=_origin(self.nodes, nodes, len(self.nodes["id"])),
            edge_origin=_origin(self.edges, edges, len(self.edges["source"])),
        )
        reverse_ids = _ids(self.edges, edges, "reverse_id")
        return replace(network, reverse_ids=reverse_ids, _keyed=self.header["keyed"])


def pack(network: Network) -> Packed:
    nodes, about_nodes = _pack({"id": network.ids}, network.node_data, network.node_origin)
    edge_ids = {"id": network.edge_ids, "reverse_id": network.reverse_ids}
    edges, about_edges = _pack(edge_ids, network.edge_data, network.edge_origin)
    edges = {"source": network.tails.tolist(), "target": network.heads.tolist(), **edges}
    header = {
        "nodes": about_nodes | {"columns": list(nodes)},
        "edges": about_edges | {"columns": list(edges)},
        "notes": list(network.notes),
        "keyed": network._keyed,
    }
    return Packed(header, nodes, edges)


def _pack(
    ids: Mapping[str, Column | None], data: Mapping[str, Column], origin: Origin | None
) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    columns: dict[str, list[Any]] = {}
    about: dict[str, Any] = {"spelling": {}, "attributes": []}
    for name, column in ids.items():
        if column is not None:
            columns[name], about["spelling"][name] = _spell(column)
    if origin is not None:
        about["place"] = origin.place
    if origin is not None and origin.rows is not None and len(origin.rows):
        lines = [int(row) if row else None for row in origin.rows]
        if lines[0] and lines == list(range(lines[0], lines[0] + len(lines))):
            about["first_line"] = lines[0]
        elif any(lines):
            columns["line"] = lines
    if data:
        values, tagged = zip(*map(encoded, data.values()), strict=True)
        about["attributes"] = [list(each) for each in zip(data, tagged, strict=True)]
        rows = zip(*values, strict=True)
        columns["attributes"] = [_json(dict(zip(data, row, strict=True))) for row in rows]
    return columns, about


def _spell(ids: Column) -> tuple[list[Any], str]:
    """Ids as themselves if all are plain text, else as JSON, which spells an integer as usual."""
    values, tagged = encoded(ids)
    kinds = set(map(type, values))
    if kinds <= {str, type(None)} and "".join(filter(None, values)).isprintable():
        return values, "text"
    return list(map(str if kinds == {int} else _json, values)), "tagged" if tagged else "json"


def _ids(columns: dict[str, list[Any]], about: dict[str, Any], name: str) -> tuple[Any, ...] | None:
    if name not in columns:
        return None
    if about["spelling"][name] == "text":
        return tuple(columns[name])
    values = _parse(columns[name])
    return tuple(map(decode, values) if about["spelling"][name] == "tagged" else values)


def _attributes(columns: dict[str, list[Any]], about: dict[str, Any]) -> dict[str, list[Any]]:
    data: dict[str, list[Any]] = {name: [] for name, _ in about["attributes"]}
    for rows in _blocks(columns.get("attributes", [])):
        for name, tagged in about["attributes"]:
            values = map(itemgetter(name), rows)
            data[name].extend(map(decode, values) if tagged else values)
    return data


def _blocks(texts: list[str]) -> Iterator[list[Any]]:
    for start in range(0, len(texts), _BLOCK):
        yield _parse(texts[start : start + _BLOCK])


def _parse(texts: Sequence[str]) -> list[Any]:
    """One call to the parser for many values is several times faster than one for each."""
    values: list[Any] = json.loads(f"[{','.join(texts)}]")
    return values


def _origin(columns: dict[str, list[Any]], about: dict[str, Any], count: int) -> Origin | None:
    if "place" not in about:
        return None
    if "first_line" in about:
        return Origin(about["place"], range(about["first_line"], about["first_line"] + count))
    return Origin(about["place"], columns.get("line"))
