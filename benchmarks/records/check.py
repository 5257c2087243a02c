"""Recount the record sets with NetworkX alone: ``python benchmarks/records/check.py DATA``."""

import csv
import json
import sys
from pathlib import Path

import networkx as nx


def main(folder: Path) -> bool:
    with (folder / "reference.csv").open(newline="") as file:
        published = {row["instance"]: row for row in csv.DictReader(file)}
    print("| Instance | Budget | Best published | This set | Verdict |\n|" + " --- |" * 5)
    verdicts = []
    for path in sorted(Path(__file__).parent.glob("*.json")):
        record, row = json.loads(path.read_text()), published[path.stem]
        lines = (folder / f"{path.stem}.txt").read_text().replace(":", " ").splitlines()[1:]
        graph = nx.parse_adjlist(lines, nodetype=int)
        budget, best = int(row["budget"]), int(row["best_published"])
        allowed = len(record["nodes"]) <= budget and all(v in graph for v in record["nodes"])
        graph.remove_nodes_from(record["nodes"])
        pairs = sum(len(piece) * (len(piece) - 1) // 2 for piece in nx.connected_components(graph))
        verdicts.append(allowed and pairs == record["pairs"] and pairs < best)
        verdict = f"{1 - pairs / best:.2%} better" if verdicts[-1] else "WRONG"
        print(f"| {path.stem} | {budget:,} | {best:,} | {pairs:,} | {verdict} |")
    return bool(verdicts) and all(verdicts)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    instances = Path(sys.argv[1]) / "benchmark"
    if not instances.is_dir():
        sys.exit(f"{instances} is missing; docs/benchmarks.md says where it is published")
    sys.exit(not main(instances))
