"""cutset beside each format's own tool, on the models that the tools ship, and reading speed.

It needs the `model-peers` extra. PyPSA and OpenDSSDirect.py ship no models, so PyPSA exports
pandapower's cases, and OpenDSS gets seeded random scripts. Models under DATA are compared too.
"""

import inspect
import json
import logging
import math
import random
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any

import networkx as nx

import cutset
from benchmarks.common import arguments, table, target

OUTAGES = 100
LARGEST_WORKBOOK = 400  # buses; pandapower takes minutes to write larger ones
SECONDS_FOR_PEGASE, MOST_GROWTH = 2, 12

# A model's name, and for each thing compared what cutset and the tool say.
Comparison = tuple[str, dict[str, tuple[Any, Any]]]


def shipped(package: str, pattern: str) -> list[Path]:
    return sorted(Path(find_spec(package).origin).parent.rglob(pattern))


def shape(graph: nx.Graph) -> tuple[set[str], int, set[frozenset[str]]]:
    graph = nx.relabel_nodes(graph, str)
    links = graph.number_of_edges() - nx.number_of_selfloops(graph)
    return set(graph), links, set(map(frozenset, nx.connected_components(graph)))


def shapes(network: cutset.Network, graph: nx.Graph) -> dict[str, tuple[Any, Any]]:
    both = zip(shape(network.to_networkx()), shape(graph), strict=True)
    return dict(zip(("nodes", "links", "pieces"), both, strict=True))


def total_load(network: cutset.Network, expected: float) -> tuple[float, float]:
    total = math.fsum(network.node_data.get("load", ()))
    return expected if math.isclose(total, expected, rel_tol=1e-8) else total, expected


def multigraph(nodes: Iterable[Any], edges: Iterable[Any]) -> nx.MultiGraph:
    graph = nx.empty_graph(nodes, nx.MultiGraph)
    graph.add_edges_from(edges)
    return graph


def pandapower_nets(data: Path, folder: Path) -> Iterator[tuple[Path, Any]]:
    """The files that it ships, and the networks that its functions build."""
    import pandapower as pp
    from pandapower import networks

    for path in [*shipped("pandapower.networks", "*.json"), *data.rglob("*.json")]:
        if b"pandapowerNet" in path.read_bytes()[:200]:
            yield path, pp.from_json(str(path))
    loaders = ("test_cases", "oberrhein", "schutterwald", "european_lv")
    for name, build in inspect.getmembers(networks, inspect.isfunction):
        needs = [p for p in inspect.signature(build).parameters.values() if p.default is p.empty]
        home = build.__module__
        if home.startswith("pandapower.networks") and not any(map(home.__contains__, loaders)):
            random.seed(0)
            if all(p.kind is p.VAR_KEYWORD for p in needs) and hasattr(net := build(), "bus"):
                pp.to_json(net, str(folder / f"{name}.json"))
                yield folder / f"{name}.json", net


def outages(network: cutset.Network, net: Any) -> dict[str, tuple[Any, Any]]:
    """The buses without supply after up to three branches fail, by each idea of a source."""
    from pandapower.topology import create_nxgraph, unsupplied_buses

    kinds = {"line": "line", "trafo": "transformer", "trafo3w": "three-winding transformer"}
    kinds |= {"impedance": "impedance", "dcline": "DC line", "switch": "switch"}
    graph, rng = create_nxgraph(net), random.Random(0)
    theirs: dict[str, list[Any]] = {}
    for edge in graph.edges(keys=True):
        theirs.setdefault(f"{kinds[edge[2][0]]} {edge[2][1]}", []).append(edge)
    whole = network.edge_data.get("fails_as_one", [None] * network.edge_count)
    ours = {
        whole[e] or name: (*network.edge_name(e)[:2], name)
        for e, name in enumerate(network.edge_ids)
    }
    gen = net.gen[net.gen.in_service]
    slacks = {*net.ext_grid.bus[net.ext_grid.in_service], *gen.bus[gen.slack]}
    able = slacks | set(gen.bus[gen.get("max_p_mw", gen.p_mw).fillna(gen.p_mw) > 0])
    found = {}
    for rule, given, own in (("supply", None, able), ("supply from slacks", slacks, None)):
        before, pairs = unsupplied_buses(net, graph, own), []
        for _ in range(OUTAGES):
            failed = rng.sample(sorted(theirs), min(len(theirs), rng.randint(1, 3)))
            lost = [edge for name in failed for edge in theirs[name]]
            graph.remove_edges_from(lost)
            dark = set(map(str, unsupplied_buses(net, graph, own) - before))
            graph.add_edges_from(lost)
            chosen = [ours[name] for name in failed]
            sources = {} if given is None else {"sources": list(map(str, given))}
            result = cutset.evaluate(network, edges=chosen, objective="supply", **sources)
            pairs.append((set(result.cut_off), dark))
        found[rule] = tuple(zip(*pairs, strict=True))
    return found


def pandapower(data: Path, folder: Path) -> Iterator[Comparison]:
    import pandapower as pp
    from pandapower.topology import create_nxgraph

    for path, net in pandapower_nets(data, folder):
        if len(net.bus) < 2:
            continue
        network, graph = cutset.read(path), create_nxgraph(net)
        found = shapes(network, graph) | outages(network, net)
        others = {"object": net}
        if len(net.bus) <= LARGEST_WORKBOOK:
            others["workbook"] = folder / "net.xlsx"
            pp.to_excel(net, str(others["workbook"]), include_results=False)
        for form, source in others.items():
            other = cutset.read(source)
            found[form] = shape(other.to_networkx()), shape(graph)
            found[f"{form} load"] = total_load(other, sum(network.node_data.get("load", ())))
        yield path.name, found


def pypsa(data: Path, folder: Path) -> Iterator[Comparison]:
    import pandapower as pp
    import pypsa
    from pandapower.converter.pypower import to_ppc

    paths = [path.parent for path in data.rglob("buses.csv")]
    for case in shipped("pandapower.networks.power_system_test_cases", "case*.json"):
        model = pypsa.Network()
        ppc = to_ppc(pp.from_json(str(case)), init="flat")
        ppc["branch"], ppc["bus"] = ppc["branch"].real[:, :13], ppc["bus"][:, :13]
        ppc["gen"] = ppc["gen"][:, :21]
        model.import_from_pypower_ppc({k: v for k, v in ppc.items() if k != "gencost"})
        paths.append(folder / case.stem)
        model.export_to_csv_folder(paths[-1])
    for path in paths:
        model, network = pypsa.Network(path), cutset.read(path)
        graph = model.graph(include_inactive=False)
        found = shapes(network, graph)
        found["load"] = total_load(network, model.loads.p_set.clip(lower=0).sum())
        found["object"] = shape(cutset.read(model).to_networkx()), shape(graph)
        yield path.name, found


def wntr(data: Path, folder: Path) -> Iterator[Comparison]:
    import wntr

    for path in [*shipped("wntr", "*.inp"), *data.rglob("*.inp")]:
        try:
            model = wntr.network.WaterNetworkModel(str(path))
        except Exception:  # SWMM, or broken on purpose
            continue
        if not model.num_links:
            continue
        wntr.network.write_json(model, str(folder / "model.json"))
        network, graph = cutset.read(folder / "model.json"), model.to_graph().to_undirected()
        graph = multigraph(graph, ((e.start_node_name, e.end_node_name) for _, e in model.links()))
        found = shapes(network, graph)
        demands = (
            sum(d.base_value for d in j.demand_timeseries_list) for _, j in model.junctions()
        )
        found["load"] = total_load(network, sum(max(each, 0) for each in demands))
        for form, source in (("object", model), ("EPANET file", path)):
            found[form] = shape(cutset.read(source).to_networkx()), shape(graph)
        yield path.name, found


def swmm(data: Path, _: Path) -> Iterator[Comparison]:
    from swmm_api import read_inp_file
    from swmm_api.input_file.macros import links_dict, nodes_dict

    for path in [*shipped("swmmio", "*.inp"), *shipped("pyswmm", "*.inp"), *data.rglob("*.inp")]:
        if b"[CONDUITS]" not in path.read_bytes():
            continue
        try:
            model = read_inp_file(str(path))
            links = [(link.from_node, link.to_node) for link in links_dict(model).values()]
        except Exception:  # beyond swmm_api
            continue
        if links and set(chain(*links)) <= nodes_dict(model).keys():  # else broken on purpose
            yield path.name, shapes(cutset.read(path), multigraph(nodes_dict(model), links))


def raw(data: Path, _: Path) -> Iterator[Comparison]:
    """grg-pssedata reads only version 33. ANDES, which ships the cases, reads the rest."""
    import andes
    from grg_pssedata.exception import PSSEDataParsingError
    from grg_pssedata.io import parse_psse_case_file

    for path in [*shipped("andes", "*.raw"), *data.rglob("*.[rR][aA][wW]")]:
        network = cutset.read(path)
        case = None
        with suppress(PSSEDataParsingError):
            is_33 = path.read_text().split(",")[2].strip() == "33"
            case = parse_psse_case_file(str(path)) if is_33 else None
        if case:
            links = [(line.i, abs(line.j)) for line in case.branches if line.st]
            for i, j, k in ((t.p1.i, t.p1.j, t.p1.k) for t in case.transformers if t.p1.stat):
                links += [(i, j), (i, k), (j, k)] if k else [(i, j)]
            graph = multigraph((bus.i for bus in case.buses), links)
            load = sum(max(each.pl + each.ip + each.yp, 0) for each in case.loads if each.status)
        else:
            case = andes.load(str(path), setup=False, no_output=True, default_config=True)
            lines = zip(case.Line.bus1.v, case.Line.bus2.v, case.Line.u.v, strict=True)
            graph = multigraph(case.Bus.idx.v, ((i, j) for i, j, live in lines if live))
            load = case.config.mva * sum(max(p, 0) for p in case.PQ.p0.v)
        yield path.name, shapes(network, graph) | {"load": total_load(network, load)}


def random_script(rng: random.Random) -> str:
    """A feeder written in the many ways that OpenDSS allows."""
    lines = ["Clear", rng.choice(["New Circuit.c bus1=B0", "new object=circuit.c\n~ Bus1=b0"])]
    for n in range(1, 40):
        a, b, c = f"B{rng.randrange(n)}", f"b{n if n < 30 else rng.randrange(30)}", f"b{n}t"
        kind, ends = rng.choice(
            [
                ("Line", f"bus1={a} bus2={b}"),
                ("Line", f'Bus1 = "{a}.1.2.3", Bus2={b} ! bus2=none'),
                ("Line", f"{a} {b} length=(1 2 /)"),
                ("Line", f"length=1\n~ bus={a} {b} // bus2=none"),
                ("Reactor", f"bus1={a} bus2={b} x=1"),
                ("Transformer", f"buses=[{a}, {b}]"),
                ("Transformer", f"windings=2\n~ wdg=1 bus={a}\nm wdg=2 bus={b}"),
                ("Transformer", f"3 3 1 {a}\nmore wdg=2 {b} wdg=3 bus={c}"),
            ]
        )
        name = f"{kind}.e{n}"
        size = rng.choice(["kw=7", "kva=20 pf=0.9", "kv=12.47 3.5", "", "xfkva=50", "kwh=900"])
        lines += [f"New {name} {ends}", f"New Load.l{n} bus1={b} {size}", f"New Load.k{n} 3 {a}"]
        changes = [
            f"Disable {name}",
            f"{name}.enabled=no",
            f"Edit {name} enabled=false\nEnable {name}",
            f"Open {name} term=2",
            f"Open {name} 1\nClose {name} 1",
            f"New SwtControl.s{n} SwitchedObj={name} SwitchedTerm=1 State=open",
            f"New SwtControl.s{n} SwitchedObj={name} SwitchedTerm=1 Normal=open",
            f"New SwtControl.s{n} SwitchedObj={name} SwitchedTerm=1 Normal=open State=closed",
            f"New SwtControl.s{n} SwitchedObj={name} SwitchedTerm=1 Action=open",
            f"BatchEdit {kind}.e{n}$ enabled=n",
            f"New Load.m{n} like=l{n} bus1={a}",
            f"/*\nDisable {name}\n*/",
        ]
        lines += [rng.choice(changes)] * (rng.random() < 0.3)
    return "\n".join([*lines, "Solve\n"])


def opendss(data: Path, folder: Path) -> Iterator[Comparison]:
    import opendssdirect as dss

    dss.Basic.AllowChangeDir(False)
    paths = [*data.rglob("*.dss")]
    for seed in range(100):
        paths.append(folder / f"random{seed}.dss")
        paths[-1].write_text(random_script(random.Random(seed)))
    for path in paths:
        dss.Text.Command(f'Redirect "{path}"')
        dss.Text.Command("MakeBusList")
        graph = nx.empty_graph(dss.Circuit.AllBusNames(), nx.MultiGraph)
        more = dss.PDElements.First()
        while more:
            names = [bus.split(".")[0].lower() for bus in dss.CktElement.BusNames()]
            live = [b for t, b in enumerate(names, 1) if not dss.CktElement.IsOpen(t, 0)]
            graph.add_edges_from(nx.complete_graph(dict.fromkeys(live)).edges)
            more = dss.PDElements.Next()
        network = cutset.read(path)
        # OpenDSS forgets a bus that only disabled elements name; cutset keeps it, alone.
        touched = {network.ids[end] for end in (*network.tails, *network.heads)}
        graph.add_nodes_from(set(network.ids) - touched)
        load = total_load(network, sum(dss.Loads.kW() for _ in dss.Loads))
        yield path.name, shapes(network, graph) | {"load": load}


def least_time(function: Callable[..., Any], *args: Any, **keywords: Any) -> float:
    def once() -> float:
        start = time.perf_counter()
        function(*args, **keywords)
        return time.perf_counter() - start

    return min(once() for _ in range(3))


def write_streets(path: Path, count: int) -> Path:
    side, features = math.isqrt(count // 2), []
    for n in range(count):
        y, x = divmod(n // 2, side)
        points = [[x + n % 2 * t, y + (1 - n % 2) * t] for t in (0, 0.5, 1)]
        line = {"type": "LineString", "coordinates": points}
        features.append({"type": "Feature", "properties": {"name": f"s{n}"}, "geometry": line})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def speed(folder: Path) -> None:
    import geopandas
    import pandapower as pp

    (case,) = shipped("pandapower.networks", "case9241pegase.json")
    maps = [write_streets(folder / f"{n}.geojson", n) for n in (10_000, 100_000)]
    rows = [[case.name, least_time(cutset.read, case), least_time(pp.from_json, str(case))]]
    for snap in (None, 0.01):
        for path in maps:
            name = f"{int(path.stem):,} lines of GeoJSON" + " with --snap" * bool(snap)
            peer = None if snap else least_time(geopandas.read_file, path)
            rows.append([name, least_time(cutset.read, path, snap=snap), peer])
    table(["File", "cutset, s", "pandapower or GeoPandas, s"], rows)
    target(f"{case.name} within {SECONDS_FOR_PEGASE} s", rows[0][1] <= SECONDS_FOR_PEGASE)
    for small, large in (rows[1:3], rows[3:5]):
        growth = large[1] / small[1]
        target(
            f"{large[0]}: {growth:.1f} times as long, at most {MOST_GROWTH}", growth <= MOST_GROWTH
        )


def summary(name: str, comparisons: Iterable[Comparison]) -> list[Any]:
    count, differences = 0, []
    for model, found in comparisons:
        count += 1
        if unequal := [what for what, (ours, theirs) in found.items() if ours != theirs]:
            differences.append(f"{model} ({', '.join(unequal)})")
    return [name, count, "; ".join(differences) or "none"]


def main() -> None:
    parts = {each.__name__: each for each in (pandapower, pypsa, wntr, swmm, raw, opendss)}
    given = arguments(__doc__, [*parts, "speed"])
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    with tempfile.TemporaryDirectory() as scratch:
        chosen = (name for name in parts if name in given.only)
        rows = (summary(name, parts[name](given.data, Path(scratch))) for name in chosen)
        table(["Format", "Models", "Differences"], rows)
        if "speed" in given.only:
            speed(Path(scratch))


if __name__ == "__main__":
    main()
