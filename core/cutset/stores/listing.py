"""Turns rows from the user's own database into a network, and tells whether they changed."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cutset.arrays import Indices
from cutset.errors import InputError
from cutset.network import Network, Origin
from cutset.stores.numbering import Numbering
from cutset.words import flag

_ENDS = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("start", "end")),
    *(("tail", "head"), ("0", "1"), ("1", "2"), ("a", "b"), ("f", "t"), ("hv", "lv")),
    *(("origin", "destination"), ("src", "dest"), ("parent", "child"), ("upstream", "downstream")),
)
_AROUND = r"(?:node|bus|vertex|junction|site|station|substation)?(?:id|name|key)?"
_USUAL = {
    "from_column": [rf"{_AROUND}{first}{_AROUND}" for first, _ in _ENDS],
    "to_column": [rf"{_AROUND}{second}{_AROUND}" for _, second in _ENDS],
    "id_column": ["id", "(?:node|bus|vertex|junction|osm)id", "name", _AROUND, "index", "code"],
    "edge_key": ["id", "(?:edge|link|line|pipe|branch|g|f)id", "name"],
}
Role = Literal["from_column", "to_column", "id_column", "edge_key"]


def find_column(role: Role, given: str | None, columns: Sequence[str], place: str) -> str | None:
    """The column that the user named, else one with a usual name for this role, else None."""
    if given is not None:
        alike = [each for each in columns if each.casefold() == given.casefold()]
        if given not in columns and len(alike) != 1:
            raise InputError.unknown(f"{flag(role)} column", given, columns, place)
        return given if given in columns else alike[0]
    plain = {re.sub(r"[\W_]", "", each).casefold(): each for each in reversed(columns)}

    def named(pattern: str) -> str | None:
        return next((plain[each] for each in plain if each and re.fullmatch(pattern, each)), None)

    if role in ("from_column", "to_column"):  # ends come in pairs: a lone "source" is provenance
        patterns = zip(_USUAL["from_column"], _USUAL["to_column"], strict=True)
        pairs = ((named(first), named(second)) for first, second in patterns)
        return next((pair[role == "to_column"] for pair in pairs if all(pair)), None)
    return next(filter(None, map(named, _USUAL[role])), None)


@dataclass(eq=False)
class Listing:
    """Nodes and edges as a database lists them, before opposite edges are paired.

    Call `set_nodes` if there is a list of nodes, then `add_edges` for each batch of rows, and
    fill in the other fields. Each `place` says in messages where the rows came from.
    """

    node_place: str
    edge_place: str
    directed: bool | None = None
    node_data: dict[str, list[Any]] = field(default_factory=dict)
    edge_data: dict[str, list[Any]] = field(default_factory=dict)
    edge_ids: list[Any] | None = None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._numbering = Numbering()
        self._listed: Sequence[Hashable] = ()
        self._key: str | None = None

    def set_nodes(self, ids: Sequence[Hashable], key: str) -> None:
        """List the nodes; `key` is the column or property that their ids came from."""
        self._listed, self._key = ids, key
        if self._numbering.add(ids):
            raise _bad_keys("node", ids, key, self.node_place)

    def add_edges(self, tails: Sequence[Hashable], heads: Sequence[Hashable]) -> None:
        ends: list[Hashable] = [None] * (2 * len(tails))
        ends[0::2], ends[1::2] = tails, heads
        if self._numbering.add(ends):
            tail, head = next(pair for pair in zip(tails, heads, strict=True) if None in pair)
            raise InputError(
                f"{self.edge_place}: the edge from {tail!r} to {head!r} has a null end; "
                "mend it, or leave it out with --edges-query"
            )

    def name_edges(self, key: str, *, required: bool) -> None:
        """Make an attribute the edges' ids, provided that it tells them all apart."""
        ids = self.edge_data[key]
        try:
            distinct = set(ids)
        except TypeError:
            distinct = set(ids := list(map(str, ids)))
        if None not in distinct and len(distinct) == len(ids):
            self.edge_ids = ids
            del self.edge_data[key]
        elif required:
            raise _bad_keys("edge", ids, key, self.edge_place)

    def network(self, name: str) -> Network:
        ids, tails, heads = self._arrays
        return Network.from_arrays(
            ids,
            tails,
            heads,
            node_data=self.node_data,
            edge_data=self.edge_data,
            edge_ids=self.edge_ids,
            directed=self.directed,
            name=name,
            notes=self.notes,
            node_origin=Origin(self.node_place),
            edge_origin=Origin(self.edge_place),
        )

    def same_as(self, other: "Listing", options: Mapping[str, Any]) -> bool:
        """Whether both list the same network, in any order, for a problem with these options.

        Attributes that the problem does not use, such as live readings, may differ.
        """
        one, two = self._essence(options), other._essence(options)
        if all(map(_equal, one.values(), two.values())):
            return True
        return Network.from_arrays(**one).fingerprint == Network.from_arrays(**two).fingerprint

    def _essence(self, options: Mapping[str, Any]) -> dict[str, Any]:
        ids, tails, heads = self._arrays
        on_nodes = [options.get("node_cost"), options.get("node_weight")]
        if options.get("objective") == "supply":
            on_nodes += ["is_source", "load"]
        return {
            "ids": ids or [None],  # a network that lost every node is changed, not bad input
            "tails": tails,
            "heads": heads,
            "edge_ids": self.edge_ids,
            "node_data": _used(self.node_data, on_nodes),
            "edge_data": _used(self.edge_data, [options.get("edge_cost")]),
        }

    @cached_property
    def _arrays(self) -> tuple[list[Hashable], Indices, Indices]:
        try:
            ids, numbers = self._numbering.numbered()
        except TypeError:
            raise InputError(f"{self.node_place}: an id must be text or a number") from None
        self._numbering = Numbering()  # frees the batches
        listed = len(self._listed)
        if listed and numbers[listed - 1] != listed - 1:
            raise _bad_keys("node", self._listed, str(self._key), self.node_place)
        if self._key is not None and listed < len(ids):
            ids, strays = ids[:listed], ids[listed:]
            numbers = np.append(np.arange(listed), self._spelt_alike(strays, ids))[numbers]
        return ids, numbers[listed::2], numbers[listed + 1 :: 2]

    def _spelt_alike(self, strays: list[Hashable], ids: list[Hashable]) -> list[int]:
        """Edges may say "7" where nodes say 7. Any other end that is not listed is a fault."""
        by_text = {str(node): position for position, node in enumerate(ids)}
        for stray in strays:
            if str(stray) not in by_text:
                error = InputError.unknown("node", stray, ids, self.node_place)
                raise InputError(
                    f"an edge of {self.edge_place} ends at a node that is not listed by "
                    f"{self._key!r}: {error}"
                )
        return [by_text[str(stray)] for stray in strays]


def _bad_keys(kind: str, ids: Sequence[Hashable], key: str, place: str) -> InputError:
    counts = Counter(each if isinstance(each, Hashable) else str(each) for each in ids)
    if None in counts:
        fault = f"is null for {counts[None]:,} of the {kind}s"
    else:
        fault = f"has the duplicate {counts.most_common(1)[0][0]!r}"
    return InputError(f"{place}: {key!r} {fault}; every {kind} needs an id of its own")


def _used(data: dict[str, list[Any]], names: Iterable[object]) -> dict[str, list[Any]]:
    wanted = {str(name).strip().casefold() for name in names if name is not None}
    return {name: column for name, column in data.items() if name.casefold() in wanted}


def _equal(one: Any, two: Any) -> bool:
    return bool(np.array_equal(one, two) if isinstance(one, np.ndarray) else one == two)
