"""Reads node-link JSON, as NetworkX, D3, Cytoscape and Graphology write it."""

import json
from typing import Any

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import Draft
from cutset_adapters.files.json_values import parse_json, within_depth

_SIDES = (("source", "target"), ("from", "to"))


def read_json(file: InputFile) -> Network:
    document = _document(file)
    nodes, edges = document.get("nodes") or [], _edge_list(file, document)
    if isinstance(nodes, dict):
        nodes = [{**(v if isinstance(v, dict) else {}), "id": k} for k, v in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise file.error("'nodes' and 'edges' must be lists; export it as node-link JSON")
    draft = Draft(file)
    names = {_text(node.get("name")) for node in nodes if isinstance(node, dict)} - {"null"}
    for position, node in enumerate(nodes):
        data = _unwrapped(node) if isinstance(node, dict) else {"id": node}
        key = next((key for key in ("id", "key") if data.get(key) is not None), None)
        name = data.pop(key) if key else data.get("name") if len(names) == len(nodes) else position
        draft.add_node(_text(name), _attributes(file, data))
    links = [_link(file, edge, number) for number, edge in enumerate(edges, 1)]
    by_index = _ends_are_indices(links, draft)
    if by_index:
        file.notes.append("took the ends of edges as positions in the list of nodes")
    ids = list(draft.positions)
    for *ends, data in links:
        source, target = (ids[end] if by_index else _text(end) for end in ends)
        name = data.pop("id", None)
        draft.add_edge(
            source,
            target,
            _attributes(file, data),
            id=None if name is None else _text(name),
            directed=document.get("directed") is True,
        )
    says = "directed" in document
    return draft.finish(directions_known=says, only_arcs_ordered=says)


def _document(file: InputFile) -> dict[str, Any]:
    document = parse_json(file, file.text)
    if not isinstance(document, dict):
        return {"edges": document}
    for wrapper in ("elements", "graph"):
        if "nodes" not in document and isinstance(document.get(wrapper), dict):
            document.update(document[wrapper])
    return document


def _edge_list(file: InputFile, document: dict[str, Any]) -> Any:
    lists = [document[key] for key in ("edges", "links") if key in document]
    if not lists and '"caseid"' in file.head:
        raise file.error("this is PSS/E RAWX, which cutset does not read; save the case as RAW")
    if not lists:
        raise file.error("it has no 'edges' or 'links'; export it as node-link JSON")
    if len(lists) == 2 and all(lists) and lists[0] != lists[1]:
        raise file.error("it has both 'edges' and 'links', and they differ; keep one")
    return lists[0] or lists[-1] or []


def _link(file: InputFile, edge: Any, number: int) -> tuple[Any, Any, dict[str, Any]]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        rest = edge[2] if len(edge) == 3 else {}
        rest = rest if isinstance(rest, dict) else {"weight": rest}
        edge = {"source": edge[0], "target": edge[1], "attributes": rest}
    data = _unwrapped(edge) if isinstance(edge, dict) else {}
    for sides in _SIDES:
        ends = [end.get("id") if isinstance(end, dict) else end for end in map(data.get, sides)]
        if None not in ends:
            return ends[0], ends[1], {key: data[key] for key in data if key not in sides}
    raise file.error(f"edge {number} needs a 'source' and a 'target'; mend it")


def _ends_are_indices(links: list[tuple[Any, Any, Any]], draft: Draft) -> bool:
    """Old D3 files give the position of each end."""
    ends = [end for link in links for end in link[:2]]
    in_range = all(type(end) is int and 0 <= end < len(draft.positions) for end in ends)
    strangers = {end for end in ends if str(end) not in draft.positions} if in_range else set()
    return 0 in strangers or (bool(strangers) and strangers == set(ends))


def _unwrapped(item: dict[str, Any]) -> dict[str, Any]:
    inner = item.get("data")
    if isinstance(inner, dict) and not item.keys() & {"id", "source"}:
        return inner | {"position": item.get("position")}
    return dict(item)


def _attributes(file: InputFile, data: dict[str, Any]) -> dict[str, Any]:
    if isinstance(data.get("attributes"), dict):
        data |= data.pop("attributes")
    within_depth(file, data)
    place = data.get("pos") or data.get("position")
    if isinstance(place, dict):
        place = [place.get("x"), place.get("y")]
    if isinstance(place, list) and len(place) >= 2:
        return {"x": place[0], "y": place[1]} | data
    return data


def _text(name: Any) -> str:
    return name if isinstance(name, str) else json.dumps(name, ensure_ascii=False)
