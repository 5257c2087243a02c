import networkx as nx
import pytest

import cutset
from cutset_solvers.routes import RoutesSolver
from tests.wide_graphs import Hasty, optimum, solve, wide_graph

SOLVER = RoutesSolver()


@pytest.mark.parametrize("objective", ["pairs", "largest"])
@pytest.mark.parametrize("looks", [20, 10**9])
def test_the_bound_is_valid_and_of_use(objective, looks):
    bounds = optima = 0
    for seed in range(25):
        graph, budget = wide_graph(seed, 11), 1 + seed % 3
        bound = solve(graph, Hasty(SOLVER, looks), objective=objective, budget=budget).bound or 0
        best = optimum(graph, objective, budget)
        assert bound <= best, seed
        bounds, optima = bounds + bound, optima + best
    assert bounds > optima * (0.1 if looks == 20 else 0.5)


@pytest.mark.parametrize("remove", ["nodes", "edges"])
def test_a_graph_that_nothing_can_prove_gets_a_bound(remove):
    graph = nx.random_regular_graph(5, 300, seed=1)
    result = cutset.solve(graph, budget=30, remove=remove, solver="routes", time_limit=0.5)
    assert result.bound > result.baseline / 5
