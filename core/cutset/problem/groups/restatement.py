"""Restates a problem so that each group is one element, which solvers and questions can choose."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from cutset.arrays import NO_LIMIT, Integers, frozen
from cutset.errors import InputError
from cutset.network import Network
from cutset.network.labels import link_name
from cutset.objectives import OBJECTIVES
from cutset.problem.amounts import Amounts
from cutset.problem.columns import by_value
from cutset.problem.costs import Costs
from cutset.problem.demands import Demands
from cutset.problem.element_fields import merged, names_of
from cutset.problem.fields import protected
from cutset.problem.groups import Group, Meaning, members_of
from cutset.problem.groups.layouts import (
    HELPER,
    Layout,
    contracted,
    partly_contracted,
    with_handles,
)
from cutset.problem.groups.lists import attribute_groups, listed_groups
from cutset.problem.groups.valves import valve_segments
from cutset.words import counted

if TYPE_CHECKING:
    from cutset.problem import Problem


def as_elements(
    stated: "Problem", existing: Network, contract: bool = True, defend_cost: str | None = None
) -> "Problem":
    """The problem itself, unless it has groups.

    `existing` is its network less any new links, and `defend_cost` may name a column of groups.
    """
    notes: list[str] = []
    if stated.remove == "groups":
        groups = _chosen_groups(stated, existing, notes, defend_cost)
    elif stated.remove == "nodes" or not (groups := _priced_devices(stated)):
        return stated
    stated = replace(stated, notes=(*stated.notes, *notes))
    layout = contracted(stated, groups) if contract else None
    by_flow = OBJECTIVES[stated.objective].by_flow and not stated.by_connection
    if contract and layout is None and by_flow:
        layout = partly_contracted(stated, groups) if stated.remove == "groups" else None
    return _restated(stated, groups, layout or with_handles(stated, groups))


def devices_of(network: Network) -> list[Group]:
    """The sets of several edges that fail as one."""
    sets = by_value(network.edge_data.get("fails_as_one", ()))
    return [Group(name, (), tuple(edges)) for name, edges in sets.items() if len(edges) > 1]


def whole_devices(network: Network, groups: list[Group]) -> list[Group]:
    """The groups, each with every edge that fails as one with an edge of its own."""
    if network._edge_doubt and any(group.edges for group in groups):
        raise InputError(f"{network.name}: {network._edge_doubt}")
    mates = {e: device.edges for device in devices_of(network) for e in device.edges}
    if not mates:
        return groups
    return [
        group._replace(edges=tuple(sorted({m for e in group.edges for m in mates.get(e, [e])})))
        for group in groups
    ]


def _priced_devices(stated: "Problem") -> list[Group]:
    """Edges that fail as one cost as much as the cheapest, and are protected if any is."""
    costs, groups = stated._units.edge_cost, []
    for device in devices_of(stated.network):
        prices = [costs.distinct[costs.which[edge]] for edge in device.edges]
        cost = None if None in prices else min(price or Fraction() for price in prices)
        groups.append(device._replace(cost=cost))
    return groups


def _chosen_groups(
    stated: "Problem", existing: Network, notes: list[str], defend_cost: str | None
) -> list[Group]:
    options, network = stated.options, stated.network
    if "valves" in options:
        groups = valve_segments(existing, options["valves"], notes)
    elif name := options.get("group_by"):
        groups = attribute_groups(existing, name, notes)
    else:
        groups = listed_groups(existing, options["groups"], notes, defend_cost)
    groups = whole_devices(existing, groups)
    nodes, edges = members_of(groups)
    held = f"{len(nodes):,} of {counted(existing.node_count, 'node')}"
    held += f" and {len(edges):,} of {counted(existing.edge_count, 'edge')}"
    notes.append(f"only groups can fail: {counted(len(groups), 'group')}, with {held}")
    safe_nodes, safe_edges = protected(existing, options)
    safe = [safe_nodes[list(g.nodes)].any() or safe_edges[list(g.edges)].any() for g in groups]
    if any(safe):
        notes.append(f"{counted(int(sum(safe)), 'group')} cannot fail, for a protected member")
    groups = [
        g._replace(cost=None) if is_safe else g for g, is_safe in zip(groups, safe, strict=True)
    ]
    new_links = range(existing.edge_count, network.edge_count)
    return groups + [Group(f"new link {link_name(network, e, '-')}", (), (e,)) for e in new_links]


def _restated(stated: "Problem", groups: list[Group], layout: Layout) -> "Problem":
    units = stated._units
    parts = [units.node_cost, units.edge_cost, Amounts.of([*(g.cost for g in groups), None])]
    prices = Amounts.joined(parts)  # the last is for helpers
    of = np.concatenate([layout.nodes, layout.edges])
    if layout.groups is None:  # the edges of a protected device stay, and none may go alone
        barred = [stated.graph.n + e for group in groups for e in group.edges]
        of[np.isin(of, barred) & (stated.remove != "groups")] = HELPER
    count = len(layout.nodes)
    costs = Costs(prices.at(of[:count]), prices.at(of[count:]), stated.options)
    on_nodes, on_edges = (costs.fields[f"{kind}_removable"].any() for kind in ("node", "edge"))
    both = (on_nodes and on_edges) or stated.node_budget is not None
    ends = (frozen(end.astype(np.int32)) for end in (layout.tails, layout.heads))

    network = stated.network
    # In the numbering of `of`. An exported model shows these names.
    names = [*network.ids, *[None] * network.edge_count, *(g.name for g in groups), "helper"]

    measures = merged(stated, "node", layout.carrier, count, measures=True)
    for name in names_of("edge", measures=True):  # a helper copies the last entry
        measures[name] = frozen(np.append(getattr(stated, name), NO_LIMIT)[layout.copies])
    demands, unrounded = stated.demands, units.unrounded
    if demands is not None:
        demands, order = _moved(demands, layout.carrier)
        unrounded = None if unrounded is None else unrounded[order]
    elif unrounded is not None:
        unrounded = frozen(np.bincount(layout.carrier, unrounded, count).astype(float))
    return replace(
        stated,
        network=Network(
            tuple(names[each] for each in layout.nodes.tolist()), next(ends), next(ends), {}, {}
        ),
        remove="both" if both else "edges" if on_edges else "nodes",
        **costs.fields,
        **measures,
        demands=demands,
        groups=layout.groups,
        _meaning=Meaning(stated, groups, frozen(of)),
        _units=replace(
            units,
            cost=costs.unit,
            node_cost=costs.nodes,
            edge_cost=costs.edges,
            costs_exact=costs.exact,
            limits=costs.limits,
            unrounded=unrounded,
            tightened=costs.rounded_up(),
        ),
    )


def _moved(demands: Demands, carrier: Integers) -> tuple[Demands, Integers]:
    """The demands between the carriers of their ends, sorted again, and that order."""
    first, second = np.sort([carrier[demands.first], carrier[demands.second]], axis=0)
    order = np.lexsort((second, first))
    ends = (frozen(end[order].astype(np.int32)) for end in (first, second))
    return Demands(next(ends), next(ends), frozen(demands.amount[order])), order
