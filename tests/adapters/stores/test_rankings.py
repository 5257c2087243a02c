"""A ranking goes back to the database with all the promises of a label."""

import pytest

import cutset
from cutset import CutsetError, InputError, open_source, open_store
from cutset.stores import Store
from cutset_adapters.sql.store import SqlStore
from tests.adapters.stores.conftest import kinds
from tests.support.midway import midway
from tests.support.store_cases import BUSES, CABLES, flags, label, rank, read

# b and d tie, and Neo4j lists nodes in no fixed order.
WORST = [("b", 2, 7), ("c", 1, 8), ("d", 3, 7)], [("b", 3, 7), ("c", 1, 8), ("d", 2, 7)]
on_neo4j = pytest.mark.parametrize("db", kinds("neo4j"), indirect=True)
on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


@pytest.fixture
def grid(db):
    db.put_grid(BUSES, CABLES)
    return db


def test_a_ranking_is_listed_replaced_and_cleared_without_a_trace(grid, command):
    before, fingerprint = grid.contents(), read(grid.url, **grid.keywords).fingerprint
    words = "rank", grid.url, *flags(grid.keywords), "--label", "R"
    assert command(*words, "--top", 3).status == 0
    assert grid.ranks("R") in WORST
    assert read(grid.url, **grid.keywords).fingerprint == fingerprint
    [listed] = command("labels", "list", grid.url, "--json").json
    assert (listed["label"], listed["nodes"], listed["value"]) == ("R", 3, 2)
    assert "1. node c: value 2" in command("labels", "show", grid.url, "R").out
    assert "1. node c: value 2" in command("runs", "show", 1, "--store", grid.url).out
    assert command(*words, "--top", 2, "--remove", "edges").status == 0
    assert grid.ranks("R") in ([("2", 1, 6), ("3", 2, 6)], [("2", 2, 6), ("3", 1, 6)])
    label(grid.url, "R", **grid.keywords)
    assert grid.ranks("R") == [("c", None, None)]
    rank(grid.url, "R", **grid.keywords, problem={"remove": "both", "top": 0})
    assert len(grid.ranks("R")) == 9
    assert command("labels", "clear", grid.url, "R").status == 0
    assert (grid.ranks("R"), grid.contents()[:2]) == ([], before[:2])


def test_an_element_of_several_failures_keeps_the_worst(grid):
    ranking = rank(grid.url, **grid.keywords, problem={"budget": 2, "top": 6})
    expected = {}
    for place, failure in reversed(list(enumerate(ranking.to_dict()["failures"], 1))):
        expected |= {node: (node, place, 10 - failure["value"]) for node in failure["nodes"]}
    assert grid.ranks("Ranked") == sorted(expected.values())


def test_a_write_that_fails_or_finds_a_change_leaves_the_old_ranking(grid):
    def interrupt():
        raise KeyboardInterrupt

    rank(grid.url, **grid.keywords, problem={"top": 3})
    with open_source(grid.url, **grid.keywords) as source:
        ranking = cutset.rank(source.read(), top=1)
        with midway(grid.kind, "label", interrupt), pytest.raises(KeyboardInterrupt):
            source.write_ranking("Ranked", ranking)
        grid.drop_cable(1)
        with pytest.raises(CutsetError, match="changed during the solve"):
            source.write_ranking("Ranked", ranking)
    assert grid.ranks("Ranked") in WORST


@on_neo4j
def test_the_users_own_properties_are_never_overwritten(grid):
    grid.run("MATCH (b:Bus {name: 'c'}) SET b.Ranked_damage = 'flooded'")
    with pytest.raises(InputError, match="'Ranked_damage' is already a property of nodes"):
        rank(grid.url, **grid.keywords)
    for _ in range(2):
        label(grid.url, "Ranked", **grid.keywords)
    assert grid.ranks("Ranked") == [("c", None, "flooded")]


@on_neo4j
def test_two_networks_cannot_rank_one_node_under_one_name(grid):
    grid.run("MATCH (b:Bus) SET b:Site")
    rank(grid.url, **grid.keywords, problem={"top": 3})
    with pytest.raises(InputError, match="of another network"):
        rank(grid.url, node_label="Site")
    assert grid.ranks("Ranked") in WORST


@on_sqlite
def test_a_long_ranking_keeps_every_row_and_a_short_record(grid, monkeypatch):
    monkeypatch.setattr("cutset.stores.records.RECORDED_FAILURES", 2)
    rank(grid.url, **grid.keywords, problem={"top": 3})
    with open_store(grid.url) as store:
        records = [store.labels()[0].result, store.runs()[0].result]
    assert [(len(each["failures"]), each["listed"]) for each in records] == [(2, 3)] * 2
    assert grid.ranks("Ranked") in WORST


@on_sqlite
def test_a_store_that_knows_no_rankings_refuses_before_reading(grid, command, monkeypatch):
    for name in ("check_ranking", "check_run"):  # as one written for the first release
        monkeypatch.setattr(SqlStore, name, getattr(Store, name))
    words = grid.url, *flags(grid.keywords), "--budget", 1, "--label", "R"
    ran = command("rank", *words)
    assert ("cannot hold a ranking" in ran.refusal(), ran.err.count("\n")) == (True, 1)
    assert command("solve", *words).status == 0


@on_sqlite
def test_a_query_takes_over_the_nameless_label_of_format_1(grid):
    query = {"edges_query": "SELECT * FROM cables"}
    label(grid.url, "Ranked", **query)
    grid.run(*(f"UPDATE cutset_{t} SET network = 'query'" for t in ("labels", "label_nodes")))
    with open_source(grid.url, **query) as source:
        assert source.label("Ranked").nodes == ["c"]
    rank(grid.url, **query, problem={"top": 3})
    assert grid.ranks("Ranked") in WORST
