"""Plain views of a network, for comparing with what a test expects."""

from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
EXAMPLES = Path(__file__).parents[2] / "examples" / "networks"


def edges(network):
    ends = zip(network.tails, network.heads, strict=True)
    return [(network.ids[u], network.ids[v]) for u, v in ends]


def by_node(network, name):
    return dict(zip(network.ids, network.node_data[name], strict=True))


def notes(network):
    return "; ".join(network.notes)
