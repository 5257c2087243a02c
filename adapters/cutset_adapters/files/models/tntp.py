"""Reads a road network in the TNTP format of Transportation Networks for Research."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, content_lines, whole_number

_FIELDS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")
_METADATA = re.compile(r"<([^>]*)>\s*(\S*)")


def read_tntp(file: InputFile) -> Network:
    draft = Draft(file)
    stated: dict[str, int] = {}
    arcs: list[tuple[str, str, dict[str, str], int]] = []
    for number, line in content_lines(file, ("~",)):
        if found := _METADATA.match(line):
            if found[1].upper().startswith(("NUMBER OF", "FIRST THRU")):
                stated[found[1].upper()] = whole_number(file, found[2], number)
            continue
        fields = line.replace(";", " ").split()
        if "NUMBER OF LINKS" not in stated:
            raise file.error(
                "it states no <NUMBER OF LINKS>; name the file that ends in _net.tntp, "
                "and give trips with --demands"
            )
        if len(fields) < 2:
            raise file.error("a link needs two nodes; mend the line", number)
        source, target = (str(whole_number(file, end, number)) for end in fields[:2])
        draft.add_nodes((source, target))
        arcs.append((source, target, dict(zip(_FIELDS, fields[2:], strict=False)), number))
    promised = stated.get("NUMBER OF LINKS", 0)
    if len(arcs) < max(promised, 1):
        raise file.error(
            f"it declares {promised:,} links and lists {len(arcs):,}; "
            "fetch the whole file, or mend the count"
        )
    if (unused := stated.get("NUMBER OF NODES", 0) - len(draft.positions)) > 0:
        file.notes.append(f"left out {counted(unused, 'declared node')} without links")
    zones = {node for node in draft.positions if int(node) < stated.get("FIRST THRU NODE", 1)}
    for zone in zones:
        draft.describe(zone, {"kind": "zone"})
    gate = _gates(file, zones, (arc[:2] for arc in arcs))
    for source, target, data, number in arcs:
        is_spare = gate.get(source, target) != target or gate.get(target, source) != source
        draft.add_edge(source, target, data, number, directed=True, is_open=is_spare)
    _add_companions(draft)
    return draft.finish()


def _gates(file: InputFile, zones: set[str], arcs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each zone with several neighbours, the one to which it stays joined.

    No path may cross a zone, but in an undirected network any node with two links can be crossed.
    With one link each, no pair counts as connected that is not. The junction with the most
    neighbours is the least likely to be cut off.
    """
    around: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for source, target in arcs:
        if source != target:
            around[source][target] = around[target][source] = None
    gate = {
        zone: max(around[zone], key=lambda node: (node not in zones, len(around[node])))
        for zone in zones
        if len(around[zone]) > 1
    }
    if gate:
        file.notes.append(
            f"no path may cross {counted(len(gate), 'zone')} with several connectors, so all but "
            "one of each count as out of service: leaving them out may overstate the damage, and "
            "keeping them may hide some"
        )
    return gate


def _add_companions(draft: Draft) -> None:
    """Beside X_net.tntp may lie X_node.tntp, with places, and X_trips.tntp."""
    file = draft.file
    stem = PurePath(file.name).name.lower().rpartition("_net")[0]
    for name in file.siblings() if stem else ():
        if name.lower().startswith(f"{stem}_trips."):
            file.notes.append(f"for its trips, both ways added up, give --demands {name}")
        elif re.fullmatch(rf"{re.escape(stem)}_nodes?\.(tntp|txt)", name.lower()):
            file.notes.append(f"took the coordinates from {name}")
            for _, line in content_lines(file.sibling(name), ("~",)):
                node, *place = line.replace(";", " ").split() or [""]
                if node in draft.positions:
                    draft.describe(node, dict(zip("xy", place, strict=False)))
