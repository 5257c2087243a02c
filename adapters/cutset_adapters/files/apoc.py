"""Reads what APOC exports from Neo4j: CSV, JSON Lines, and its other layouts of JSON."""

import re
from collections.abc import Iterator
from typing import Any

from cutset import Network
from cutset.formats import InputFile, read_columns
from cutset_adapters.files.draft import Draft, content_lines
from cutset_adapters.files.json_values import json_list, json_object, parse_json, within_depth


def read_apoc(file: InputFile) -> Network:
    draft = Draft(file)
    if file.text.lstrip().startswith(("{", "[")):
        for line, item in _items(file):
            _add_item(draft, json_object(file, item, "each node and relationship", line), line)
    else:
        _add_rows(draft)
    if not draft.edge_count:
        raise file.error("it has no relationships; export them with their nodes")
    file.notes.append("nodes go by Neo4j's internal ids")
    return draft.finish()


def _items(file: InputFile) -> Iterator[tuple[int | None, Any]]:
    if re.match(r'\s*(\[|\{\s*"(nodes|rels)")', file.text) is None:
        for number, line in content_lines(file, ()):
            yield number, parse_json(file, line, number)
        return
    document = parse_json(file, file.text)
    parts = [document] if isinstance(document, list) else map(document.get, ("nodes", "rels"))
    for part in parts:
        listed = list(part.values()) if isinstance(part, dict) else part or []
        yield from ((None, item) for item in json_list(file, listed, "'nodes' and 'rels'"))


def _add_item(draft: Draft, item: dict[str, Any], line: int | None) -> None:
    def identity(part: Any) -> str:
        if not isinstance(part, dict) or not isinstance(part.get("id"), str | int):
            raise file.error("a node has no 'id'; mend or re-export it", line)
        return str(part["id"])

    file = draft.file
    data = within_depth(file, json_object(file, item.get("properties") or {}, "'properties'", line))
    if item.get("type") == "node":
        labels = map(str, json_list(file, item.get("labels") or [], "'labels'"))
        draft.add_node(identity(item), {"kind": ":".join(labels) or None} | data, line)
    elif item.get("type") == "relationship":
        ends = identity(item.get("start")), identity(item.get("end"))
        name = str(item["id"]) if "id" in item else None
        data = {"kind": str(item.get("label") or "") or None} | data
        draft.add_edge(*ends, data, line, id=name, directed=True)
    else:
        raise file.error("'type' must be node or relationship; export a graph, not a query", line)


def _add_rows(draft: Draft) -> None:
    """One table holds the columns of nodes, and from ``_start`` on those of relationships."""
    file = draft.file
    columns = read_columns(file, r"_id(:\w+)?")
    # A property of both halves has its column's number added, and useTypes adds a type.
    names = [re.sub(rf"(:\w+)?(_{n})?$", "", name, count=1) for n, name in enumerate(columns, 1)]
    if not {"_id", "_start", "_end"} <= set(names):
        raise file.error("it needs the columns _id, _start and _end; use apoc.export.csv.all")
    split = names.index("_start")
    for number, cells in enumerate(zip(*columns.values(), strict=True), 1):
        pairs = list(zip(names, cells, strict=True))
        node, edge = ({k: v for k, v in half if v} for half in (pairs[:split], pairs[split:]))
        if "_start" in edge and "_end" in edge:
            ends = edge.pop("_start"), edge.pop("_end")
            draft.add_edge(*ends, {"kind": edge.pop("_type", None)} | edge, directed=True)
        elif "_id" in node:
            kind = node.pop("_labels", "").lstrip(":") or None
            draft.add_node(node.pop("_id"), {"kind": kind} | node)
        else:
            raise file.error(f"record {number} needs an _id, or a _start and an _end; mend it")
