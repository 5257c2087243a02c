import random
from itertools import combinations

import networkx as nx
import pytest

import cutset
from cutset.testing import check_answer, random_graph, random_options
from cutset_solvers.enumeration import driver
from cutset_solvers.enumeration.solver import EnumerationSolver


def check(graph, **options):
    result = cutset.solve(graph, solver="enumeration", time_limit=60, **options)
    check_answer(graph, result, **options)
    assert result.status == "optimal"


def verdict(graph, **options):
    network = cutset.Network.from_networkx(graph)
    return EnumerationSolver().assess(cutset.Problem.build(network, **options))


@pytest.mark.parametrize("seed", range(300))
def test_any_mix_of_options_matches_brute_force(seed):
    graph = random_graph(seed)
    check(graph, **random_options(seed, graph))


@pytest.mark.parametrize("shape", ["any", "connected", "path"])
@pytest.mark.parametrize("objective", ["pairs", "largest", "components", "supply"])
@pytest.mark.parametrize("seed", range(3))
def test_deeper_sets_match_brute_force(seed, objective, shape):
    sources = [0, 1] if objective == "supply" else None
    graph = random_graph(seed, size=10)
    check(graph, budget=4, objective=objective, sources=sources, shape=shape, node_weight="weight")


@pytest.mark.parametrize("shape", ["connected", "path"])
def test_maximize_keeps_to_a_shape(shape):
    check(nx.petersen_graph(), budget=5, maximize=True, shape=shape, max_hops=2)


@pytest.mark.parametrize("shape", ["any", "connected", "path"])
@pytest.mark.parametrize("seed", range(6))
def test_a_search_that_pauses_at_every_step_matches_brute_force(seed, shape, monkeypatch):
    monkeypatch.setattr(driver, "_STEPS_A_SLICE", 1)
    graph = random_graph(seed, size=11)
    check(graph, budget=7, max_count=5, shape=shape, node_cost="cost", node_weight="weight")


def test_huge_numbers_stay_exact():
    rng = random.Random(1)
    graph = nx.gnm_random_graph(8, 13, seed=1)
    nx.set_node_attributes(graph, {v: 2**48 + rng.randrange(3) for v in graph}, "cost")
    nx.set_node_attributes(graph, {v: 2**26 + rng.randrange(3) for v in graph}, "weight")
    check(graph, budget=3 * 2**48 + 2, node_cost="cost", node_weight="weight")
    demands = {pair: 2**46 + rng.randrange(3) for pair in combinations(graph, 2)}
    check(graph, budget=2, demands=demands)


@pytest.mark.parametrize("options", [{}, {"max_hops": 4}, {"shape": "connected", "budget": 16}])
def test_a_search_that_is_cut_short_proves_nothing(options):
    graph = nx.grid_2d_graph(15, 15)
    result = cutset.solve(graph, solver="enumeration", time_limit=0.2, **{"budget": 5, **options})
    assert result.status == "feasible"
    assert not result.bound


def test_too_many_sets_are_declined_with_their_number():
    declined = verdict(nx.grid_2d_graph(10, 10), budget=20)
    assert (declined.kind, declined.reason) == ("cannot", "about 10^21 sets are too many to try")


def test_the_estimate_sees_shapes_and_unequal_costs():
    graph = nx.grid_2d_graph(10, 10)
    nx.set_node_attributes(graph, {v: 1 if v[0] == 0 else 10 for v in graph}, "cost")
    assert verdict(graph, budget=10, node_cost="cost").seconds < 1
    assert verdict(graph, budget=7, shape="connected").seconds < 10
    assert verdict(graph, budget=7).seconds > 100


def test_it_wins_dispatch_at_a_small_budget_in_a_wide_graph():
    result = cutset.solve(nx.gnm_random_graph(150, 700, seed=1), budget=2, time_limit=60)
    assert (result.status, result.solver) == ("optimal", "enumeration")
