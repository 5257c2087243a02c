"""Proofs on meshed networks: the Topology Zoo, reference optima, and HiGHS."""

import time
from functools import cache

import highspy
import networkx as nx
import numpy as np
import topohub

import cutset
from benchmarks.common import (
    PUBLISHED_ELSEWHERE,
    arguments,
    plain_graph,
    recount,
    reference,
    table,
    target,
)


def timed(graph, **options):
    start = time.perf_counter()
    result = cutset.solve(graph, **options)
    return result, time.perf_counter() - start


def warm_up():
    """Compile or load the kernels, so that no figure includes that."""
    cutset.solve(nx.grid_2d_graph(7, 7), budget=8, solver="treewidth")
    cutset.solve(nx.grid_2d_graph(12, 12), budget=20, time_limit=1)
    cutset.solve(nx.balanced_tree(2, 5), budget=5)


def counted(graph, result, objective="pairs"):
    """The value of the result's set, by NetworkX."""
    if objective == "pairs":
        return recount(graph, result.nodes)
    rest = nx.restricted_view(graph, result.nodes, [])
    sizes = [len(piece) for piece in nx.connected_components(rest)]
    return len(sizes) if objective == "components" else max(sizes, default=0)


def is_proven(graph, result, budget, objective="pairs"):
    sound = len(result.nodes) <= budget and counted(graph, result, objective) == result.value
    return sound and result.status == "optimal"


@cache
def zoo_graph(name):
    stored = topohub.get(f"topozoo/{name}")
    graph = nx.empty_graph(node["id"] for node in stored["nodes"])
    graph.add_edges_from((edge["source"], edge["target"]) for edge in stored["edges"])
    return graph


def zoo(data):
    listed = reference(data / "infrastructure" / "topology-zoo.csv")
    cases = [("any", "pairs")] + [("connected", o) for o in ("pairs", "largest", "components")]
    rows = []
    for shape, objective in cases:
        proven, seconds = 0, []
        for row in listed:
            graph, budget = zoo_graph(row["network"]), int(row["budget"])
            result, spent = timed(graph, budget=budget, shape=shape, objective=objective)
            if shape == "any":
                right = result.value == int(row["optimum"])
            else:
                right = not result.nodes or nx.is_connected(graph.subgraph(result.nodes))
            proven += right and is_proven(graph, result, budget, objective)
            seconds.append(spent)
        rows.append((shape, objective, proven, len(listed), sum(seconds), max(seconds)))
    table(["Shape", "Objective", "Proven", "Networks", "Total s", "Slowest s"], rows)
    for chosen, limit, what in ((rows[:1], 30, "as listed"), (rows[1:], 120, "connected")):
        total = sum(row[4] for row in chosen)
        met = all(row[2] == row[3] for row in chosen) and total <= limit
        target(f"the Topology Zoo, {what}, is proven within {limit} s ({total:.1f} s)", met)


def instances(data):
    """Name, file, budget and proven optimum (or None) of each row of reference values."""
    for row in reference(data / "infrastructure" / "reference.csv"):
        name, optimum = row["network"], int(row["optimum"]) if row["optimum"] else None
        yield name, data / "infrastructure" / f"{name}.csv", int(row["budget"]), optimum
    if not (data / "benchmark").exists():
        print(f"The standard instances are left out. {PUBLISHED_ELSEWHERE['benchmark']}")
        return
    for row in reference(data / "benchmark" / "reference.csv"):
        name, proven = row["instance"], row["prototype_proof"] == "yes"
        optimum = int(row["best_published"]) if proven else None
        yield name, data / "benchmark" / f"{name}.txt", int(row["budget"]), optimum


def optima(data):
    rows = []
    for name, path, budget, optimum in instances(data):
        if optimum is not None:
            graph = plain_graph(path)
            result, seconds = timed(graph, budget=budget)
            good = is_proven(graph, result, budget) and result.value == optimum and seconds <= 10
            rows.append((name, budget, optimum, result.value, result.solver, seconds, good))
    table(["Network", "Budget", "Optimum", "Value", "Solver", "Seconds", "Proven"], rows)
    target(f"all {len(rows)} reference optima are proven within 10 s", all(r[-1] for r in rows))


def compact_model(graph, budget):
    """Removal variables, then one per pair: a kept node reaches whatever its neighbours reach."""
    graph = nx.convert_node_labels_to_integers(graph)
    n = len(graph)
    pair = np.zeros((n, n), np.int32)
    pair[np.triu_indices(n, 1)] = n + np.arange(n * (n - 1) // 2)
    pair += pair.T
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", 120.0)
    columns = np.arange(pair.max() + 1, dtype=np.int32)
    highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    highs.changeColsCost(len(columns), columns, (columns >= n).astype(float))
    highs.changeColsIntegrality(n, columns[:n], np.ones(n, np.uint8))
    highs.addRow(0, budget, n, columns[:n], np.ones(n))
    for i, j in zip(*np.triu_indices(n, 1), strict=True):
        if graph.has_edge(i, j):
            highs.addRow(1, highspy.kHighsInf, 3, [pair[i, j], i, j], [1, 1, 1])
            continue
        near, far = sorted((i, j), key=graph.degree)
        for k in graph[near]:
            highs.addRow(0, highspy.kHighsInf, 3, [pair[i, j], pair[k, far], near], [1, -1, 1])
    return highs


def against_highs(data):
    graph = plain_graph(data / "infrastructure" / "case118.csv")
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    runs = sorted((timed(graph, budget=5) for _ in range(5)), key=lambda run: run[1])
    result, seconds = runs[2]
    highs = compact_model(graph, 5)
    start = time.perf_counter()
    highs.run()
    peer_seconds = time.perf_counter() - start
    peer_value = round(highs.getInfo().objective_function_value)
    peer_status = highs.modelStatusToString(highs.getModelStatus()).lower()
    rows = [
        (f"cutset ({result.solver}), median of 5", result.value, result.status, seconds),
        ("HiGHS, compact model", peer_value, peer_status, peer_seconds),
    ]
    table(["case118, budget 5", "Value", "Status", "Seconds"], rows)
    agree = is_proven(graph, result, 5) and (peer_status != "optimal" or peer_value == result.value)
    ratio = peer_seconds / seconds
    target(
        f"case118 is proven 100 times faster than by HiGHS ({ratio:.0f}x)", agree and ratio >= 100
    )


PARTS = {"zoo": zoo, "optima": optima, "highs": against_highs}

if __name__ == "__main__":
    asked = arguments(__doc__, list(PARTS))
    warm_up()
    for part in asked.only:
        PARTS[part](asked.data)
