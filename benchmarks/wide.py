"""Wide graphs: the k-cut cases, dismantling, and bounds on the 42 standard instances.

Every set is recounted with NetworkX. A run of part of the cases says so beside its totals.
"""

import argparse
import csv
import gzip
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

import cutset
from benchmarks.common import (
    explain_what_is_missing,
    plain_graph,
    recount,
    reference,
    table,
    target,
)

SECONDS = 10
LONG_SECONDS = 60
LONG_DISMANTLING = {"p2p-Gnutella31"}


class Line(NamedTuple):
    case: str
    published: int
    value: int
    bound: int
    seconds: float
    solver: str

    @property
    def proven(self) -> bool:
        return self.value == self.bound


def k_cut(args: argparse.Namespace) -> None:
    folder = args.data / "k-cut"
    rows = reference(folder / "reference.csv")

    def measure(row: dict[str, str]) -> Line:
        graph, k = plain_graph(folder / "graphs" / f"{row['instance']}.csv"), int(row["k"])
        weighted = row["weighted"] == "1"
        for node in reference(folder / "graphs" / f"{row['instance']}.nodes.csv"):
            graph.add_node(node["id"], cost=int(node["cost"]) if weighted else 1)
        result = solve(args, graph, SECONDS, objective="components", goal=k, node_cost="cost")
        cost = sum(graph.nodes[node]["cost"] for node in result.nodes)
        require(len(sizes(graph, result)) >= k and cost == result.cost, result)
        case = f"{row['instance']}, k = {k}{', weighted' * weighted}"
        return line(case, row["best_published"], cost, result)

    chosen = choose(args, rows, "instance")
    lines = show(map(measure, chosen))
    peers = sum(
        row["published_proof"] == "1" and float(row["published_seconds"] or "inf") <= SECONDS
        for row in chosen
    )
    beaten = sum(each.value < each.published for each in lines)
    print(
        f"Published solvers prove {peers} of these within {SECONDS} s; {beaten} values are beaten"
    )
    share("proven", [each.proven for each in lines], 450, len(rows))
    reached = [each.value <= each.published for each in lines]
    share("reach the best published value", reached, 595, len(rows))


def dismantling(args: argparse.Namespace) -> None:
    folder = args.data / "dismantling"
    rows = reference(folder / "reference.csv")

    def measure(row: dict[str, str]) -> Line:
        name, allowed = row["network"], int(row["largest_allowed"])
        with gzip.open(folder / f"{name}.csv.gz", "rt", newline="") as file:
            graph = nx.Graph((edge["source"], edge["target"]) for edge in csv.DictReader(file))
        seconds = LONG_SECONDS if name in LONG_DISMANTLING else SECONDS
        result = solve(args, graph, seconds, objective="largest", goal=allowed)
        require(max(sizes(graph, result)) <= allowed, result)
        return line(name, row["best_published"], len(result.nodes), result)

    lines = show(map(measure, choose(args, rows, "network")))
    beaten = [each.value < each.published for each in lines]
    count("beat the published value", beaten, len(rows), len(rows))


def bounds(args: argparse.Namespace) -> None:
    folder = args.data / "benchmark"
    rows = reference(folder / "reference.csv")

    def measure(row: dict[str, str]) -> Line:
        graph, budget = plain_graph(folder / f"{row['instance']}.txt"), int(row["budget"])
        result = solve(args, graph, LONG_SECONDS, budget=budget)
        value = recount(graph, result.nodes)
        require(len(result.nodes) <= budget and value == result.value, result)
        return line(row["instance"], row["best_published"], value, result)

    lines = show(map(measure, choose(args, rows, "instance")))
    count("have a bound above 0", [each.bound > 0 for each in lines], len(rows), len(rows))
    count("proven", [each.proven for each in lines], 17, len(rows))
    near = [each.value <= 1.1 * each.bound for each in lines]
    count("within 10% of their bound", near, 21, len(rows))


def choose(args: argparse.Namespace, rows: list[dict[str, str]], key: str) -> list[dict[str, str]]:
    if unknown := set(args.names or ()) - {row[key] for row in rows}:
        raise SystemExit(f"no such network in this part: {', '.join(sorted(unknown))}")
    named = [row for row in rows if not args.names or row[key] in args.names]
    drawn = random.Random(args.seed).sample(range(len(named)), min(args.sample, len(named)))
    print(f"\nRunning {len(drawn)} of {len(rows)} cases (seed {args.seed})")
    if args.seconds or args.threads:
        print("The time limit or the threads are not those of the targets")
    return [named[index] for index in sorted(drawn)]


def solve(
    args: argparse.Namespace, graph: nx.Graph, seconds: float, **options: Any
) -> cutset.Result:
    settings = {"threads": args.threads} if args.threads else {}
    result = cutset.solve(graph, time_limit=args.seconds or seconds, **settings, **options)
    require(not any(warning.startswith("solver") for warning in result.warnings), result)
    return result


def sizes(graph: nx.Graph, result: cutset.Result) -> list[int]:
    return list(map(len, nx.connected_components(nx.restricted_view(graph, result.nodes, []))))


def line(case: str, published: str, value: int, result: cutset.Result) -> Line:
    bound = int(result.bound or 0)
    require(bound <= int(published), result)
    return Line(case, int(published), value, bound, result.seconds, result.solver)


def require(holds: bool, result: cutset.Result) -> None:
    if not holds:
        raise SystemExit(f"cutset's answer fails a check: {result}, {result.warnings}")


def show(lines: Iterator[Line]) -> list[Line]:
    kept: list[Line] = []
    headers = ["Case", "Best published", "cutset", "Bound", "Seconds", "Solver"]
    table(headers, (kept.append(each) or each for each in lines))
    return kept


def share(claim: str, met: list[bool], wanted: int, total: int) -> None:
    """Hold a sample to the target's share of all cases."""
    enough = sum(met) * total >= wanted * len(met)
    target(f"{wanted} of {total} {claim} ({sum(met)} of the {len(met)} that ran)", enough)


def count(claim: str, met: list[bool], wanted: int, total: int) -> None:
    """Cases that did not run count against cutset."""
    target(
        f"{wanted} of {total} {claim} ({sum(met)} of the {len(met)} that ran)", sum(met) >= wanted
    )


PARTS = {"k-cut": k_cut, "dismantling": dismantling, "bounds": bounds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="folder with k-cut/, dismantling/ and benchmark/")
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--names", nargs="+", help="run only these networks")
    parser.add_argument("--sample", type=int, default=10**6, help="run this many cases of a part")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--seconds", type=float, help="another time limit")
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()
    explain_what_is_missing(args.data)
    for part in args.parts:
        PARTS[part](args)


if __name__ == "__main__":
    main()
