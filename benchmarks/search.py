"""The 42 standard instances beside cndetector: default settings, the same time and cores.

Name instances to run only those. A number among the names is the seed, which is otherwise 0.
With another seed, cndetector is not run where cutset has proven the optimum.
"""

import json
from pathlib import Path
from typing import NamedTuple

import cndetector
import networkx as nx

import cutset
from benchmarks.common import arguments, plain_graph, recount, reference, table, target

SECONDS = 10
RECORDS = Path(__file__).parent / "records"


class Line(NamedTuple):
    instance: str
    budget: int
    published: int
    peer: int | None
    peer_seconds: float | None
    value: int
    bound: int | None
    seconds: float
    status: str


def warm_up() -> None:
    """Compile and load the search's kernels."""
    cutset.solve(nx.grid_2d_graph(12, 12), budget=20, solver="search", iterations=12)


def run_cutset(graph: nx.Graph, budget: int, **settings: float | str) -> cutset.Result:
    result = cutset.solve(graph, budget=budget, **{"time_limit": SECONDS, **settings})
    if len(result.nodes) > budget or recount(graph, result.nodes) != result.value:
        raise SystemExit(f"cutset's answer fails the recount: {result}")
    return result


def keep_record(row: dict[str, str], result: cutset.Result) -> bool:
    """Save the set in records/ if it beats the published value and the record so far."""
    path = RECORDS / f"{row['instance']}.json"
    to_beat = json.loads(path.read_text())["pairs"] if path.exists() else int(row["best_published"])
    if result.value < to_beat:
        record = {"pairs": result.value, "nodes": sorted(map(int, result.nodes))}
        path.write_text(json.dumps(record) + "\n")
    return result.value < to_beat


def run_cndetector(graph: nx.Graph, budget: int, seed: int) -> tuple[int, float]:
    """The recounted value and the seconds taken."""
    numbered, model = nx.convert_node_labels_to_integers(graph), cndetector.Model()
    for v in numbered:
        model.add_node(v)
    for u, v in numbered.edges:
        model.add_edge(u, v)
    stop, threads = cndetector.MaxRuntime(SECONDS), cndetector.get_max_threads()
    result = model.solve(budget, stop, seed=seed + 1, thread_count=threads, display=False)
    if len(result.best_solution) > budget:
        raise SystemExit("cndetector's answer is over budget")
    return recount(numbered, result.best_solution), result.runtime


def main() -> None:
    args = arguments(__doc__)
    folder, lines = args.data / "benchmark", []
    rows = reference(folder / "reference.csv")
    seed = next((int(each) for each in args.only if each.isdigit()), 0)
    names = {each for each in args.only if not each.isdigit()}
    if unknown := names - {row["instance"] for row in rows}:
        raise SystemExit(f"no such instance: {', '.join(sorted(unknown))}")

    def measure(row: dict[str, str]) -> Line:
        graph, budget = plain_graph(folder / f"{row['instance']}.txt"), int(row["budget"])
        result = run_cutset(graph, budget, seed=seed)
        is_settled = seed and result.status == "optimal"
        peer = (None, None) if is_settled else run_cndetector(graph, budget, seed)
        ours = int(result.value), result.bound, result.seconds, result.status
        keep_record(row, result)
        lines.append(Line(row["instance"], budget, int(row["best_published"]), *peer, *ours))
        return lines[-1]

    warm_up()
    headers = ["Instance", "Budget", "Best published", "cndetector", "Seconds"]
    chosen = [row for row in rows if not names or row["instance"] in names]
    table([*headers, "cutset", "Bound", "Seconds", "Status"], map(measure, chosen))
    report(lines, len(rows) - len(lines))


def report(lines: list[Line], left_out: int) -> None:
    """Instances that were left out count as met, so a part of the run can only miss a target."""
    if left_out:
        print(f"{left_out} instances were left out, and count in cutset's favour.")
    count, compared = len(lines), [line for line in lines if line.peer is not None]
    level = count - sum(line.value > line.peer for line in compared)
    ahead = sum(line.value < line.peer for line in compared)
    worst = max((line.value / line.peer - 1 for line in compared), default=0)
    reached = sum(line.value <= line.published for line in lines)
    beaten = sum(line.value < line.published for line in lines)
    by_peer = sum(line.peer <= line.published for line in compared)
    target(
        f"as good as cndetector on all ({level} of {count}, better on {ahead})",
        level == count,
    )
    target("each has a bound above 0", all(line.bound for line in lines))
    target(f"nowhere worse than cndetector by over 0.5% (at worst {worst:+.2%})", worst <= 0.005)
    target(
        f"the best published value on at least 40 ({reached} of {count}, beaten on {beaten}; "
        f"cndetector {by_peer})",
        reached + left_out >= 40,
    )
    early = [x.instance for x in lines if x.status != "optimal" and x.seconds < 0.95 * SECONDS]
    target(f"no unproven run ends early ({', '.join(early) or 'none'})", not early)
    missed = [line.instance for line in lines if line.value > line.published]
    target(f"hepph reaches it (missed: {', '.join(missed) or 'none'})", "hepph" not in missed)


if __name__ == "__main__":
    main()
