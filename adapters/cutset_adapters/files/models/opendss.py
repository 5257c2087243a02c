"""Reads the buses and branches of an OpenDSS circuit."""

import operator
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from cutset import Network
from cutset.formats import InputFile
from cutset_adapters.files.draft import is_number
from cutset_adapters.files.models.model import Model
from cutset_adapters.files.models.opendss_script import Element, Script

_WINDINGS = "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas"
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
_ENDS = {"vsource": "voltage source", "load": "load"}
_FOLLOWERS = {"generator": "generator", "pvsystem": "PV system", "storage": "storage unit"}
_SIZES = ("kw", "kva", "xfkva", "kwh")  # the last one given sets a load
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass
class _Device:
    """An element once its settings are applied. Terminals count from 1."""

    element: Element
    values: dict[str, str] = field(default_factory=dict)
    buses: dict[str, str] = field(default_factory=dict)
    open_at: set[str] = field(default_factory=set)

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

    def phases_at(self, bus: str) -> set[str]:
        stated = [each.split(".")[1:] for each in self.buses.values() if each.split(".")[0] == bus]
        usual = ("1", "2", "3")[: int(min(self.number("phases", 3), 3))]
        return {phase for nodes in stated for phase in nodes or usual} & {"1", "2", "3"}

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


def read_opendss(file: InputFile) -> Network:
    script = Script(file.sibling("master.dss") if file.is_folder else file, _ORDERS)
    devices: dict[str, _Device] = {}
    for name, element in script.elements.items():
        if element.kind in _ORDERS:
            devices[name] = _device(element, devices)
    if "vsource.source" not in devices:
        file.notes.append("no New Circuit, so this may be a part: name the master script")
    model = Model(file, "kW")
    branches = []
    for device in devices.values():
        kind, buses = device.element.kind, list(device.terminals().values())
        model.add_nodes(buses)
        if len(buses) > 1 and device.is_neutral:
            model.remark("left out {} between buses", "neutral or ground wire")
        elif len(buses) > 1:
            branches.append(device)
        if kind in _ENDS and (device.open_at or not device.enabled):
            model.remark("left out {} out of service", _ENDS[kind])
        elif not device.enabled:
            continue
        elif kind in _SWITCHES:
            _operate(device, devices)
        elif kind == "vsource":
            model.add_source(buses[0], _ENDS[kind])
        elif kind == "load":
            model.add_load(buses[0], _kilowatts(device))
        elif kind in _FOLLOWERS:
            model.remark("did not take {} as sources (see --sources)", _FOLLOWERS[kind])
    _add_branches(model, branches)
    for bus, place in script.places.items():
        if bus in model.positions:
            model.describe(bus, dict(zip("xy", place, strict=False)))
    return model.network()


def _device(element: Element, earlier: dict[str, _Device]) -> _Device:
    device = _Device(element, buses={"1": "sourcebus"} if element.kind == "vsource" else {})
    values = device.values
    for name, value in _settings(element):
        if name in ("bus1", "bus2", "bus"):
            device.buses[name[3:] or values.get("wdg", "1")] = value
        elif name == "buses":
            listed = re.findall(r"""[^\s,'"]+""", value)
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


def _add_branches(model: Model, branches: list[_Device]) -> None:
    """Branches side by side on different phases are no stand-by for each other: they are a bank."""
    beside: defaultdict[frozenset[str], list[_Device]] = defaultdict(list)
    for device in branches:
        beside[frozenset(device.terminals().values())].append(device)
    for buses, devices in beside.items():
        live = [each for each in devices if each.enabled and not each.open_at]
        is_bank = False
        for bus in buses if len(live) > 1 else ():
            phases = [each.phases_at(bus) for each in live]
            is_bank |= set().union(*phases) not in phases
        bank = " + ".join(f"{each.element.kind} {each.element.name}" for each in live)
        if is_bank:
            model.remark("took {} of single-phase units as failing whole", "bank")
        for device in devices:
            element, terminals = device.element, device.terminals()
            data = {"length": device.values.get("length"), "phases": device.values.get("phases")}
            data |= {"fails_as_one": bank} if is_bank else {}
            open_at = device.open_at if device.enabled else terminals
            model.add_element(element.kind, element.name, terminals, data, open_at=open_at)
