import json
import random
from itertools import combinations

import networkx as nx
import openpyxl
import pytest

import cutset
from cutset import Network
from cutset.cli.summary import print_caveats, print_result
from cutset.testing import cases

LINE = Network.from_edges(["Sa", "ab", "bc", "cd"], edge_ids=["p1", "p2", "p3", "p4"])


def grid(limit=None):
    return Network.from_edges(
        ["Sa", "Sb", "ab", "ac"],
        node_data={
            "load": [0, 30, 12.5, 0],
            "is_source": [True, False, False, False],
            "source_limit": [limit, None, None, None],
        },
        edge_data={"capacity": [50, 20, None, 5], "one_way": [False, False, False, True]},
        unit="MW",
    )


def said(capsys, result):
    print_caveats(result)
    print_result(result, chosen=False)
    out, err = capsys.readouterr()
    return " ".join(out.split()), err


@pytest.mark.parametrize("objective", ["pairs", "largest", "components"])
def test_who_is_cut_off_is_named_without_sources_too(capsys, objective):
    result = cutset.evaluate(LINE, ["a"], objective=objective)
    assert result.stranded == result.to_dict()["cut_off"] == ["S"]
    assert result.cut_off == []  # as in every release
    assert "Cut off 1 node: S" in said(capsys, result)[0]


def test_the_stranded_are_those_whom_a_ranking_names():
    for seed in range(40):
        graph = cases.random_graph(seed)
        options = cases.with_capacities(seed, graph, {}) if seed % 2 else {}
        scenarios = {"x": random.Random(seed).sample(list(graph), min(len(graph), 2))}
        [failure] = cutset.rank(graph, scenarios=scenarios, **options).failures
        assert cutset.evaluate(graph, failure.nodes, **options).stranded == failure.cut_off, seed


def test_a_node_behind_a_one_way_link_is_cut_off_though_still_joined():
    loop = Network.from_edges(["Sa", "ab", "bS"])
    result = cutset.evaluate(loop, ["a"], objective="supply", sources=["S"], one_way="all")
    assert (result.cut_off, result.pieces, result.impacts[0].value) == (["b"], [2], 3)


def lack(problem, region, gone):
    """What a region needs, less all that its own sources and the links into it can give."""
    ends = enumerate(zip(problem.graph.tails, problem.graph.heads, strict=True))
    feeds = {
        edge: int((problem.capacity if head in region else problem.reverse_capacity)[edge])
        for edge, (tail, head) in ends
        if (tail in region) != (head in region) and not {tail, head} & gone
    }
    own = sum(int(problem.source_limit[v]) for v in region if problem.is_source[v])
    needs = sum(int(problem.weight[v]) for v in region)
    return needs - own - sum(feeds.values()), [edge for edge in feeds if feeds[edge]]


def test_the_short_region_is_the_smallest_that_lacks_most():
    for seed in range(60):
        graph = cases.random_graph(seed)
        options = cases.with_capacities(seed, graph, {}) | {"objective": "delivery"}
        result = cutset.evaluate(graph, [0], **options)
        problem, gone = result.problem, set(result.node_positions.tolist())
        left = [v for v in range(len(graph)) if v not in gone]
        regions = (each for size in range(len(left) + 1) for each in combinations(left, size))
        region = max(regions, key=lambda each: lack(problem, each, gone)[0])
        lacking, full = lack(problem, region, gone)
        assert result.short_positions.tolist() == list(region), seed
        assert result.bottleneck_positions.tolist() == full, seed
        assert result.shortfall == float(lacking * problem.value_unit), seed


def test_a_shortage_reaches_the_terminal_and_the_files(capsys, tmp_path):
    result = cutset.evaluate(grid(), edges=["Sa"], objective="delivery")
    out, err = said(capsys, result)
    assert out.startswith("22.5 MW lost (53%)") and "cannot be served" not in err
    for text in ("22.5 MW in a region of 2 nodes: a, b", "Full links S -- b", "can lose more"):
        assert text in out
    for extension in ("json", "xlsx", "graphml"):
        cutset.write(result, tmp_path / f"answer.{extension}")
    saved = json.loads((tmp_path / "answer.json").read_text())
    assert (saved["short"], saved["shortfall"], saved["cut_off"]) == (["a", "b"], 22.5, [])
    assert saved["bottleneck"] == [{"source": "S", "target": "b"}]
    book = openpyxl.load_workbook(tmp_path / "answer.xlsx")
    assert list(book["Short"].values) == [("id",), ("a",), ("b",)]
    assert list(book["Full links"].values)[1:] == [(None, "S", "b")]
    marked = nx.read_graphml(tmp_path / "answer.graphml")
    assert [node for node, is_short in marked.nodes(data="short") if is_short] == ["a", "b"]
    assert [(u, v) for u, v, is_full in marked.edges(data="bottleneck") if is_full] == [("S", "b")]


def test_an_intact_network_that_cannot_serve_its_load_is_told(capsys):
    out, err = said(capsys, cutset.evaluate(grid(40), edges=["Sa"], objective="delivery"))
    assert "even with no failure, 2.5 of 42.5 MW cannot be served" in err
    assert out.startswith("20 MW lost (50%)") and "22.5 MW (2.5 MW with no failure)" in out


@pytest.mark.parametrize(
    ("segments", "closed"),
    [
        (["segment p2"], [("p2", "a"), ("p4", "c")]),
        (["segment p2", "segment p4"], [("p2", "a")]),
    ],
)
def test_only_the_valves_around_all_that_fails_are_closed(capsys, segments, closed):
    result = cutset.evaluate(LINE, segments, valves=[("p2", "a"), ("p4", "c")])
    assert result.valves_to_close == closed
    assert result.to_dict()["valves_to_close"] == [{"link": p, "node": v} for p, v in closed]
    assert "Close p2 at a" in said(capsys, result)[0]
