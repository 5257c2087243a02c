"""Reads a SWMM drainage model. Its outfalls are the sources: what reaches one is still served."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import decimal, is_number
from cutset_adapters.files.epanet import Rows, bracketed_sections
from cutset_adapters.files.models.model import ModelDraft
from cutset_adapters.files.models.water import WaterDraft, flow_unit

_NODES = {"JUNC": "junction", "OUTF": "outfall", "DIVI": "divider", "STOR": "storage unit"}
_LINKS = {"COND": "conduit", "PUMP": "pump", "ORIF": "orifice", "WEIR": "weir", "OUTL": "outlet"}
_PATTERN_LENGTHS = {"MONTHLY": 12, "DAILY": 7, "HOURLY": 24, "WEEKEND": 24}
# Service spreads from an outfall, against the flow: from a link's outlet to its inlet.
_UPSTREAM = -1


class Link(NamedTuple):
    kind: str
    name: str
    inlet: str
    outlet: str
    rest: list[str]
    line: int


def read_swmm(file: InputFile) -> Network:
    def node(name: str, line: int) -> str:
        if name.upper() not in spelling:
            raise file.error(f"there is no node {name[:40]!r}; add it, or mend the line", line)
        return spelling[name.upper()]

    sections = bracketed_sections(file)
    options = {fields[0].upper(): fields[-1] for _, fields in sections["OPTI"]}
    model = WaterDraft(
        file, flow_unit(options.get("FLOW_UNITS", "CFS")), "the mean dry-weather flow"
    )
    spelling: dict[str, str] = {}  # SWMM ignores case
    inverts: dict[str, float] = {}
    for section, kind in _NODES.items():
        for line, (name, *rest) in sections[section]:
            model.add_water_node(spelling.setdefault(name.upper(), name), kind, {}, line)
            inverts[name] = float(rest[0]) if rest and is_number(rest[0]) else 0.0
    links = []
    for section, kind in _LINKS.items():
        for line, fields in sections[section]:
            if len(fields) < 3:
                raise file.error(f"each {kind} needs an id and two nodes; mend the line", line)
            inlet, outlet = node(fields[1], line), node(fields[2], line)
            links.append(Link(kind, fields[0], inlet, outlet, fields[3:], line))
    outfalls = [fields[0] for _, fields in sections["OUTF"]]
    _add_links(model, links, _drawn_backwards(links, outfalls, inverts))
    patterns = _patterns(file, sections["PATT"])
    flows = {
        node(name, line): (decimal(file, rest[1], f"the flow at {name!r}", line), rest[2:])
        for line, (name, *rest) in sections["DWF]"]
        if len(rest) > 1 and rest[0].upper() == "FLOW"
    }
    for name, (base, names) in flows.items():
        own = dict(patterns[each] for each in map(str.upper, names) if each in patterns)
        model.set_base_demand(name, float(base))
        model.add_load(name, float(base) * _mean_factor(own))
    for _, (name, *place) in sections["COOR"]:
        if name.upper() in spelling:
            model.describe(spelling[name.upper()], dict(zip("xy", place, strict=False)))
    file.notes.append("sewage runs only downstream under delivery, or with --one-way one_way")
    return model.network(open_links="keep")


def _add_links(model: ModelDraft, links: list[Link], backwards: set[str]) -> None:
    for kind, name, inlet, outlet, rest, line in links:
        data = {
            "kind": kind,
            "length": rest[0] if rest and kind == "conduit" else None,
            "one_way": None if kind == "conduit" and name in backwards else _UPSTREAM,
        }
        if data["one_way"] is None:
            model.remark("took {} drawn uphill, away from every outfall, as two-way", kind)
        is_off = kind == "pump" and len(rest) > 1 and rest[1].upper() == "OFF"
        model.add_edge(inlet, outlet, data, line, id=name, is_open=is_off)


def _drawn_backwards(links: list[Link], outfalls: list[str], inverts: dict[str, float]) -> set[str]:
    """The conduits that fall towards their inlet, and without which their outlet cannot drain."""
    inflows: defaultdict[str, list[str]] = defaultdict(list)
    for link in links:
        inflows[link.outlet].append(link.inlet)
    uphill = [x for x in links if x.kind == "conduit" and inverts[x.outlet] >= inverts[x.inlet]]
    backwards: set[str] = set()
    drained, found = set(outfalls), list(outfalls)
    while found:
        for node in found:  # it grows as it is walked
            found += set(inflows[node]) - drained
            drained.update(inflows[node])
        turned = [x for x in uphill if x.inlet in drained and x.outlet not in drained]
        backwards.update(link.name for link in turned)
        found = [link.outlet for link in turned]
        drained.update(found)
    return backwards


def _patterns(file: InputFile, rows: Rows) -> dict[str, tuple[str, list[float]]]:
    """The kind and the factors of each, by its name in upper case."""
    patterns: dict[str, tuple[str, list[float]]] = {}
    for line, (name, *rest) in rows:
        kind = rest.pop(0).upper() if rest and rest[0].upper() in _PATTERN_LENGTHS else "HOURLY"
        _, factors = patterns.setdefault(name.upper(), (kind, []))
        factors += (float(decimal(file, x, f"a factor of {name!r}", line)) for x in rest)
    return patterns


def _mean_factor(patterns: dict[str, list[float]]) -> float:
    """The patterns multiply, but a weekend's replaces the hourly one. A missing factor is 1."""
    months, days, hours, weekend = (
        [*patterns.get(kind, ()), *[1.0] * length][:length]
        for kind, length in _PATTERN_LENGTHS.items()
    )
    working = fmean(hours)
    free = fmean(weekend) if "WEEKEND" in patterns else working
    week = [free, *[working] * 5, free]  # from Sunday
    return fmean(months) * fmean(day * mean for day, mean in zip(days, week, strict=True))
