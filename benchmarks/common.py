"""What the benchmarks share: arguments, reference values, recounts, isolation and tables."""

import argparse
import csv
import multiprocessing
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx


class Measured(NamedTuple):
    answer: Any
    seconds: float
    peak_mb: float


def arguments(description: str | None, parts: Sequence[str] = ()) -> argparse.Namespace:
    """Parse ``DATA [NAME ...]``: the data folder, and which parts or instances to run."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="folder with benchmark/, distance/, ...")
    parser.add_argument("only", nargs="*", default=list(parts), help="run only these")
    return parser.parse_args()


def reference(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plain_graph(path: Path) -> nx.Graph:
    """Read an edge CSV, an adjacency list or a DIMACS file with no help from cutset."""
    if path.suffix == ".csv":
        return nx.Graph((row["source"], row["target"]) for row in reference(path))
    header, *lines = (line.replace(":", " ").split() for line in path.read_text().splitlines())
    if header[0] == "p":
        graph = nx.empty_graph(map(str, range(int(header[2]))))
        graph.add_edges_from(line[1:3] for line in lines if line)
        return graph
    return nx.from_dict_of_lists({line[0]: line[1:] for line in lines if line})


def recount(graph: nx.Graph, removed: Iterable[Any]) -> int:
    """Connected pairs after removing nodes, counted by NetworkX."""
    rest = nx.restricted_view(graph, removed, [])
    return sum(len(piece) * (len(piece) - 1) // 2 for piece in nx.connected_components(rest))


def isolated(function: Callable[..., Any], *args: Any) -> Measured:
    """Call a module-level function in a fresh process, to learn its own peak memory."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, function, args).result()


def _measure(function: Callable[..., Any], args: tuple[Any, ...]) -> Measured:
    start = time.perf_counter()
    answer = function(*args)
    seconds = time.perf_counter() - start
    # Unlike getrusage, this high-water mark is not inherited from the parent.
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return Measured(answer, seconds, int(status["VmHWM"].split()[0]) / 1024)


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print a Markdown table, each row as soon as it comes."""
    print("\n| " + " | ".join(headers) + " |\n|" + " --- |" * len(headers))
    for row in rows:
        print("| " + " | ".join(map(_cell, row)) + " |", flush=True)
    print()


def target(claim: str, met: bool) -> None:
    print(f"{'met' if met else 'MISSED'}: {claim}", flush=True)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return "" if value is None else f"{value:,}" if type(value) is int else str(value)
