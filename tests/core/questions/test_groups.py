"""Groups, valve segments and edges that fail as one, against brute force."""

import random
from itertools import combinations

import networkx as nx
import pytest

import cutset
from cutset.problem.groups import elements_of, groups_of, members_of, nodes_and_edges, stated_of
from cutset.testing.oracle import exact
from tests.support.brute_force import (
    CASES,
    Game,
    group_case,
    members,
    members_in,
    seeds_for,
    segments,
)


@pytest.mark.parametrize("case", [*CASES[1:3], *CASES[4:]])
def test_the_worst_set_matches_brute_force(case):
    forms = set()
    for seed in seeds_for(case, 60):
        graph, options = case(seed)
        game, result = Game(graph, options), cutset.solve(graph, **options)
        forms.add("groups" in cutset.Problem.build(result.problem.network, **options).features)
        sets = list(game.sets())
        worst = max(sets, key=game.damage)
        assert (result.status, exact(result.value)) == ("optimal", game.value(worst)), seed
        bought = [
            chosen
            for chosen in sets
            if members(chosen) == members_in(result)
            and {c.name for c in chosen} - {None} == set(result.groups)
        ]
        assert [sum(c.cost for c in chosen) for chosen in bought] == [exact(result.cost)], seed
        spared = sorted(game.value(bought[0] - {choice}) for choice in bought[0])
        assert sorted(exact(part.impact.value) for part in result.parts) == spared
        assert [impact.element for impact in result.impacts] == [*result.nodes, *result.edges]
        named = (
            {"nodes": result.groups}
            if result.groups
            else {"nodes": result.nodes, "edges": result.edges}
        )
        scored = cutset.evaluate(graph, **named, **options)
        assert (scored.value, scored.cost) == (result.value, result.cost)
    assert forms == {True, False}


@pytest.mark.parametrize("case", CASES[1::3] + CASES[3:4])
def test_curves_goals_and_exact_counts_match_brute_force(case):
    for seed in seeds_for(case, 20):
        graph, options = case(seed)
        if "budget" not in options:
            continue
        options.pop("max_count", None)
        for point in cutset.curve(graph, **options):
            game = Game(graph, options | {"budget": point.problem.options["budget"]})
            assert exact(point.value) == game.value(max(game.sets(), key=game.damage)), seed
        reaching = [s for s in game.sets() if game.value(s) == exact(point.value)]
        cheapest = cutset.solve(graph, **options | {"budget": None, "goal": point.value})
        assert exact(cheapest.cost) == min(sum(c.cost for c in s) for s in reaching), seed
        if case is not group_case:
            continue
        groups = {name: group | {"cost": 1} for name, group in options["groups"].items()}
        options = {"remove": "groups", "groups": groups, "budget": min(2, len(groups))}
        game = Game(graph, options)
        mildest = max(game.value(s) for s in game.sets() if len(s) == options["budget"])
        assert cutset.solve(graph, maximize=True, **options).value == mildest, seed


@pytest.mark.parametrize("case", CASES[4:])
def test_contraction_keeps_what_every_set_can_deliver(case):
    contracted = 0
    for seed in range(200):
        graph, options = case(seed)
        problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
        if problem.groups is None:
            stated, contracted = stated_of(problem), contracted + 1
            flags = problem.node_removable, problem.edge_removable
            choices = elements_of(problem, *(each.nonzero()[0] for each in flags))
            for chosen in [(), *combinations(choices, 1), *combinations(choices, 2)]:
                true = stated.value(*members_of(groups_of(problem, chosen)))
                assert problem.value(*nodes_and_edges(problem, chosen)) == true, seed
    assert contracted > 20


def test_valves_make_segments_that_any_solver_takes():
    graph = nx.MultiGraph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 4)))
    rng = random.Random(1)
    valves = [(e, end) for e in graph.edges(keys=True) for end in e[:2] if rng.random() < 0.5]
    groups = {
        number: {"nodes": nodes, "edges": edges, "cost": 1}
        for number, (nodes, edges) in enumerate(segments(graph, valves))
    }
    for objective in ("pairs", "largest", "components", "supply"):
        options = {"objective": objective, "budget": 2, "sources": [0] * (objective == "supply")}
        game = Game(graph, options | {"remove": "groups", "groups": groups})
        result = cutset.solve(graph, valves=valves, solver="enumeration", **options)
        assert result.value == game.value(max(game.sets(), key=game.damage))


def test_a_transformer_is_one_edge_to_any_solver():
    graph = nx.Graph([("grid", "hv"), ("grid", "town"), ("town", "hv"), ("mv", "works")])
    graph.add_edges_from([("hv", "mv"), ("hv", "lv"), ("mv", "lv")], fails_as_one="T1")
    result = cutset.solve(graph, remove="edges", budget=1, solver="enumeration")
    assert (result.value, result.cost, len(result.edges)) == (4, 1, 3)
    assert "groups" not in result.to_dict()
    assert cutset.evaluate(graph, edges=[("hv", "lv")]).edges == result.edges


def test_rounded_costs_do_not_protect_a_device_that_has_one_dear_edge():
    graph = nx.MultiGraph()
    graph.add_edges_from([(0, 1, {"cost": 1 / 3}), (0, 1, {"cost": 2 / 3})], fails_as_one="t")
    graph.add_edge(1, 2, cost=1e-17, fails_as_one=None)
    result = cutset.solve(graph, remove="edges", edge_cost="cost", budget=0.5)
    assert (result.value, result.status) == (0, "optimal")


def test_other_solvers_decline_groups_that_overlap():
    groups = {"a": [0, 2], "b": [2, 4]}
    with pytest.raises(cutset.InputError, match="does not handle groups that overlap"):
        cutset.solve(nx.path_graph(5), groups=groups, budget=1, solver="enumeration")


def test_a_large_budget_gets_a_good_set():
    """Twelve of 300 ducts hold all the links between thirteen cliques."""
    graph, rng = nx.disjoint_union_all([nx.complete_graph(8)] * 13), random.Random(0)
    ducts = {f"duct {n}": rng.sample(list(graph.edges), 2) for n in range(288)}
    for n in range(12):
        ducts[f"trunk {n}"] = [(8 * n, 8 * n + 8), (8 * n + 1, 8 * n + 9)]
        graph.add_edges_from(ducts[f"trunk {n}"])
    result = cutset.solve(graph, groups=ducts, budget=12, iterations=400)
    assert (result.value, result.status) == (13 * 28, "feasible")


def test_an_attribute_names_one_group_or_several():
    graph = nx.cycle_graph(6)
    nx.set_edge_attributes(graph, {(0, 1): "north", (3, 4): ["north", "south"], (4, 5): ""}, "duct")
    result = cutset.solve(graph, group_by="duct", budget=1)
    assert (result.groups, result.edges, result.value) == (["north"], [(0, 1), (3, 4)], 6)


def test_a_protected_edge_stays_with_those_beside_it():
    graph = nx.MultiGraph([(0, 1), (1, 2), (1, 2), (2, 3)])
    options = {"remove": "edges", "budget": 4}
    assert cutset.solve(graph, protect_edge=(2, 1), **options).edges == [(0, 1, 0), (2, 3, 0)]
