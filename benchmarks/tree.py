"""The tree solver: published instances against cndetector, scale, shapes and other objectives."""

import statistics
import time

import cndetector
import networkx as nx
import numpy as np

import cutset
from benchmarks.common import arguments, isolated, plain_graph, recount, reference, table, target

PEER_SECONDS = 20
SEEDS = (1, 2, 3)


def warm_up():
    """Compile and load the solver's kernels."""
    for objective in ("pairs", "components"):
        cutset.curve(nx.random_labeled_tree(60, seed=1), budget=20, objective=objective)


def timed(network, repeats=1, **options):
    """A result, and the median time of `cutset.solve` from a network in memory."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = cutset.solve(network, **{"solver": "tree", "time_limit": 60, **options})
        times.append(time.perf_counter() - start)
    return result, statistics.median(times)


def verified(graph, result, objective="pairs", sources=(), cost=None, budget=None, **limits):
    """Whether the result is proven, and NetworkX finds its set within limits and of that value."""
    node_cost = sum(graph.nodes[v][cost] if cost else 1 for v in result.nodes)
    spent = {
        "budget": node_cost + len(result.edges),
        "node_budget": node_cost,
        "edge_budget": len(result.edges),
        "max_count": len(result.nodes) + len(result.edges),
    }
    limits["budget"] = budget
    affordable = all(limits.get(name) is None or spent[name] <= limits[name] for name in spent)
    rest = graph.copy()
    rest.remove_edges_from(result.edges)
    rest.remove_nodes_from(result.nodes)
    pieces = list(nx.connected_components(rest))
    values = {
        "pairs": sum(len(piece) * (len(piece) - 1) // 2 for piece in pieces),
        "largest": max(map(len, pieces)),
        "components": len(pieces),
        "supply": sum(len(piece) for piece in pieces if not piece.isdisjoint(sources)),
    }
    return result.status == "optimal" and affordable and values[objective] == result.value


class Reaches(cndetector.StoppingCriterion):
    def __init__(self, value):
        self.value, self.deadline = value, time.perf_counter() + PEER_SECONDS

    def __call__(self, best):
        return best <= self.value or time.perf_counter() > self.deadline

    def get_name(self):
        return "Reaches"


def peer(graph, budget, value, seed):
    """How long cndetector takes to reach a value, and whether it did."""
    numbered, model = nx.convert_node_labels_to_integers(graph), cndetector.Model()
    for u, v in numbered.edges:
        model.add_edge(u, v)
    start, threads = time.perf_counter(), cndetector.get_max_threads()
    result = model.solve(budget, Reaches(value), seed=seed, thread_count=threads, display=False)
    return time.perf_counter() - start, recount(numbered, result.best_solution) <= value


def published(data):
    rows, proven = [], []
    for row in reference(data / "benchmark" / "reference.csv"):
        name, budget, best = row["instance"], int(row["budget"]), int(row["best_published"])
        if not name.startswith("BA"):
            continue
        path = data / "benchmark" / f"{name}.txt"
        graph = plain_graph(path)
        result, seconds = timed(cutset.Network.from_networkx(graph), 5, budget=budget, solver=None)
        proven.append(result.value == best and verified(graph, result, budget=budget))
        times, reached = zip(*(peer(graph, budget, best, seed) for seed in SEEDS), strict=True)
        line = name, budget, best, result.value, result.status, seconds, statistics.median(times)
        rows.append((*line, f"{sum(reached)} of {len(SEEDS)}"))
    headers = ["Instance", "Budget", "Published", "Value", "Status", "Seconds to prove"]
    table([*headers, "cndetector, median seconds to reach", "Seeds that did"], rows)
    ratio = sum(row[6] for row in rows) / sum(row[5] for row in rows)
    target("BA500 to BA5000 are proven at their published values", all(proven))
    target(f"in total at least 10 times faster than cndetector ({ratio:,.0f})", ratio >= 10)


def solve_edges(n, ends, budget):
    """Runs in a process of its own, so that its memory is the solver's and not NetworkX's."""
    warm_up()
    result, seconds = timed(cutset.Network.from_arrays(range(n), *ends), budget=budget)
    return seconds, result.nodes, result.value, result.status


def scale(_data):
    rows, proven = [], []
    for n in (100_000, 1_000_000):
        graph, budget = nx.random_labeled_tree(n, seed=1), n // 100
        ends = np.array(graph.edges).T
        runs = [isolated(solve_edges, n, ends, budget) for _ in range(3)]
        seconds, nodes, value, status = sorted(run.answer for run in runs)[1]
        rows.append((n, budget, value, status, seconds, max(run.peak_mb for run in runs)))
        graph.remove_nodes_from(nodes)
        true = len(nodes) <= budget and recount(graph, ()) == value
        proven.append(status == "optimal" and true)
    table(["Nodes of a random tree", "Budget", "Value", "Status", "Seconds", "Peak MB"], rows)
    (*_, small, _), (*_, large, peak) = rows
    target("100,000 nodes are proven within 5 s", proven[0] and small <= 5)
    target("1,000,000 nodes within 60 s and 2 GB", proven[1] and large <= 60 and peak <= 2000)
    target(
        f"ten times the nodes, at most 15 times the time ({large / small:.1f})", large <= 15 * small
    )


def solve_cases(cases):
    """Print a table of (name, graph, options), and return each proof's seconds, or None."""
    rows, proofs = [], {}
    for name, graph, options in cases:
        result, seconds = timed(cutset.Network.from_networkx(graph), **options)
        rules = {key: value for key, value in options.items() if key not in ("remove", "node_cost")}
        proofs[name] = (
            seconds if verified(graph, result, cost=options.get("node_cost"), **rules) else None
        )
        shown = ", ".join(f"{key} {value}" for key, value in options.items() if key != "sources")
        rows.append((name, len(graph), shown, result.value, result.status, seconds))
    table(["Tree", "Nodes", "Problem", "Value", "Status", "Seconds"], rows)
    return proofs


def with_costs(graph):
    costs = np.random.default_rng(1).integers(1, 101, len(graph)).tolist()
    nx.set_node_attributes(graph, dict(zip(graph, costs, strict=True)), "cost")
    return graph


def shapes(_data):
    n = 100_000
    tree, path = with_costs(nx.random_labeled_tree(n, seed=1)), with_costs(nx.path_graph(n))
    star, binary = nx.star_graph(n - 1), nx.full_rary_tree(2, n)
    proofs = solve_cases(
        [
            ("Path", path, {"budget": 1000}),
            ("Star", star, {"budget": 1000}),
            ("Star, by its links", star, {"budget": 1000, "remove": "edges"}),
            ("Complete binary", binary, {"budget": 1000}),
            ("Random, costs 1 to 100", tree, {"budget": 1000, "node_cost": "cost"}),
            ("The same, larger budget", tree, {"budget": 50_000, "node_cost": "cost"}),
            ("Path, costs 1 to 100", path, {"budget": 50_000, "node_cost": "cost"}),
        ]
    )
    target("a path, a star and costs from 1 to 100 are proven", None not in proofs.values())


def variants(data):
    rural = plain_graph(data / "infrastructure" / "simbench_rural.csv")
    # The file marks no sources. With just a few, removing them all would be the answer.
    sources = list(rural)[::100]
    small, large = nx.random_labeled_tree(2000, seed=1), nx.random_labeled_tree(100_000, seed=1)
    supply = {"objective": "supply", "budget": 1000, "sources": list(range(0, len(large), 25))}
    proofs = solve_cases(
        [
            ("simbench_rural, 55 sources", rural, {**supply, "budget": 20, "sources": sources}),
            ("Random, two budgets", small, {"node_budget": 20, "edge_budget": 20}),
            ("Path, two budgets", nx.path_graph(2000), {"node_budget": 20, "edge_budget": 20}),
            ("Random, largest", large, {"objective": "largest", "budget": 1000}),
            ("Random, components", large, {"objective": "components", "budget": 1000}),
            ("Random, 4,000 sources", large, supply),
            (
                "Random, costs and a count",
                with_costs(large),
                {"budget": 20_000, "max_count": 700, "node_cost": "cost"},
            ),
        ]
    )
    quick = {name: seconds is not None and seconds <= 10 for name, seconds in proofs.items()}
    target("supply on simbench_rural within 10 s", quick.pop("simbench_rural, 55 sources"))
    target("two budgets on 2,000 nodes within 10 s", quick.pop("Random, two budgets"))
    target("the other objectives and limits within 10 s each", all(quick.values()))


if __name__ == "__main__":
    runs = {part.__name__: part for part in (published, scale, shapes, variants)}
    wanted = arguments(__doc__, list(runs))
    warm_up()
    for run in map(runs.get, wanted.only):
        run(wanted.data)
