"""Graphs in which each group is one node or one edge."""

from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cutset.arrays import Integers, frozen
from cutset.problem.groups import Group, Groups
from cutset.problem.traversal import label_pieces

if TYPE_CHECKING:
    from cutset.problem import Problem

HELPER = -1


class Layout(NamedTuple):
    """A graph, with what its nodes and edges stand for in the numbering of `Meaning.of`.

    `carrier` holds, for each node of the stated problem, the node that has its weight.
    """

    nodes: Integers
    edges: Integers
    tails: Integers
    heads: Integers
    carrier: Integers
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
        groups=Groups(
            first=m,
            start=frozen(np.cumsum([0, *map(len, members)], dtype=np.int64)),
            member=frozen(np.array([each for own in members for each in own], np.int64)),
            gone=frozen(np.array([n, n + 1], np.int64)),
        ),
    )


def contracted(stated: "Problem", groups: list[Group]) -> Layout | None:
    """An ordinary graph in which every set keeps its value, or None if the groups allow none.

    A connected group of nodes becomes one node. Under ``pairs`` its members hang from that node
    as leaves, so that the pairs inside it count until it fails. Parallel edges become one edge,
    and other connected edges become a weightless hub.
    """
    graph = stated.graph
    n, m = graph.n, len(graph.tails)
    live = [(n + m + g, group) for g, group in enumerate(groups) if group.cost is not None]
    of_nodes = [each for each in live if each[1].nodes]
    of_edges = [each for each in live if not each[1].nodes]
    grouped = [e for _, group in of_edges for e in group.edges]
    home = _homes(stated, [group for _, group in of_nodes], grouped)
    if home is None or len(set(grouped)) < len(grouped):
        return None
    nodes, can_fail = list(range(n)), stated.node_removable.copy()
    for meaning, group in of_nodes:
        nodes[group.nodes[0]], can_fail[group.nodes[0]] = meaning, True
    tails, heads = home[graph.tails], home[graph.heads]
    kept = tails != heads
    kept[grouped] = False
    added: list[tuple[int, int, int]] = []
    carrier = home.copy()
    if stated.objective == "pairs":
        for v in np.flatnonzero(np.bincount(home, minlength=n)[home] > 1).tolist():
            carrier[v] = len(nodes)
            added.append((HELPER, home[v], len(nodes)))
            nodes.append(HELPER)
    for meaning, group in of_edges:
        pairs = [(int(tails[e]), int(heads[e])) for e in group.edges]
        links = {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}
        ends = sorted({end for link in links for end in link})
        if len(links) == 1:
            added.append((meaning, ends[0], ends[1]))
        elif links and _hub_is_exact(stated, links, can_fail[ends].tolist()):
            added += [(HELPER, end, len(nodes)) for end in ends]
            nodes.append(meaning)
        elif links or stated.maximize:  # a harmless group still counts towards an exact number
            return None
    stays = np.append(home == np.arange(n), np.ones(len(nodes) - n, bool))
    new, extra = np.cumsum(stays) - 1, np.array(added, np.int64).reshape(-1, 3)
    return Layout(
        nodes=np.array(nodes, np.int64)[stays],
        edges=np.append(n + np.flatnonzero(kept), extra[:, 0]),
        tails=new[np.append(tails[kept], extra[:, 1])],
        heads=new[np.append(heads[kept], extra[:, 2])],
        carrier=new[carrier],
    )


def _homes(stated: "Problem", groups: list[Group], apart: list[int]) -> Integers | None:
    """For each node, the first node of its group.

    None unless the groups share no node, each holds together without the edges that fail `apart`,
    and each takes no edge that would not go with its nodes anyway.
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
    outside, piece = tails != heads, np.empty(graph.n, np.int32)
    outside[apart] = True
    label_pieces(graph, np.zeros(graph.n, bool), outside, piece)
    return home if np.array_equal(piece, piece[home]) else None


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
