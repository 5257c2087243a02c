"""What a user waits for: start-up, the first run, a budget curve, and a batch of many networks."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import cutset
from benchmarks.common import arguments, reference, table, target

EXAMPLE = ["solve", "examples/networks/forthnet.csv", "--budget", "3"]


def command(*words, **environment):
    """Run cutset; return the seconds it took and what it printed."""
    start = time.perf_counter()
    ran = subprocess.run(
        [Path(sys.executable).with_name("cutset"), *map(str, words)],
        capture_output=True,
        text=True,
        check=True,
        env=os.environ | environment,
    )
    return time.perf_counter() - start, ran


def startup(_data):
    with tempfile.TemporaryDirectory() as cache:
        first, ran = command(*EXAMPLE, NUMBA_CACHE_DIR=cache)
        warm = statistics.median(command(*EXAMPLE, NUMBA_CACHE_DIR=cache)[0] for _ in range(7))
    helping = statistics.median(command("--help")[0] for _ in range(7))
    rows = [("cutset --help", helping), ("README example", warm), ("Its first run", first)]
    table(["Command", "Seconds"], rows)
    target("--help under 0.3 s", helping < 0.3)
    target("the example under 1.5 s once compiled", warm < 1.5)
    target("the first run under 20 s, and says why", first < 20 and "Compiling" in ran.stderr)


def median_seconds(work, repeats=15):
    work()
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def curve(data):
    path = data / "infrastructure" / "simbench_rural.csv"
    network = cutset.read(path)
    ways = {
        "The command": lambda verb: command(verb, path, "--budget", 50),
        "Python, from the file": lambda verb: getattr(cutset, verb)(path, budget=50),
        "Python, already in memory": lambda verb: getattr(cutset, verb)(network, budget=50),
    }
    rows = []
    for name, way in ways.items():
        single, whole = (median_seconds(partial(way, verb)) for verb in ("solve", "curve"))
        rows.append((name, single, whole, whole / single))
    table(["Run as", "Solve at 50 (s)", "Curve to 50 (s)", "Ratio"], rows)
    singles = [(cutset.solve(network, budget=budget).value, "optimal") for budget in range(51)]
    points = [(point.value, point.status) for point in cutset.curve(network, budget=50)]
    target("every point is proven, at the value of its single solve", points == singles)
    for name, _, _, ratio in rows:
        target(f"{name}: the curve costs at most 5 single solves", ratio <= 5)


def batch(data):
    import networkx as nx
    import topohub
    from distributed import LocalCluster

    optima = {
        row["network"]: int(row["optimum"])
        for row in reference(data / "infrastructure" / "topology-zoo.csv")
    }
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{name}.graphml") for name in optima]
        for path in files:
            graph = nx.node_link_graph(topohub.get(f"topozoo/{path.stem}"), edges="edges")
            nx.write_graphml(nx.Graph(graph.edges), path)

        def run(store, *flags):
            url = f"sqlite:///{folder}/{store}.db"
            words = ["batch", *files, "--budget", "1-10", "--json", "--store", url, *flags]
            seconds, ran = command(*words)
            return seconds, json.loads(ran.stdout)["results"]

        runs = {"Local processes": run("local"), "Resumed, with nothing left": run("local")}
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            runs["Dask, two workers"] = run("dask", "--scheduler", cluster.scheduler_address)
    proven = {
        name: [row["value"] for row in rows if row["status"] == "optimal"]
        for name, (_, rows) in runs.items()
    }
    table(["Run", "Proven", "Seconds"], [(n, len(proven[n]), runs[n][0]) for n in runs])
    local = proven["Local processes"]
    target("every job is proven", len(local) == 10 * len(optima))
    target("all runs give the same values", all(each == local for each in proven.values()))
    target("budget 5 gives the reference values", local[4::10] == list(optima.values()))


if __name__ == "__main__":
    parts = {"startup": startup, "curve": curve, "batch": batch}
    chosen = arguments(__doc__, list(parts))
    for part in chosen.only:
        parts[part](chosen.data)
