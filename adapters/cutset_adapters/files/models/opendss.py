"""Reads the buses and branches of an OpenDSS circuit."""

import operator
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import is_number
from cutset_adapters.files.models.model import ModelDraft, Part
from cutset_adapters.files.models.opendss_script import COMMENT, Element, Script
from cutset_adapters.files.models.phases import SUPPLY, Wire, phase_groups

_WINDINGS = "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas | xfmrcode"
_RELAY = "monitoredobj monitoredterm switchedobj switchedterm"
# The first properties of each class in OpenDSS's order, which values without a name follow and
# abbreviations go by. Those after the bar come later, and are known only by name.
_PROPERTIES = {
    "line": "bus1 bus2 linecode length phases | switch",
    "transformer": _WINDINGS,
    "autotrans": _WINDINGS,
    "reactor": "bus1 bus2 phases",
    "capacitor": "bus1 bus2 phases",
    "fault": "bus1 bus2 phases",
    "upfc": "bus1 bus2",
    "gicline": "bus1 bus2",
    "vsource": "bus1 basekv pu angle frequency phases | bus2",
    "isource": "bus1",
    "load": "phases bus1 kv kw pf model yearly daily duty growth conn kvar | "
    "xfkva allocationfactor kva kwh kwhdays cfactor",
    "generator": "phases bus1 kv kw",
    "pvsystem": "phases bus1",
    "storage": "phases bus1",
    "swtcontrol": "switchedobj switchedterm action lock delay normal state",
    "relay": f"{_RELAY} | action normal state",
    "recloser": f"{_RELAY} | action normal state",
    "fuse": f"{_RELAY} | action normal state",
}
_ORDERS = {kind: [*names.split(), "|", "enabled", "like"] for kind, names in _PROPERTIES.items()}
_WOUND = ("transformer", "autotrans")
_SWITCHES = ("swtcontrol", "relay", "recloser", "fuse")
_SHUNTS = {"vsource": "voltage source", "load": "load", "storage": "storage unit"}
_FOLLOWERS = {"generator": "generator", "pvsystem": "PV system"}
_SIZES = ("kw", "kva", "xfkva", "kwh")  # the last one given sets a load
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass
class _Device:
    """An element once its settings are applied. Terminals count from 1."""

    element: Element
    values: dict[str, str] = field(default_factory=dict)
    buses: dict[str, str] = field(default_factory=dict)
    open_at: set[str] = field(default_factory=set)
    bank: str = ""  # the units that it fails with

    @property
    def enabled(self) -> bool:
        return self.values.get("enabled", "yes")[:1] in ("y", "t")

    def terminals(self) -> dict[str, str]:
        """The first terminal at each bus: both halves of a centre-tapped winding share one."""
        first: dict[str, str] = {}
        for terminal in sorted(self.buses):
            first.setdefault(self.buses[terminal].partition(".")[0], terminal)
        return {terminal: bus for bus, terminal in first.items()}

    @property
    def is_neutral(self) -> bool:
        """Whether an end meets only the ground, node 0, or the neutral, by custom node 4."""
        nodes = (set(bus.split(".")[1:]) for bus in self.buses.values())
        return self.element.kind not in _WOUND and any(
            each and each <= {"0", "4"} for each in nodes
        )

    def phases_at(self, bus: str) -> list[str]:
        """In the order of its conductors."""
        stated = [each.split(".")[1:] for each in self.buses.values() if each.split(".")[0] == bus]
        usual = ("1", "2", "3")[: int(min(self.number("phases", 3), 3))]
        nodes = dict.fromkeys(phase for each in stated for phase in each or usual)
        return [phase for phase in nodes if phase not in ("0", "4")] or ["1"]

    def conductors(self, one: str, other: str) -> list[tuple[str, str]]:
        """The phases that it joins at two buses. One phase may feed both halves of a winding."""
        near, far = self.phases_at(one), self.phases_at(other)
        count = max(len(near), len(far))
        return [(near[min(k, len(near) - 1)], far[min(k, len(far) - 1)]) for k in range(count)]

    def number(self, name: str, default: float) -> float:
        """A value may be arithmetic in reverse Polish notation, as in ``(8 1000 /)``."""
        stack: list[float] = []
        for word in self.values.get(name, str(default)).split():
            if is_number(word):
                stack.append(float(word))
            elif word in _OPERATORS and len(stack) > 1 and (stack[-1] or word != "/"):
                stack[-2:] = [_OPERATORS[word](*stack[-2:])]
            elif word in ("sqr", "sqrt") and stack and stack[-1] >= 0:
                stack[-1] = stack[-1] * stack[-1] if word == "sqr" else stack[-1] ** 0.5
            else:
                stack.clear()
                break
        if not stack or not abs(stack[-1]) < float("inf"):
            raise self.element.error(f"has {self.values[name][:40]!r} for {name}; give a number")
        return stack[-1]


@dataclass
class _Buses:
    """A bus is one node, unless its phases are in several `groups`."""

    groups: dict[str, list[list[str]]]

    def nodes(self, bus: str) -> list[str]:
        return [".".join([bus, *phases]) for phases in self.groups.get(bus, [[]])]

    def node(self, bus: str, phase: str) -> str:
        groups = enumerate(self.groups.get(bus, ()))
        return self.nodes(bus)[next((at for at, phases in groups if phase in phases), 0)]


def read_opendss(file: InputFile) -> Network:
    script = Script(file.sibling("master.dss") if file.is_folder else file, _ORDERS)
    devices: dict[str, _Device] = {}
    for name, element in script.elements.items():
        if element.kind in _ORDERS:
            devices[name] = _device(element, devices)
    if "vsource.source" not in devices:
        file.notes.append("no New Circuit, so this may be a part: name the master script")
    model = ModelDraft(file, "kW")
    branches, shunts = _sorted(model, devices)
    branches = _in_banks(model, branches)
    buses = _Buses(phase_groups(_wires(branches, shunts, file.open_links == "keep")))
    for bus in dict.fromkeys(bus for each in devices.values() for bus in each.terminals().values()):
        place = dict(zip("xy", script.places.get(bus, ()), strict=False))
        for node in buses.nodes(bus):
            model.add_node(node, place | ({"bus": bus} if buses.groups else {}))
    if buses.groups:
        first = next(iter(buses.groups))
        file.notes.append(
            f"at {len(buses.groups):,} of the buses, phases are fed along different paths, so they "
            f"are nodes of their own, such as {buses.nodes(first)[0]!r}; --group-by bus fails them "
            "together"
        )
    for device in shunts:
        _add_shunt(model, device, buses)
    for device in branches:
        _add_branch(model, device, buses)
    return model.network()


def _sorted(model: ModelDraft, devices: dict[str, _Device]) -> tuple[list[_Device], list[_Device]]:
    """The branches, once their controls have acted, and the sources, loads and storage at work."""
    branches, shunts = [], []
    for device in devices.values():
        kind, is_branch = device.element.kind, len(device.terminals()) > 1
        if is_branch and device.is_neutral:
            model.remark("left out {} between buses", "neutral or ground wire")
        elif is_branch:
            branches.append(device)
        if kind in _SHUNTS and (device.open_at or not device.enabled):
            model.remark("left out {} out of service", _SHUNTS[kind])
        elif not device.enabled:
            continue
        elif kind in _SWITCHES:
            _operate(device, devices)
        elif kind in _SHUNTS:
            shunts.append(device)
        elif kind in _FOLLOWERS:
            model.remark("did not take {} as sources (see --sources)", _FOLLOWERS[kind])
    return branches, shunts


def _device(element: Element, earlier: dict[str, _Device]) -> _Device:
    device = _Device(element, buses={"1": "sourcebus"} if element.kind == "vsource" else {})
    values = device.values
    for name, value in _settings(element):
        if name in ("bus1", "bus2", "bus"):
            device.buses[name[3:] or values.get("wdg", "1")] = value
        elif name == "buses":
            listed = re.findall(r"""[^\s,'"]+""", COMMENT.sub("", value))
            if "xfmrcode" not in values:  # which would set the number of windings
                listed = listed[: int(device.number("windings", 2))]
            device.buses |= {str(number): bus for number, bus in enumerate(listed, 1)}
        elif name == "like" and (original := earlier.get(f"{element.kind}.{value}")):
            values |= {k: v for k, v in original.values.items() if k not in ("enabled", "wdg")}
        elif name in ("open", "close"):
            terminal, conductor = [*value.split(), "0", "0"][:2]
            terminal = "1" if terminal == "0" else terminal
            if name == "open":
                device.open_at.add(terminal)
            else:
                device.open_at.discard(terminal)
            if conductor != "0" and device.number("phases", 3) > 1:
                element.file.notes.append(
                    f"took '{name}' of one phase of {element.kind}.{element.name} for all phases"
                )
        else:
            values.pop(name, None)  # so that the order tells which was set last
            values[name] = value
    needed = 2 if element.kind in ("line", *_WOUND) else 1
    if element.kind not in _SWITCHES and len(device.buses) < needed:
        raise element.error("lacks a bus; mend the line")
    return device


def _settings(element: Element) -> Iterator[tuple[str, str]]:
    """Each value that matters here, under its property's whole name."""
    order = _ORDERS[element.kind]
    unnamed = order.index("|")
    for pairs in element.settings:
        position = -1
        for name, value in pairs:
            if not name:
                position += 1
                name = order[position] if position < unnamed else ""
            elif name not in ("open", "close"):
                if name not in order:
                    name = next((each for each in order if each.startswith(name)), "")
                position = order.index(name) if name else unnamed
            if name and (value or name in ("open", "close")):
                yield name, value.lower()


def _operate(control: _Device, devices: dict[str, _Device]) -> None:
    values = control.values
    states = [value for name, value in values.items() if name in ("state", "action")]
    if re.search(r"\b[ot]", (states or [values.get("normal", "")])[-1]):  # open, or trip
        target = values.get("switchedobj", values.get("monitoredobj", ""))
        if target not in devices:
            raise control.element.error(f"opens {target[:60]!r}, which is not defined; mend it")
        devices[target].open_at.add(values.get("switchedterm", values.get("monitoredterm", "1")))


def _kilowatts(load: _Device) -> float:
    size = next((name for name in reversed(load.values) if name in _SIZES), "kw")
    amount, factor = load.number(size, 10), abs(load.number("pf", 0.88))
    if size == "kwh":
        return amount / 24 / (load.number("kwhdays", 30) or 30) * load.number("cfactor", 4)
    if size == "xfkva":
        return amount * load.number("allocationfactor", 0.5) * factor
    return amount if size == "kw" else amount * factor


def _in_banks(model: ModelDraft, branches: list[_Device]) -> list[_Device]:
    """Branches side by side on different phases are no stand-by for each other: they are a bank."""
    beside: defaultdict[frozenset[str], list[_Device]] = defaultdict(list)
    for device in branches:
        beside[frozenset(device.terminals().values())].append(device)
    for buses, devices in beside.items():
        live = [each for each in devices if each.enabled and not each.open_at]
        is_bank = False
        for bus in buses if len(live) > 1 else ():
            phases = [set(each.phases_at(bus)) for each in live]
            is_bank |= set().union(*phases) not in phases
        if is_bank:
            model.remark("took {} of single-phase units as failing whole", "bank")
            for device in devices:
                device.bank = " + ".join(
                    f"{each.element.kind} {each.element.name}" for each in live
                )
    return [device for devices in beside.values() for device in devices]


def _wires(branches: list[_Device], shunts: list[_Device], keep_open: bool) -> Iterator[Wire]:
    for device in shunts:
        if device.element.kind == "vsource":
            bus, name = next(iter(device.terminals().values())), f"vsource {device.element.name}"
            yield from ((name, SUPPLY, (bus, phase)) for phase in device.phases_at(bus))
    fed: set[tuple[str, str, str]] = set()
    for device in branches:
        name = device.bank or f"{device.element.kind} {device.element.name}"
        live = [
            bus
            for terminal, bus in device.terminals().items()
            if keep_open or (device.enabled and terminal not in device.open_at)
        ]
        for bus in live[1:]:
            for near, far in device.conductors(live[0], bus):
                # The units of an open delta share a corner, which is no loop between two phases.
                if (name, bus, far) not in fed:
                    fed.add((name, bus, far))
                    yield name, (live[0], near), (bus, far)


def _add_shunt(model: ModelDraft, device: _Device, buses: _Buses) -> None:
    kind, bus = device.element.kind, next(iter(device.terminals().values()))
    nodes = Counter(buses.node(bus, phase) for phase in device.phases_at(bus))
    for node, phases in nodes.items():
        if kind == "load":
            model.add_load(node, _kilowatts(device) * phases / nodes.total())
        elif kind == "storage":
            model.add_storage(node, _SHUNTS[kind], default="drop")
        else:
            model.add_source(node, _SHUNTS[kind])


def _add_branch(model: ModelDraft, device: _Device, buses: _Buses) -> None:
    """An edge for each two terminals, and for each group of phases that it joins there."""
    data = {"length": device.values.get("length"), "phases": device.values.get("phases")}
    data |= {"fails_as_one": device.bank} if device.bank else {}
    parts = {}
    for (one, tail), (other, head) in combinations(device.terminals().items(), 2):
        is_open = not device.enabled or bool({one, other} & device.open_at)
        ends = dict.fromkeys(
            (buses.node(tail, near), buses.node(head, far))
            for near, far in device.conductors(tail, head)
        )
        for number, nodes in enumerate(ends, 1):
            suffix = f"{one}-{other}" + f" part {number}" * (len(ends) > 1)
            parts[suffix] = Part(*nodes, data, is_open)
    model.add_parts(device.element.kind, device.element.name, parts)
