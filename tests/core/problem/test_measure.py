import networkx as nx
import pytest

import cutset
from cutset import Network
from cutset.problem.measure import Measure
from cutset.words import rounded


def feeder(unit="MW", **edge_data):
    nodes = {"load": [0, 245.6, 12.4], "is_source": [True, False, False], "people": [1, 2, 3]}
    return Network.from_edges(["ab", "bc"], node_data=nodes, edge_data=edge_data, unit=unit)


@pytest.mark.parametrize(
    ("options", "unit", "words"),
    [
        ({"objective": "supply"}, "MW", "12.4 MW lost (4.8%)"),
        ({"objective": "supply", "node_weight": "people"}, None, "3 lost (50%)"),
        ({}, None, "2 pairs lost (67%)"),
        ({"node_weight": "load"}, None, "3,045 lost (100%)"),
        ({"objective": "largest"}, None, "1 node lost from the largest piece (33%)"),
        ({"objective": "components"}, None, "2 pieces left, from 1"),
    ],
)
def test_a_loss_has_the_models_unit_only_where_it_counts_load(options, unit, words):
    result = cutset.evaluate(feeder(), edges=["bc"], **options)
    assert Measure(result.problem).loss(result.value, result.baseline) == words
    assert result.to_dict()["unit"] == unit


@pytest.mark.parametrize(
    ("number", "text"),
    [(0.177959147887, "0.178"), (1733.46, "1,733"), (99.97, "100"), (1.234e-7, "0.000000123")],
)
def test_a_number_keeps_three_digits_or_its_whole_part(number, text):
    assert rounded(number) == text


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ({}, False),
        ({"capacity": [None, float("inf")], "one_way": [False, ""]}, False),
        ({"capacity": ["", "40"]}, True),
        ({"one_way": [False, True]}, True),
    ],
)
def test_the_caution_names_delivery_where_the_network_has_limits(columns, named):
    problem = cutset.evaluate(feeder(**columns), objective="supply").problem
    assert ("--objective delivery" in Measure(problem).caution) == named


def test_counting_pairs_on_a_network_with_loads_and_sources_gets_a_caution():
    graph = nx.path_graph(3)
    assert Measure(cutset.solve(graph, budget=1).problem).caution is None
    nx.set_node_attributes(graph, {v: {"load": 2, "is_source": not v} for v in graph})
    assert "--objective delivery" in Measure(cutset.solve(graph, budget=1).problem).caution
    assert Measure(cutset.solve(graph, budget=1, node_weight="load").problem).caution is None
