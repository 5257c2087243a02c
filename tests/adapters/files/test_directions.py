"""Rows keep their directions and capacities, whether or not opposite ones are one link."""

import json
import pickle
import random
from dataclasses import replace

import networkx as nx
import pytest

import cutset
from cutset import InputError, Network
from cutset.formats import write_network
from cutset.network.fingerprint import run_fingerprint
from cutset.network.union import united

LOAD = 1000


def flow(network, source, target, **options):
    """The most that one node can send to another."""
    loads = [LOAD * (str(node) == target) for node in network.ids]
    loaded = replace(network, node_data={"load": loads})
    return cutset.evaluate(loaded, objective="delivery", sources=[source], **options).value


def random_arcs(seed):
    rng = random.Random(seed)
    arcs = nx.DiGraph(nx.gnp_random_graph(6, 0.5, seed, directed=True))
    arcs.add_edges_from([(0, 1), (1, 0), (4, 5)])
    for _, _, data in arcs.edges(data=True):
        data["rating"] = rng.randint(0, 9)
    return nx.relabel_nodes(arcs, str)


def table(arcs):
    return "from,to,rating\n" + "".join(f"{u},{v},{c}\n" for u, v, c in arcs)


@pytest.mark.parametrize("seed", range(8))
def test_every_source_gives_the_maximum_flow_of_its_arcs(read, save, tmp_path, seed):
    arcs = random_arcs(seed)
    rows = list(arcs.edges(data="rating"))
    merged = read(table(rows), directed=True)
    nx.write_graphml(arcs, tmp_path / "arcs.graphml")
    write_network(merged, tmp_path / "written.csv")
    halves = [row for row in rows if "0" in row[:2]], [row for row in rows if "0" not in row[:2]]
    idle = save("id,in_service\n0,yes\ngone,no\n", "nodes.csv")
    networks = {
        "merged": merged,
        "apart": read(table(rows), undirected=True),
        "DiGraph": cutset.read(arcs),
        "GraphML": cutset.read(tmp_path / "arcs.graphml"),
        "written": cutset.read(tmp_path / "written.csv"),
        "pickled": pickle.loads(pickle.dumps(merged)),
        "united": read(table(halves[0]), edges=save(table(halves[1])), directed=True),
        "thinned": read(table([("gone", "0", 1), *rows]), nodes=idle, directed=True),
    }
    assert merged.edge_count < len(rows)
    for source, target in ("05", "50", "10"):
        expected = nx.maximum_flow_value(arcs, source, target, capacity="rating")
        for name, network in networks.items():
            assert flow(network, source, target, one_way="all", capacity="rating") == expected, name


@pytest.mark.parametrize("one_way", ["yes", "no"])
def test_opposite_rows_keep_a_capacity_each(read, tmp_path, one_way):
    network = read(f"from,to,capacity,one_way\na,b,5,{one_way}\nb,a,,{one_way}\n")
    assert network.edge_count == 1
    copies = [tmp_path / f"copy.{kind}" for kind in ("csv", "json", "graphml")]
    for path in copies:
        write_network(network, path)
    for each in (network, *map(cutset.read, copies)):
        assert (flow(each, "a", "b"), flow(each, "b", "a")) == (5, LOAD)


def test_a_one_way_row_is_not_half_of_a_two_way_link(read):
    network = read("from,to,capacity,one_way\na,b,5,yes\nb,a,3,no\n", directed=True)
    assert network.edge_count == 2
    assert (flow(network, "a", "b"), flow(network, "b", "a")) == (8, 3)


def test_minus_one_is_the_opposite_direction_unless_it_may_be_true(read):
    streets = read("from,to,oneway\na,b,-1\nb,c,no\n")
    assert (flow(streets, "a", "c"), flow(streets, "c", "a")) == (0, LOAD)
    with pytest.raises(InputError, match=r"row 2: 'oneway' .* true in Access"):
        flow(read("from,to,oneway\na,b,-1\nb,c,0\n"), "a", "c")
    with pytest.raises(InputError, match=r"row 3: 'oneway' .* is 'reversible'"):
        flow(read("from,to,oneway\na,b,no\nb,c,reversible\n"), "a", "c")


def test_an_undirected_source_has_no_direction_to_follow(read):
    gml = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
    matrix = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"
    for network in (cutset.read(nx.Graph(["12"])), read(gml), read(matrix)):
        with pytest.raises(InputError, match="is undirected"):
            flow(network, "1", "2", one_way="all")
    assert flow(read(gml, directed=True), "2", "1", one_way="all") == 0


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n",
        "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n",
        "1: 2\n2: 3\n3: 2\n",
    ],
)
def test_beside_arcs_an_edge_runs_both_ways(read, content):
    reached = [flow(read(content), *ends, one_way="all") > 0 for ends in ("13", "32", "21")]
    assert reached == [True, True, False]


def test_opposite_rows_that_run_the_same_way_are_not_merged(read):
    network = read("from,to,oneway\na,b,yes\nb,a,-1\n", directed=True)
    assert (network.edge_count, flow(network, "a", "b"), flow(network, "b", "a")) == (2, LOAD, 0)


def test_the_fingerprint_sees_a_reversal_where_it_matters():
    def fingerprints(edges, **data):
        network = Network.from_edges(edges, edge_data=data, directed=True)
        return network.fingerprint, run_fingerprint(network, {"one_way": "all"})

    def changes(one, other, **data):
        both = zip(fingerprints(one, **data), fingerprints(other, **data), strict=True)
        return [before != after for before, after in both]

    assert changes(["ab", "bc"], ["ba", "bc"]) == [False, True]
    assert changes(["ab", "bc"], ["ba", "bc"], one_way=[True, False]) == [True, True]
    assert changes(["ab", "bc"], ["ab", "cb"], one_way=[True, False]) == [False, True]
    assert changes(["ab", "ba"], ["ba", "ab"]) == [False, False]
    assert changes(["ab", "ba"], ["ab"]) == [False, True]
    assert changes(["ab", "ba"], ["ba", "ab"], capacity=[1, 2]) == [True, True]
    # Stores hold this digest.
    assert fingerprints(["ab", "bc"], cost=[1, 2])[0] == "3e140ec03c88ebf3ef19eb161ff95ccc"


def test_the_unit_survives_a_union_and_pickling():
    grid, plain = Network.from_edges(["ab"], unit="MW"), Network.from_edges(["bc"])
    assert pickle.loads(pickle.dumps(united({"a": grid, "b": plain}, "both"))).unit == "MW"
    with pytest.raises(InputError, match="L/s and MW"):
        united({"a": grid, "b": Network.from_edges(["bc"], unit="L/s")}, "both")


def test_mostly_mirrored_rows_need_a_choice_before_their_capacities_count(read):
    content = "from,to,capacity\na,b,5\nb,a,3\nb,c,9\nc,b,9\nc,d,9\n"
    with pytest.raises(InputError, match=r"--directed.*--undirected"):
        flow(read(content), "a", "d")
    assert flow(read(content), "a", "d", one_way="all") == 5
    assert flow(read(content, directed=True), "a", "d") == 5
    assert flow(read(content, undirected=True), "a", "d") == 8


def streets(save, marks, **others):
    """A map of the streets a-b, b-c and so on, with these marks in `oneway`."""
    features = [
        {
            "type": "Feature",
            "properties": {"source": "abcd"[x], "target": "abcd"[x + 1], "oneway": mark, **others},
            "geometry": {"type": "LineString", "coordinates": [[x, 0], [x + 1, 0]]},
        }
        for x, mark in enumerate(marks)
    ]
    document = {"type": "FeatureCollection", "features": features}
    return cutset.read(save(json.dumps(document), "roads.geojson"))


@pytest.mark.parametrize(("marks", "others"), [("FTB", {}), ("FT", {"fclass": "residential"})])
def test_geofabriks_letters_are_directions(save, marks, others):
    roads = streets(save, marks, **others)
    assert [flow(roads, *ends) for ends in ("ab", "ba", "bc", "cb")] == [LOAD, 0, 0, LOAD]


def test_a_map_with_only_f_and_t_is_refused_where_directions_count(save):
    roads = streets(save, "FT")
    with pytest.raises(InputError, match="may be false and true, or Geofabrik's"):
        flow(roads, "a", "b")
    assert flow(roads, "c", "a", one_way="none") == LOAD


def test_a_column_of_two_way_links_is_never_taken_for_its_opposite(read):
    network = read("from,to,bidirectional\na,b,yes\nb,c,no\n")
    notes = cutset.evaluate(network, objective="delivery", sources=["a"]).problem.notes
    assert "did not use 'bidirectional' (put its opposite in a column 'one_way')" in notes
    with pytest.raises(InputError, match="marks two-way links"):
        flow(network, "a", "c", one_way="bidirectional")
