import json
import math
import random
import sqlite3
import struct
import zipfile
from contextlib import closing
from itertools import combinations

import networkx as nx
import pytest
import shapefile

import cutset
from cutset import InputError
from cutset_adapters.files.maps.junctions import snapped
from tests.adapters.files.test_damage import damaged
from tests.support.views import SAMPLES, by_node, edges, notes

LINES = [[(0, 0), (5, 5), (10, 0)], [(10, 0), (20, 0)], [(20, 0), (30, 0)]]


def geojson(*features):
    """Each feature is a line or a point, and its properties."""
    listed = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString" if type(at) is list else "Point", "coordinates": at},
        }
        for at, properties in features
    ]
    return json.dumps({"features": listed, "type": "FeatureCollection"})


def test_lines_join_at_their_ends_and_points_describe_the_nodes():
    network = cutset.read(SAMPLES / "mains.geojson")
    assert edges(network) == [("works", "(10 0)"), ("(20 0)", "(10 0)"), ("(20.25 0)", "(30 0)")]
    assert network.edge_ids == ("M1", "M2", "M3")
    assert "2 pieces" in notes(network) and "left out 1 feature" in notes(network)
    joined = cutset.read(SAMPLES / "mains.geojson", snap=0.25)
    assert cutset.evaluate(joined, objective="supply").baseline == 4
    with pytest.raises(InputError, match="shrinks most lines"):
        cutset.read(SAMPLES / "mains.geojson", snap=50)


def test_snapping_matches_comparing_all_pairs():
    for seed in range(60):
        rng = random.Random(seed)
        tips = [(rng.randint(-20, 20) / 4, rng.randint(-20, 20) / 4) for _ in range(40)]
        distance = rng.choice([0.25, 0.6, 1, 1.5])
        graph = nx.empty_graph(tips)
        graph.add_edges_from(pair for pair in combinations(tips, 2) if math.dist(*pair) <= distance)
        first = {t: min(c, key=tips.index) for c in nx.connected_components(graph) for t in c}
        assert snapped(tips, [], distance) == first, seed


def test_id_columns_beat_end_points_unless_snap_is_given(read):
    ends = [("a", "b"), ("c", "b"), ("d", "e")]  # the second is drawn against its ids
    content = geojson(
        *((line, {"from_node": u, "to_node": v}) for line, (u, v) in zip(LINES, ends, strict=True)),
        ((0.5, 0), {"name": "a", "load": 4}),
    )
    network = read(content)
    assert edges(network) == ends
    assert (by_node(network, "x")["b"], by_node(network, "load")["a"]) == (10, 4)
    assert read(content, snap=0).node_count == 4


@pytest.mark.parametrize(
    "ends",
    [[("High St", "a"), ("b", "c"), ("d", "High St")], ["ab", "cd", "ef"], ["ab", "b ", "cd"]],
)
def test_ids_that_the_map_contradicts_are_refused(read, ends):
    rows = [{"from": u, "to": v} for u, v in ends]
    with pytest.raises(InputError, match="give --snap 0"):
        read(geojson(*zip(LINES, rows, strict=True)))


def test_named_columns_are_taken_on_trust(read):
    rows = [{"p": u, "q": v} for u, v in ["ab", "cd", "ef"]]
    network = read(geojson(*zip(LINES, rows, strict=True)), from_column="p", to_column="q")
    assert network.node_count == 6 and "no effect" not in notes(network)


def test_a_line_that_ends_on_another_is_pointed_out(read):
    network = read(geojson((LINES[0], {}), ([(5, 5), (5, 9)], {})))
    assert "such as (5 5), a line ends on the middle of another" in notes(network)


def write_shapefile(folder):
    with shapefile.Writer(folder / "mains", encoding="cp1251") as writer:
        writer.field("NAME", "C")
        for name, line in zip(["Север", "b", "c"], LINES, strict=True):
            writer.line([line])
            writer.record(name)
    (folder / "mains.cpg").write_text("1251")
    return folder / "mains.shp"


def write_zipped_shapefile(folder, stems=("gis/mains",)):
    write_shapefile(folder)
    parts = sorted(folder.glob("mains.*"))
    with zipfile.ZipFile(folder / "map.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for part in parts:
            for stem in stems:
                archive.write(part, stem + part.suffix.upper())
            part.unlink()
    return folder / "map.zip"


def write_geopackage(folder, layers=(("mains", LINES),)):
    with closing(sqlite3.connect(folder / "mains.gpkg")) as database:
        database.executescript(
            "PRAGMA application_id = 0x47504B47; PRAGMA page_size = 512; VACUUM;"
            "CREATE TABLE gpkg_spatial_ref_sys"
            " (srs_id, organization, organization_coordsys_id, definition);"
            "INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'epsg', 27700, '');"
            "CREATE TABLE gpkg_geometry_columns"
            " (table_name, column_name, geometry_type_name, srs_id);"
        )
        for layer, lines in layers:
            database.execute(f"CREATE TABLE {layer} (fid INTEGER PRIMARY KEY, geom, name)")
            database.execute(
                "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'LINESTRING', 1)", [layer]
            )
            for name, line in zip(["Север", "b", "c"], lines, strict=False):
                blob = b"GP\0\3" + bytes(36) + struct.pack(">BII", 0, 1002, len(line))
                blob += b"".join(struct.pack(">3d", x, y, 9) for x, y in line)
                database.execute(f"INSERT INTO {layer} VALUES (NULL, ?, ?)", [blob, name])
        database.commit()
    return folder / "mains.gpkg"


@pytest.mark.parametrize("write", [write_shapefile, write_zipped_shapefile, write_geopackage])
def test_binary_maps_are_read_or_get_one_line_when_damaged(tmp_path, write):
    path = write(tmp_path)
    network = cutset.read(path)
    assert edges(network) == [("(0 0)", "(10 0)"), ("(10 0)", "(20 0)"), ("(20 0)", "(30 0)")]
    assert network.edge_ids == ("Север", "b", "c")
    rng, refused = random.Random(0), 0
    originals = {each: each.read_bytes() for each in sorted(tmp_path.iterdir())}
    for _ in range(300):
        victim = rng.choice(list(originals))
        content = bytearray(originals[victim])
        for _ in range(4):
            content[rng.randrange(len(content))] = rng.randrange(256)
        victim.write_bytes(rng.choice([content, damaged(originals[victim], rng)]))
        try:
            cutset.read(path)
        except InputError as error:
            refused += 1
            assert "\n" not in str(error) and error.__cause__ is None
        victim.write_bytes(originals[victim])
    assert refused


def test_id_columns_pair_up_although_a_shapefile_cuts_their_names(tmp_path):
    with shapefile.Writer(tmp_path / "mains") as writer:
        for name in ("start_node", "end_node_n"):
            writer.field(name, "C")
        writer.line([LINES[0]])
        writer.record("a", "b")
    assert edges(cutset.read(tmp_path / "mains.dbf")) == [("a", "b")]


def test_several_layers_of_lines_need_a_choice(tmp_path):
    path = write_geopackage(tmp_path, [("pipes", LINES[:2]), ("pumps", LINES[2:])])
    with pytest.raises(InputError, match="'pipes', 'pumps'; choose with --sheet"):
        cutset.read(path)
    assert cutset.read(path, sheet="pumps").edge_count == 1
    assert cutset.read(path, sheet="pipes,pumps").edge_ids == ("pipes 1", "pipes 2", "pumps 1")


def test_an_archive_with_several_layers_needs_a_choice_and_a_sane_size(tmp_path, monkeypatch):
    path = write_zipped_shapefile(tmp_path, ("gis/pipes", "gis/pumps"))
    with pytest.raises(InputError, match="'gis/pipes', 'gis/pumps'; choose with --sheet"):
        cutset.read(path)
    assert cutset.read(path, sheet="pumps").edge_count == 3
    monkeypatch.setattr("cutset.tables.limits.inflation_limit", lambda packed: 100)
    with pytest.raises(InputError, match="unpacks to over"):
        cutset.read(path, sheet="pumps")


def test_a_geopackages_table_of_edges_keeps_its_typed_ids_and_gains_its_map(tmp_path):
    path = write_geopackage(tmp_path, [("edges", LINES), ("rivers", LINES)])
    with cutset.open_source(path, sheet="edges") as source:
        assert source.read().ids[0] == "(0 0)"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(
            "ALTER TABLE edges ADD u INT; ALTER TABLE edges ADD v INT;"
            "UPDATE edges SET u = fid, v = fid + 1"
        )
    with cutset.open_source(path) as source:
        network = source.read()
        source.write_label("Critical", cutset.evaluate(network, [2]))
    assert (edges(network), by_node(network, "x")[4]) == ([(1, 2), (2, 3), (3, 4)], 30)
    assert network.edge_data["crs"][0] == "EPSG:27700"


def test_a_geopackages_table_of_edges_needs_no_geometry(tmp_path):
    path = write_geopackage(tmp_path)
    with cutset.open_source(path) as source:
        assert source.read().edge_count == 3
    with closing(sqlite3.connect(path)) as database:
        database.executescript("CREATE TABLE edges (u, v); INSERT INTO edges VALUES (7, 8)")
    with cutset.open_source(path) as source:
        assert edges(source.read()) == [(7, 8)]


def test_geojson_output_marks_the_map_and_reads_back(tmp_path):
    network = cutset.read(SAMPLES / "mains.geojson", snap=0.25)
    result = cutset.evaluate(network, edges=[network.edge_name(1)], objective="supply")
    cutset.write(result, tmp_path / "out.geojson")
    written = json.loads((tmp_path / "out.geojson").read_text())
    assert written["crs"]["properties"]["name"] == "EPSG:27700"
    features = {each["properties"]["id"]: each for each in written["features"]}
    assert features["M1"]["geometry"]["coordinates"] == [[0, 0], [5, 5], [10, 0]]
    assert [k for k, each in features.items() if each["properties"]["critical"]] == ["M2"]
    assert [
        k for k, each in features.items() if each["properties"].get("cut_off")
    ] == result.cut_off
    copy = cutset.read(tmp_path / "out.geojson")
    assert (edges(copy), copy.edge_ids) == (edges(network), network.edge_ids)
    assert by_node(copy, "is_source")["works"]


def test_geojson_output_needs_coordinates(tmp_path):
    with pytest.raises(InputError, match="needs coordinates"):
        cutset.write(cutset.evaluate(cutset.Network.from_edges(["ab"])), tmp_path / "out.geojson")


@pytest.mark.parametrize("words", [("solve", "--budget", 1), ("evaluate",)])
def test_missing_coordinates_are_refused_before_solving(command, save, tmp_path, words):
    path = save("source,target\na,b\n")
    ran = command(words[0], path, *words[1:], "--output", tmp_path / "out.geojson")
    assert "needs coordinates" in ran.refusal()


def test_geojson_with_a_damaged_start_is_not_taken_for_a_table(read):
    with pytest.raises(InputError, match="JSON is damaged"):
        read("// made by hand\n" + geojson((LINES[0], {})), "mains.geojson")


def test_features_are_read_one_by_one_as_the_whole_document_has_them(read):
    features = [
        json.dumps(each)
        for each in json.loads(geojson(*((line, {}) for line in LINES)))["features"]
    ]
    listed = '"features": [\n' + ",\n".join(features) + "\n]"
    crs = '"crs": {"properties": {"name": "EPSG:2056"}}'
    for members in ([listed, crs], [crs, listed], ['"old": {' + listed + "}", listed, crs]):
        network = read("{" + ",".join(members) + "}")
        assert (network.edge_ids, network.edge_data["crs"][0]) == (("0", "1", "2"), "EPSG:2056")
    with pytest.raises(InputError, match="line 4: the JSON is damaged"):
        read("{" + listed.replace("[30, 0]", "[30 0]") + "}")
