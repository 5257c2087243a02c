"""EPANET and MATPOWER."""

import pytest

import cutset
from cutset import InputError
from tests.files.views import SAMPLES, by_node, edges, notes

TOWN = (SAMPLES / "town.inp").read_text("utf-8")
GRID = (SAMPLES / "grid.m").read_text("utf-8")


def sources(network):
    return [node for node, mark in by_node(network, "is_source").items() if mark]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_epanet(read, encoding):
    network = read(TOWN.encode(encoding))
    assert network.edge_ids == ("P1", "P2", "P3", "P4", "Pump", "V1")
    assert edges(network)[3:] == [("7", "Water tower"), ("Lake", "Église"), ("Well", "7")]
    assert sources(network) == ["Well", "Lake", "Water tower"]
    assert network.node_data["load"] == (1.5, 0.3, 0, 0, 0, 0)
    assert by_node(network, "x")["Église"] == "1.5"
    assert "kept 1 link that the model starts closed" in notes(network)


def test_matpower(read):
    network = read(GRID)
    assert edges(network) == [("1", "2"), ("2", "3"), ("3", "40")]
    assert sources(network) == ["1"]
    assert by_node(network, "load") == {"1": 0, "2": 1200, "3": 0, "40": 750, "5": 10}
    assert network.node_data["name"][1:3] == ("St John's", "Farm 100%")
    for note in ("2 lines out of", "1 generator out of", "1 negative load", "did not run the code"):
        assert note in notes(network)


def test_supply_needs_no_flags(read):
    result = cutset.evaluate(read(GRID), nodes=["3"], objective="supply")
    assert (result.baseline, result.value, result.cut_off) == (1950, 1200, ["40"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TOWN.replace("P2  007", "P2  008"), "line 20: there is no node '008'"),
        (TOWN.replace("12  1.5", "12  lots"), "line 6: the demand of 'Église' is 'lots'"),
        (GRID.replace("1200", "exit(1)"), r"line 8: the load is 'exit\(1\)'"),
        (GRID[: GRID.index("1  40  0.1")], "never closed"),
    ],
    ids=range(4),
)
def test_faults_are_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
