"""What can fail, and the share of the time that it is down."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import Flags, Floats
from cutset.errors import InputError
from cutset.network import Column, Network, roles
from cutset.problem import Problem
from cutset.problem.amounts import is_blank
from cutset.problem.columns import Kind, column_named, data_of, describer, lacked_by_kind
from cutset.problem.fields import protected
from cutset.problem.groups import Group, stated_of
from cutset.problem.groups.lists import amount_of
from cutset.problem.groups.restatement import devices_of
from cutset.words import counted

_REMEDY = "give a share of the time from 0 to 1, or a percentage such as 0.1%"
_NUMBER = re.compile(r"[-+\d.,\s]*(e[-+]?\d+)?[\s%]*", re.IGNORECASE)
_IN_PERCENT = re.compile(r"%|percent|(?<![a-z])pct(?![a-z])", re.IGNORECASE)
# Here, what is in no group can fail too, and a group fails without its protected members.
_FOR_ATTACKS = re.compile("^only groups can fail|cannot fail, for a protected member$")


class Chances(NamedTuple):
    """The `chance` of each element: the nodes of `problem`, then its edges, then the `groups`."""

    problem: Problem
    groups: list[Group]
    chance: Floats

    @property
    def first_group(self) -> int:
        return len(self.chance) - len(self.groups)

    def group(self, element: int) -> Group:
        """What an element takes with it. A lone node or edge is a group without a name."""
        n = self.problem.graph.n
        if element >= self.first_group:
            return self.groups[element - self.first_group]
        return Group(None, (element,), ()) if element < n else Group(None, (), (element - n,))

    def members(self, elements: tuple[int, ...]) -> tuple[int, ...]:
        """The nodes and edges that some sorted elements take, sorted and numbered as elements."""
        if not elements or elements[-1] < self.first_group:
            return elements
        n, groups = self.problem.graph.n, map(self.group, elements)
        taken = {at for each in groups for at in (*each.nodes, *(n + e for e in each.edges))}
        return tuple(sorted(taken))


def _completed(network: Network, stated: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords on chances. With none, those that the network's own attributes stand for."""
    stated = dict(stated)
    if "edge_chance" not in stated and "node_chance" not in stated:
        for kind, data in (("edge", network.edge_data), ("node", network.node_data)):
            if name := roles.column_for("chance", data, network.name):
                stated[f"{kind}_chance"] = name
    if "per" in stated and "edge_chance" not in stated:
        raise InputError("--per needs --edge-chance, the chance for each unit of it")
    return stated


def read_chances(problem: Problem, stated: Mapping[str, Any]) -> Chances:
    """Bind the keywords on chances to a problem, whose groups must not be contracted."""
    listed = problem._meaning.groups if problem._meaning else []
    problem = stated_of(problem)
    network, listed = problem.network, listed if problem.remove == "groups" else []
    stated = _completed(network, stated)
    notes = [note for note in problem.notes if not _FOR_ATTACKS.search(note)]
    nodes = _column(network, "node", stated.get("node_chance"), notes)
    edges = _column(network, "edge", stated.get("edge_chance"), notes)
    if "per" in stated:
        edges = _for_each_unit(network, edges, stated["per"], notes)
    if network._edge_doubt and edges.any():
        raise InputError(f"{network.name}: {network._edge_doubt}")
    safe_nodes, safe_edges = protected(network, problem.options)
    devices = devices_of(network)
    for device in devices:  # until the groups are done, its first edge stands for it
        own = list(device.edges)
        edges[own] = [edges[own].max()] + [0] * (len(own) - 1)
        safe_edges[own] = safe_edges[own].any()
    nodes[safe_nodes] = edges[safe_edges] = 0
    listed = _without(listed, safe_nodes, safe_edges)
    has_own = bool(stated.keys() & {"edge_chance", "node_chance"})
    of_groups = _of_groups(listed, nodes, edges, has_own, notes)
    firsts = [device.edges[0] for device in devices]
    of_devices, edges[firsts] = edges[firsts], 0
    if (nodes[problem.is_source] > 0).any():
        notes.append("sources can fail too; --protect ID keeps one up")
    chance = np.concatenate([nodes, edges, of_groups, of_devices])
    return Chances(replace(problem, notes=tuple(notes)), listed + devices, chance)


def _without(groups: list[Group], nodes: Flags, edges: Flags) -> list[Group]:
    """What is left of the groups without these members. Their cost to an attacker is dropped."""
    left = (
        Group(
            group.name,
            tuple(v for v in group.nodes if not nodes[v]),
            tuple(e for e in group.edges if not edges[e]),
            details=group.details,
        )
        for group in groups
    )
    return [group for group in left if group.nodes or group.edges]


def _share(cell: Any, is_percentage: bool = False) -> float:
    """A chance as people write it. ValueError says what is wrong."""
    text = cell.strip() if isinstance(cell, str) else cell
    if isinstance(text, str) and text.endswith("%"):
        text, is_percentage = text[:-1].replace(",", "."), True
    share = _number(text) / (100 if is_percentage else 1)
    if math.isnan(share):
        raise ValueError("is missing" if is_blank(cell) else f"is not a number ({cell!r})")
    if not 0 <= share <= 1:
        raise ValueError(f"is {'negative' if share < 0 else 'above 1'} ({cell})")
    return share


def _number(cell: Any) -> float:
    try:
        return math.nan if isinstance(cell, bool | np.bool_) else float(cell)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _column(network: Network, kind: Kind, given: Any, notes: list[str]) -> Floats:
    """Each node's or edge's chance, from one number or from the name of an attribute."""
    data = data_of(network, kind)
    count = network.node_count if kind == "node" else network.edge_count
    if given is None:
        unused = [name for name in data if roles.looks_like(name) == "chance"]
        notes += [f"did not use the {kind}s' {name!r}; see --{kind}-chance" for name in unused]
        return np.zeros(count)
    if not isinstance(given, str) or (_NUMBER.fullmatch(given) and given not in data):
        return np.full(count, _shares([given], lambda _: f"--{kind}-chance", False)[0])
    name = column_named(network, kind, given)
    is_percentage = bool(_IN_PERCENT.search(name))
    notes.append(f"took the {kind}s' chances from {name!r}" + ", as percentages" * is_percentage)
    shares = _shares(data[name], describer(network, kind, name), is_percentage)
    if kind == "edge" and name in network.reverse_data:  # a link that was listed both ways
        both = zip(data[name], network.reverse_data[name], strict=True)
        cells = [own if is_blank(opposite) else opposite for own, opposite in both]
        opposite = _shares(cells, describer(network, kind, name, opposite=True), is_percentage)
        notes += ["took the larger chance of opposite rows"] * bool((opposite != shares).any())
        shares = np.maximum(shares, opposite)
    origin = network.node_origin if kind == "node" else network.edge_origin
    in_excel = origin is not None and ".xls" in origin.place.lower()
    if is_percentage and in_excel and 0 < np.nan_to_num([*map(_number, data[name])]).max() <= 1:
        raise InputError(
            f"{network.name}: {name!r} may hold shares or percentages, as Excel keeps a cell that "
            "shows 2% as 0.02; save the sheet as CSV, which keeps what is shown"
        )
    return shares


def _shares(cells: Column, describe: Callable[[int], str], is_percentage: bool) -> Floats:
    shares, at = np.empty(len(cells)), 0
    try:
        for at, cell in enumerate(cells):
            shares[at] = _share(cell, is_percentage)
    except ValueError as error:
        raise InputError(f"{describe(at)} {error}; {_REMEDY}") from None
    return shares


def _for_each_unit(network: Network, chances: Floats, per: Any, notes: list[str]) -> Floats:
    """The chances times an attribute. It may be blank for a whole kind of edge, such as pumps."""
    if not isinstance(per, str):
        raise InputError("per takes the name of an attribute; put its values in the network")
    name = column_named(network, "edge", per)
    cells, describe = network.edge_data[name], describer(network, "edge", name)
    amounts = np.array([_number(cell) for cell in cells], float)
    for own in lacked_by_kind(network, name).values():
        amounts[own] = 0
    for at in np.flatnonzero(~np.isfinite(amounts) | (amounts < 0)).tolist():
        fault = "is missing" if is_blank(cells[at]) else f"is {cells[at]!r}"
        raise InputError(f"{describe(at)} {fault}; --per needs a number, zero or more")
    for at in np.flatnonzero(chances * amounts > 1).tolist():
        raise InputError(
            f"{describe(at)} is {amounts[at]:g}, which makes its chance "
            f"{chances[at] * amounts[at]:g}; give --edge-chance for one unit of {name!r}"
        )
    if count := int(np.count_nonzero((amounts == 0) & (chances > 0))):
        notes.append(
            f"{counted(count, 'edge')} without any {name!r} cannot fail, which understates the "
            "loss if they do; an attribute with every edge's own chance covers them"
        )
    return np.asarray(chances * amounts, float)


def _of_groups(
    groups: list[Group], nodes: Floats, edges: Floats, has_own: bool, notes: list[str]
) -> Floats:
    """Each group's chance. Where groups state none, each takes over the chances of its members."""
    if any("chance" in group.details for group in groups):
        shares = [_stated_share(group) for group in groups]
        notes += ["groups fail by their own chance, on top of their members'"] * has_own
    elif not has_own:
        raise InputError(
            "say how often things are down: give --edge-chance P or --node-chance P"
            + ", or a column 'chance' in the table of groups" * bool(groups)
        )
    else:
        members = (np.append(nodes[list(g.nodes)], edges[list(g.edges)]) for g in groups)
        with np.errstate(divide="ignore"):
            shares = [-np.expm1(np.log1p(-own).sum()) + 0 for own in members]
        for group in groups:
            nodes[list(group.nodes)] = edges[list(group.edges)] = 0
        notes += ["a group is down whenever one of its members is"] * bool(groups)
    return np.array(shares, float)


def _stated_share(group: Group) -> float:
    if "chance" not in group.details:
        raise InputError(f"the group {group.name!r} has no 'chance', as others do; {_REMEDY}")
    return float(amount_of(group, "chance", _share, _REMEDY))
