"""An order-free digest of a network, for telling whether it changed."""

from collections.abc import Iterable, Mapping
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from cutset.network import Network

Hashes = NDArray[np.uint64]


def summed_digests(network: "Network") -> bytes:
    """Hash each node and each edge with its attributes, and add up the hashes."""
    ids = _hashes(network.ids)
    edges = _mix(ids[network.tails]) + _mix(ids[network.heads])
    if network.edge_ids is not None:
        edges = _mix(edges) ^ _hashes(network.edge_ids)
    totals = [_total(ids, network.node_data), _total(edges, network.edge_data)]
    return f"{network.node_count} {network.edge_count} {totals}".encode()


def _total(elements: Hashes, data: Mapping[str, Any]) -> int:
    for name in sorted(data):
        elements = _mix(elements) ^ _mix(_hashes(data[name]) + _hashes([name]))
    return int(_mix(elements).sum())


def _hashes(values: Iterable[Any]) -> Hashes:
    digests = b"".join(
        blake2b(str(value).encode(errors="surrogatepass"), digest_size=8).digest()
        for value in values
    )
    return np.frombuffer(digests, "<u8")


def _mix(hashes: Hashes) -> Hashes:
    """The finaliser of SplitMix64."""
    hashes = (hashes ^ hashes >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    hashes = (hashes ^ hashes >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return hashes ^ hashes >> np.uint64(31)
