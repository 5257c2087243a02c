"""Reading a million edges, the published EPANET models, and the cost of a report."""

import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx

import cutset
from benchmarks.common import arguments, isolated, plain_graph, recount, table, target

EDGES = 1_000_000
SECONDS, MEGABYTES = 3, 500


def write_tables(folder: Path) -> dict[str, tuple[Path, int]]:
    """Random trees, the hardest case, since every edge brings a new id. Each has its width."""
    rng = random.Random(0)
    edges = [(rng.randrange(child), child) for child in range(1, EDGES + 1)]
    rng.shuffle(edges)
    plain, rich = folder / "plain.csv", folder / "rich.csv"
    plain.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in edges))
    rich.write_text(
        "source,target,km,cost\n"
        + "".join(f"bus-{u},bus-{v},{rng.random() * 50:.3f},{v % 9}\n" for u, v in edges)
    )
    return {"numbers": (plain, 2), "names, two attributes": (rich, 4)}


def read_with_cutset(path: Path) -> tuple[int, int]:
    network = cutset.read(path)
    return network.node_count, network.edge_count


def read_with_networkx(path: Path, width: int) -> tuple[int, int]:
    data = [("km", float), ("cost", int)][: width - 2]
    graph = nx.read_edgelist(path, comments="source", delimiter=",", data=data)
    return graph.number_of_nodes(), graph.number_of_edges()


def reading(_: Path, folder: Path) -> None:
    runs = {
        name: (isolated(read_with_cutset, path), isolated(read_with_networkx, path, width))
        for name, (path, width) in write_tables(folder).items()
    }
    table(
        ["A million edges", "cutset s", "cutset MB", "NetworkX s", "NetworkX MB"],
        ([name, *ours[1:], *theirs[1:]] for name, (ours, theirs) in runs.items()),
    )
    for name, (ours, theirs) in runs.items():
        right = ours.answer == theirs.answer == (EDGES + 1, EDGES)
        met = right and ours.seconds <= SECONDS and ours.peak_mb <= MEGABYTES
        target(f"a million edges ({name}) are read within {SECONDS} s and {MEGABYTES} MB", met)


def water(data: Path, _: Path) -> None:
    twin = data / "infrastructure" / "Net3.csv"
    model, edges = (cutset.solve(path, budget=5) for path in (data / "files" / "Net3.inp", twin))
    supply = cutset.solve(data / "files" / "ky4.inp", objective="supply", budget=3)
    results = {
        "Net3.inp, budget 5": model,
        "Net3.csv, budget 5": edges,
        "ky4.inp, supply, budget 3": supply,
    }
    table(
        ["Model", "Before", "After", "Status"],
        ([name, each.baseline, each.value, each.status] for name, each in results.items()),
    )
    agreed = model.value == edges.value == recount(plain_graph(twin), model.nodes) == 993
    proven = model.status == edges.status == "optimal"
    target("Net3.inp gives 993, proven, as its CSV twin does", agreed and proven)
    graph = supply.problem.network.to_networkx()
    graph.remove_nodes_from(supply.nodes)
    fed = [
        graph.nodes[node]["load"]
        for piece in nx.connected_components(graph)
        if any(graph.nodes[node]["is_source"] for node in piece)
        for node in piece
    ]
    target("ky4.inp runs with supply, and NetworkX agrees", abs(sum(fed) - supply.value) < 1e-6)


def reports(data: Path, folder: Path) -> None:
    def rows() -> Iterator[list[Any]]:
        for name in ("Geant2012", "simbench_rural", "case9241pegase"):
            result = cutset.solve(data / "infrastructure" / f"{name}.csv", budget=5, time_limit=1)
            page, start = folder / f"{name}.html", time.perf_counter()
            cutset.write(result, page)
            seconds = time.perf_counter() - start
            yield [name, result.problem.network.node_count, seconds, page.stat().st_size // 1000]

    table(["Report, with layout", "Nodes", "Seconds", "kB"], rows())


def main() -> None:
    parts = {"reading": reading, "water": water, "reports": reports}
    given = arguments(__doc__, list(parts))
    with tempfile.TemporaryDirectory() as folder:
        for name in given.only:
            parts[name](given.data, Path(folder))


if __name__ == "__main__":
    main()
