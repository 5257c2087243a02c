"""Goals under weights that are too long for the solvers' integers, and goals beyond proof."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import cutset
from cutset.questions import goal as goals


def weighted_path(weights):
    graph = nx.path_graph(len(weights))
    nx.set_node_attributes(graph, dict(enumerate(weights)), "load")
    return graph


@pytest.mark.parametrize("objective", ["pairs", "largest"])
def test_a_goal_that_is_met_exactly_is_reached(objective):
    for seed in range(20):
        rng = random.Random(seed)
        loads = [Fraction(rng.randrange(10**19, 10**20), 10**19) for _ in range(5)]
        a, b, _, c, d = loads
        exact = a * b + c * d if objective == "pairs" else max(a + b, c + d)
        graph = weighted_path(loads)
        options = {"objective": objective, "node_weight": "load", "protect": [0, 1, 3, 4]}
        for goal in (exact, cutset.evaluate(graph, [2], **options).value):
            result = cutset.solve(graph, goal=goal, **options)
            assert (result.status, result.nodes) == ("optimal", [2]), seed
        missed = exact * (1 - Fraction(1, 10**13))
        assert cutset.solve(graph, goal=missed, **options).status == "infeasible", seed


def test_whole_weights_miss_a_goal_by_one():
    graph = weighted_path([10**9 + 7, 10**6 + 3, 10**9, 1])
    options = {"node_weight": "load", "protect": [0, 1, 3]}
    left = (10**9 + 7) * (10**6 + 3)
    assert cutset.solve(graph, goal=left, **options).nodes == [2]
    assert cutset.solve(graph, goal=left - 1, **options).status == "infeasible"


class OnlySmallProofs(cutset.Solver):
    """Finds no set, and keeps a path's pairs above a tenth with up to five removals."""

    name = "small-proofs"

    def assess(self, problem):
        return cutset.Verdict.bound()

    def solve(self, problem, run):
        if problem.budget <= 5:
            run.prove(problem.baseline // 10)


def test_small_budgets_are_ruled_out_when_those_near_the_answer_cannot_be():
    result = cutset.solve(nx.path_graph(400), goal=700, solver=OnlySmallProofs(), time_limit=60)
    assert (result.status, result.bound) == ("feasible", 5)


def test_where_probes_are_slow_there_are_few_and_they_aim_high(monkeypatch):
    monkeypatch.setattr(goals, "_SECONDS_PER_ELEMENT", 1e9)
    monkeypatch.setattr(goals, "_MOST_TRIMMED", 0)  # so that the first sets are far too dear
    probes, probe = [], goals.GoalSearch._probe

    def noted(search, budget, seconds):
        probes.append((budget, search._best.cost, seconds))
        return probe(search, budget, seconds)

    monkeypatch.setattr(goals.GoalSearch, "_probe", noted)
    result = cutset.solve(nx.path_graph(3000), objective="largest", goal=99, time_limit=3000)
    assert (result.status, result.cost) == ("optimal", 30)
    assert probes[0][2] >= 1000
    budget, cost, _ = probes[1]
    assert budget >= cost / 4


def test_under_iterations_the_time_limit_does_not_choose_the_probes(monkeypatch):
    monkeypatch.setattr(goals, "_SECONDS_PER_ELEMENT", 1)
    monkeypatch.setattr(goals, "_MOST_TRIMMED", 0)  # so that the first sets are far too dear
    budgets, probe = {}, goals.GoalSearch._probe

    def noted(search, budget, seconds):
        budgets.setdefault(search._session.settings.time_limit, []).append(budget)
        return probe(search, budget, seconds)

    monkeypatch.setattr(goals.GoalSearch, "_probe", noted)
    for limit in (1e3, 1e6):
        cutset.solve(
            nx.path_graph(3000), objective="largest", goal=99, iterations=3, time_limit=limit
        )
    assert budgets[1e3] == budgets[1e6]
