import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset import Network
from cutset.formats import write_curve
from cutset_adapters.report import drawing
from cutset_adapters.report.layout import lay_out
from cutset_adapters.report.page import page
from cutset_adapters.report.plan_page import plan_page
from cutset_adapters.report.ranking_page import ranking_page

LINE = Network.from_edges(["ab", "bc", "cd", "de"])


def scene_of(text):
    return json.loads(re.search(r'id="scene">(.*?)</script>', text)[1])


@pytest.mark.parametrize(
    ("options", "phrases"),
    [
        ({"budget": 1}, ["Losing 1 node cuts connected pairs by 80%", "Proven optimal"]),
        ({"budget": 0}, ["Nothing is removed", "cutset.solve(network, budget=0, seed=0)"]),
        ({"budget": 1, "remove": "edges"}, ["Losing 1 link", "Removed link"]),
        ({"budget": 2, "objective": "components"}, ["leaves 3 pieces"]),
        ({"budget": 1, "maximize": True}, ["as little as 40%", "does less damage"]),
        ({"goal": 2}, ["No cheaper set reaches the goal"]),
        ({"goal": 0, "protect": list("abcde")}, ["No allowed set reaches the goal of 0"]),
    ],
)
def test_the_page_states_the_verdict(options, phrases):
    text = page(cutset.solve(LINE, **options), None, None)
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_an_unproven_answer_is_not_called_proven():
    result = replace(cutset.solve(LINE, budget=1), status="feasible", bound=1)
    text = page(result, None, None)
    assert "Not proven" in text and "Proven optimal" not in text
    assert "at most 90% of the pairs can be lost" in text


def test_an_unproven_ranking_or_plan_is_not_called_proven():
    ranking = replace(cutset.rank(LINE), status="feasible", bound=1)
    assert "missing, in which at most 90% of the pairs can be lost" in ranking_page(ranking, None)
    plan = cutset.harden(LINE, budget=1, defend=1)
    plan = replace(plan, status="feasible", attack=replace(plan.attack, status="feasible", bound=1))
    assert "under this plan: at most 90% of the pairs can be lost" in plan_page(plan, None)


def test_the_plot_marks_each_budget_proven_or_not(tmp_path):
    points = cutset.curve(LINE, budget=2)
    points[1] = replace(points[1], status="feasible", bound=1)
    write_curve(points, tmp_path / "curve.svg")
    write_curve(points, tmp_path / "curve.html")
    told = ["Budget 0: 10, proven", "Budget 1: 2, not proven", "Budget 2: 0, proven"]
    titles = ElementTree.parse(tmp_path / "curve.svg").iterfind(".//{*}title")
    assert [title.text for title in titles] == told
    assert all(each in (tmp_path / "curve.html").read_text("utf-8") for each in told)


def test_groups_account_for_every_node_and_never_span_pieces(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_NODES", 100)
    result = cutset.evaluate(nx.grid_2d_graph(30, 30), [(10, column) for column in range(30)])
    text = page(result, None, None)
    drawn = scene_of(text)
    piece = drawn["failures"][0]["piece"]
    assert len(drawn["x"]) <= 100
    assert np.bincount(np.add(piece, 1), drawn["sizes"]).tolist() == [30, 570, 300]
    assert "summarised: 900 nodes are drawn as" in text


def test_what_does_not_fit_is_said_to_be_left_out(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_NODES", 100)
    text = page(cutset.evaluate(nx.star_graph(299), [0]), None, None)
    assert "200 nodes in small outer groups are left out" in text
    assert scene_of(text)["names"][int(re.search(r'data-dots="(\d+)"', text)[1])] == "0"


def test_a_summary_keeps_a_connected_network_connected(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_NODES", 100)
    drawn = scene_of(page(cutset.evaluate(nx.balanced_tree(3, 5), range(4, 121, 2)), None, None))
    graph = nx.Graph(np.reshape(drawn["lines"], (-1, 2)).tolist())
    assert len(graph) == len(drawn["x"]) == 100 and nx.is_connected(graph)


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(8, 8),
        nx.grid_2d_graph(25, 25),
        nx.disjoint_union_all([nx.cycle_graph(5)] * 30),
    ],
)
def test_the_layout_keeps_neighbours_close_and_nodes_apart(graph):
    network = Network.from_networkx(graph)
    points = lay_out(network.node_count, np.array([network.tails, network.heads], np.int64))
    apart = np.abs(points[:, None] - points)
    links = apart[network.tails, network.heads]
    assert links.mean() < apart.mean() / 3
    assert np.sort(apart)[:, 1].min() > links.mean() / 10


def test_a_plan_shows_what_each_step_adds_and_drops_and_the_loss_left():
    plan = cutset.harden(nx.path_graph(6), remove="edges", budget=1, defend=1)
    other = cutset.harden(nx.path_graph(6), remove="edges", budget=1, defend=3)
    first, last = plan.steps[-1], other.steps[-1]
    text = plan_page(replace(other, steps=[plan.steps[0], last, first]), None)
    changes = re.findall(r"<(ins|del)>\S+ defend (\d) \S (\d)<", text)
    added = [("ins", str(v), str(v + 1)) for v in (1, 2, 3)]
    assert sorted(changes) == [("del", "1", "2"), ("del", "3", "4"), *added]
    assert re.findall(r"<title>Spent (\d): (\d+),", text) == [("0", "9"), ("3", "5"), ("1", "8")]


def test_an_unproven_plan_gives_its_bound_as_a_loss():
    plan = replace(cutset.harden(LINE, budget=1, defend=1), status="feasible", bound=6)
    assert "A better plan may exist; none betters 4 pairs lost (40%)." in plan_page(plan, None)


def test_a_plan_that_joins_pieces_shows_a_gain():
    rings = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    plan = cutset.harden(rings, remove="edges", budget=1, defend=2, candidates=[(0, 3), (1, 4)])
    assert ">9 <small>gained, on 6 pairs<" in plan_page(plan, None)


def test_scenarios_that_were_not_all_scored_are_called_incomplete():
    ranking = cutset.rank(nx.path_graph(5), scenarios={"middle": [2]})
    assert "Incomplete" not in ranking_page(ranking, None)
    text = ranking_page(replace(ranking, unscored=1200), None)
    assert "Incomplete" in text
    assert "Time ran out with 1,200 still to score." in text


@pytest.mark.parametrize(("objective", "has_share"), [("pairs", True), ("components", False)])
def test_added_pieces_are_no_share_of_anything(objective, has_share):
    text = ranking_page(cutset.rank(nx.star_graph(5), objective=objective), None)
    assert (">Share<" in text) == ('<td class="share">' in text) == has_share
