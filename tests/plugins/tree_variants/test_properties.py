import random
from itertools import combinations

import networkx as nx
import pytest

import cutset
from cutset.testing import check_answer
from cutset_solvers.tree_variants import price_search
from tests.support import tree_cases as cases

CASES = {
    "tree-boundary": cases.boundary_case,
    "tree-branch": cases.branch_case,
    "tree-hops": cases.hop_case,
    "tree-shape": cases.shape_case,
}


def optimum(graph, solver, **options):
    result = cutset.solve(graph, solver=solver, time_limit=120, **options)
    assert result.status == "optimal"
    return result.value


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("by_name", [True, False], ids=["by name", "through dispatch"])
def test_matches_brute_force(name, by_name):
    for seed in range(250) if by_name else range(250, 290):
        graph, options = CASES[name](seed)
        result = cutset.solve(graph, solver=name if by_name else None, **options)
        check_answer(graph, result, **options)
        assert result.status == "optimal", seed


@pytest.mark.parametrize("seed", range(20))
def test_boundary_sets_agree_with_integer_programming(seed):
    rng = random.Random(seed)
    graph = cases.costed_tree(rng, 36)
    demands = cases.random_demands(rng, graph, rng.choice([0.05, 0.3, 1]))
    options = {"demands": demands, "budget": rng.randint(2, 12)}
    assert optimum(graph, "tree-boundary", **options) == optimum(graph, "ip", **options)


def as_demands(graph):
    weight = dict(graph.nodes(data="weight"))
    return {(u, v): weight[u] * weight[v] for u, v in combinations(graph, 2)}


@pytest.mark.parametrize("seed", range(24))
def test_depth_profiles_agree_with_the_same_pairs_as_demands(seed):
    rng = random.Random(seed)
    graph = cases.costed_tree(rng, 30)
    costs = {"node_cost": "cost", "edge_cost": "cost"}
    options = rng.choice([{"max_hops": 4}, {"min_hops": 4}, {"min_hops": 3, "max_hops": 6}])
    options |= [
        costs | {"budget": 20, "remove": "both"},
        costs | {"node_budget": 10, "edge_budget": 8},
        costs | {"budget": 25, "max_count": 4},
        {"budget": 4, "maximize": True},
    ][seed % 4]
    by_profile = optimum(graph, "tree-hops", node_weight="weight", **options)
    assert by_profile == optimum(graph, "tree-boundary", demands=as_demands(graph), **options)


@pytest.mark.parametrize("shape", ["connected", "path"])
@pytest.mark.parametrize("objective", ["pairs", "largest", "components", "supply"])
def test_shapes_match_brute_force_on_larger_trees(shape, objective):
    for seed in range(4):
        graph = cases.costed_tree(random.Random(seed), 12)
        options = {"shape": shape, "objective": objective, "node_weight": "weight"}
        options |= {"node_cost": "cost", "budget": 22, "max_count": [None, 4][seed % 2]}
        options |= {"sources": [0, 1]} if objective == "supply" else {}
        result = cutset.solve(graph, solver="tree-shape", **options)
        check_answer(graph, result, **options)
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(12))
def test_values_beyond_floating_point_stay_exact(seed):
    rng = random.Random(seed)
    graph = cases.costed_tree(rng, 8)
    for attributes in graph.nodes.values():
        attributes.update(weight=10**8 + rng.randint(0, 3), cost=10**12 + rng.randint(-2, 2))
    options = {"max_hops": 3, "node_weight": "weight", "node_cost": "cost", "budget": 2 * 10**12}
    result = cutset.solve(graph, solver="tree-hops", **options)
    check_answer(graph, result, **options)
    assert result.status == "optimal"


def test_passes_that_drop_states_prove_nothing_false(monkeypatch):
    rng = random.Random(0)
    graphs = [cases.costed_tree(rng, 30) for _ in range(20)]
    options = {"remove": "edges", "edge_cost": "cost", "budget": 12}
    problems = [
        (graph, options | {"demands": cases.random_demands(rng, graph)}) for graph in graphs
    ]
    optima = [optimum(graph, "tree-boundary", **options) for graph, options in problems]
    monkeypatch.setattr(price_search, "_WIDTHS", (1,))
    results = [cutset.solve(graph, solver="tree-boundary", **each) for graph, each in problems]
    assert any(result.value > best for result, best in zip(results, optima, strict=True))
    assert all((result.bound or 0) <= best for result, best in zip(results, optima, strict=True))


def test_a_budget_between_two_priced_optima_is_closed():
    # No price picks the two small items, which fill the budget, over the one with the best ratio.
    graph = nx.Graph([("a", "A"), ("b", "B"), ("c", "C")])
    nx.set_edge_attributes(graph, {("a", "A"): 6, ("b", "B"): 5, ("c", "C"): 5}, "cost")
    demands = {("a", "A"): 90, ("b", "B"): 50, ("c", "C"): 50}
    options = {"remove": "edges", "edge_cost": "cost", "budget": 10}
    assert optimum(graph, "tree-boundary", demands=demands, **options) == 90


def test_many_tied_removals_are_spent_exactly():
    # Each node far from the others and from the ends parts the same 2 + 3 + 4 pairs.
    graph = nx.path_graph(3000)
    assert optimum(graph, "tree-hops", max_hops=3, budget=40) == 3 * 3000 - 6 - 40 * 9


def test_a_cover_within_the_budget_leaves_nothing():
    graph = nx.random_labeled_tree(120, seed=1)
    cover = len(nx.max_weight_matching(graph))
    demands = cases.random_demands(random.Random(1), graph, 1)
    assert optimum(graph, "tree-boundary", demands=demands, budget=cover) == 0


def test_a_retired_name_runs_only_when_it_is_asked_for():
    graph, options = nx.star_graph(4), {"demands": {(1, 2): 1}, "budget": 1}
    assert cutset.solve(graph, solver="tree-branch", **options).solver == "tree-branch"
    assert "tree-branch" not in [each.solver for each in cutset.explain(graph, **options).solvers]


def test_outgrowing_memory_leaves_a_set_and_no_false_proof():
    graph = nx.star_graph(60)
    demands = cases.random_demands(random.Random(1), graph, 1)
    options = {"demands": demands, "remove": "edges", "budget": 25}
    result = cutset.solve(graph, solver="tree-boundary", memory_limit=1, **options)
    assert result.status == "feasible"
    assert 0 < len(result.edges) <= 25
    assert not [warning for warning in result.warnings if warning.startswith("solver")]


@pytest.mark.parametrize(
    ("name", "graph", "options", "reason"),
    [
        ("tree-hops", nx.cycle_graph(6), {"max_hops": 2}, "has a cycle"),
        ("tree-hops", nx.path_graph(6), {}, "needs a hop range"),
        ("tree-boundary", nx.path_graph(6), {}, "needs --demands"),
        ("tree-shape", nx.path_graph(6), {}, "needs --shape"),
    ],
)
def test_says_why_it_declines(name, graph, options, reason):
    with pytest.raises(cutset.InputError, match=reason):
        cutset.solve(graph, solver=name, budget=1, **options)
