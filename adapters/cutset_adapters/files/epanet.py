"""Reads an EPANET model: its links and their directions, mean demands, sources and coordinates."""

from collections import defaultdict
from statistics import fmean
from typing import Any

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import content_lines, decimal, quoted_fields
from cutset_adapters.files.models.water import REGULATORS, WaterDraft, flow_unit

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
    options = {
        " ".join(word[:4].upper() for word in fields[:-1]): (line, fields[-1])
        for line, fields in sections["OPTI"]
    }
    model = WaterDraft(file, flow_unit(options.get("UNIT", (0, "GPM"))[1]))
    for section, kind in _NODES.items():
        for line, fields in sections[section]:
            model.add_water_node(fields[0], kind, {}, line)
    _add_demands(model, sections, options)
    _add_links(model, sections)
    for _, (node, *place) in sections["COOR"]:
        if node in model.positions and len(place) >= 2:
            model.describe(node, {"x": place[0], "y": place[1]})
    if not model.edge_count:
        raise file.error("it has no pipes, pumps or valves; fetch the whole file")
    return model.network(open_links="keep", keep_zero_loads=True)


def bracketed_sections(file: InputFile) -> dict[str, Rows]:
    """The numbered rows of each section, under the first four letters of its name."""
    sections: dict[str, Rows] = defaultdict(list)
    name = ""
    for number, line in content_lines(file, (";",)):
        if line.upper().startswith("[END]"):
            break
        if line.startswith("["):
            name = line[1:5].upper()
        elif fields := quoted_fields(line.partition(";")[0]):
            sections[name].append((number, fields))
    return sections


def _add_demands(
    model: WaterDraft, sections: dict[str, Rows], options: dict[str, tuple[int, str]]
) -> None:
    """The rows of [DEMANDS] add up, and replace what [JUNCTIONS] says."""

    def demand(line: int, node: str, fields: list[str]) -> tuple[float, float]:
        """The base demand, and the mean of its pattern."""
        if fields[1:] and fields[1] not in means:
            model.remark("took {} whose pattern is missing as constant", "demand")
        base = float(decimal(file, fields[0], f"the demand of {node!r}", line))
        return base, means.get(fields[1] if fields[1:] else default, 1.0)

    file, means = model.file, _pattern_means(model.file, sections["PATT"])
    _, default = options.get("PATT", (0, "1"))
    stated_at, multiplier = options.get("DEMA MULT", (0, "1"))
    demands = {
        fields[0]: [demand(line, fields[0], fields[2:])]
        for line, fields in sections["JUNC"]
        if len(fields) > 2
    }
    listed: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for line, (node, *rest) in sections["DEMA"]:
        if node in model.positions and rest:
            listed[node].append(demand(line, node, rest))
        elif node.upper().startswith("MULT") and rest:
            stated_at, multiplier = line, rest[0]
        else:
            raise file.error(f"expected a junction and its demand, not {node!r}; mend it", line)
    factor = float(decimal(file, multiplier, "the demand multiplier", stated_at))
    for node, parts in (demands | listed).items():
        model.add_demand(node, parts, factor)


def _pattern_means(file: InputFile, rows: Rows) -> dict[str, float]:
    factors: dict[str, list[float]] = defaultdict(list)
    for line, (name, *rest) in rows:
        factors[name] += (float(decimal(file, x, f"a factor of {name!r}", line)) for x in rest)
    return {name: fmean(each or [1.0]) for name, each in factors.items()}


def _add_links(model: WaterDraft, sections: dict[str, Rows]) -> None:
    statuses = {fields[0]: fields[-1].lower() for _, fields in sections["STAT"]}
    for section, kind in _LINKS.items():
        for line, fields in sections[section]:
            if len(fields) < 3:
                raise model.file.error(f"a {kind} needs an id and two nodes; mend the line", line)
            name, source, target, *rest = fields
            status = statuses.get(name, fields[-1].lower() if rest else "")
            stopped = kind == "pump" and name in statuses and not status.strip("0.")  # speed 0
            is_closed = status == "closed" or stopped
            has_check_valve = kind == "pipe" and "CV" in map(str.upper, rest[-1:])
            regulates = kind == "valve" and "".join(rest[1:2]).upper() in REGULATORS
            one_way = kind == "pump" or has_check_valve or (regulates and status != "open")
            data: dict[str, Any] = dict(zip(_LINK_FIELDS[kind], rest, strict=False))
            data |= {"kind": kind, "status": "closed" if is_closed else "open"}
            data["one_way"] = one_way or None
            model.add_edge(source, target, data, line, id=name, is_open=is_closed)
