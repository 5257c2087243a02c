"""A network as rows of text and integers, which any database can hold."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import Integers, frozen
from cutset.network import Column, Network, Origin, roles
from cutset.stores.values import decode, encoded

_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
_WAYS = "cutset:ways"
_REVERSE = "cutset:reverse:"
# What earlier imports noted. These are part of the store format.
_MERGED = re.compile(r"merged [\d,]+ opposite pair|listed in both directions: read as")
_DIFFERED = "opposite edges differ in "


class Packed(NamedTuple):
    """A header for JSON, and columns with a value for each node or edge position.

    Nodes have ``id`` and edges ``source`` and ``target``, which are node positions. The columns
    ``id`` and ``reverse_id`` of edges, and ``line`` and ``attributes`` of both, are there only if
    needed: ``header["nodes"]["columns"]`` and ``header["edges"]["columns"]`` list them.

    No value is null or holds a line break, so a store that reads a column back may give many
    values as one text, a value to a line.
    """

    header: dict[str, Any]
    nodes: dict[str, list[Any]]
    edges: dict[str, list[Any]]

    def checksum(self) -> str:
        """A digest of all of it, by which an edit in the database is found."""
        digest = hashlib.sha256(json.dumps(self.header, sort_keys=True).encode())
        for columns in (self.nodes, self.edges):
            for name in sorted(columns):
                digest.update(f"\0{_lines(columns[name])}".encode())
        return digest.hexdigest()[:32]

    def unpack(self, name: str) -> Network:
        """The network that was imported, under this name."""
        nodes, edges = self.header["nodes"], self.header["edges"]
        ids, tails = _ids(self.nodes, nodes, "id") or (), _integers(self.edges["source"])
        network = Network.from_arrays(
            ids,
            tails,
            _integers(self.edges["target"]),
            node_data=_attributes(self.nodes, nodes),
            edge_data=_attributes(self.edges, edges),
            edge_ids=_ids(self.edges, edges, "id"),
            name=name,
            notes=self.header["notes"],
            node_origin=_origin(self.nodes, nodes, len(ids)),
            edge_origin=_origin(self.edges, edges, len(tails)),
        )
        reverse_ids = _ids(self.edges, edges, "reverse_id")
        network = replace(
            network,
            reverse_ids=reverse_ids and tuple(reverse_ids),
            _keyed=self.header["keyed"],
            _edge_doubt=self.header.get("edge_doubt", ""),
            _lacks_open_ties=self.header.get("lacks_open_ties", False),
            unit=self.header.get("unit", ""),
        )
        return _restored_directions(network, self.header.get("directions"))


def pack(network: Network) -> Packed:
    nodes, about_nodes = _pack({"id": network.ids}, network.node_data, network.node_origin)
    edge_ids = {"id": network.edge_ids, "reverse_id": network.reverse_ids}
    columns, about_directions = _kept_directions(network)
    edges, about_edges = _pack(edge_ids, {**network.edge_data, **columns}, network.edge_origin)
    edges = {"source": network.tails.tolist(), "target": network.heads.tolist(), **edges}
    header = {
        "nodes": about_nodes | {"columns": list(nodes)},
        "edges": about_edges | {"columns": list(edges)},
        "notes": list(network.notes),
        "keyed": network._keyed,
        "unit": network.unit,
        "lacks_open_ties": network._lacks_open_ties,
        "directions": about_directions,
    }
    if network._edge_doubt:
        header["edge_doubt"] = f"{network._edge_doubt}, and import it again"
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
        lines = [int(row or 0) for row in origin.rows]
        if lines[0] and lines == list(range(lines[0], lines[0] + len(lines))):
            about["first_line"] = lines[0]
        elif any(lines):
            columns["line"] = lines
    if data:
        values, tagged = zip(*map(encoded, data.values()), strict=True)
        about["attributes"] = [list(each) for each in zip(data, tagged, strict=True)]
        cells = zip(*map(_each_as_json, values), strict=True)
        columns["attributes"] = [f"[{row}]" for row in map(",".join, cells)]
    return columns, about


def _spell(ids: Column) -> tuple[list[Any], str]:
    """Ids as themselves if all are plain text, else as JSON, which spells an integer as usual."""
    values, tagged = encoded(ids)
    if set(map(type, values)) == {str} and "".join(values).isprintable():
        return values, "text"
    return _each_as_json(values), "tagged" if tagged else "json"


def _each_as_json(values: list[Any]) -> list[str]:
    if not values or {list, dict} & set(map(type, values)):
        return list(map(_json, values))
    return json.dumps(values, separators=("\n", ":"))[1:-1].split("\n")  # one call is far faster


def _lines(column: list[Any]) -> str:
    return "\n".join(map(str, column))


def _integers(column: list[Any]) -> Integers:
    return np.fromstring(_lines(column), np.int64, sep="\n")


def _ids(columns: dict[str, list[Any]], about: dict[str, Any], name: str) -> list[Any] | None:
    if name not in columns:
        return None
    text = _lines(columns[name])
    if about["spelling"][name] == "text":
        return text.split("\n")
    values: list[Any] = json.loads("[" + text.replace("\n", ",") + "]")
    return list(map(decode, values)) if about["spelling"][name] == "tagged" else values


def _attributes(columns: dict[str, list[Any]], about: dict[str, Any]) -> dict[str, list[Any]]:
    """Each row is a JSON array, in the header's order. Run together, they parse in one call."""
    values = json.loads(_lines(columns.get("attributes", [])).replace("]\n[", ",") or "[]")
    width = len(about["attributes"])
    return {
        name: list(map(decode, values[at::width])) if tagged else values[at::width]
        for at, (name, tagged) in enumerate(about["attributes"])
    }


def _origin(columns: dict[str, list[Any]], about: dict[str, Any], count: int) -> Origin | None:
    if "place" not in about:
        return None
    if "first_line" in about:
        return Origin(about["place"], range(about["first_line"], about["first_line"] + count))
    if "line" in columns:
        return Origin(about["place"], [row or None for row in _integers(columns["line"]).tolist()])
    return Origin(about["place"])


def _kept_directions(network: Network) -> tuple[dict[str, Column], dict[str, Any]]:
    """Attributes to add to the edges' own, which any store can hold, and the header's entry."""
    columns = {_REVERSE + name: column for name, column in network.reverse_data.items()}
    ways = np.zeros(1, np.int8) if network.ways is None else network.ways
    if (ways != ways[:1]).any():
        columns[_WAYS] = ways.tolist()
    doubts = {"doubt": network._direction_doubt, "limit_doubt": network._limit_doubt}
    return columns, {"way": int(ways.max(initial=0)), **doubts}


def _restored_directions(network: Network, about: dict[str, Any] | None) -> Network:
    """Undoes `_kept_directions`. An import with no `about` was made before they were kept."""
    if about is None:
        return _without_directions(network)
    data = dict(network.edge_data)
    ways = np.array(data.pop(_WAYS, None) or np.full(network.edge_count, about["way"]), np.int8)
    names = [name for name in data if str(name).startswith(_REVERSE)]
    reverse_data = {name.removeprefix(_REVERSE): data.pop(name) for name in names}
    return replace(
        network,
        edge_data=MappingProxyType(data),
        ways=frozen(ways) if ways.any() else None,
        reverse_data=MappingProxyType(reverse_data),
        _direction_doubt=about["doubt"],
        _limit_doubt=about["limit_doubt"],
    )


def _without_directions(network: Network) -> Network:
    """Each edge still runs as it was listed, but it may have absorbed its opposite.

    A model lacks its ratings and one-way links, and is known by what its reader gave it then.
    """
    notes, data = network.notes, network.edge_data
    remedy = f"import it again with: cutset import SOURCE --name {network.name} --replace"
    is_model = "is_source" in network.node_data and data.keys() & {"kind", "rate_a"}
    if is_model and not any(roles.column_named(name, data) for name in ("capacity", "one_way")):
        lost = "an earlier cutset imported it without the model's ratings and one-way links"
        network = replace(network, _limit_doubt=f"{lost}; use --objective supply, or {remedy}")
    if not any(map(_MERGED.search, notes)):
        return network
    differences = " ".join(note for note in notes if _DIFFERED in note)
    return replace(
        network,
        # The opposite's values are lost, and the doubt refuses a problem that asks for them.
        reverse_data=MappingProxyType({n: data[n] for n in data if repr(n) in differences}),
        _direction_doubt=f"an earlier cutset merged its opposite edges, and so lost their "
        f"directions; {remedy}",
    )
