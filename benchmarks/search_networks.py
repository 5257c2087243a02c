"""Infrastructure beside cndetector and betweenness, and a mesh of a million nodes beside degree."""

import heapq
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import cutset
from benchmarks.common import arguments, isolated, plain_graph, recount, table, target
from benchmarks.search import run_cndetector, run_cutset, warm_up

BUDGETS = {  # 2% of the nodes, and at least 5
    "GBnetwork": 44,
    "TataNld": 5,
    "case118": 5,
    "case1354pegase": 27,
    "case9241pegase": 185,
    "europe": 17,
    "ky4": 19,
    "lv_schutterwald": 58,
    "simbench_rural": 109,
}
SIDE = 1000
MESH_BUDGET = SIDE**2 // 100
MESH_SECONDS, MESH_MB, MESH_TIME_LIMIT = 60, 2048, 45


class Line(NamedTuple):
    network: str
    budget: int
    betweenness: int
    peer: int
    value: int
    seconds: float
    status: str


def top_betweenness(graph: nx.Graph, budget: int) -> int:
    centrality = nx.betweenness_centrality(graph, k=200 if len(graph) >= 1000 else None, seed=1)
    return recount(graph, heapq.nlargest(budget, centrality, key=centrality.get))


def measure(folder: Path, name: str, budget: int) -> Line:
    graph = plain_graph(folder / f"{name}.csv")
    (peer, _), result = run_cndetector(graph, budget), run_cutset(graph, budget)
    ours = int(result.value), result.seconds, result.status
    return Line(name, budget, top_betweenness(graph, budget), peer, *ours)


def infrastructure(folder: Path) -> None:
    lines = [measure(folder, name, budget) for name, budget in BUDGETS.items()]
    headers = ["Network", "Budget", "Top betweenness", "cndetector"]
    table([*headers, "cutset", "Seconds", "Status"], lines)
    level = sum(line.value <= line.peer for line in lines)
    target(f"as good as cndetector on each network ({level} of {len(lines)})", level == len(lines))


def mesh_edges() -> np.ndarray:
    """A square grid with a fifth of its lines gone, a diagonal in a tenth of its cells."""
    rng = np.random.default_rng(1)
    node = rng.permutation(SIDE**2).reshape(SIDE, SIDE)
    lines = [
        (node[:, :-1], node[:, 1:], 0.8),
        (node[:-1], node[1:], 0.8),
        (node[:-1, :-1], node[1:, 1:], 0.1),
    ]
    return np.hstack([np.stack([u, v])[:, rng.random(u.shape) < kept] for u, v, kept in lines])


def solve_mesh() -> tuple[list[int], int]:
    network = cutset.Network.from_arrays(range(SIDE**2), *mesh_edges())
    result = cutset.solve(network, budget=MESH_BUDGET, time_limit=MESH_TIME_LIMIT)
    return list(result.nodes), int(result.value)


def highest_degree_first() -> list[int]:
    """Remove the node with the most remaining neighbours, again and again."""
    edges = mesh_edges()
    both_ways = np.hstack([edges, edges[::-1]])
    matrix = coo_array((np.ones(both_ways.shape[1]), tuple(both_ways)), (SIDE**2,) * 2).tocsr()
    degree, removed = np.diff(matrix.indptr), []
    heap = list(zip((-degree).tolist(), range(SIDE**2), strict=True))
    heapq.heapify(heap)
    while len(removed) < MESH_BUDGET:
        stored, v = heapq.heappop(heap)
        if -stored == degree[v]:
            removed.append(v)
            degree[matrix.indices[matrix.indptr[v] : matrix.indptr[v + 1]]] -= 1
        else:
            heapq.heappush(heap, (-int(degree[v]), v))
    return removed


def mesh_pairs(removed: list[int]) -> int:
    edges = mesh_edges()
    kept = edges[:, ~np.isin(edges, removed).any(axis=0)]
    matrix = coo_array((np.ones(kept.shape[1]), tuple(kept)), (SIDE**2,) * 2)
    sizes = np.bincount(connected_components(matrix, directed=False)[1])
    return int((sizes * (sizes - 1) // 2).sum())


def mesh() -> None:
    ours, greedy = isolated(solve_mesh), isolated(highest_degree_first)
    nodes, value = ours.answer
    if len(nodes) > MESH_BUDGET or mesh_pairs(nodes) != value:
        raise SystemExit("cutset's answer on the mesh fails the recount")
    by_degree = mesh_pairs(greedy.answer)
    rows = [
        ("Nothing removed", mesh_pairs([]), None, None),
        ("Highest degree, repeatedly", by_degree, greedy.seconds, greedy.peak_mb),
        ("cutset", value, ours.seconds, ours.peak_mb),
    ]
    table([f"{SIDE**2:,} nodes, budget {MESH_BUDGET:,}", "Pairs", "Seconds", "Peak MB"], rows)
    within = ours.seconds <= MESH_SECONDS and ours.peak_mb <= MESH_MB
    target(f"beats highest degree within {MESH_SECONDS} s and 2 GB", value < by_degree and within)


def main() -> None:
    args = arguments(__doc__, ["infrastructure", "mesh"])
    warm_up()
    if "infrastructure" in args.only:
        infrastructure(args.data / "infrastructure")
    if "mesh" in args.only:
        mesh()


if __name__ == "__main__":
    main()
