"""`cutset audit` and `cutset.audit`."""

import csv
import html
import io
import json
import pickle
import re
import shlex
import sys
from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import openpyxl
import pytest

import cutset
from cutset import api
from cutset.cli.course import Course
from cutset.cli.flags import ReadingFlags
from tests.support.manuals import ROOT
from tests.support.views import EXAMPLES

SAMPLES = ROOT / "tests/support/samples"
NET3 = EXAMPLES / "Net3.inp"
# Two feeders, each from its own infeed, and a tie between their ends that carries 3.
LINES = """id,source,target,capacity,normally_open,duct
tA,A,a0,,no,
a1,a0,a1,,no,x
a2,a1,a2,,no,
a3,a0,a3,,no,x
tB,B,b0,,no,y
b1,b0,b1,,no,
b2,b0,b2,,no,z
tie,a2,b1,3,yes,
"""
BUSES = "id,load,is_source\nA,0,1\nB,0,1\na0,0,0\na1,1,0\na2,9,0\na3,5,0\nb0,0,0\nb1,4,0\nb2,2,0\n"
FEEDER = ["lines.csv", "--nodes", "buses.csv"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lines.csv").write_text(LINES)
    (tmp_path / "buses.csv").write_text(BUSES)
    return tmp_path


def grid(edges, loads, **limits):
    """`limits` names the sources, each with its limit or None."""
    graph = nx.Graph(map(tuple, edges))
    for node, data in graph.nodes(data=True):
        data |= {"load": loads.get(node, 0), "is_source": node in limits}
        data["source_limit"] = limits.get(node)
    return graph


def rows(part):
    return [[each.titles[0] for each in row] for row in part.rows]


def figures(answer):
    values = [(each["value"], each["nodes"], each["edges"]) for each in answer.get("failures", ())]
    return answer["baseline"], answer.get("value"), values


def test_the_keys_of_the_json(command):
    answer = command("audit", NET3, "--json").json
    assert list(answer) == [
        *("objective", "unit", "status", "links", "sites", "worst", "plan"),
        *("switched", "drained", "spared", "seconds"),
    ]
    assert (answer["objective"], answer["unit"], answer["status"]) == ("delivery", "gpm", "optimal")
    own = {
        "rank": [answer["links"], answer["sites"], answer["drained"]],
        "solve --budget 2": answer["worst"],
        "harden --budget 2 --defend 1": [answer["plan"]],
    }
    for words, parts in own.items():
        name, *flags = words.split()
        keys = list(command(name, NET3, "--objective", "delivery", *flags, "--json").json)
        assert [list(part) for part in parts] == [keys] * len(parts)


@pytest.mark.parametrize(
    "words",
    [
        [NET3],
        FEEDER,
        [SAMPLES / "feeder.dss"],
        [SAMPLES / "grid.m"],
        [SAMPLES / "town.inp"],
        [*FEEDER, "--group-by", "duct"],
        [*FEEDER, "--objective", "supply", "--protect", "a0", "--protect-edge", "a3", "--seed", 3],
        [EXAMPLES / "geant.csv", "--objective", "components"],
        [EXAMPLES / "village.csv", "--valves", EXAMPLES / "village-valves.csv"],
    ],
)
def test_each_command_that_digs_deeper_gives_the_same_figures(command, folder, words):
    words = "audit", *words, "--time-limit", 100
    answer, shown = command(*words, "--json").json, command(*words, "--report", "a.html").out
    page = re.findall("Dig deeper</summary><pre>(.*?)</pre>", (folder / "a.html").read_text())
    commands = list(map(html.unescape, page))
    parts = [answer[key] for key in ("links", "sites", "switched", "drained") if answer[key]]
    for line, part in zip(commands, [*parts, *answer["worst"], answer["plan"]], strict=True):
        assert figures(command(*shlex.split(line)[1:], "--json").json) == figures(part)
    del commands[-3]  # the terminal gives one command for both sets
    assert re.findall("^> (.*)", shown, re.M) == commands
    assert len(shown.splitlines()) <= 45


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_sets_are_those_of_brute_force(seed):
    graph = nx.gnm_random_graph(9, 12, seed=seed)

    def pairs(gone):
        pieces = nx.connected_components(nx.restricted_view(graph, [], gone))
        return sum(len(piece) * (len(piece) - 1) // 2 for piece in pieces)

    answer = cutset.audit(graph, time_limit=100)
    worst = [min(map(pairs, combinations(graph.edges, size))) for size in (2, 3)]
    assert (answer.problem.objective, [each.value for each in answer.worst]) == ("pairs", worst)


def test_the_objective_needs_sources_and_loads():
    def objective(graph, **keywords):
        return cutset.audit(graph, **keywords).problem.objective

    bare, loaded = nx.path_graph("abc"), grid(["ab", "bc"], {"c": 2})
    marked = bare.copy()
    marked.nodes["a"]["is_source"] = True
    idle = marked.copy()
    nx.set_node_attributes(idle, 0, "load")
    assert [objective(graph) for graph in (bare, marked, loaded, idle)] == ["pairs"] * 4
    assert [objective(graph, sources=["a"]) for graph in (bare, loaded)] == ["supply", "delivery"]


def test_a_long_chain_is_one_row_and_hides_no_other():
    chain = ["hub", *range(300), "town"]
    edges = [("s", "hub"), ("hub", "t"), *pairwise(chain), ("hub", "farm")]
    answer = cutset.audit(grid(edges, {"town": 50, "farm": 1}, s=None, t=None), time_limit=3)
    assert [len(row) for row in answer.parts["links"].rows] == [301, 1]


def test_equal_losses_in_different_places_stay_apart():
    answer = cutset.audit(grid(["sa", "sb", "bc"], {"a": 9, "b": 1, "c": 8}, s=None))
    assert sorted(rows(answer.parts["links"])) == [["s -- a"], ["s -- b", "b -- c"]]


def test_sources_fail_only_if_asked_or_if_they_are_substations():
    graph = grid(["sa", "ag", "gs", "pa"], {"a": 20, "g": 7}, s=None, g=2, p=3)
    answer = cutset.audit(graph)
    assert [each.nodes for each in answer.sites.failures] == [["a"], ["g"]]
    assert answer.spared == ("sources; the worst is s, with 22 lost (81%)",)
    asked = cutset.audit(graph, sources_fail=True)
    assert (asked.sites.failures[0].nodes, asked.spared) == (["s"], ())


def test_the_infeeds_are_not_the_worst_set_but_the_plan_knows_them(command):
    ran, answer = command("audit", *FEEDER), command("audit", *FEEDER, "--json").json
    assert [edge["id"] for edge in answer["worst"][0]["edges"]] == ["a1", "a3"]
    assert "a link straight from a source; at worst 21 lost (100%)" in ran.out
    assert answer["plan"]["undefended"] == 0
    asked = command("audit", *FEEDER, "--sources-fail", "--json").json
    assert [edge["id"] for edge in asked["worst"][0]["edges"]] == ["tA", "tB"]


def test_a_trunk_behind_a_fork_is_an_infeed_too():
    edges = [("s", "stub"), ("s", "x"), ("x", "hub"), ("hub", "a"), ("hub", "b"), ("hub", "c")]
    answer = cutset.audit(grid(edges, {"a": 3, "b": 4, "c": 5}, s=None))
    assert answer.links.failures[0].value == 0
    assert answer.worst[0].cut_off == ["b", "c"]


def test_ties_restore_what_they_can_carry(command):
    shown = command("audit", *FEEDER).out
    assert shown.startswith("15 lost (71%) if link A -- a0 (tA) fails; 12 after switching\n")
    assert re.search(r"\(a1\) \+1 in series +10 +48% +7 ", shown)
    assert re.search(r"\(a3\) +5 +24% +5 ", shown)


def test_a_tie_that_cannot_be_read_costs_only_its_own_view(command, folder):
    (folder / "lines.csv").write_text(LINES.replace("b1,3,yes", "b1,unknown,yes"))
    ran = command("audit", *FEEDER, "--json")
    assert ran.json["switched"] is None
    assert "could not close the open links" in ran.err


def test_a_ring_leads_with_its_worst_two():
    headline = cutset.audit(nx.cycle_graph(4)).headline
    assert headline == "No single link does any damage; the worst two: 4 pairs lost (67%)"


def test_python_closes_the_ties_of_a_path_and_says_when_it_cannot():
    keywords = {"sources": ["A", "B"], "objective": "supply"}
    assert cutset.audit("lines.csv", **keywords).second_view.title == "After switching"
    network = cutset.read("lines.csv")
    assert "what switching can restore" in cutset.audit(network, **keywords).doubts[-1]
    assert cutset.audit(network, switched=cutset.read("lines.csv", open_links="keep")).second_view


def test_a_pipe_is_read_once(command, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LINES.encode())))
    ran = command("audit", "-", "--nodes", "buses.csv", "--json")
    assert ran.json["switched"] is None
    assert "what switching can restore" in ran.err


def test_empty_tanks_are_the_model_read_without_them():
    drained = cutset.audit(NET3).to_dict()["drained"]
    without = cutset.rank(NET3, storage="drop", objective="delivery", remove="edges", top=0)
    values = [each["value"] for each in drained["failures"]]
    assert values == [each.value for each in without.failures[: len(values)]]
    assert cutset.audit(NET3, storage="drop").second_view is None


def test_a_part_without_a_proof_is_marked(command, folder, monkeypatch):
    def solve(*arguments, **keywords):
        result = cutset.solve(*arguments, **keywords)
        return replace(result, status="feasible") if keywords["budget"] == 3 else result

    assert cutset.solve is api.solve
    monkeypatch.setattr(api, "solve", solve)
    shown = command("audit", NET3, "--time-limit", 100, "--report", "a.html").out
    for text in (shown, (folder / "a.html").read_text()):
        assert re.findall(r"([A-Z][a-z ]+) \(not proven\)", text)[0] == "Worst three links"
        assert re.search("[Nn]ot proven: worst three links[.;]", text)
    assert command("audit", NET3, "--json").json["status"] == "feasible"


@pytest.mark.parametrize("is_caught", [True, False])
def test_ctrl_c_leaves_no_time_for_the_later_parts(monkeypatch, is_caught):
    limits = []

    def solve(*arguments, **keywords):
        limits.append(keywords["time_limit"])
        if len(limits) == 1 and not is_caught:
            raise KeyboardInterrupt
        return replace(cutset.solve(*arguments, **keywords), interrupted=len(limits) == 1)

    assert cutset.solve is api.solve
    monkeypatch.setattr(api, "solve", solve)
    answer = cutset.audit(NET3, time_limit=3_000)
    assert (answer.interrupted, answer.links.status) == (True, "optimal")
    assert 900 < limits[0] < 1_000
    assert max(limits[1:]) < 0.1


def test_the_answer_pickles():
    answer = cutset.audit(NET3, progress=lambda _: None)
    assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()


def test_files_hold_every_part(command, folder):
    for name in ("a.csv", "a.xlsx", "a.json"):
        answer = command("audit", *FEEDER, "--json", "--output", name).json
    assert json.loads((folder / "a.json").read_text()) == answer
    table = list(csv.DictReader((folder / "a.csv").read_text().splitlines()))
    parts = list(dict.fromkeys(row["part"] for row in table))
    assert parts == ["links", "sites", "switched", "two", "three", "plan"]
    assert (table[0]["name"], table[0]["damage"]) == ("A -- a0 (tA)", "15.0")
    assert openpyxl.load_workbook("a.xlsx")["Audit"].max_row == len(table) + 1
    assert "an audit" in command("audit", *FEEDER, "--output", "a.graphml").refusal()


def test_a_label_holds_links_and_sites(command):
    assert "cannot hold labels" in command("audit", *FEEDER, "--label", "weak").refusal()
    assert command("import", *FEEDER, "--name", "feeder").status == 0
    assert command("audit", "feeder", "--label", "weak").status == 0
    shown = command("labels", "show", "feeder", "weak").out
    assert "1. edge A - a0 (tA): value 6" in shown
    assert "2. node a0: value 6" in shown


def test_a_command_holds_no_password():
    url = "postgresql://me:hunter2@localhost/grid"
    course = Course(url, ReadingFlags(edges_table=["lines"], directed=False, header=True))
    line = cutset.audit("lines.csv").parts["links"].command(course.command_line().reading)
    assert "--header --edges-table lines --undirected" in line
    assert "hunter2" not in line


@pytest.mark.parametrize("keywords", [{"budget": 2}, {"time_limit": 0}, {"sauces": ["a"]}])
def test_bad_keywords_are_refused(keywords):
    with pytest.raises(cutset.InputError, match=next(iter(keywords)).replace("_", "-")):
        cutset.audit("lines.csv", **keywords)
