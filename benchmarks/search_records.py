"""Search for long, and keep in records/ each set that beats the published value and the record."""

import argparse
from pathlib import Path

from benchmarks.common import explain_what_is_missing, plain_graph, reference, table
from benchmarks.search import keep_record, run_cutset


def attempt(row: dict[str, str], args: argparse.Namespace) -> tuple[str, int, int, str]:
    graph = plain_graph(args.data / "benchmark" / f"{row['instance']}.txt")
    settings = {"solver": "search", "time_limit": args.seconds, "seed": args.seed}
    result = run_cutset(graph, int(row["budget"]), **settings)
    saved = "saved" if keep_record(row, result) else ""
    return row["instance"], int(row["best_published"]), int(result.value), saved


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
    headers = ["Instance", "Best published", "This run", ""]
    table(headers, (attempt(rows[name], args) for name in args.instances))


if __name__ == "__main__":
    main()
