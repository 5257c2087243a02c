"""Elements that fail together: as the user names them, as solvers see them, and the way between."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cutset.arrays import Integers
from cutset.errors import InputError
from cutset.network.labels import label_of
from cutset.network.positions import edge_positions, id_list, node_positions
from cutset.words import counted

if TYPE_CHECKING:
    from cutset.problem import Problem


class Group(NamedTuple):
    """What one choice takes with it, as positions in the user's network.

    A lone node or edge has no `name`. A `cost` of None protects. `details` holds the other columns
    of a table of groups, each with the place where it stands. A segment's `valves` are the link and
    the node of each valve on its boundary.
    """

    name: Hashable | None
    nodes: tuple[int, ...]
    edges: tuple[int, ...]
    cost: Fraction | None = Fraction(1)
    details: Mapping[str, list[tuple[Any, str]]] = {}  # shared, so never changed
    valves: tuple[tuple[int, int], ...] = ()


class Groups(NamedTuple):
    """The groups of a problem that has the feature ``groups``.

    Group ``g`` is chosen by removing its handle, the edge ``first + g``, which has the group's
    cost. That takes ``member[start[g]:start[g + 1]]`` too, where node ``v`` is ``v`` and edge ``e``
    is ``graph.n + e``. The elements in `gone` are missing from the start; they include the two
    nodes that all handles join.
    """

    first: int
    start: Integers
    member: Integers
    gone: Integers

    def taken(self, edges: Integers) -> Integers:
        """All that is missing once these edges are removed, besides the edges themselves."""
        chosen = (edges[edges >= self.first] - self.first).tolist()
        members = (self.member[self.start[g] : self.start[g + 1]] for g in chosen)
        return np.concatenate([self.gone, *members])


class Meaning(NamedTuple):
    """The way back from a problem that has an element for each group, to the `stated` one.

    Nodes and then edges are numbered in one run. For each element of the problem, `of` holds that
    of the stated problem, or its element count plus a position in `groups`, or -1 for a helper.
    """

    stated: "Problem"
    groups: list[Group]
    of: Integers


def members_of(groups: Iterable[Group]) -> tuple[Integers, Integers]:
    """The sorted nodes and edges that are in any of the groups."""
    groups = list(groups)
    nodes = sorted({v for group in groups for v in group.nodes})
    edges = sorted({e for group in groups for e in group.edges})
    return np.array(nodes, np.int64), np.array(edges, np.int64)


def stated_of(problem: "Problem") -> "Problem":
    """The problem on the user's own network, under the same limits."""
    if problem._meaning is None:
        return problem
    return replace(problem._meaning.stated, options=problem.options, budget=problem.budget)


def elements_of(problem: "Problem", nodes: Integers, edges: Integers) -> list[int]:
    """Nodes and edges in one numbering, where edge `e` is ``graph.n + e``."""
    return [*nodes.tolist(), *(edges + problem.network.node_count).tolist()]


def nodes_and_edges(problem: "Problem", elements: Iterable[int]) -> tuple[Integers, Integers]:
    """The reverse of `elements_of`, sorted."""
    ordered, n = np.array(sorted(elements), np.int64), problem.network.node_count
    return ordered[ordered < n], ordered[ordered >= n] - n


def stated_elements(problem: "Problem", elements: Iterable[int]) -> list[int]:
    """What the elements stand for, in the numbering of `Meaning.of`."""
    meaning = problem._meaning
    return [each if meaning is None else int(meaning.of[each]) for each in elements]


def elements_for(problem: "Problem", stated: list[int]) -> list[int]:
    """The reverse of `stated_elements`, leaving out what has no element."""
    if problem._meaning is None:
        return stated
    elements: list[int] = np.flatnonzero(np.isin(problem._meaning.of, stated)).tolist()
    return elements


def title_of(stated: "Problem", group: Group) -> str:
    """What a person calls the group, or the lone node or edge."""
    if group.name is None:
        return label_of(
            stated.network, "node" if group.nodes else "edge", *group.nodes, *group.edges
        )
    if stated.remove == "groups":
        return str(group.name)
    return f"{group.name} ({counted(len(group.edges), 'edge')} as one)"


def named_elements(
    problem: "Problem", names: Iterable[Hashable], edges: Iterable[Any]
) -> list[int]:
    """The elements that the user names, in a problem where each group has a handle.

    A group goes by its name, or by a member that no other group has.
    """
    assert problem._meaning is not None
    stated, groups, _ = problem._meaning
    network = stated.network
    first = network.node_count + network.edge_count
    by_name = {str(g.name): at for at, g in enumerate(groups) if stated.remove == "groups"}
    names = list(id_list(names))
    if stated.remove == "groups":
        for name in names:
            if str(name) not in by_name and str(name) not in network._positions_by_text:
                raise InputError.unknown("group", name, by_name)
    nodes = node_positions(network, [name for name in names if str(name) not in by_name])
    chosen = {first + by_name[str(name)] for name in names if str(name) in by_name}
    for element in elements_of(stated, nodes, edge_positions(network, edges)):
        [lone] = groups_of(stated, [element])
        holders = [
            first + at
            for at, group in enumerate(groups)
            if {*lone.nodes} & {*group.nodes} or {*lone.edges} & {*group.edges}
        ]
        if stated.remove == "groups" and len(holders) != 1:
            title, count = title_of(stated, lone), counted(len(holders), "group")
            raise InputError(f"{title} is in {count}; name the groups to remove")
        chosen.update(holders or [element])
    elements = elements_for(problem, list(chosen))
    for group in groups_of(problem, elements):
        if group.cost is None:
            title = title_of(stated, group)
            raise InputError(f"{title} cannot be removed; change the set or the flags")
    return elements


def groups_of(problem: "Problem", elements: Iterable[int]) -> list[Group]:
    """What each element takes from the user's network."""
    meaning = problem._meaning
    stated = problem if meaning is None else meaning.stated
    n, m, units = stated.network.node_count, stated.network.edge_count, stated._units

    def group(element: int) -> Group:
        if meaning is not None:
            element = int(meaning.of[element])
            if element >= n + m:
                return meaning.groups[element - n - m]
        costs, at = (units.node_cost, element) if element < n else (units.edge_cost, element - n)
        nodes, edges = ((at,), ()) if element < n else ((), (at,))
        return Group(None, nodes, edges, costs.distinct[costs.which[at]])

    return list(map(group, elements))
