"""What the library's functions take as a network."""

from typing import Any

from cutset.formats.input import read
from cutset.network import Network


def as_network(network: Any) -> Network:
    if isinstance(network, Network):
        return network
    return Network.from_networkx(network) if hasattr(network, "is_multigraph") else read(network)
