"""Which way each edge was listed, and what its opposite row said if it absorbed one."""

from collections.abc import Mapping, Set
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutset.arrays import Flags, Integers, frozen
from cutset.network import roles, truth

if TYPE_CHECKING:
    from cutset.network import Column, Network

LISTED = 0  # one row, from its tail to its head
PAIRED = 1  # a row each way
UNDIRECTED = 2  # its source says that it has no direction

BOTH_WAYS = "listed_both_ways"  # the attribute that says PAIRED in a file that cutset wrote
ROW = "#row"  # in `Network.reverse_data`: the absorbed row's number, for messages
_GEOFABRIK = {"F": "yes", "T": "-1", "B": "no"}  # forward only, backward only, and both ways


def ways_after_pairing(
    count: int, undirected: ArrayLike, kept: Integers | None, opposite: Integers | None
) -> NDArray[np.int8] | None:
    """`Network.ways`, from a flag for each of `count` rows and what `links_among` made of them."""
    ways = np.where(np.broadcast_to(undirected, count), UNDIRECTED, LISTED).astype(np.int8)
    ways = ways if kept is None else ways[kept]
    if opposite is not None:
        ways[opposite >= 0] = PAIRED
    return frozen(ways) if ways.any() else None


def ways_of(network: "Network") -> NDArray[np.int8]:
    """LISTED, PAIRED or UNDIRECTED for each edge. Links added after the others are LISTED."""
    ways = _listed_ways(network)
    if BOTH_WAYS in network.edge_data:
        marked = truth.among(truth.words(network.edge_data[BOTH_WAYS]), truth.TRUE)
        ways[marked] = PAIRED
    return ways


def absorbing(network: "Network") -> Flags:
    """The edges for which `Network.reverse_data` holds a row."""
    return np.equal(_listed_ways(network), PAIRED)


def _listed_ways(network: "Network") -> NDArray[np.int8]:
    ways = np.asarray(() if network.ways is None else network.ways, np.int8)
    return np.pad(ways, (0, network.edge_count - len(ways)))


def reverse_name(network: "Network", name: str) -> str | None:
    """The attribute that holds `name` from head to tail: ``reverse_capacity`` for ``capacity``."""
    found = roles.column_named(f"reverse_{name}", network.edge_data)
    if found is None and roles.unit_of(name, "capacity") is not None:
        return roles.column_for("reverse_capacity", network.edge_data, network.name)
    return found


def _backwards(network: "Network", name: str) -> "Column":
    """The attribute `name` from head to tail."""
    stated, values = reverse_name(network, name), list(network.edge_data[name])
    for at, value in enumerate(network.edge_data[stated]) if stated else ():
        values[at] = values[at] if truth.word(value) in truth.BLANK else value
    for at in np.flatnonzero(absorbing(network)).tolist():
        values[at] = network.reverse_data[name][at]
    return values


def is_geofabrik(edge_data: Mapping[str, Any], name: str) -> bool:
    """Whether a column of directions has Geofabrik's letters, as a B or its ``fclass`` shows."""
    letters = _GEOFABRIK.keys() & map(str, edge_data[name])
    return "B" in letters or (bool(letters) and "fclass" in edge_data)


def direction_words(edge_data: Mapping[str, Any], name: str) -> list[str]:
    """A column of directions in the words of `truth`, where -1 is against the listed way."""
    cells = edge_data[name]
    if is_geofabrik(edge_data, name):
        cells = [_GEOFABRIK.get(str(cell), cell) for cell in cells]
    return truth.words(cells)


def marked_one_way(edge_data: Mapping[str, Any], count: int, by: Set[str] = truth.TRUE) -> Flags:
    """The rows that any attribute named like ``one_way`` marks, `by` one of these words."""
    marked = np.zeros(count, bool)
    for name in edge_data:
        if roles.unit_of(name, "one_way") is not None:
            marked |= truth.among(direction_words(edge_data, name), by)
    return marked


def edge_attributes(network: "Network") -> dict[str, "Column"]:
    """For writers: `Network.edge_data`, and what a file needs to say of merged opposite rows.

    Such a link gets ``listed_both_ways``, is not one-way, and has a ``reverse_`` twin of each
    attribute in which its two rows differed. The file then gives the network's answers.
    """
    data = dict(network.edge_data)
    paired = (ways_of(network) == PAIRED).tolist()
    if not any(paired):
        return data
    for name, column in network.edge_data.items():
        if roles.unit_of(name, "one_way") is not None:
            data[name] = [
                False if both else cell for both, cell in zip(paired, column, strict=True)
            ]
        elif name in network.reverse_data:
            # A blank would mean "the same as the other way".
            blank = "inf" if roles.looks_like(name) == "capacity" else None
            data[reverse_name(network, name) or f"reverse_{name}"] = [
                blank if cell is None else cell for cell in _backwards(network, name)
            ]
    return data | {BOTH_WAYS: paired}
