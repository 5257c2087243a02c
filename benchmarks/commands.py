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
ONE_KERNEL = "import numba\nnumba.njit(cache=True)(lambda x: x + 1)(1)\n"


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


def first(data):
    """From an empty cache."""
    rows = []
    for name, words in (("README example", EXAMPLE), ("ky4 at budget 19", ky4(data))):
        with tempfile.TemporaryDirectory() as cache:
            seconds, ran = command(*words, NUMBA_CACHE_DIR=cache)
        rows.append((name, seconds))
        target(f"{name}: within 15 s, and says why", seconds < 15 and "Compiling" in ran.stderr)
    with tempfile.TemporaryDirectory() as cache:
        seconds, _ = command("compile", NUMBA_CACHE_DIR=cache)
        files = sorted(Path(cache).rglob("*"))
        for verb in ("solve", "curve", "rank", "explain"):
            command(verb, *ky4(data)[1:], "--time-limit", 2, NUMBA_CACHE_DIR=cache)
        target("cutset compile ends within 60 s", seconds < 60)
        target("after it, no command compiles", files == sorted(Path(cache).rglob("*")))
    table(["From an empty cache", "Seconds"], [*rows, ("cutset compile", seconds)])


def startup(data):
    """With all compiled. The commands take turns, so that a slow spell hits each alike."""
    command("compile")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "one_kernel.py")
        script.write_text(ONE_KERNEL)

        def beyond_solving():
            seconds, ran = command(*ky4(data), "--json")
            return seconds - json.loads(ran.stdout)["seconds"]

        ways = {
            "cutset --help": lambda: command("--help")[0],
            "README example": lambda: command(*EXAMPLE)[0],
            "ky4 at budget 19, beyond solving": beyond_solving,
            "A script that loads one cached kernel": lambda: timeit.timeit(
                partial(subprocess.run, [sys.executable, script], check=True), number=1
            ),
        }
        _, *rounds = [[way() for way in ways.values()] for _ in range(22)]
    helping, example, ours, least = medians = [*map(statistics.median, zip(*rounds, strict=True))]
    table(["Compiled", "Seconds"], list(zip(ways, medians, strict=True)))
    target("--help under 0.3 s", helping < 0.3)
    target("the example under 1.5 s", example < 1.5)
    target(f"ky4 at most 1.15 times the script ({ours / least:.2f})", ours <= 1.15 * least)


def ky4(data):
    return ["solve", data / "files" / "ky4.inp", "--budget", 19]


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
    parts = {"first": first, "startup": startup, "curve": curve, "batch": batch}
    chosen = arguments(__doc__, list(parts))
    for part in chosen.only:
        parts[part](chosen.data)
