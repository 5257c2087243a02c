"""Hop-limited instances under automatic dispatch: time to reach and to prove each optimum."""

from pathlib import Path
from typing import NamedTuple

import networkx as nx

import cutset
from benchmarks.common import arguments, plain_graph, reference, table, target

REACH_SECONDS, PROOF_SECONDS, PROOFS_WANTED = 10, 60, 15


class Line(NamedTuple):
    instance: str
    budget: int
    optimum: int
    value: int
    bound: float | None
    reached: float | None
    proven: float | None
    solver: str
    published: float


def pairs_within(graph: nx.Graph, removed: list[str], hops: int) -> int:
    rest = graph.subgraph(graph.nodes - set(removed)).copy()
    return sum(len(near) - 1 for _, near in nx.all_pairs_shortest_path_length(rest, hops)) // 2


def measure(folder: Path, row: dict[str, str]) -> Line:
    graph = plain_graph(folder / f"{row['instance']}.txt")
    budget, hops, optimum = (int(row[key]) for key in ("budget", "max_hops", "optimum"))
    seen = []
    result = cutset.solve(
        graph, budget=budget, max_hops=hops, time_limit=PROOF_SECONDS, progress=seen.append
    )
    value = pairs_within(graph, result.nodes, hops)
    if value != result.value or len(result.nodes) > budget or (result.bound or 0) > optimum:
        raise SystemExit(f"{row['instance']} at budget {budget}: wrong answer {result}")
    history = [(each.seconds, each.value) for each in seen] + [(result.seconds, value)]
    reached = next((seconds for seconds, best in history if best <= optimum), None)
    proven = result.seconds if result.status == "optimal" else None
    found = value, result.bound, reached, proven, result.solver
    return Line(row["instance"], budget, optimum, *found, float(row["published_seconds"]))


def main() -> None:
    args = arguments(__doc__)
    folder = args.data / "distance"
    rows = reference(folder / "reference.csv")
    lines = [measure(folder, row) for row in rows if not args.only or row["instance"] in args.only]
    headers = ["Instance", "Budget", "Published optimum", "Value", "Bound", "Reached (s)"]
    table([*headers, "Proven (s)", "Solver", "Published proof (s, other hardware)"], lines)
    reached = sum(line.reached is not None and line.reached <= REACH_SECONDS for line in lines)
    proven = sum(line.proven is not None and line.proven <= PROOF_SECONDS for line in lines)
    target(
        f"every optimum reached within {REACH_SECONDS} s ({reached} of {len(lines)})",
        reached == len(lines),
    )
    target(
        f"at least {PROOFS_WANTED} proven within {PROOF_SECONDS} s ({proven} of {len(lines)})",
        proven >= PROOFS_WANTED,
    )


if __name__ == "__main__":
    main()
