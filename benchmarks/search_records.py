"""Search for long, and keep in records/ each set that beats the published value and the record."""

import argparse
import json
from pathlib import Path

from benchmarks.common import explain_what_is_missing, plain_graph, reference, table
from benchmarks.search import run_cutset

RECORDS = Path(__file__).parent / "records"


def attempt(row: dict[str, str], args: argparse.Namespace) -> tuple[str, int, int, int, str]:
    name, published = row["instance"], int(row["best_published"])
    graph, path = plain_graph(args.data / "benchmark" / f"{name}.txt"), RECORDS / f"{name}.json"
    settings = {"solver": "search", "time_limit": args.seconds, "seed": args.seed}
    result = run_cutset(graph, int(row["budget"]), **settings)
    to_beat = json.loads(path.read_text())["pairs"] if path.exists() else published
    if result.value < to_beat:
        record = {"pairs": result.value, "nodes": sorted(map(int, result.nodes))}
        path.write_text(json.dumps(record) + "\n")
    return name, published, to_beat, int(result.value), "saved" if result.value < to_beat else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="folder with benchmark/")
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    explain_what_is_missing(args.data)
    rows = {row["instance"]: row for row in reference(args.data / "benchmark" / "reference.csv")}
    if unknown := set(args.instances) - rows.keys():
        parser.error(f"no such instance: {', '.join(sorted(unknown))}")
    headers = ["Instance", "Best published", "To beat", "This run", ""]
    table(headers, (attempt(rows[name], args) for name in args.instances))


if __name__ == "__main__":
    main()
