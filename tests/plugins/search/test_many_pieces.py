import networkx as nx

import cutset


def test_a_few_lone_nodes_are_cut_from_a_dense_graph():
    graph = nx.mycielski_graph(8)
    result = cutset.solve(graph, objective="components", budget=10, solver="search", iterations=20)
    assert result.value >= 5  # this is myciel7, where five pieces are known to cost 10


def test_a_goal_that_carries_sets_between_budgets_is_repeatable():
    graph = nx.random_regular_graph(4, 400, seed=1)
    options = {"objective": "largest", "goal": 20, "solver": "search", "iterations": 2}
    first, second = (cutset.solve(graph, threads=threads, **options) for threads in (1, 2))
    assert first.nodes == second.nodes and first.cost < 0.38 * len(graph)
