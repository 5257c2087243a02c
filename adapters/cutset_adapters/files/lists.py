"""Line-by-line formats: adjacency lists, DIMACS, and the edge lists of NetworkX."""

import ast
import re
from dataclasses import replace

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, content_lines, node_count, whole_number


def read_adjacency(file: InputFile) -> Network:
    """``node: neighbours`` after an optional node count; the colon may be left out throughout."""
    lines = list(content_lines(file, ("#", "%")))
    colons = any(re.match(r"[^\s:]+\s*:(\s|$)|\d+:\d+\s", line) for _, line in lines[:5])
    declared = None
    if colons and lines[0][1].isdigit():
        declared = node_count(file, lines[0][1], lines.pop(0)[0])
    neighbours: dict[str, list[str]] = {}
    for number, line in lines:
        node, colon, rest = line.partition(":") if colons else re.split(r"(\s|$)", line, maxsplit=1)
        if colons and not (colon and node.strip()):
            raise file.error("expected 'node: neighbours'; mend the line", number)
        neighbours.setdefault(node.strip(), []).extend(re.findall(r"[^\s,;]+", rest))
    positions = {node: position for position, node in enumerate(neighbours)}
    heads = [
        positions.setdefault(other, len(positions))
        for each in neighbours.values()
        for other in each
    ]
    tails = [position for position, each in enumerate(neighbours.values()) for _ in each]
    ids = list(positions)
    if declared is not None and declared != len(ids):
        ids += _unlisted(file, ids, declared)
    # An edge may be listed at either end or at both, and is one edge all the same.
    network = Network.from_arrays(ids, tails, heads, directed=True, name=file.name)
    notes = [note for note in network.notes if "self-loop" in note]
    if network.ways is not None and (single := network.edge_count - int(network.ways.sum())):
        notes.append(f"{counted(single, 'edge')} listed at one end only")
    return replace(network, notes=tuple(notes))


def _unlisted(file: InputFile, ids: list[str], declared: int) -> list[str]:
    """The nodes that the count promises and no line names."""
    first = 0 if "0" in ids else 1
    expected = list(map(str, range(first, first + declared)))
    named = set(ids)
    if not named.issubset(expected):
        raise file.error(f"it declares {declared:,} nodes and names {len(ids):,}; mend the count")
    file.notes.append(f"added {counted(declared - len(ids), 'node')} that the count implies")
    return [node for node in expected if node not in named]


def read_dimacs(file: InputFile) -> Network:
    """``p edge N M``, then ``e u v`` or ``a u v`` lines. Nodes count from 1, or from 0."""
    draft = Draft(file)
    lines = content_lines(file, ("c", "C", "#", "%"))
    number, line = next(lines, (1, ""))
    header = line.lower().split()
    if len(header) < 4 or header[0] != "p":
        raise file.error("expected 'p edge NODES EDGES'; mend the line, or give --format", number)
    count, promised = node_count(file, header[2], number), whole_number(file, header[3], number)
    weights, used, arcs = {}, set(), False
    for number, line in lines:
        fields = line.split()
        kind = "e" if fields[0].isdigit() else fields.pop(0).lower()
        if kind not in ("e", "a", "n", "v") or len(fields) < 2:
            raise file.error("expected 'e FROM TO'; mend the line", number)
        ends = [whole_number(file, each, number) for each in fields[: 2 if kind in "ea" else 1]]
        used.update(ends)
        if max(ends) > count or (0 in used and count in used):
            raise file.error(f"a node lies beyond the {count:,} declared; mend the count", number)
        if kind in "nv":
            weights[str(ends[0])] = fields[1]
            continue
        arcs |= kind == "a"
        data = {"weight": fields[2]} if len(fields) > 2 else None
        draft.add_edge(str(ends[0]), str(ends[1]), data, number, directed=kind == "a")
    first = 0 if 0 in used else 1
    draft.add_nodes(map(str, range(first, first + count)))
    for node, weight in weights.items():
        draft.describe(node, {"weight": weight})
    network = draft.finish(directions_known=arcs, only_arcs_ordered=True)
    # Some files count each edge twice, whether or not they list it twice.
    if promised > draft.edge_count and promised != 2 * draft.edge_count:
        raise file.error(
            f"it declares {promised:,} edges and lists {draft.edge_count:,}; "
            "fetch the whole file, or mend the count"
        )
    if promised not in (draft.edge_count, network.edge_count):
        file.notes.append(f"the header declares {counted(promised, 'edge')}")
    return network


def read_networkx(file: InputFile) -> Network:
    """``u v {'weight': 2}``. The dictionary is parsed as a literal, never run."""
    draft = Draft(file)
    for number, line in content_lines(file, ("#",)):
        try:
            source, target, literal = [*line.split(maxsplit=2), "{}"][:3]
            data = {} if literal == "{}" else ast.literal_eval(literal)
            draft.add_edge(source, target, {str(key): value for key, value in data.items()}, number)
        except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError):
            problem = "expected two ids and a dictionary of plain values; mend the line"
            raise file.error(problem, number) from None
    return draft.finish(directions_known=False)
