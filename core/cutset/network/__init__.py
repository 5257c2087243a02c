"""The immutable network: the user's ids and attributes over arrays of node positions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutset.arrays import Indices, Integers, frozen
from cutset.errors import InputError
from cutset.graph import Graph, pair_codes, rank_among_equals
from cutset.network.directions import links_among, stated_directions
from cutset.network.fingerprint import digest, stated_order
from cutset.network.networkx_bridge import parts_of, to_networkx
from cutset.network.service import has_open_ties
from cutset.network.ways import ROW, ways_after_pairing

Column = Sequence[Any] | NDArray[Any]

_MAPPINGS = ("node_data", "edge_data", "reverse_data")


class DistinctIds(tuple[Hashable, ...]):
    """Ids that numbering has made distinct. Checking that again would take a tenth of a read."""


class Origin(NamedTuple):
    """Where nodes or edges were read, so that a message can name the row.

    `rows` holds each element's row number, or None for an element that has no row.
    """

    place: str
    rows: Column | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A network. Build one with `from_edges`, `from_arrays` or `from_networkx`.

    Attributes
    ----------
    ids
        The user's id of each node. Everything else names a node by its position here.
    tails, heads
        The ends of each edge, in the order listed. The order matters only for one-way edges.
    node_data, edge_data
        Attributes by name, one value for each element, None where it is missing.
    edge_ids
        The user's id of each edge, if edges have ids.
    reverse_ids
        Where an edge with an id absorbed its opposite, the id of that opposite.
    notes
        What was dropped or merged on the way in.
    unit
        The unit of the attributes ``load``, ``capacity`` and ``source_limit``, such as ``"MW"``,
        where the model states one.
    ways
        For each edge, 0 if it is one row, 1 if it absorbed its opposite, and 2 if its source says
        that it has no direction. None if all are 0.
    reverse_data
        The absorbed opposites' own values, for the attributes in which some of them differ.
    """

    ids: tuple[Hashable, ...]
    tails: Indices
    heads: Indices
    node_data: Mapping[str, Column]
    edge_data: Mapping[str, Column]
    edge_ids: Column | None = None
    reverse_ids: Column | None = None
    name: str = ""
    notes: tuple[str, ...] = ()
    node_origin: Origin | None = None
    edge_origin: Origin | None = None
    _keyed: bool = field(default=False)
    _edge_doubt: str = ""  # why the edges cannot be counted, though it is clear what they join
    unit: str = ""
    ways: NDArray[np.int8] | None = None
    reverse_data: Mapping[str, Column] = field(default_factory=lambda: MappingProxyType({}))
    _direction_doubt: str = ""  # why no edge can be taken as one-way
    _limit_doubt: str = ""  # why its links and sources cannot be taken as unlimited
    _lacks_open_ties: bool = False  # reading left out links that switching could close

    @classmethod
    def from_arrays(
        cls,
        ids: Sequence[Hashable],
        tails: ArrayLike,
        heads: ArrayLike,
        *,
        node_data: Mapping[str, Column] | None = None,
        edge_data: Mapping[str, Column] | None = None,
        edge_ids: Column | None = None,
        directed: bool | ArrayLike | None = False,
        left_out: ArrayLike | None = None,
        name: str = "",
        notes: Iterable[str] = (),
        node_origin: Origin | None = None,
        edge_origin: Origin | None = None,
        unit: str = "",
        undirected: bool | ArrayLike = False,
    ) -> "Network":
        """Build a network from distinct ids and the positions of each edge's ends.

        Self-loops are dropped, and so are the edges flagged in `left_out`. Among `directed` edges
        (True, or a flag for each edge), ``u->v`` with ``v->u`` is one link. None means unknown:
        edges are paired if all of them come in both directions, or if their attributes show that
        they are arcs. The network's notes tell what happened. `undirected` (True, or flags) marks
        the edges whose ends come in no particular order, which ``one_way="all"`` must not follow.
        """
        first, second = _positions(tails, len(ids)), _positions(heads, len(ids))
        node_data, edge_data = node_data or {}, edge_data or {}
        _check_shapes(name, ids, first, second, node_data, edge_data, edge_ids)
        if directed is None and (directed := stated_directions(edge_data)) is not None:
            undirected = np.logical_not(directed)
        links = links_among(first, second, directed, edge_data, left_out)
        kept, opposite = links.kept, links.opposite

        def absorbed(column: Column | None) -> Any:
            if column is None or opposite is None:
                return None
            return tuple(column[e] if e >= 0 else None for e in opposite.tolist())

        reverse_data = {key: absorbed(edge_data[key]) for key in links.differing}
        if edge_origin is not None and edge_origin.rows is not None:
            reverse_data |= {ROW: absorbed(edge_origin.rows)} if reverse_data else {}
            edge_origin = Origin(edge_origin.place, taken(edge_origin.rows, kept))
        return cls(
            ids=tuple(ids),
            tails=frozen(first if kept is None else first[kept]),
            heads=frozen(second if kept is None else second[kept]),
            node_data=MappingProxyType({key: taken(node_data[key], None) for key in node_data}),
            edge_data=MappingProxyType({key: taken(edge_data[key], kept) for key in edge_data}),
            edge_ids=None if edge_ids is None else taken(edge_ids, kept),
            reverse_ids=absorbed(edge_ids),
            name=name,
            notes=(*notes, *links.notes),
            node_origin=node_origin,
            edge_origin=edge_origin,
            _edge_doubt=links.doubt,
            _lacks_open_ties=left_out is not None and has_open_ties(edge_data, left_out),
            unit=unit,
            ways=ways_after_pairing(len(first), undirected, kept, opposite),
            reverse_data=MappingProxyType(reverse_data),
        )

    @classmethod
    def from_edges(
        cls, edges: Iterable[Sequence[Hashable]], nodes: Iterable[Hashable] = (), **details: Any
    ) -> "Network":
        """Build a network from pairs of ids. `nodes` come first; `details` are `from_arrays`'s."""
        index = {node: position for position, node in enumerate(dict.fromkeys(nodes))}
        try:
            ends = [index.setdefault(end, len(index)) for e in edges for end in (e[0], e[1])]
        except (IndexError, TypeError):
            raise InputError("each edge must be a pair of hashable ids, as in (u, v)") from None
        return cls.from_arrays(list(index), ends[0::2], ends[1::2], **details)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """Convert any NetworkX graph, with its node and edge attributes."""
        return replace(cls.from_edges(**parts_of(graph)), _keyed=graph.is_multigraph())

    def to_networkx(self) -> Any:
        """Convert to a NetworkX ``Graph``, or a ``MultiGraph`` if `is_multigraph`."""
        return to_networkx(self)

    @property
    def node_count(self) -> int:
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        return len(self.tails)

    @cached_property
    def graph(self) -> Graph:
        """The edges indexed by node."""
        return Graph.from_edges(self.node_count, self.tails, self.heads)

    @cached_property
    def parallel_count(self) -> int:
        """How many edges run beside an earlier one."""
        codes = np.sort(pair_codes(self.tails, self.heads))
        return int(np.count_nonzero(codes[1:] == codes[:-1]))

    @property
    def is_multigraph(self) -> bool:
        """Whether it takes a key to tell edges apart."""
        return self._keyed or self.parallel_count > 0

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the ids, the edges and the attributes, whatever their order.

        The order of an edge's ends counts where it is one-way, or has a capacity for each way.
        """
        return digest(self, stated_order(self))

    def position(self, node: Hashable) -> int:
        """The position of a node. Where no id equals `node`, one that is spelt alike will do."""
        found = self._positions.get(node) if isinstance(node, Hashable) else None
        if found is None:
            found = self._positions_by_text.get(str(node))
        if found is None:
            raise InputError.unknown("node", node, self.ids, self.name)
        return found

    def edge_name(self, edge: int) -> tuple[Hashable, ...]:
        """``(u, v)``, or ``(u, v, key)`` in a multigraph: the edge's id, else 0, 1, ..."""
        ends = self.ids[self.tails[edge]], self.ids[self.heads[edge]]
        if not self.is_multigraph:
            return ends
        return *ends, int(self._ranks[edge]) if self.edge_ids is None else self.edge_ids[edge]

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {node: position for position, node in enumerate(self.ids)}

    @cached_property
    def _positions_by_text(self) -> dict[str, int]:
        return {str(node): position for position, node in enumerate(self.ids)}

    @cached_property
    def _ranks(self) -> Integers:
        return rank_among_equals(pair_codes(self.tails, self.heads))

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {self.node_count} nodes, {self.edge_count} edges>"

    def __getstate__(self) -> dict[str, Any]:
        state = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return state | {key: dict(state[key]) for key in _MAPPINGS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, tails=frozen(state["tails"]), heads=frozen(state["heads"]))
        self.__dict__.update({key: MappingProxyType(state.get(key, {})) for key in _MAPPINGS})


def _positions(ends: ArrayLike, count: int) -> Indices:
    given = np.asarray(ends)
    whole = given.dtype.kind in "iu" or (given.dtype.kind == "f" and not (given % 1).any())
    if given.size and not (whole and 0 <= given.min() <= given.max() < count):
        raise InputError(f"an edge's ends must be whole positions from 0 to {count - 1}")
    return given.astype(np.int32)


def taken(column: Column, kept: Integers | None) -> Column:
    """An immutable copy of the kept entries. Sequences that cannot change are shared."""
    if isinstance(column, np.ndarray):
        return frozen(column.copy() if kept is None else column[kept])
    if kept is not None:
        return tuple(map(column.__getitem__, kept.tolist()))
    return tuple(column) if isinstance(column, list) else column


def _check_shapes(
    name: str,
    ids: Sequence[Hashable],
    tails: Indices,
    heads: Indices,
    node_data: Mapping[str, Column],
    edge_data: Mapping[str, Column],
    edge_ids: Column | None,
) -> None:
    if len(ids) == 0:
        raise InputError(f"{name or 'the network'} is empty; it needs at least one node or edge")
    per_edge = {**edge_data, "heads": heads, "edge_ids": tails if edge_ids is None else edge_ids}
    for columns, length in ((node_data, len(ids)), (per_edge, len(tails))):
        for key, column in columns.items():
            if len(column) != length:
                raise InputError(f"{key!r} has {len(column)} values; it needs {length}")
    if not isinstance(ids, DistinctIds) and len(set(ids)) != len(ids):
        seen: set[Hashable] = set()
        for node in ids:
            if node in seen:
                raise InputError(f"node {node!r} appears twice; give each node its own id")
            seen.add(node)
