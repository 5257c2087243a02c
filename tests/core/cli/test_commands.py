import json
import os
import re
import signal
import subprocess
import sys

import networkx as nx
import pytest

import cutset

RESULT_KEYS = {
    *("status", "value", "baseline", "unit", "bound", "cost", "nodes", "edges", "cut_off"),
    *("solver", "graph_class", "seed", "seconds"),
}


@pytest.fixture
def line(tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("source,target,cost\n007,7,1\n7,NA,0.1\nNA,[b]x,0.2\n[b]x,e,1\n")
    return path


def test_json_is_one_object_with_ids_as_typed(command, line):
    answer = command("solve", line, "--budget", 1, "--json").json
    assert answer.keys() == RESULT_KEYS
    assert (answer["nodes"], answer["value"], answer["baseline"]) == (["NA"], 2, 10)
    assert (answer["status"], answer["bound"], answer["graph_class"]) == ("optimal", 2, "path")


def test_a_person_sees_the_set_the_damage_and_the_proof(command, line):
    ran = command("solve", line, "--budget", 0.3, "--remove", "edges", "--edge-cost", "cost")
    assert "5 nodes, 4 edges" in ran.err
    for text in ("Remove 2 edges, at a cost of 0.3", "NA -- [b]x", "10 -> 2", "3, with 2, 2, 1"):
        assert text in ran.out
    assert "proven optimal (solver " in ran.out


def test_ids_cannot_drive_the_terminal(command, tmp_path):
    path = tmp_path / "escape.json"
    path.write_text(
        json.dumps(nx.node_link_data(nx.path_graph(["a", "\x1b[2J", "c"]), edges="links"))
    )
    assert "\\x1b[2J" in command("solve", path, "--budget", 1).out


def test_supply_lists_who_is_cut_off(command, line):
    flags = ["--objective", "supply", "--sources", "007", "--protect", "007", "--protect", "7"]
    out = command("solve", line, "--budget", 1, *flags).out
    assert "2 nodes: [b]x, e" in out
    assert "not a flow simulation" in out


def test_goals(command, line):
    assert command("solve", line, "--goal", 0, "--json").json["cost"] == 2
    hopeless = command("solve", line, "--goal", 0, "--max-count", 1)
    assert (hopeless.status, "no allowed set" in hopeless.out) == (0, True)


def test_evaluate_scores_nodes_and_edges(command, line):
    assert command("evaluate", line, "7", "--json").json["value"] == 3
    answer = command("evaluate", line, "e", "--edge", "NA,7", "--json").json
    assert (answer["value"], answer["edges"]) == (2, [{"source": "7", "target": "NA"}])


def test_curve_prints_and_writes_the_same_points(command, line, tmp_path):
    files = ["--output", tmp_path / "curve.json", "--report", tmp_path / "page.html"]
    answer = command("curve", line, "--budget", 2, "--json", *files).json
    assert [(p["budget"], p["value"]) for p in answer["points"]] == [(0, 10), (1, 2), (2, 0)]
    assert json.loads((tmp_path / "curve.json").read_text()) == answer
    assert "cutset curve" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert command("curve", line, "--budget", 2).out.count("yes") == 3


def test_explain(command, line):
    assert "Graph class: path" in command("explain", line).out
    explained = command("explain", line, "--json").json
    assert explained.keys() >= {"graph_class", "solvers", "reductions", "columns"}
    solvers = explained["solvers"]
    assert [each["role"] for each in solvers].count("chosen") == 1


def test_import_solve_label_and_history(command, line):
    assert command("import", line, "--name", "line").status == 0
    assert command("solve", "line", "--budget", 1, "--label", "Critical").status == 0
    assert command("labels", "show", "line", "Critical", "--json").json["nodes"] == ["NA"]
    assert "Critical" in command("runs", "list").out
    assert "--replace" in command("import", line, "--name", "line").refusal()


def test_a_model_is_exported_in_place_of_solving(command, line, tmp_path):
    ran = command("solve", line, "--budget", 1, "--export-model", tmp_path / "model.mps")
    assert (ran.status, ran.out) == (0, "")
    assert "ROWS" in (tmp_path / "model.mps").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve absent.csv --budget 1", "absent.csv"),
        ("solve {}", "--budget"),
        ("solve {} --budget 1 --goal 2", "contradict"),
        ("solve {} --budget 1 --protect 07", "no node '07'"),
        ("solve {} --budget 1 --remove all", "--remove"),
        ("solve {} --budgett 1", "--budgett"),
        ("solve {} --budget 1 --remove edges --edge-cost price", "'price'"),
        ("solve {} --budget 1 --label Critical", "import"),
        ("solve {} --budget 1 --output {}", "is an input"),
        ("solve {} --budget 1 --output answer.pdf", "answer.pdf"),
        ("evaluate {} nobody", "no node 'nobody'"),
        ("evaluate {} --edge 007,e", "no edge"),
        ("evaluate {} --edge 007", "name its ends"),
        ("evaluate {} 7 NA --budget 1", "more than the budget"),
        ("curve {} --budget 3 --step 0", "--step"),
        ("plugins check nothing", "no solver 'nothing'"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, line, arguments, cause):
    assert cause in command(*(word.format(line) for word in arguments.split())).refusal()


@pytest.mark.parametrize(("cost", "fault"), [("-1", "is negative"), ("dear", "is not a number")])
def test_a_bad_cost_names_its_row(command, tmp_path, cost, fault):
    path = tmp_path / "costs.csv"
    path.write_text(f"source,target,cost\na,b,1\nb,c,{cost}\n")
    ran = command("solve", path, "--budget", 1, "--remove", "edges", "--edge-cost", "cost")
    assert f"costs.csv, row 3: 'cost' of edge ('b', 'c') {fault}" in ran.refusal()


def test_help_loads_nothing_heavy():
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cutset", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "networkx", "sqlalchemy", "neo4j", "rich"}


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_prints_the_best_set_and_writes_no_label(command, tmp_path):
    mesh = tmp_path / "mesh.txt"
    graph = nx.gnm_random_graph(3000, 9000, seed=1)
    nx.write_edgelist(graph, mesh, data=False)
    untouched = f" best {cutset.evaluate(graph).baseline:,} "
    command("import", mesh, "--name", "mesh")
    flags = ["--budget", "300", "--time-limit", "600", "--label", "Critical", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "cutset", "solve", "mesh", *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        next(line for line in process.stderr if " best " in line and untouched not in line)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
    answer = json.loads(out)
    assert (process.returncode, answer["status"]) == (130, "feasible")
    assert answer["value"] < answer["baseline"]
    assert "Critical" in command("labels", "show", "mesh", "Critical").refusal()


def test_a_closed_pipe_does_not_cost_the_output_file(line, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    flags = ["--budget", "1", "--output", tmp_path / "answer.json"]
    subprocess.run(
        [sys.executable, "-m", "cutset", "solve", line, *flags], stdout=writer, check=True
    )
    os.close(writer)
    assert json.loads((tmp_path / "answer.json").read_text())["nodes"] == ["NA"]


def test_a_report_overwrites_only_a_page(command, line, tmp_path):
    precious = tmp_path / "store.db"
    precious.write_text("mine")
    assert "overwrite" in command("solve", line, "--budget", 1, "--report", precious).refusal()
    assert precious.read_text() == "mine"


@pytest.mark.parametrize("words", ["solve", "rank", "harden --defend 1", "curve"])
def test_the_help_of_output_names_what_is_written(command, line, words):
    name, *flags = words.split()
    promised = re.search(r"(?s)--output FILE(.*?)\n +--", command(name, "--help").out)[1]
    refusal = command(name, line, *flags, "--budget", 1, "--output", "answer.pdf").refusal()
    endings = (set(re.findall(r" \.\w+", text)) for text in (promised, refusal))
    assert next(endings) == next(endings) != set()
