"""Trees too large for brute force, where ties, bundles, forcing and memory come into play."""

import random
from math import comb

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset_solvers.tree import passes, probes, search, twins
from tests.support.tree_reference import optimum

SHAPES = {
    "random": lambda rng, v: rng.randrange(v),
    "deep": lambda rng, v: max(v - rng.randint(1, 3), 0),
    "path": lambda rng, v: v - 1,
    "binary": lambda rng, v: (v - 1) // 2,
    "caterpillar": lambda rng, v: max(v - 2 + v % 2, 0),
    "hubs": lambda rng, v: rng.randrange(min(v, 3)),
}


def random_case(seed):
    """A tree, the keywords of a problem on it, and that problem's optimum."""
    rng = random.Random(seed)
    parent_of = rng.choice(list(SHAPES.values()))
    graph = nx.Graph((v, parent_of(rng, v)) for v in range(1, rng.randint(15, 36)))
    costs, weights = rng.choice([[1], [1, 2], [0, 2, 3, 5]]), rng.choice([[1], [1], [0, 1, 3]])
    for v in graph:
        graph.nodes[v].update(cost=rng.choice(costs), weight=rng.choice(weights))
    nx.set_edge_attributes(graph, {edge: rng.choice(costs) for edge in graph.edges}, "cost")
    objective = rng.choice(["pairs", "pairs", "pairs", "largest", "components", "supply"])
    options = {"objective": objective, "remove": rng.choice(["nodes", "edges", "both"])}
    if objective == "supply":
        options["sources"] = rng.sample(list(graph), 8)
    limits = {"budget": rng.randint(2, 12), "node_budget": None, "edge_budget": None}
    if options["remove"] == "both" and rng.random() < 0.6:
        limits = {
            "budget": None,
            "node_budget": rng.randint(1, 3),
            "edge_budget": rng.randint(1, 4),
        }
    limits["max_count"] = rng.choice([None, None, None, 3])
    best = optimum(graph, tuple(limits.values()), **options)
    options |= limits | {"node_cost": "cost", "edge_cost": "cost", "node_weight": "weight"}
    return graph, options, best


def proven(network, **options):
    result = cutset.solve(network, solver="tree", time_limit=120, **options)
    assert (result.status, result.warnings) == ("optimal", ())
    return result.value


def use_every_device(monkeypatch):
    """Bring down the sizes at which the devices for large trees set in."""
    monkeypatch.setattr(search, "_MANY_TIES", 0)
    monkeypatch.setattr(probes, "_FEWEST_FORCED", 1)
    monkeypatch.setattr(twins, "_FEWEST", 2)
    monkeypatch.setattr(passes, "_LEAST_ROWS", 1)


@pytest.mark.parametrize("batch", range(4))
def test_against_the_unpruned_program(batch, monkeypatch):
    cases = [random_case(seed) for seed in range(50 * batch, 50 * batch + 50)]
    for _ in range(2):
        for graph, options, best in cases:
            assert proven(graph, **options) == best, (list(graph.edges(data=True)), options)
        use_every_device(monkeypatch)


def from_parents(parents, **data):
    n = len(parents) + 1
    return cutset.Network.from_arrays(range(n), np.arange(1, n), parents, **data)


def even_split(nodes, pieces):
    size, larger = divmod(nodes, pieces)
    return larger * comb(size + 1, 2) + (pieces - larger) * comb(size, 2)


@pytest.mark.parametrize("budget", [1, 7, 333, 6001])
def test_a_long_path_splits_evenly(budget):
    path = from_parents(np.arange(19_999))
    assert proven(path, budget=budget) == even_split(20_000 - budget, budget + 1)
    assert proven(path, budget=budget, objective="largest") == 20_000 // (budget + 1)
    two_budgets = proven(path, node_budget=budget, edge_budget=50)
    assert two_budgets == even_split(20_000 - budget, budget + 51)


def test_a_star_loses_its_cheapest_links():
    costs = np.random.default_rng(0).integers(1, 10, 20_000)
    star = from_parents(np.zeros(20_000), edge_data={"cost": costs})
    left = 20_001 - int(np.searchsorted(np.cumsum(np.sort(costs)), 5000, side="right"))
    options = {"remove": "edges", "edge_cost": "cost", "budget": 5000}
    assert proven(star, **options) == comb(left, 2)
    assert proven(star, objective="largest", **options) == left


def knapsack(items):
    """Separate pairs, of which each is worth its first node's weight, and the best to break."""
    rng = np.random.default_rng(items)
    costs = rng.integers(20, 100, items)
    gains, budget = 10 * costs + rng.integers(0, 30, items), int(costs.sum()) // 3
    best = np.zeros(budget + 1, np.int64)
    for cost, gain in zip(costs, gains, strict=True):
        best[cost:] = np.maximum(best[cost:], best[:-cost] + gain)
    data = {"cost": np.tile(costs, 2), "weight": np.append(gains, np.ones_like(gains))}
    ends = np.arange(2 * items).reshape(2, -1)
    network = cutset.Network.from_arrays(range(2 * items), *ends, node_data=data)
    options = {"budget": budget, "node_cost": "cost", "node_weight": "weight"}
    return network, options, gains.sum() - best[-1]


@pytest.mark.parametrize("items", [30, 200, 1000])
def test_a_knapsack(items):
    network, options, best = knapsack(items)
    assert proven(network, **options) == best


def test_compacting_traces_loses_nothing(monkeypatch):
    calls, compact, cells = [], passes.compact, passes._cells
    monkeypatch.setattr(passes, "_cells", lambda rows: cells(rows // 64))
    monkeypatch.setattr(passes, "compact", lambda *args: calls.append(1) or compact(*args))
    network, options, best = knapsack(600)
    assert proven(network, **options) == best
    in_fronts = len(calls)
    assert proven(from_parents(np.arange(2999)), budget=20) == even_split(2980, 21)
    assert len(calls) > in_fronts > 0


def subset_sum():
    """Each link saves what it costs, in even amounts under an odd budget, so prices cannot help."""
    costs = 2 * np.random.default_rng(0).integers(2**39, 2**40, 80)
    data = {"node_data": {"load": np.append(0, costs)}, "edge_data": {"cost": costs}}
    options = {"objective": "supply", "sources": [0], "node_weight": "load", "remove": "edges"}
    budget = int(costs.sum()) // 2 | 1
    return from_parents(np.zeros(80), **data), options | {"edge_cost": "cost", "budget": budget}


@pytest.mark.parametrize("limit", [{"memory_limit": 1, "time_limit": 120}, {"time_limit": 0.3}])
def test_it_hands_in_a_set_and_a_bound_when_it_runs_out(limit):
    network, options = subset_sum()
    result = cutset.solve(network, solver="tree", **options, **limit)
    assert (result.status, result.warnings) == ("feasible", ())
    assert result.baseline - options["budget"] <= result.bound < result.value < result.baseline
