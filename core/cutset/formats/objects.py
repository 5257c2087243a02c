"""Python objects as networks. Each is known by its traits, so its package is never imported."""

import os
from typing import Any

from cutset.errors import InputError
from cutset.formats.input import read
from cutset.network import Network


def as_network(network: Any) -> Network:
    if isinstance(network, Network):
        return network
    if isinstance(network, str | os.PathLike):
        return read(network)
    if hasattr(network, "is_multigraph"):
        return Network.from_networkx(network)
    raise InputError(
        f"a {type(network).__name__} is not a network; pass a NetworkX graph, a path, or "
        "cutset.Network.from_edges(pairs)"
    )
