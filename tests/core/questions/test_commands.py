"""Rankings, groups and plans from the command line."""

import csv
import json

import pytest

from tests.support.views import EXAMPLES

GEANT = EXAMPLES / "geant.csv"
# A ring of four, with the spur d - e - f.
MAINS = "id,source,target,duct,guard\n" + "".join(
    f"p{n},{ends[0]},{ends[1]},{duct},{guard}\n"
    for n, (ends, duct, guard) in enumerate(
        zip(
            ["ab", "bc", "cd", "da", "de", "ef"],
            ["x", "", "x", "y", "y", ""],
            "111131",
            strict=True,
        ),
        1,
    )
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mains.csv").write_text(MAINS)

    def put(text):
        (tmp_path / "table.csv").write_text(text)
        return "table.csv"

    return put


def rows_of(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_single_failures_come_with_who_is_cut_off(command):
    words = "rank", "mains.csv", "--remove", "edges"
    answer = command(*words, "--json", "--output", "ranks.csv").json
    assert (answer["status"], answer["baseline"]) == ("optimal", 15)
    assert answer["failures"] == [
        {
            "nodes": [],
            "edges": [{"source": "d", "target": "e", "id": "p5"}],
            "value": 7,
            "cut_off": ["e", "f"],
        },
        {
            "nodes": [],
            "edges": [{"source": "e", "target": "f", "id": "p6"}],
            "value": 10,
            "cut_off": ["f"],
        },
    ]
    table = [
        (row["rank"], row["damage"], json.loads(row["cut_off"])) for row in rows_of("ranks.csv")
    ]
    assert table == [("1", "8", ["e", "f"]), ("2", "5", ["f"])]
    text = command(*words).out
    assert "d -- e (p5)" in text and "e, f" in text and "proven: no worse failure" in text


def test_scenarios_are_ranked_by_name(command, folder):
    table = folder("Scenario;Node;Edge\nflood;a;\nflood;c;\nstorm;;p6\n")
    failures = command("rank", "mains.csv", "--scenarios", table, "--json").json["failures"]
    assert [(each["groups"], each["value"]) for each in failures] == [
        (["flood"], 3),
        (["storm"], 10),
    ]


def test_every_question_takes_groups_from_a_table(command, folder):
    table = folder("group,node,source,target,cost\nx,,a,b,\nx,,d,c,1\ny,e,,,2\ny,,a,d,\n")
    groups = "mains.csv", "--remove", "groups", "--groups", table, "--json"
    answer = command("solve", *groups, "--budget", 1, "--output", "set.csv").json
    assert (answer["groups"], answer["value"], len(answer["edges"])) == (["x"], 7, 2)
    assert [(row["id"], row["group"]) for row in rows_of("set.csv")] == [("p1", "x"), ("p3", "x")]
    points = command("curve", *groups, "--budget", 3).json["points"]
    assert [each["groups"] for each in points] == [[], ["x"], ["y"], ["x", "y"]]
    assert command("evaluate", *groups, "y").json["nodes"] == ["e"]
    failures = command("rank", *groups, "--budget", 2).json["failures"]
    assert [(each["groups"], each["value"]) for each in failures] == [(["y"], 6), (["x"], 7)]
    plan = command("harden", *groups, "--budget", 2, "--defend", 1).json
    assert (plan["groups"], plan["attack"]["groups"], plan["value"]) == (["y"], ["x"], 7)


def test_valves_and_attributes_make_groups(command, folder):
    valves = folder("link,node\np5,d\np6,e\np6,f\n")
    failures = command("rank", "mains.csv", "--valves", valves, "--json").json["failures"]
    found = {each["groups"][0]: (each["nodes"], len(each["edges"])) for each in failures}
    assert found == {
        "segment p1": (["a", "b", "c", "d"], 4),
        "segment p5": (["e"], 1),
        "segment p6": ([], 1),
        "segment at f": (["f"], 0),
    }
    burst = command("evaluate", "mains.csv", "--valves", valves, "--edge", "p5")
    assert "Without 1 group (1 node and 1 edge)" in burst.out and "segment p5" in burst.out
    ducts = command("solve", "mains.csv", "--group-by", "duct", "--budget", 2, "--json")
    assert ducts.json["groups"] == ["x", "y"] and "4 of 6 edges" in ducts.err


def test_a_name_typed_two_ways_is_one_group_or_is_pointed_out(command, folder):
    table = folder("group,node\nold town,a\nold\u00a0town,c\nOld Town,e\n")
    ran = command("solve", "mains.csv", "--groups", table, "--budget", 1, "--json")
    assert ran.json["nodes"] == ["a", "c"] and "they stay two groups" in ran.err


def test_a_batch_takes_groups(command, folder):
    words = "--groups", folder("group,node\ng,a\ng,c\nh,f\n"), "--budget", 1, "--json"
    assert command("batch", "mains.csv", *words).json["results"][0]["groups"] == ["g"]


def test_a_plan_shows_what_each_unit_buys(command):
    words = "harden", GEANT, "--budget", 3, "--defend", 5
    plan = command(*words, "--json", "--output", "plan.csv").json
    assert (plan["status"], plan["undefended"], plan["value"], plan["bound"]) == (
        "optimal",
        244,
        465,
        465,
    )
    assert [step["defend"] for step in plan["steps"]] == list(range(6))
    assert [row["id"] for row in rows_of("plan.csv")] == plan["nodes"]
    assert command("evaluate", GEANT, *plan["attack"]["nodes"], "--json").json["value"] == 465


def test_a_plan_shows_what_each_step_adds_and_drops(command):
    lines = command("harden", GEANT, "--budget", 3, "--defend", 5).out.splitlines()
    assert lines[1] == "At worst 201 pairs lost (30%), against 422 pairs lost (63%) now"
    changes = [line[line.find(" defend ") - 1 :] for line in lines if " defend " in line]
    assert changes[0] == "+ defend Germany" and max(map(len, lines)) <= 100
    assert sum(1 if change[0] == "+" else -1 for change in changes) == 5 < len(changes)


def test_steps_that_gain_nothing_are_not_printed_but_for_the_last(command):
    words = "harden", "mains.csv", "--remove", "edges", "--budget", 1, "--defend", 5
    lines = command(*words).out.splitlines()
    assert [line.split()[0] for line in lines if " yes" in line] == ["0", "1", "2", "5"]
    assert len(command(*words, "--json").json["steps"]) == 6


def test_a_lone_group_is_counted_as_one(command, folder):
    ran = command("rank", "mains.csv", "--groups", folder("group,node\ng,a\n"))
    assert "only groups can fail: 1 group, with 1 of 6 nodes" in ran.err


def test_answers_lead_with_the_load_lost_in_its_unit(command, tmp_path):
    (tmp_path / "sites.csv").write_text(
        "id,load (MW),is_source\na,0,1\nb,1,0\nc,1,0\nd,1,0\ne,0.51234,0\nf,6,0\n"
    )
    words = "mains.csv", "--nodes", "sites.csv", "--objective", "supply", "--remove", "edges"
    for question in (["rank"], ["curve"], ["harden", "--defend", 1]):
        asked = *question, *words, "--budget", 1
        answer = command(*asked, "--json").json
        assert "6.51 MW" in command(*asked).out
        assert answer.get("points", [answer])[0]["unit"] == "MW"


def test_the_keys_of_rankings_and_plans_stay(command, folder):
    ranking = command("rank", "mains.csv", "--json").json
    assert set(ranking) == {"status", "baseline", "bound", "unit", "failures", "seed", "seconds"}
    assert set(ranking["failures"][0]) == {"nodes", "edges", "value", "cut_off"}
    own = command("rank", "mains.csv", "--scenarios", folder("group,node\ng,a\n"), "--json").json
    assert set(own) == {*ranking, "unscored"}
    assert set(own["failures"][0]) == {*ranking["failures"][0], "groups"}
    plan = command("harden", "mains.csv", "--budget", 1, "--defend", 1, "--json").json
    attack = {"status", "value", "bound", "cost", "nodes", "edges"}
    step = {*attack, "defend", "built"}
    rest = {"unit", "baseline", "undefended", "attack", "before", "steps", "seed", "seconds"}
    assert set(plan) == step | rest and set(plan["steps"][0]) == step
    assert set(plan["attack"]) == set(plan["before"]) == attack


@pytest.mark.parametrize("name", ["cost_eur", "Cost (k$)", "COST", "price"])
def test_a_candidate_costs_what_its_column_says(command, folder, name):
    words = "harden", "mains.csv", "--remove", "edges", "--budget", 1, "--build-only", "--json"
    words += "--candidates", folder(f"source,target,{name},status\nf,a,900000,planned\n")
    assert command(*words, "--defend", 1).json["built"] == []
    ran = command(*words, "--defend", 900000)
    assert (ran.json["value"], ran.json["cost"]) == (15, 900000)
    assert "did not use 'status'" in ran.err and (name == "COST") != (repr(name) in ran.err)


@pytest.mark.parametrize("name", ["cost_eur", "Cost (k$)"])
def test_a_group_costs_what_its_column_says(command, folder, name):
    words = "mains.csv", "--groups", folder(f"group,node,{name}\ng,d,9\nh,f,1\n"), "--budget", 1
    ran = command("solve", *words, "--json")
    assert ran.json["groups"] == ["h"] and f"cost from {name!r}" in ran.err
    plan = command("harden", *words, "--defend", 9, "--defend-cost", name, "--json")
    assert (plan.json["groups"], plan.json["cost"]) == (["g"], 9) and name not in plan.err


def test_a_column_of_groups_that_is_passed_over_is_named(command, folder):
    table = folder("group,node,repair_price\ng,d,9\n")
    assert "'repair_price'" in command("solve", "mains.csv", "--groups", table, "--budget", 1).err


def test_a_valve_that_is_out_of_service_does_not_close(command, folder):
    valves = folder("link,node,in_service\np5,d,true\np6,e,false\n")
    ran = command("evaluate", "mains.csv", "--valves", valves, "--edge", "p6", "--json")
    assert ran.json["nodes"] == ["e", "f"] and "1 valve out of service" in ran.err


def test_a_plan_weighs_defending_against_building(command, folder):
    words = "harden", "mains.csv", "--remove", "edges", "--budget", 1, "--defend-cost", "guard"
    words += "--candidates", folder("from,to,cost\nf,b,2.5\ne,a,9\n")
    assert command(*words, "--defend", 2, "--json").json["value"] == 7
    plan = command(*words, "--defend", 4, "--json").json
    assert (plan["built"], plan["edges"], plan["cost"]) == (
        [{"source": "f", "target": "b"}],
        [],
        2.5,
    )
    assert command(*words, "--defend", 4).out.startswith("Build f -- b\n")


@pytest.mark.parametrize(
    ("words", "table", "complaint"),
    [
        ("solve --groups", "group,node\ng,a\ng,zz\n", "table.csv, row 3: there is no node 'zz'"),
        ("solve --groups", "group,edge\ng,p9\n", "row 2: there is no edge 'p9'"),
        ("solve --groups", "group,source,target\ng,a,f\n", "row 2: there is no edge ('a', 'f')"),
        ("solve --groups", "group,source,target\ng,a,\n", "row 2: the edge has one end"),
        ("solve --groups", "group,node\ng,a\nh,\n", "row 3: the group 'h' is empty"),
        ("solve --groups", "group,node\ng,a\n,b\n", "row 3: 'group' is blank"),
        ("solve --groups", "group,node,cost\ng,a,1\ng,b,2\n", "row 3: the group 'g' already has"),
        ("solve --groups", "group,node,cost\ng,a,-1\n", "row 2: 'cost' is negative"),
        ("solve --groups", "g,a\ng,b\n", "needs a header"),
        ("solve --groups", "group,member\ng,a\n", "names no members"),
        (
            "solve --remove nodes --groups",
            "group,node\ng,a\n",
            "--remove nodes contradicts --groups",
        ),
        ("solve --output table.csv --groups", "group,node\ng,a\n", "is an input"),
        ("solve --valves", "link,node\np1,a\np1,c\n", "row 3: 'c' is not an end of the link 'p1'"),
        (
            "solve --export-model m.lp --groups",
            "group,node\ng,a\ng,c\n",
            "no model can be written for",
        ),
        ("solve --valves", "link,place\np1,a\n", "no 'node' column"),
        ("rank --scenarios", "group,node\ng,a\n", "--budget does not go with --scenarios"),
        ("harden --defend 1 --candidates", "source,target\na,zz\n", "row 2: there is no node 'zz'"),
        ("harden --defend 1 --candidates", "source,target\na,a\n", "row 2: the link would join"),
        ("harden --defend 1 --candidates", "source,target,cost\na,f,x\n", "row 2: 'cost' is not a"),
        (
            "harden --defend 1 --remove edges --edge-cost guard --candidates",
            "source,target\na,f\n",
            "row 2: 'guard' of the new link is missing",
        ),
        ("solve --remove groups", None, "needs --groups FILE"),
        ("solve --group-by conduit", None, "there is no attribute 'conduit'"),
        ("solve --protect-edge a,f", None, "--protect-edge: there is no edge"),
        ("rank --top -1", None, "--top must be a whole number"),
        ("rank --maximize", None, "--maximize does not go with rank"),
        ("rank --output out.graphml", None, "cannot write a ranking as out.graphml"),
        ("rank --label L", None, "a file cannot hold labels"),
        ("harden --defend x", None, "--defend is not a number"),
        ("harden --defend 1 --defend-cost price", None, "no node attribute 'price'"),
    ],
)
def test_bad_input_gets_one_line(command, folder, words, table, complaint):
    name, *flags = words.split()
    tables = [] if table is None else [folder(table)]
    assert complaint in command(name, "mains.csv", "--budget", 1, *flags, *tables).refusal()
