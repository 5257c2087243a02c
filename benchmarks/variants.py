"""Paths and trees: the experiments of Di Summa, Grosso and Locatelli, and the size targets.

Instances follow the recipe in "Complexity of the critical node problem over trees", §6: ten
uniform random trees for each cell. The paper's times come from a 1.5 GHz Athlon (Tables 1, 3 and
5) and a 2.33 GHz Xeon (Table 6), so a small part of each ratio is hardware.
"""

import random
import time
from collections.abc import Callable
from itertools import combinations, pairwise
from statistics import mean
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

import cutset
from benchmarks.common import arguments, recount, table, target

TREES_PER_CELL = 10
ALPHAS = (2, 4, 6, 8, 10)  # tenths

# The published mean seconds, a row for each number of nodes. The authors gave up on the dash.
TABLE_1 = """
    50: 0 0.1 0.1 0.1 0.2
    60: 0.1 0.1 0.2 0.3 0.3
    70: 0.1 0.2 0.4 0.7 0.1
    80: 0.2 0.5 1 1.6 2.1
    90: 0.3 0.9 1.7 2.9 3.3
    100: 0.5 1.6 3.2 5.4 6.7
    150: 4 11.6 23.1 38.4 52.1
    200: 15.4 47.9 97.7 164.3 166
"""
TABLE_3 = """
    50: 0.3 0.1 0.1 0.1 0.1
    60: 0.4 0.2 0.1 0.1 0.1
    70: 1 0.3 0.2 0.2 0.2
    80: 2.3 0.6 0.4 0.4 0.4
    90: 3.1 0.9 0.7 0.6 0.6
    100: 5.2 1.4 1.1 1 1
"""
TABLE_5 = """
    50: 11.2 4.2 1.8 0.9 0.5
    60: 46 16.7 7.1 3.6 2.2
    70: 139.3 49.3 22.6 11.7 6.7
    80: 383.1 145.4 67.3 36.9 21.3
    90: 871.1 353.6 140.5 76.5 44.2
    100: - 818.4 379.9 202.1 123.1
"""
TABLE_6 = """
    20: 0 0 0 0 0 0
    22: 0 0 0 0 0 0
    24: 0 0 0 0 0 0 0
    26: 0 0 0 0 0 0 0
    28: 0 0 0 0 0 0 0 0
    30: 0 0 0 0.1 0.1 0 0 0
    32: 0 0 0 0.1 0.2 0 0 0 0
    34: 0 0 0 0.3 0.4 0.2 0 0 0
    36: 0 0 0.1 0.4 0.6 0.7 0.1 0.2 0 0
    38: 0 0 0.1 0.6 1.8 1 0.9 0.1 0 0
    40: 0 0 0.1 0.9 3.5 4.3 1.6 0.2 0 0 0
    42: 0 0 0.2 1.7 4.2 15 5.7 1.3 0.2 0 0
    44: 0 0 0.2 2.2 10.9 21.6 21 6.9 0.6 0 0 0
    46: 0 0 0.3 2.4 12.8 48.8 38.1 17.7 1.2 0.2 0 0
    48: 0 0 0.4 4.7 20 116.9 52 49.7 4.5 0.5 0 0 0
    50: 0 0 0.5 7.4 36.2 178.8 140.8 104.9 27.8 2.3 0.1 0 0
    52: 0 0 0.6 10.4 79.2 269.3 329.5 266.7 124.3 14.5 2 0 0 0
    54: 0 0 0.6 11.9 81 287.8 1114.4 607.7 475.6 146 16.4 0.2 0 0
    56: 0 0 0.9 15.4 132.8 649.6 1098.8 2114.1 1000.2 105.4 16.5 2 0.1 0 0
    58: 0 0 1 25.9 274.5 1213.2 2810.1 3181.9 4188.7 521.1 62.7 24.2 0.2 0 0 0
    60: 0 0 1.2 32.2 275.4 1499.6 5479.1 10361.7 7139.1 3613.9 512.2 17.5 1.4 0.1 0 0
"""

Options = dict[str, Any]
Recipe = Callable[[nx.Graph, int, random.Random], Options]


class Cell(NamedTuple):
    nodes: int
    column: int
    published: float | None
    seconds: list[float]
    proven: int


def unit_costs(tree: nx.Graph, column: int, _: random.Random) -> Options:
    return {"budget": ALPHAS[column] * len(tree) // 20}


def random_costs(tree: nx.Graph, column: int, rng: random.Random) -> Options:
    costs = {v: rng.randint(1, 100) for v in tree}
    nx.set_node_attributes(tree, costs, "cost")
    return {"budget": ALPHAS[column] * sum(costs.values()) // 20, "node_cost": "cost"}


def small_budget(_tree: nx.Graph, column: int, _: random.Random) -> Options:
    return {"budget": column + 2}


def random_demands(tree: nx.Graph, column: int, rng: random.Random) -> Options:
    demands = {pair: rng.randint(0, 100) for pair in combinations(sorted(tree), 2)}
    return {"budget": 2 * column, "demands": demands}


EXPERIMENTS: dict[str, tuple[Recipe, str, list[str]]] = {
    "Table 1, unit costs": (unit_costs, TABLE_1, [f"alpha {a / 10}" for a in ALPHAS]),
    "Table 3, costs of 1 to 100": (random_costs, TABLE_3, [f"alpha {a / 10}" for a in ALPHAS]),
    "Table 5, small budgets": (small_budget, TABLE_5, [f"K {k}" for k in range(2, 7)]),
    "Table 6, random pair costs": (random_demands, TABLE_6, [f"K {k}" for k in range(0, 31, 2)]),
}


def counted(tree: nx.Graph, removed: list[int], options: Options) -> int:
    """The objective, by NetworkX."""
    rest = nx.Graph(tree.edges)
    rest.remove_nodes_from(removed)
    if "demands" in options:
        pieces = (sorted(piece) for piece in nx.connected_components(rest))
        return sum(options["demands"][pair] for piece in pieces for pair in combinations(piece, 2))
    if "max_hops" in options:
        near = nx.all_pairs_shortest_path_length(rest, options["max_hops"])
        return sum(len(reached) - 1 for _, reached in near) // 2
    return recount(tree, removed)


def timed(tree: nx.Graph, options: Options) -> tuple[cutset.Result, float]:
    """Solve and check. The time is that of the whole call, conversion from NetworkX included."""
    start = time.perf_counter()
    result = cutset.solve(tree, **options)
    seconds = time.perf_counter() - start
    spent = sum(tree.nodes[v].get("cost", 1) for v in result.nodes)
    assert spent <= options["budget"]
    assert counted(tree, result.nodes, options) == result.value
    assert "shape" not in options or nx.is_connected(tree.subgraph(result.nodes))
    return result, seconds


def draw(recipe: Recipe, nodes: int, column: int, seed: int) -> tuple[nx.Graph, Options]:
    tree = nx.random_labeled_tree(nodes, seed=seed)
    return tree, recipe(tree, column, random.Random(f"{nodes} {seed}"))


def run_cell(recipe: Recipe, nodes: int, column: int, published: str) -> Cell:
    runs = [timed(*draw(recipe, nodes, column, seed)) for seed in range(TREES_PER_CELL)]
    proven = sum(result.status == "optimal" for result, _ in runs)
    theirs = None if published == "-" else float(published)
    return Cell(nodes, column, theirs, [seconds for _, seconds in runs], proven)


def run_experiment(name: str) -> list[Cell]:
    recipe, published, columns = EXPERIMENTS[name]
    timed(*draw(recipe, 60, 1, 0))  # loads the kernels
    cells, rows = [], []
    for line in published.strip().splitlines():
        nodes, *times = line.replace(":", "").split()
        row = [run_cell(recipe, int(nodes), *each) for each in enumerate(times)]
        both = [f"{mean(c.seconds):.3f} ({t})" for c, t in zip(row, times, strict=True)]
        rows.append([nodes, *both, *[""] * (len(columns) - len(both))])
        cells += row
    print(f"{name}: mean seconds, with the paper's in brackets")
    table(["Nodes", *columns], rows)
    return cells


def summarise(name: str, cells: list[Cell]) -> list[Any]:
    hardest = max(cells, key=lambda cell: cell.published or 0)
    return [
        name,
        f"{sum(cell.proven for cell in cells):,} of {len(cells) * TREES_PER_CELL:,}",
        f"{hardest.nodes} nodes, {EXPERIMENTS[name][2][hardest.column]}",
        hardest.published,
        mean(hardest.seconds),
        max(max(cell.seconds) for cell in cells),
    ]


def paper() -> None:
    results = {name: run_experiment(name) for name in EXPERIMENTS}
    headers = ["Experiment", "Proven", "Paper's hardest cell", "Paper, s", "cutset, s"]
    table([*headers, "Slowest instance, s"], (summarise(*each) for each in results.items()))
    cells = [cell for each in results.values() for cell in each]
    target("every instance is proven", all(cell.proven == TREES_PER_CELL for cell in cells))


def hardest() -> None:
    """Table 6's worst cell, through dispatch and by integer programming."""
    instances = [draw(random_demands, 60, 7, seed) for seed in range(TREES_PER_CELL)]
    rows, optima = [], []
    for solver in (None, "ip"):
        timed(instances[0][0], instances[0][1] | {"solver": solver})
        runs = [timed(tree, options | {"solver": solver}) for tree, options in instances]
        proven = sum(result.status == "optimal" for result, _ in runs)
        seconds = [each for _, each in runs]
        rows.append(
            [solver or f"automatic: {runs[0][0].solver}", proven, mean(seconds), max(seconds)]
        )
        optima.append([result.value for result, _ in runs])
    table(["60 nodes, 14 removals (paper: 10,362 s)", "Proven", "Mean, s", "Slowest, s"], rows)
    met = rows[0][1] == TREES_PER_CELL and rows[0][2] <= 5
    target("the hardest cell is proven within 5 s on average", met)
    target("both solvers reach the same optima", optima[0] == optima[1])


def long_path(nodes: int, budget: int) -> tuple[cutset.Result, float]:
    start = time.perf_counter()
    line = cutset.Network.from_arrays(range(nodes), np.arange(nodes - 1), np.arange(1, nodes))
    result = cutset.solve(line, budget=budget)
    seconds = time.perf_counter() - start
    lengths = [after - before - 1 for before, after in pairwise([-1, *sorted(result.nodes), nodes])]
    assert len(result.nodes) <= budget
    assert sum(length * (length - 1) // 2 for length in lengths) == result.value
    return result, seconds


def on_random_tree(nodes: int, **options: Any) -> tuple[cutset.Result, float]:
    timed(nx.random_labeled_tree(200, seed=1), options)
    return timed(nx.random_labeled_tree(nodes, seed=1), options)


def sizes() -> None:
    long_path(100, 3)
    runs = {
        "a path of 1,000,000 nodes, budget 1,000": long_path(1_000_000, 1000),
        "connected removal of 100 nodes on a tree of 100,000": on_random_tree(
            100_000, budget=100, shape="connected"
        ),
        "--max-hops 3 at budget 50 on a tree of 1,000": on_random_tree(1000, budget=50, max_hops=3),
        "--max-hops 3 at budget 1,000 on a tree of 100,000": on_random_tree(
            100_000, budget=1000, max_hops=3
        ),
    }
    rows = ([name, r.solver, r.value, r.status, seconds] for name, (r, seconds) in runs.items())
    table(["Problem", "Solver", "Value", "Status", "Seconds"], rows)
    for name, (result, seconds) in runs.items():
        target(f"{name} is proven within 10 s", result.status == "optimal" and seconds <= 10)


if __name__ == "__main__":
    parts = {"paper": paper, "hardest": hardest, "sizes": sizes}
    for part in arguments(__doc__, list(parts)).only:
        parts[part]()
