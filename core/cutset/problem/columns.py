"""Which attributes a problem reads, which look as if it should, and their values as numbers."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping
from itertools import islice
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from cutset.errors import InputError
from cutset.network import Column, Network, roles, service, truth
from cutset.network.column_names import noted_columns, plain, shown
from cutset.network.ways import ROW, reverse_name
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import Amounts, is_blank
from cutset.words import flag

Kind = Literal["node", "edge"]


def data_of(network: Network, kind: Kind) -> Mapping[str, Column]:
    return network.node_data if kind == "node" else network.edge_data


def attribute(network: Network, kind: Kind, name: str, **rules: Any) -> Amounts:
    """The `rules` are those of `Amounts.read`."""
    name = column_named(network, kind, name)
    return Amounts.read(data_of(network, kind)[name], describer(network, kind, name), **rules)


def lacked_by_kind(network: Network, name: str) -> dict[Hashable, list[int]]:
    """The edges of each ``kind`` that has no such attribute at all, as pumps have no length."""
    cells, kinds = network.edge_data[name], by_value(network.edge_data.get("kind", ()))
    return {
        kind: edges
        for kind, edges in kinds.items()
        if len(edges) < len(cells) and all(is_blank(cells[edge]) for edge in edges)
    }


def by_value(column: Column) -> dict[Hashable, list[int]]:
    """The positions that hold each value, leaving out blanks."""
    positions: dict[Hashable, list[int]] = {}
    for position, cell in enumerate(column):
        cell = cell.tolist() if isinstance(cell, np.ndarray | np.generic) else cell
        for value in cell if isinstance(cell, list | tuple | set | frozenset) else [cell]:
            if value is not None and value == value and str(value).strip():
                key = value if isinstance(value, Hashable) else str(value)
                positions.setdefault(key, []).append(position)
    return positions


def column_named(network: Network, kind: Kind, name: str) -> str:
    """The attribute that the user means, who may leave out its case and its unit."""
    data = data_of(network, kind)
    if (found := roles.column_named(name, data)) is not None:
        return found
    error = InputError.unknown(f"{kind} attribute", name, data, network.name)
    remedy = ". For a file of edges, give a node table with --nodes FILE"
    raise InputError(f"{error}{remedy if kind == 'node' and not data else ''}")


def describer(
    network: Network, kind: Kind, name: str, *, opposite: bool = False
) -> Callable[[int], str]:
    """What a message calls this attribute of the element at a position, or of its `opposite`."""
    origin = network.node_origin if kind == "node" else network.edge_origin

    def describe(position: int) -> str:
        element = network.ids[position] if kind == "node" else network.edge_name(position)
        row = None if origin is None or origin.rows is None else origin.rows[position]
        if opposite:
            element = network.ids[network.heads[position]], network.ids[network.tails[position]]
            row = network.reverse_data[ROW][position] if ROW in network.reverse_data else None
        place = (origin.place if origin else network.name) + (f", row {row}" if row else "")
        return f"{place}{': ' if place else ''}{name!r} of {kind} {element!r}"

    return describe


class Columns(NamedTuple):
    """The attribute behind each part of a problem; None where it reads none."""

    node_cost: str | None = None
    node_weight: str | None = None
    sources: str | None = None
    source_limit: str | None = None
    edge_cost: str | None = None
    capacity: str | None = None
    reverse_capacity: str | None = None
    one_way: str | None = None


class Fate(NamedTuple):
    """What became of a column of nodes or of edges."""

    of: Kind
    name: str
    use: str


# For each part of a problem, whose attribute it is and what messages call it.
PARTS: dict[str, tuple[Kind, str]] = {
    "node_cost": ("node", "the cost of removal"),
    "node_weight": ("node", "node weights"),
    "sources": ("node", "the mark of sources"),
    "source_limit": ("node", "source limits"),
    "edge_cost": ("edge", "the cost of removal"),
    "capacity": ("edge", "capacities"),
    "reverse_capacity": ("edge", "capacities from head to tail"),
    "one_way": ("edge", "directions"),
}
_PART_FOR: dict[tuple[Kind, roles.Role | None], str] = {
    ("node", "cost"): "node_cost",
    ("node", "load"): "node_weight",
    ("node", "is_source"): "sources",
    ("node", "source_limit"): "source_limit",
    ("node", "capacity"): "source_limit",
    ("edge", "cost"): "edge_cost",
    ("edge", "load"): "node_weight",
    ("edge", "capacity"): "capacity",
    ("edge", "source_limit"): "capacity",
    ("edge", "reverse_capacity"): "capacity",
    ("edge", "one_way"): "one_way",
}
_USUAL = {"node": ("load", "is_source", "source_limit"), "edge": ("capacity", "one_way")}
_SAMPLE = 20  # cells that show whether a column holds numbers


def columns_of(network: Network, options: Mapping[str, Any]) -> Columns:
    """Those that the options name, and those that the objective takes by their usual names."""
    objective = options.get("objective") or "pairs"
    has_sources, has_limits = OBJECTIVES[objective].has_sources, objective == "delivery"
    place = network.name or "the network"

    def chosen(part: str, role: roles.Role, by_default: bool) -> str | None:
        kind = PARTS[part][0]
        if kind == "edge" and not network.edge_count:
            return None
        if part in options:
            return column_named(network, kind, options[part])
        data = data_of(network, kind)
        found = roles.column_for(role, data, place) if by_default else None
        if found and has_limits:
            _check_not_split(data, role, found, place, flag(part))
        return found

    marks = roles.column_for("is_source", network.node_data, place) if has_sources else None
    is_unmarked = has_sources and marks is None and "sources" not in options
    limit = chosen("source_limit", "source_limit", has_limits or is_unmarked)
    capacity = chosen("capacity", "capacity", has_limits)
    is_keyword = options.get("one_way") in ("all", "none")
    return Columns(
        node_cost=chosen("node_cost", "cost", False) if _removes("node", options) else None,
        # Under supply, `load` is the default only in a table that also tells the sources.
        node_weight=chosen("node_weight", "load", has_limits or bool(marks or limit)),
        sources=None if "sources" in options else marks,
        source_limit=limit,
        edge_cost=chosen("edge_cost", "cost", False) if _removes("edge", options) else None,
        capacity=capacity,
        reverse_capacity=reverse_name(network, capacity or "capacity") if has_limits else None,
        one_way=None if is_keyword else chosen("one_way", "one_way", has_limits),
    )


def attributes_read(kind: Kind, options: Mapping[str, Any]) -> list[str]:
    """All that a problem with these options may depend on, whichever a network has."""
    given = (options.get(part) for part, (of, _) in PARTS.items() if of == kind)
    names = [name for name in given if isinstance(name, str)]
    if OBJECTIVES[options.get("objective") or "pairs"].has_sources:
        names += _USUAL[kind]
    return names + [f"reverse_{name}" for name in names if kind == "edge"]


def _check_not_split(
    data: Mapping[str, Column], role: roles.Role, name: str, place: str, remedy: str
) -> None:
    """Two tables, or two kinds of relationship, may each spell one attribute in their own way."""
    for other in (each for each in data if each != name and roles.unit_of(each, role) is not None):
        cells = zip(data[name], data[other], strict=True)
        if any(is_blank(one) and not is_blank(two) for one, two in cells):
            raise InputError(
                f"{place}: some rows have {roles.PHRASES[role]} in {other!r} and none in {name!r}; "
                f"give both one name, or choose one with {remedy}"
            )


def unused_notes(network: Network, options: Mapping[str, Any], used: Columns) -> list[str]:
    """A note on the attributes that could change the answer, unless a flag chose another."""
    taken = {(PARTS[part][0], name) for part, name in used._asdict().items()}
    passed_over: dict[str, list[str]] = {}
    for kind, name, part in _look_alikes(network):
        if part not in options and (kind, name) not in taken:
            # Another question may take a cost as that of defence.
            use = f" as {PARTS[part][1]}" if part.endswith("_cost") else ""
            passed_over.setdefault(f"{use} ({_remedy(kind, name, part, options)})", []).append(name)
    listed = ", nor ".join(shown(names) + remedy for remedy, names in passed_over.items())
    notes = [f"did not use {listed}"] if listed else []
    if network.edge_origin is None:  # built in Python, where nothing has looked at its states
        kept = service.left_out(network.edge_data, "keep", network.name)[1]
        notes += [note for note in kept if note not in network.notes]
    return notes


def fates(network: Network, options: Mapping[str, Any]) -> list[Fate]:
    """What became of every column: those that gave ends and ids, and then each attribute."""
    found = [
        Fate("node" if what == "node ids" else "edge", name, what)
        for what, name in dict.fromkeys(noted_columns(network.notes))
    ]
    used = columns_of(network, options)._asdict()
    for kind in get_args(Kind):
        for name in data_of(network, kind):
            uses = [use for part, (of, use) in PARTS.items() if (of, name) == (kind, used[part])]
            is_grouping = name == "fails_as_one" or plain(name) == plain(
                options.get("group_by", "")
            )
            uses += ["groups that fail together"] * is_grouping
            fate = " and ".join(uses) or _other_fate(network, options, kind, name)
            found.append(Fate(kind, name, fate))
    return found


def _other_fate(network: Network, options: Mapping[str, Any], kind: Kind, name: str) -> str:
    role = roles.looks_like(name)
    element = "node" if kind == "node" else "link"
    about = rf"\b{element}s? (whose|out of service by.*) {re.escape(repr(name))}"
    doubt = rf"{re.escape(repr(name))} holds .* whether a {element} is"
    if said := [note for note in network.notes if re.search(f"{about}|{doubt}", note)]:
        return "; ".join(said)
    if service.tells_service(name):
        return f"a state, by which no {element} was left out; see --out-of-service"
    if part := _part_for(network, kind, name):
        return f"not used, but could be {PARTS[part][1]}; {_remedy(kind, name, part, options)}"
    return f"not used; it looks like {roles.PHRASES[role]}" if role else "kept as an attribute"


def _part_for(network: Network, kind: Kind, name: str) -> str | None:
    """The part of a problem that an attribute's name and values would suit."""
    part = _PART_FOR.get((kind, roles.looks_like(name)))
    return part if part and _suits(part, data_of(network, kind)[name]) else None


def _remedy(kind: Kind, name: str, part: str, options: Mapping[str, Any]) -> str:
    if part == "one_way" and roles.marks_two_way(name):
        return roles.TWO_WAY_REMEDY
    return f"see {_flag_for(kind, part, options)}"


def _flag_for(kind: Kind, part: str, options: Mapping[str, Any]) -> str:
    """The flag that would make a problem with these options read this part."""
    objective = options.get("objective") or "pairs"
    if kind != PARTS[part][0]:
        return "--nodes"
    if part.endswith("_cost") and not _removes(kind, options):
        return "--remove"
    if part in ("capacity", "source_limit") and objective != "delivery":
        return "--objective delivery"
    if part in ("sources", "one_way") and not OBJECTIVES[objective].has_sources:
        return "--objective supply" if part == "sources" else "--objective delivery"
    return flag(part)


def _look_alikes(network: Network) -> Iterator[tuple[Kind, str, str]]:
    """The user's own columns. A model's reader, which states a unit, has weighed those it gives."""
    has_node_table = network.node_origin and network.node_origin.place != network.name
    kinds: list[Kind] = ["node", "edge"] if not network.unit else ["node"] if has_node_table else []
    for kind in kinds:
        for name in data_of(network, kind):
            if part := _part_for(network, kind, name):
                yield kind, name, part


def _suits(part: str, column: Column) -> bool:
    filled = (word for word in map(truth.word, column) if word not in truth.BLANK)
    sample = list(islice(filled, _SAMPLE))
    if part == "sources":
        return any(word in truth.TRUE or word in truth.FALSE for word in sample)
    return bool(sample) if part == "one_way" else any(word[0] in "+-.0123456789" for word in sample)


def _removes(kind: Kind, options: Mapping[str, Any]) -> bool:
    return (options.get("remove") or "nodes") in (f"{kind}s", "both")
