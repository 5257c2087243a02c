import math
import random
from itertools import combinations

import networkx as nx
import pytest

import cutset
from cutset.testing import check_answer, random_graph, random_options
from cutset_solvers.ip import branch_and_cut
from cutset_solvers.ip.solver import IntegerProgramSolver
from tests.support.ip import check, problem_of

FORMULATIONS = {
    "nodes": {},
    "edges": {"remove": "edges", "edge_cost": "cost"},
    "one budget": {"remove": "both", "node_cost": "cost", "max_count": 2},
    "two budgets": {"budget": None, "node_budget": 1, "edge_budget": 1},
    "protected": {"protect": [0, 1], "node_weight": "weight"},
    "demands": {"demands": {(0, 1): 3, (1, 5): 0.5, (2, 6): 1, (3, 4): 2, (0, 6): 1}},
    "max hops": {"max_hops": 2},
    "min hops": {"min_hops": 3},
    "hop range": {"min_hops": 2, "max_hops": 3, "remove": "edges"},
    "maximize": {"maximize": True, "remove": "both"},
    "maximize far": {"maximize": True, "min_hops": 2, "max_hops": 3},
    "largest": {"objective": "largest", "node_weight": "weight"},
    "components": {"objective": "components", "remove": "both"},
    "supply": {"objective": "supply", "sources": [0, 1], "protect": [0], "node_weight": "weight"},
    "connected": {"shape": "connected", "budget": 3},
    "path": {"shape": "path", "budget": 4, "objective": "components"},
    "goal": {"budget": None, "goal": 4},
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FORMULATIONS)
def test_each_formulation_matches_brute_force(complete, name, seed):
    check(random_graph(seed, size=7), complete, **{"budget": 2, **FORMULATIONS[name]})


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_options_matches_brute_force(backend, seed):
    graph = random_graph(seed)
    check(graph, backend, **random_options(seed, graph))


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_dispatch_proves_every_small_problem(seed):
    graph = random_graph(seed)
    options = random_options(seed, graph)
    result = cutset.solve(graph, time_limit=120, **options)
    check_answer(graph, result, **options)
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(40))
def test_branch_and_cut_matches_enumeration_where_it_has_to_branch(seed, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_DEAR", [0, math.inf][seed % 2])  # descents, or none
    rng = random.Random(seed)
    graph = random_graph(seed, size=18)
    demands = {pair: rng.randint(1, 9) for pair in rng.sample(list(combinations(graph, 2)), 30)}
    options = {
        "max_hops": rng.choice([None, None, 2, 3]),
        **rng.choice([{}, {"node_weight": "weight"}, {"demands": demands}]),
        **rng.choice(
            [
                {"budget": 4},
                {"budget": 6, "node_cost": "cost", "max_count": 4},
                {"budget": 3, "remove": "edges"},
                {"node_budget": 2, "edge_budget": 2},
            ]
        ),
    }
    ours, theirs = (
        cutset.solve(graph, solver=name, time_limit=120, **options)
        for name in ("ip", "enumeration")
    )
    assert (ours.status, ours.value, ours.warnings) == ("optimal", theirs.value, ())


def test_hubs_lower_the_estimate():
    uneven = nx.barabasi_albert_graph(300, 2, seed=1)
    even = nx.random_regular_graph(4, 300, seed=1)
    verdicts = [IntegerProgramSolver().assess(problem_of(g, budget=30)) for g in (uneven, even)]
    assert 5 * verdicts[0].seconds < verdicts[1].seconds


def test_a_path_may_not_close_into_a_ring_or_fork(backend):
    ring = nx.corona_product(nx.cycle_graph(3), nx.empty_graph(2))
    fork = nx.balanced_tree(3, 2)
    for graph, budget in ((ring, 3), (fork, 4)):
        values = [
            check(graph, backend, budget=budget, objective="components", shape=shape).value
            for shape in ("path", "connected")
        ]
        assert values[0] < values[1]


def test_a_leaf_goes_when_it_is_cheaper_or_heavier_than_its_neighbour(backend):
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, {0: 1, 1: 5}, "cost")
    assert check(graph, backend, budget=1, node_cost="cost").nodes == [0]
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, {0: 1, 1: 9, 2: 1, 3: 1}, "weight")
    assert check(graph, backend, budget=1, node_weight="weight").nodes == [1]
