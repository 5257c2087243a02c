"""Graphs in which each group is one node or one edge."""

from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cutset.arrays import NO_LIMIT, Flags, Integers, frozen
from cutset.objectives import OBJECTIVES
from cutset.problem.groups import Group, Groups
from cutset.problem.traversal import pieces_without

if TYPE_CHECKING:
    from cutset.problem import Problem

HELPER = -1
_NO_GROUP, _SEVERAL = -1, -2


class Layout(NamedTuple):
    """A graph, with what its nodes and edges stand for in the numbering of `Meaning.of`.

    `carrier` holds, for each node of the stated problem, the node that has its weight. `copies`
    holds, for each edge, the stated edge whose capacities it has, or `HELPER` for no limits.
    """

    nodes: Integers
    edges: Integers
    tails: Integers
    heads: Integers
    carrier: Integers
    copies: Integers = frozen(np.empty(0, np.int64))
    groups: Groups | None = None


def with_handles(stated: "Problem", groups: list[Group]) -> Layout:
    """The stated graph, and apart from it a handle for each group. Few solvers know this form."""
    graph, count = stated.graph, len(groups)
    n, m = graph.n, len(graph.tails)
    members = [[*group.nodes, *(n + 2 + e for e in group.edges)] for group in groups]
    edges = np.concatenate([n + np.arange(m), n + m + np.arange(count)])
    edges[[e for group in groups for e in group.edges]] = HELPER
    return Layout(
        nodes=np.append(np.arange(n), [HELPER, HELPER]),
        edges=edges,
        tails=np.append(graph.tails, np.full(count, n)),
        heads=np.append(graph.heads, np.full(count, n + 1)),
        carrier=np.arange(n),
        copies=np.append(np.arange(m), np.full(count, HELPER)),
        groups=Groups(
            first=m,
            start=frozen(np.cumsum([0, *map(len, members)], dtype=np.int64)),
            member=frozen(np.array([each for own in members for each in own], np.int64)),
            gone=frozen(np.array([n, n + 1], np.int64)),
        ),
    )


def partly_contracted(stated: "Problem", groups: list[Group]) -> Layout:
    """`with_handles` for a flow, whose bounds are the better the fewer members a group has.

    Nodes of one group become one where links without limits join them, if no other group holds
    any of these. A link is no member of a group that takes one of its ends anyway.
    """
    graph, layout = stated.graph, with_handles(stated, groups)
    assert layout.groups is not None
    n, m, member = graph.n, len(graph.tails), layout.groups.member
    holder = np.repeat(np.arange(len(groups)), np.diff(layout.groups.start))
    owner = np.full(n + 2 + m, _NO_GROUP)
    owner[member] = np.where(np.bincount(member)[member] == 1, holder, _SEVERAL)
    at_tail, at_head, at_edge = owner[graph.tails], owner[graph.heads], owner[n + 2 :]
    joins = (at_tail >= 0) & (at_tail == at_head) & ((at_edge == at_tail) | (at_edge == _NO_GROUP))
    joins &= np.minimum(stated.capacity, stated.reverse_capacity) == NO_LIMIT
    piece = pieces_without(graph, ~joins)
    home = np.unique(piece, return_index=True)[1][piece]

    # The other nodes of a piece stay behind, with no load and no link.
    tails, heads = home[graph.tails], home[graph.heads]
    is_inner = tails == heads  # these move to the handles' ends, which are missing
    tails[is_inner], heads[is_inner] = n, n + 1
    goes_anyway = (at_edge >= 0) & ((at_edge == at_tail) | (at_edge == at_head))
    stays = np.concatenate([home == np.arange(n), [True, True], ~goes_anyway])[member]
    sizes = np.bincount(holder[stays], minlength=len(groups))
    return layout._replace(
        tails=np.append(tails, layout.tails[m:]),
        heads=np.append(heads, layout.heads[m:]),
        carrier=home,
        groups=layout.groups._replace(
            start=frozen(np.append(0, np.cumsum(sizes))), member=frozen(member[stays])
        ),
    )


def contracted(stated: "Problem", groups: list[Group]) -> Layout | None:
    """An ordinary graph in which every set keeps its value, or None if the groups allow none.

    A connected group of nodes becomes one node. Under ``pairs`` its members hang from that node
    as leaves, so that the pairs inside it count until it fails. Parallel edges become one edge,
    and other connected edges become a weightless hub. Under a flow, only links that carry any
    amount both ways count as connecting.
    """
    graph, traits = stated.graph, OBJECTIVES[stated.objective]
    if not (traits.by_pieces or traits.by_flow):
        return None
    n, m = graph.n, len(graph.tails)
    is_limited = np.minimum(stated.capacity, stated.reverse_capacity) < NO_LIMIT
    live = [(n + m + g, group) for g, group in enumerate(groups) if group.cost is not None]
    of_nodes = [each for each in live if each[1].nodes]
    of_edges = [each for each in live if not each[1].nodes]
    grouped = [e for _, group in of_edges for e in group.edges]
    home = _homes(stated, [group for _, group in of_nodes], grouped, is_limited)
    if home is None or len(set(grouped)) < len(grouped):
        return None
    nodes, can_fail = list(range(n)), stated.node_removable.copy()
    for meaning, group in of_nodes:
        nodes[group.nodes[0]], can_fail[group.nodes[0]] = meaning, True
    tails, heads = home[graph.tails], home[graph.heads]
    kept = tails != heads
    kept[grouped] = False
    added: list[tuple[int, int, int, int]] = []  # meaning, tail, head, and the edge that it copies
    carrier = home.copy()
    if traits.weight_power == 2:
        for v in np.flatnonzero(np.bincount(home, minlength=n)[home] > 1).tolist():
            carrier[v] = len(nodes)
            added.append((HELPER, home[v], len(nodes), HELPER))
            nodes.append(HELPER)
    for meaning, group in of_edges:
        arcs = [(int(tails[e]), int(heads[e]), e) for e in group.edges if tails[e] != heads[e]]
        links = {(min(u, v), max(u, v)) for u, v, _ in arcs}
        ends, hub = sorted({end for link in links for end in link}), len(nodes)
        has_limits = any(is_limited[e] for *_, e in arcs)
        if len(links) == 1 and (len(arcs) == 1 or not has_limits):
            added.append((meaning, *arcs[0]))
        elif has_limits and _detours_are_exact(stated, can_fail[ends].tolist()):
            added += [(HELPER, *half, e) for u, v, e in arcs for half in ((u, hub), (hub, v))]
            nodes.append(meaning)
        elif links and not has_limits and _hub_is_exact(stated, links, can_fail[ends].tolist()):
            added += [(HELPER, end, hub, HELPER) for end in ends]
            nodes.append(meaning)
        elif links or stated.maximize:  # a harmless group still counts towards an exact number
            return None
    stays = np.append(home == np.arange(n), np.ones(len(nodes) - n, bool))
    new, extra = np.cumsum(stays) - 1, np.array(added, np.int64).reshape(-1, 4)
    return Layout(
        nodes=np.array(nodes, np.int64)[stays],
        edges=np.append(n + np.flatnonzero(kept), extra[:, 0]),
        tails=new[np.append(tails[kept], extra[:, 1])],
        heads=new[np.append(heads[kept], extra[:, 2])],
        carrier=new[carrier],
        copies=np.append(np.flatnonzero(kept), extra[:, 3]),
    )


def _homes(
    stated: "Problem", groups: list[Group], apart: list[int], is_limited: Flags
) -> Integers | None:
    """For each node, the first node of its group.

    None unless the groups share no node, each holds together without the edges that fail `apart`
    or have limits, and each takes no edge that would not go with its nodes anyway.
    """
    graph = stated.graph
    members = [v for group in groups for v in group.nodes]
    if len(set(members)) < len(members) or (stated.has_hop_range and len(members) > len(groups)):
        return None
    home = np.arange(graph.n)
    home[members] = [group.nodes[0] for group in groups for _ in group.nodes]
    tails, heads = home[graph.tails], home[graph.heads]
    if any(group.nodes[0] not in (tails[e], heads[e]) for group in groups for e in group.edges):
        return None
    outside = (tails != heads) | is_limited
    outside[apart] = True
    piece = pieces_without(graph, outside)
    return home if np.array_equal(piece, piece[home]) else None


def _detours_are_exact(stated: "Problem", can_fail: list[bool]) -> bool:
    """Whether links with limits may each pass through one hub, given which of their ends can fail.

    With three ends or fewer, a cut leaves one of them alone, and its links cross as before. But
    once one of three has failed, its links would still widen the way between the other two.
    """
    return stated.node_budget is None and len(can_fail) <= (2 if any(can_fail) else 3)


def _hub_is_exact(stated: "Problem", links: set[tuple[int, int]], can_fail: list[bool]) -> bool:
    """Whether the links join their surviving ends whatever else fails, as a hub would."""
    if stated.has_hop_range or stated.node_budget is not None:  # a hub adds a hop, and is a node
        return False
    if stated.objective == "components" and all(can_fail):  # it could be left as a piece
        return False
    ends = sorted({end for link in links for end in link})
    if any(can_fail):
        return links.issuperset(combinations(ends, 2))
    reached = {ends[0]}
    while beside := {end for link in links if reached & {*link} for end in link} - reached:
        reached |= beside
    return len(reached) == len(ends)
