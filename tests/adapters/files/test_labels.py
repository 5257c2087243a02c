import csv

import pytest

import cutset
from cutset import Network
from cutset.cli.summary import print_result
from cutset.formats import label_of


@pytest.mark.parametrize(
    ("details", "node", "edge"),
    [
        ({}, "7", "7 -- b"),
        ({"edge_ids": ["e"]}, "7", "7 -- b (e)"),
        ({"node_data": {"label": ["Bru", "b"]}}, "Bru (7)", "Bru (7) -- b"),
        ({"node_data": {"kind": ["bus", "bus"], "name": [None, ""]}}, "bus 7", "bus 7 -- b"),
        ({"edge_ids": ["12"], "edge_data": {"kind": ["pump"]}}, "7", "pump 12: 7 -- b"),
        (
            {"edge_ids": ["line 0"], "edge_data": {"kind": ["line"], "name": ["North\n2"]}},
            "7",
            "line 0 (North 2): 7 -- b",
        ),
    ],
)
def test_an_element_goes_by_its_kind_id_and_name(details, node, edge):
    network = Network.from_edges([(7, "b")], **details)
    assert (label_of(network, "node", 0), label_of(network, "edge", 0)) == (node, edge)


def test_labels_reach_the_terminal_and_the_tables_and_ids_stay(tmp_path, capsys):
    network = Network.from_edges([(0, 1), (1, 2)], node_data={"label": ["Ard", "Bru", "Cal"]})
    result = cutset.evaluate(network, [1], objective="supply", sources=[0])
    print_result(result)
    said = capsys.readouterr().out
    assert "Bru (1)" in said and "Cal (2)" in said
    cutset.write(result, tmp_path / "answer.csv")
    with (tmp_path / "answer.csv").open() as file:
        assert [(row["id"], row["label"]) for row in csv.DictReader(file)] == [("1", "Bru (1)")]


def test_a_maps_element_starts_with_its_name_or_id():
    network = Network.from_edges(
        [("(0 0)", "(1.5 -2)"), ("(1.5 -2)", "J-1"), ("J-1", "J-2")],
        edge_ids=["12", "13", "P-7"],
        edge_data={"geometry": [None] * 3, "NAME": ["Mill Road", None, "P-7"]},
    )
    edges = ["Mill Road (line 12)", "line 13", "P-7: J-1 -- J-2"]
    nodes = ["end of Mill Road (0 0)", "Mill Road / line 13 (1.5 -2)", "J-1"]
    assert [label_of(network, "edge", at) for at in range(3)] == edges
    assert [label_of(network, "node", at) for at in range(3)] == nodes
