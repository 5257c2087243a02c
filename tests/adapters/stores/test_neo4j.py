"""Selecting, querying and labelling a Neo4j graph."""

from functools import partial
from urllib.parse import urlsplit

import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import SessionExpired

from cutset import CutsetError, InputError, open_source, open_store
from cutset_adapters.neo4j.server import login
from tests.support.store_cases import BUSES, CABLES, ODD, label, line, links, read

LINE = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]
CHEAPEST = {"budget": 1, "remove": "edges", "edge_cost": "price"}
PLAIN = "MATCH (a)-[r:CABLE]->(b) RETURN a.name AS source, b.name AS target, r.price AS price"


@pytest.fixture
def grid(graph):
    graph.put_grid(BUSES, CABLES)
    graph.run("MATCH (a:Bus {name: 'a'}) CREATE (a)<-[:OWNS]-(:Firm {name: 'firm'})")
    return graph


def test_labels_and_types_select_and_cutsets_own_nodes_never_count(grid):
    label(grid.url, **grid.keywords)
    with open_store(grid.url) as store:
        store.import_network("copy", line())
    assert (
        links(read(grid.url, node_label="Bus")) == links(read(grid.url, rel_type="CABLE")) == LINE
    )
    assert read(grid.url, rel_type="CABLE").node_count == 5
    assert read(grid.url, node_label=["Bus", "Firm"], rel_type=["CABLE", "OWNS"]).edge_count == 5
    assert sorted(read(grid.url).ids) == [*"abcde", "firm"]


def test_nodes_without_a_usable_key_go_by_element_id(grid):
    grid.run("MATCH (b:Bus {name: 'a'}) SET b.name = 'b'")
    result = label(grid.url, node_label="Bus")
    assert [tuple(result.nodes)] == grid.run("MATCH (b:Critical {name: 'c'}) RETURN elementId(b)")


def test_odd_labels_types_and_keys_stay_names(graph):
    name = "`" + ODD.replace("`", "``") + "`"
    nodes = [f"(:{name} {{{name}: {number}}})" for number in range(3)]
    graph.run("CREATE " + f"-[:{name}]->".join(nodes))
    assert label(graph.url, node_label=ODD, rel_type=ODD, key=ODD).nodes == [1]
    with pytest.raises(InputError, match="no backslash"):
        label(graph.url, "a\\b")


@pytest.mark.parametrize(
    "keywords",
    [
        {"edges_query": "MATCH (a:Bus)-[r]-(b:Bus) RETURN a, r, b"},
        {"edges_query": "MATCH ()-[r]->() RETURN r", "node_label": "Bus"},
        {"edges_query": "MATCH p = (:Bus {name: 'a'})-[:CABLE*]->() RETURN p"},
        {"nodes_query": "MATCH (b:Bus) RETURN b"},
    ],
)
def test_cypher_that_returns_the_graphs_own_elements(grid, keywords):
    assert links(label(grid.url, **keywords).problem.network) == LINE
    assert grid.labelled("Critical") == (["c"], [])
    label(grid.url, **keywords, problem=CHEAPEST)
    assert grid.labelled("Critical") == ([], [2])


def test_cypher_that_returns_plain_values(grid):
    nodes = "MATCH (b:Bus) RETURN b.name AS id, 2 * b.price AS dear"
    network = read(grid.url, edges_query=PLAIN, nodes_query=nodes)
    assert (links(network), set(network.node_data["dear"])) == (LINE, {2})
    with pytest.raises(InputError, match="--key"):
        label(grid.url, edges_query=PLAIN)
    label(grid.url, edges_query=PLAIN, key="name")
    with pytest.raises(InputError, match="return the relationships"):
        label(grid.url, edges_query=PLAIN, key="name", problem=CHEAPEST)
    assert grid.labelled("Critical") == (["c"], [])


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("MATCH (a)-[r]->(b) SET a.price = 0 RETURN r", "may only read"),
        ("MACH (a) RETURN a", "cannot read --edges-query: Invalid input"),
        ("MATCH (a) RETURN a.name AS one", "must return relationships"),
    ],
)
def test_bad_cypher_is_refused(grid, query, message):
    before = grid.contents()
    with pytest.raises(InputError, match=message):
        label(grid.url, edges_query=query)
    assert grid.contents() == before


@pytest.mark.parametrize("name", ["Firm", "price", "CutsetRun"])
def test_a_name_that_is_not_cutsets_to_use_is_refused(grid, name):
    before = grid.contents()
    with pytest.raises(InputError, match="choose another --label"):
        label(grid.url, name, **grid.keywords)
    assert grid.contents() == before


def test_clearing_spares_what_the_user_labelled_since(grid):
    label(grid.url, **grid.keywords)
    grid.run("MATCH (b:Bus {name: 'a'})-[c:CABLE]->() SET b:Critical, c.Critical = true")
    with open_source(grid.url) as source:
        source.clear_label("Critical")
    assert grid.labelled("Critical") == (["a"], [1])


@pytest.mark.parametrize("again", ["clear", "solve"])
def test_a_label_removed_by_hand_leaves_no_claim_on_the_node(grid, command, again):
    label(grid.url, **grid.keywords)
    grid.run("MATCH (b:Critical) REMOVE b:Critical")
    if again == "clear":
        assert command("labels", "clear", grid.url, "Critical").status == 0
    label(grid.url, **grid.keywords, problem={"budget": 2})
    grid.run("MATCH (b:Bus {name: 'c'}) SET b:Critical")
    assert command("labels", "clear", grid.url, "Critical").status == 0
    assert grid.labelled("Critical") == (["c"], [])


def test_a_claim_that_format_1_left_behind_is_dropped(grid):
    label(grid.url, "Kept", **grid.keywords)
    grid.run(
        "MATCH (s:CutsetStore) SET s.version = 1",
        "MATCH (b:Bus {name: 'a'}) SET b:Critical, b.`cutset:Critical` = ['in place: Bus']",
        "MATCH (b:Bus {name: 'b'}) SET b.`cutset:Kept` = ['in place: Bus']",
    )
    with pytest.raises(InputError, match="cutset did not put it there"):
        label(grid.url, **grid.keywords)
    assert grid.labelled("Critical") == (["a"], [])
    claimed = "MATCH (b:Bus) WHERE any(k IN keys(b) WHERE k STARTS WITH 'cutset') RETURN b.name"
    assert grid.run(claimed) == [("c",)]


def test_a_property_that_the_user_overwrote_stays(grid, command):
    label(grid.url, **grid.keywords, problem=CHEAPEST)
    grid.run("MATCH ()-[c {Critical: true}]->() SET c.Critical = 'checked'")
    assert command("labels", "clear", grid.url, "Critical").status == 0
    assert grid.run("MATCH ()-[c:CABLE {id: 2}]->() RETURN c.Critical") == [("checked",)]


@pytest.mark.parametrize(
    "keywords",
    [
        {"nodes_query": "MATCH (n) RETURN n"},
        {"nodes_query": "MATCH (n) WHERE n.name <> 'MATCH (x)' RETURN n.name AS id"},
        {"edges_query": "MATCH p = ()-->() RETURN p"},
        {"edges_query": "match (a)-->(b) RETURN a.name AS source, b.name AS target", "key": "name"},
    ],
)
def test_queries_never_see_cutsets_own_nodes(graph, keywords):
    graph.put_grid(BUSES, CABLES)
    if "AS id" in keywords.get("nodes_query", ""):
        keywords = keywords | {"edges_query": PLAIN}
    else:
        label(graph.url, **keywords)
    label(graph.url, "Other", **graph.keywords)
    with open_store(graph.url) as store:
        store.import_network("copy", line())
    network = read(graph.url, **keywords)
    assert (network.node_count, links(network)) == (5, LINE)


def test_an_id_is_never_paired_with_a_name(grid):
    query = (
        "MATCH (a)-[:CABLE]->(b) RETURN 'x' + a.name AS from_name, a.name AS from_id, "
        "b.name AS to_id, 'x' + b.name AS to_name"
    )
    network = read(grid.url, edges_query=query)
    assert (links(network), network.notes[0]) == (LINE, "ends from 'from_id' and 'to_id'")


def test_open_links_and_directions_follow_the_rules_for_files(grid):
    grid.run(
        "MATCH (a:Bus {name: 'a'}), (b:Bus {name: 'b'}), (e:Bus {name: 'e'}) "
        "CREATE (a)-[:CABLE {id: 5, in_service: false}]->(e), (b)-[:CABLE {id: 6}]->(a)"
    )
    choices = [{}, {"open_links": "keep"}, {"directed": False}]
    assert [read(grid.url, **grid.keywords, **each).edge_count for each in choices] == [4, 5, 5]


def test_queries_keep_their_own_sets_unless_they_meet(grid):
    cables = "MATCH ()-[r:CABLE]->() WHERE {} RETURN r".format
    grid.run("CREATE (:Bus {name: 'p'})-[:PIPE]->(:Bus {name: 'q'})-[:PIPE]->(:Bus {name: 'r'})")
    for query in (cables("r.id < 3"), "MATCH ()-[r:PIPE]->() RETURN r", cables("true")):
        label(grid.url, edges_query=query)
    assert grid.labelled("Critical") == (["c", "q"], [])


def test_labels_need_no_constraints(grid):
    """Community has no roles, so an index of the user's own blocks a constraint here."""
    grid.drop_schema()
    grid.run("CREATE INDEX in_the_way FOR (n:CutsetNetwork) ON (n.name)")
    try:
        label(grid.url, **grid.keywords)
        assert grid.labelled("Critical") == (["c"], [])
        with open_store(grid.url) as store, pytest.raises(CutsetError, match="administrator"):
            store.import_network("copy", line())
    finally:
        grid.run("DROP INDEX in_the_way")


def test_a_database_that_is_missing_at_connect_is_named(graph, command, monkeypatch):
    """Community cannot lose its home database, so the driver is given another."""
    monkeypatch.setattr(GraphDatabase, "driver", partial(GraphDatabase.driver, database="gone"))
    url = graph.url.replace("bolt:", "neo4j:")
    assert (
        "choose one with --database, from 'neo4j'" in command("networks", "--store", url).refusal()
    )
    assert "did you mean 'neo4j'" in command("networks", "--store", url + "/neo4k").refusal()
    assert command("networks", "--store", url + "/neo4j").status == 0


def test_a_transaction_outlasts_the_election_of_a_leader(graph, monkeypatch):
    waits, failures = [], iter([SessionExpired("no leader")] * 6)

    def work(tx):
        if failure := next(failures, None):
            raise failure
        return tx.run("RETURN 7").value()

    # The driver waits about 1, 2, 4, 8 and 16 seconds, here on a clock of the test's own.
    monkeypatch.setattr("neo4j._sync.work.session.monotonic", lambda: sum(waits))
    monkeypatch.setattr("neo4j._sync.work.session.sleep", waits.append)
    with open_store(graph.url) as store:
        assert store.server.write(work) == [7]
    assert sum(waits) > 24


def test_networks_in_one_graph_share_a_label_name(grid):
    grid.run("CREATE (:Pump {name: 'p'})-[:PIPE]->(:Pump {name: 'q'})-[:PIPE]->(:Pump {name: 'r'})")
    with open_store(grid.url) as store:
        store.import_network("copy", line())
    label("copy", store=grid.url)
    label(grid.url, node_label="Pump")
    label(grid.url, node_label="Bus")
    marked = "MATCH (n:Critical) RETURN coalesce(n.name, n.id) AS name ORDER BY name"
    assert grid.run(marked) == [("c",), ("n2",), ("q",)]
    label(grid.url, rel_type="PIPE")  # this selects from all nodes, so it replaces both
    assert grid.run(marked) == [("n2",), ("q",)]


def test_the_usual_variables_and_routing(grid, monkeypatch, command):
    parts = urlsplit(grid.url)
    monkeypatch.setenv("NEO4J_URI", f"neo4j://{parts.hostname}:{parts.port}")
    monkeypatch.setenv("NEO4J_USERNAME", parts.username)
    monkeypatch.setenv("NEO4J_PASSWORD", parts.password)
    monkeypatch.setenv("NEO4J_DATABASE", "neo4k")
    words = "solve", "neo4j://", "--node-label", "Bus", "--budget", 1, "--json"
    assert "did you mean 'neo4j'" in command(*words).refusal()
    assert command(*words, "--database", "neo4j").json["nodes"] == ["c"]


def test_the_url_wins_over_the_variables(monkeypatch):
    monkeypatch.setenv("NEO4J_AUTH", "ann/from/env")
    assert login("neo4j+s://host") == ("neo4j+s://host", ("ann", "from/env"), None)
    assert login("bolt://bo:p%40@[::1]:7/db") == ("bolt://[::1]:7", ("bo", "p@"), "db")


def test_no_row_of_a_query_is_passed_over_in_silence(graph):
    graph.put_grid(BUSES, CABLES)
    some = "MATCH p = (a)-[r]->(b) RETURN CASE WHEN r.id = 2 THEN "
    assert read(graph.url, edges_query=some + "[p] ELSE r END").edge_count == 4
    with pytest.raises(InputError, match="mixes nodes and plain ids"):
        read(graph.url, edges_query=some + "b.name ELSE b END AS target, a AS source")
