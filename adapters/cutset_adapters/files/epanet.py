"""Reads the topology of an EPANET model, with its demands, sources and coordinates."""

from collections import defaultdict
from decimal import Decimal

from cutset import Network
from cutset.formats import InputFile, counted
from cutset_adapters.files.draft import Draft, content_lines, decimal, quoted_fields

Rows = list[tuple[int, list[str]]]

# EPANET knows a section by the first four letters of its name.
_NODES = {"JUNC": "junction", "RESE": "reservoir", "TANK": "tank"}
_LINKS = {"PIPE": "pipe", "PUMP": "pump", "VALV": "valve"}
_SWMM = {"COND", "OUTF", "SUBC", "XSEC", "STOR", "WEIR", "ORIF", "OUTL", "RAIN"}
_LINK_FIELDS = {"pipe": ("length", "diameter"), "pump": (), "valve": ("diameter",)}


def read_epanet(file: InputFile) -> Network:
    sections = bracketed_sections(file)
    if not sections["PIPE"] and sections.keys() & _SWMM:
        raise file.error("this is a SWMM drainage model, not an EPANET one; give --format swmm")
    if not any(sections[name] for name in _NODES):
        raise file.error("it has no junctions, reservoirs or tanks; is it an EPANET model?")
    draft = Draft(file)
    for section, kind in _NODES.items():
        for line, fields in sections[section]:
            data = {"kind": kind, "is_source": kind != "junction", "load": 0.0}
            draft.add_node(fields[0], data, line)
    _add_demands(draft, sections)
    _add_links(draft, sections)
    for _, (node, *place) in sections["COOR"]:
        if node in draft.positions and len(place) >= 2:
            draft.describe(node, {"x": place[0], "y": place[1]})
    if not draft.edge_count:
        raise file.error("it has no pipes, pumps or valves; fetch the whole file")
    return draft.finish(strict=True, open_links="keep")


def bracketed_sections(file: InputFile) -> dict[str, Rows]:
    """The numbered rows of each section, under the first four letters of its name."""
    sections: dict[str, Rows] = defaultdict(list)
    name = ""
    for number, line in content_lines(file, (";",)):
        if line.upper().startswith("[END]"):
            break
        if line.startswith("["):
            name = line[1:5].upper()
        else:
            sections[name].append((number, quoted_fields(line.partition(";")[0])))
    return sections


def _add_demands(draft: Draft, sections: dict[str, Rows]) -> None:
    """The rows of [DEMANDS] add up, and replace what [JUNCTIONS] says."""
    file = draft.file
    demands = {
        fields[0]: decimal(file, fields[2], f"the demand of {fields[0]!r}", line)
        for line, fields in sections["JUNC"]
        if len(fields) > 2
    }
    listed: dict[str, Decimal] = defaultdict(Decimal)
    for line, (node, *rest) in sections["DEMA"]:
        if node in draft.positions and rest:
            listed[node] += decimal(file, rest[0], f"the demand of {node!r}", line)
        elif not node.upper().startswith("MULT"):
            raise file.error(f"expected a junction and its demand, not {node!r}; mend it", line)
    inflows = 0
    for node, demand in (demands | listed).items():
        draft.describe(node, {"load": float(demand)} if demand >= 0 else {"is_source": True})
        inflows += demand < 0
    if inflows:
        file.notes.append(f"took {counted(inflows, 'junction')} with negative demand as a source")


def _add_links(draft: Draft, sections: dict[str, Rows]) -> None:
    statuses = {fields[0]: fields[-1].lower() for _, fields in sections["STAT"]}
    for section, kind in _LINKS.items():
        for line, fields in sections[section]:
            if len(fields) < 3:
                raise draft.file.error(f"a {kind} needs an id and two nodes; mend the line", line)
            name, source, target, *rest = fields
            status = statuses.get(name, fields[-1].lower() if rest else "")
            stopped = kind == "pump" and name in statuses and not status.strip("0.")  # speed 0
            is_closed = status == "closed" or stopped
            data = dict(zip(_LINK_FIELDS[kind], rest, strict=False))
            data |= {"kind": kind, "status": "closed" if is_closed else "open"}
            draft.add_edge(source, target, data, line, id=name, is_open=is_closed)
