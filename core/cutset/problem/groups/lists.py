"""Groups that the user lists: in a table, in a mapping, or by an attribute."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from cutset.errors import InputError
from cutset.network import Network, column_names, roles
from cutset.network.numbering import look_alikes
from cutset.network.positions import EdgeFinder, id_list, placed
from cutset.problem.amounts import parse
from cutset.problem.columns import by_value
from cutset.problem.groups import Group
from cutset.tables.headers import naming, places_of, read_named_columns, required, take_column
from cutset.tables.numbers import with_points
from cutset.words import counted

_GROUP = ("group", "group_id", "group_name", "scenario", "srlg", "segment")
NODE = ("node", "node_id", "bus", "junction")
EDGE = ("edge", "link", "edge_id", "link_id", "pipe", "pipe_id", "line", "branch")
_HEADER = "group,node or group,edge or group,source,target"


class _Row(NamedTuple):
    place: str
    group: Hashable
    nodes: list[Any]
    edges: list[Any]
    details: Mapping[str, Any]


class GroupRows(list[_Row]):
    """A table of groups, already read, for solving on a machine that lacks the file."""

    def __init__(self, path: Any) -> None:
        self.notes: list[str] = []
        super().__init__(_table_rows(path, self.notes))


def listed_groups(
    network: Network, listing: Any, notes: list[str], defend_cost: str | None = None
) -> list[Group]:
    """The groups in a table, or in a mapping from names to members, in the order given."""
    finder = EdgeFinder(network)
    if isinstance(listing, str | os.PathLike):
        listing = GroupRows(listing)
    rows: Iterable[_Row]
    if isinstance(listing, GroupRows):
        rows = listing
        notes += listing.notes
    elif isinstance(listing, Mapping) and listing:
        rows = (_entry(network, finder, *each) for each in listing.items())
    else:
        raise InputError("give groups as a mapping from names to members, or the path of a table")
    rows_of: dict[Hashable, list[_Row]] = {}
    for row in rows:
        rows_of.setdefault(row.group, []).append(row)
    notes += look_alikes(list(rows_of), "groups")
    columns = {name: None for own in rows_of.values() for row in own for name in row.details}
    role_of = _roles(list(map(str, columns)), defend_cost, notes)
    groups = [_group(network, finder, own, role_of) for own in rows_of.values()]
    if 0 < (unpriced := sum("cost" not in group.details for group in groups)) < len(groups):
        notes.append(f"took a cost of 1 for {counted(unpriced, 'group')} without one")
    return groups


def attribute_groups(network: Network, name: str, notes: list[str]) -> list[Group]:
    """A group for each value of an attribute of nodes or edges. A list names several groups."""
    members: dict[Hashable, tuple[list[int], list[int]]] = {}
    for side, data in enumerate((network.node_data, network.edge_data)):
        if (found := roles.column_named(name, data)) is not None:
            for value, positions in by_value(data[found]).items():
                members.setdefault(value, ([], []))[side].extend(positions)
    if not members:
        known = [*network.node_data, *network.edge_data]
        if roles.column_named(name, set(known)) is None:
            raise InputError.unknown("attribute", name, known, network.name)
        raise InputError(f"--group-by: no node or edge has a value for {name!r}; fill some in")
    notes += look_alikes(list(members), "groups")
    if joined := [key for key in members if isinstance(key, str) and set(key) & set(",;|")]:
        notes.append(f"took {joined[0]!r} as one group; --groups can put an element in several")
    return [Group(key, tuple(nodes), tuple(edges)) for key, (nodes, edges) in members.items()]


def amount_of(
    group: Group,
    column: str,
    read: Callable[[Any], Any] = parse,
    remedy: str = "give a number, zero or more, or inf",
) -> Any:
    """The group's one number in a column of its table, 1 if there is none, None for infinity."""
    amounts = []
    for cell, place in group.details.get(column, ()):
        try:
            amounts.append(read(cell))
        except ValueError as error:
            raise InputError(f"{place}: {column!r} {error}; {remedy}") from None
        if amounts[-1] != amounts[0]:
            raise InputError(
                f"{place}: the group {group.name!r} already has another {column!r}; give it one"
            )
    return amounts[0] if amounts else Fraction(1)


def _roles(columns: list[str], defend_cost: str | None, notes: list[str]) -> dict[str, str]:
    """The columns that give a group's ``cost`` and its ``chance``, each with that name."""
    if defend_cost is not None and column_names.plain(defend_cost) != "cost":
        taken = roles.column_named(defend_cost, columns)
        columns = [name for name in columns if name != taken]
    role_of: dict[str, str] = {}
    for role in ("cost", "chance"):
        if (column := roles.column_for(role, columns, "the groups")) is not None:
            role_of[column] = role
            if column_names.plain(column) != role:
                notes.append(f"took each group's {role} from {column!r}")
    notes += roles.unused_notes((name for name in columns if name not in role_of), "the groups")
    return role_of


def _group(
    network: Network, finder: EdgeFinder, rows: list[_Row], role_of: Mapping[str, str]
) -> Group:
    nodes: set[int] = set()
    edges: set[int] = set()
    details: dict[str, list[tuple[Any, str]]] = {}
    for row in rows:
        with placed(row.place):
            nodes.update(map(network.position, row.nodes))
            edges.update(*map(finder.all_named, row.edges))
        for column, cell in row.details.items():
            if cell not in (None, ""):
                details.setdefault(role_of.get(column, column), []).append((cell, row.place))
    place, name = rows[0][:2]
    if not nodes and not edges:
        raise InputError(f"{place}: the group {name!r} is empty; give it a node or an edge")
    group = Group(name, tuple(sorted(nodes)), tuple(sorted(edges)), details=details)
    return group._replace(cost=amount_of(group, "cost"))


def _table_rows(path: Any, notes: list[str]) -> Iterator[_Row]:
    table, columns = read_named_columns(path, naming(_GROUP), _HEADER)
    names = required(table, take_column(columns, _GROUP) or [], "group")
    nodes, edges = take_column(columns, NODE), take_column(columns, EDGE)
    ends = [list(columns)[at] for at in column_names.usual_ends(list(columns)) or ()]
    if nodes is None and edges is None and not ends:
        raise InputError(f"{table.place} names no members; it needs the header {_HEADER}")
    blank = [""] * len(names)
    sources, targets = (columns.pop(end) for end in ends) if ends else (blank, blank)
    with_points(table, columns, None, "write it without thousands marks")
    notes += table.notes
    for at, place in enumerate(places_of(table)):
        node, edge, pair = (nodes or blank)[at], (edges or blank)[at], (sources[at], targets[at])
        if any(pair) and not all(pair):
            raise InputError(f"{place}: the edge has one end; give a source and a target")
        named = edge or (pair if any(pair) else None)
        details = {name: column[at] for name, column in columns.items()}
        yield _Row(
            place, " ".join(names[at].split()), [node] * bool(node), [named] * bool(named), details
        )


def _entry(network: Network, finder: EdgeFinder, name: Hashable, members: Any) -> _Row:
    """Members are a mapping with `nodes`, `edges` and `cost`, or ids of nodes, else of edges."""
    place = f"group {name!r}"
    if isinstance(members, Mapping):
        nodes, edges = (list(id_list(members.get(kind, ()))) for kind in ("nodes", "edges"))
        details = {key: cell for key, cell in members.items() if key not in ("nodes", "edges")}
        return _Row(place, name, nodes, edges, details)
    listed: Iterable[Any] = id_list(members)
    kinds: tuple[list[Any], list[Any]] = [], []
    for member in listed:
        is_edge = isinstance(member, tuple | list) or finder.has_id(member)
        kinds[is_edge and not _is_node(network, member)].append(member)
    return _Row(place, name, *kinds, {})


def _is_node(network: Network, member: Any) -> bool:
    return isinstance(member, Hashable) and member in network._positions
