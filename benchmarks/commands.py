"""What a user waits for: start-up, the first run, a budget curve, and a batch of many networks."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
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


def curve(data):
    network = cutset.read(data / "infrastructure" / "simbench_rural.csv")

    def timed(function, budget):
        start = time.perf_counter()
        answer = function(network, budget=budget)
        return time.perf_counter() - start, answer

    timed(cutset.curve, 50), timed(cutset.solve, 50)
    singles = [timed(cutset.solve, budget) for budget in range(51)]
    single = statistics.median(timed(cutset.solve, 50)[0] for _ in range(15))
    whole = statistics.median(timed(cutset.curve, 50)[0] for _ in range(15))
    points = cutset.curve(network, budget=50)
    table(
        ["Work", "Seconds"],
        [
            ("One solve at budget 50", single),
            ("The curve up to 50", whole),
            ("Its 51 budgets one by one", sum(seconds for seconds, _ in singles)),
        ],
    )
    agree = [(p.value, p.status) for p in points] == [(r.value, "optimal") for _, r in singles]
    target("every point is proven, at the value of its single solve", agree)
    target(f"the curve costs at most 5 single solves ({whole / single:.1f})", whole <= 5 * single)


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
