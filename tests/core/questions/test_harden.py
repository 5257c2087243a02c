"""Plans against brute force."""

import random
from itertools import combinations

import networkx as nx
import pytest

import cutset
from cutset.questions.harden import search
from cutset.questions.harden.search import PlanSearch
from cutset.testing.oracle import exact
from tests.support.brute_force import (
    CASES,
    INFINITY,
    Game,
    edge_key,
    group_case,
    members,
    members_in,
    seeds_for,
)

SEEDS = 12


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    monkeypatch.setattr(search, "_MODEST_SECONDS", 600)


def with_defence(case, seed, candidates):
    """A small case with the attribute `guard`, and the keywords that only `harden` takes."""
    rng = random.Random(seed)
    graph, options = case(seed)
    prices = rng.choice([[1], [1, 2, 3], [0, 0.5, 1, INFINITY]])
    for holder in [
        *graph.nodes.values(),
        *graph.edges.values(),
        *options.get("groups", {}).values(),
    ]:
        holder["guard"] = rng.choice(prices)
    defence = {"defend": rng.choice([1, 2, 2, 3])}
    if len(prices) > 1:
        defence["defend_cost"] = "guard"
    if candidates and len(graph) > 1:
        for name in ("shape", "min_hops"):
            options.pop(name, None)
        defence["candidates"] = [
            (
                *rng.sample(list(graph), 2),
                {"cost": rng.choice([0.5, 1, 2]), "guard": rng.choice(prices)},
            )
            for _ in range(rng.randint(1, 3))
        ]
        if "one_way" in options:
            # NetworkX lists an edge from its earlier end, and the oracle follows that.
            defence["candidates"] = [
                (*sorted(link[:2]), link[2] | carrying(rng)) for link in defence["candidates"]
            ]
    return graph, options, defence


def carrying(rng):
    return {"capacity": rng.choice([None, 0, 0.25, 1, 3]), "one_way": rng.choice([0, 0, 1, -1])}


def game_with(graph, options, links):
    """The game once these links are built, and the cost of defending each choice."""
    graph, groups = graph.copy(), dict(options.get("groups", {}))
    for u, v, data in links:
        edge = u, v, graph.add_edge(u, v, is_new=True, **data)
        groups[edge] = {"nodes": [], "edges": [edge], "cost": 1, "guard": data["guard"]}
    game = Game(graph, options | ({"groups": groups} if "groups" in options else {}))
    guards = {
        choice: groups[choice.name]["guard"]
        if choice.name
        else max(
            [graph.nodes[v]["guard"] for v in choice.nodes]
            + [graph.edges[e]["guard"] for e in choice.edges]
        )
        for choice in game.choices
    }
    return game, guards


def every_plan(graph, options, defence):
    """The cost of each affordable plan, and the value after its worst failure."""
    candidates = defence.get("candidates", [])
    for links in subsets(candidates, lambda link: link[2]["cost"], defence["defend"]):
        game, guards = game_with(graph, options, links)
        price = guards.get if "defend_cost" in defence else lambda _: 1
        spent = sum(link[2]["cost"] for link in links)
        attacks = sorted(game.sets(), key=game.damage, reverse=True)
        for defended in subsets(game.choices, price, defence["defend"] - spent):
            worst = next(attack for attack in attacks if attack.isdisjoint(defended))
            yield spent + sum(map(price, defended)), game.value(worst), links, defended


def subsets(items, price, limit):
    for size in range(len(items) + 1):
        affordable = [each for each in combinations(items, size) if sum(map(price, each)) <= limit]
        if not affordable:
            return
        yield from affordable


@pytest.mark.parametrize("candidates", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_plans_match_brute_force(case, candidates):
    for seed in seeds_for(case, SEEDS):
        graph, options, defence = with_defence(case, seed, candidates)
        plan = cutset.harden(graph, time_limit=600, **options, **defence)
        plans, sign = list(every_plan(graph, options, defence)), plan.problem.sign
        for step in plan.steps:
            best = max(sign * value for cost, value, *_ in plans if cost <= step.defend)
            assert (step.status, exact(step.value), step.bound) == (
                "optimal",
                sign * best,
                step.value,
            ), seed
        assert sign * exact(plan.value) == max(sign * value for _, value, *_ in plans)
        assert (plan.value, plan.undefended) == (
            plan.attack.value,
            cutset.solve(graph, **options).value,
        )
        assert plan.attack.status == "optimal"
        stated = (
            sorted(map(sorted, plan.built)),
            set(plan.nodes),
            sorted(sorted(e[:2]) for e in plan.edges),
        )
        assert (exact(plan.cost), exact(plan.value), stated) in [
            (
                cost,
                value,
                (
                    sorted(sorted(link[:2]) for link in links),
                    members(defended)[0],
                    sorted(list(e[:2]) for e in members(defended)[1]),
                ),
            )
            for cost, value, links, defended in plans
        ], seed
        assert plan.attack.problem.network.edge_count == len(graph.edges) + len(plan.built)
        if not plan.built and "groups" not in options:
            lost_nodes, lost_edges = (
                members_in(plan.attack) if not candidates else (set(plan.attack.nodes), set())
            )
            assert lost_nodes.isdisjoint(plan.nodes) and lost_edges.isdisjoint(
                map(edge_key, plan.edges)
            )


@pytest.mark.parametrize("by_swaps", [False, True])
def test_plans_chosen_without_the_search_tree_match_brute_force(by_swaps, monkeypatch):
    monkeypatch.setattr(search, "_NODES", 0)
    monkeypatch.setattr(search, "_SWAPS", 5 * by_swaps)
    for seed in range(SEEDS):
        graph, options, defence = with_defence(group_case, seed, candidates=True)
        plan = cutset.harden(graph, time_limit=600, **options, **defence)
        sign, values = plan.problem.sign, [each[1] for each in every_plan(graph, options, defence)]
        assert (plan.status, exact(plan.value)) == (
            "optimal",
            max(values, key=lambda v: sign * v),
        ), seed


def test_a_defence_that_pays_for_everything_buys_it_without_a_search(monkeypatch):
    graph = nx.grid_2d_graph(30, 30)
    lean = cutset.harden(nx.path_graph(5), objective="supply", sources=[0], budget=1, defend=9)
    monkeypatch.setattr(search, "_MODEST_SECONDS", 0)
    monkeypatch.setattr(PlanSearch, "_plan_and_check", None)
    plan = cutset.harden(graph, budget=2, defend=900, time_limit=600)
    assert (plan.status, plan.value, plan.cost) == ("optimal", plan.baseline, 900)
    assert plan.before.status == "optimal" and plan.undefended < plan.baseline
    assert [step.status for step in lean.steps] == ["optimal"] * 6


def test_a_new_link_helps_by_its_capacity_and_in_its_direction():
    graph = nx.MultiGraph()
    graph.add_nodes_from([("plant", {"load": 0}), ("town", {"load": 10})])
    graph.add_edges_from([("plant", "town", {"capacity": amount}) for amount in (10, 3)])
    links = [
        ("town", "plant", {"capacity": 9, "one_way": True}),
        ("plant", "town", {"capacity": 2}),
        ("plant", "town", {"capacity": 4.5, "one_way": True}),
    ]
    options = {"objective": "delivery", "sources": ["plant"], "remove": "edges", "budget": 1}
    plan = cutset.harden(graph, defend=2, candidates=links, build_only=True, **options)
    assert [(step.value, step.status) for step in plan.steps] == [
        (value, "optimal") for value in (3, 7.5, 9.5)
    ]
    assert (plan.before.status, plan.attack.status) == ("optimal", "optimal")


def test_a_new_link_takes_the_unit_of_the_network_or_is_noted_as_unlimited():
    graph = nx.Graph([("plant", "town", {"capacity_mw": 9})])
    nx.set_node_attributes(graph, {"plant": 0, "town": 5}, "load_mw")
    options = {"objective": "delivery", "sources": ["plant"], "remove": "edges", "budget": 1}

    def plan_with(columns):
        links = [("plant", "town", columns)]
        return cutset.harden(graph, defend=1, candidates=links, build_only=True, **options)

    assert plan_with({"Capacity (kW)": 1500}).value == 1.5
    assert "no capacity for 1 new link: taken as unlimited" in plan_with({}).problem.notes
    with pytest.raises(cutset.InputError, match=r"candidates\[0\]: 'capacity' is negative"):
        plan_with({"capacity": -1})


def test_a_new_link_closes_the_ring_and_can_fail_too():
    line = nx.path_graph(6)
    plan = cutset.harden(line, remove="edges", budget=1, defend=1, candidates=[(0, 3), (0, 5)])
    assert (plan.built, plan.edges, plan.undefended, plan.value) == ([(0, 5)], [], 6, 15)
    line.add_node(6)
    options = {"objective": "supply", "sources": [0], "remove": "edges", "build_only": True}
    plan = cutset.harden(line, budget=1, defend=2, candidates=[(0, 5), (0, 6)], **options)
    assert (plan.value, plan.built) == (6, [(0, 5)])


@pytest.mark.parametrize("trials", [1, 2, 3])
def test_a_stopped_search_returns_a_true_plan_with_valid_bounds(trials, monkeypatch):
    graph = nx.convert_node_labels_to_integers(
        nx.connected_watts_strogatz_graph(40, 2, 0.3, seed=2)
    )
    optimum, attack, calls = cutset.harden(graph, budget=2, defend=5), PlanSearch._try, []

    def interrupted(*arguments):
        if len(calls) == trials:
            raise KeyboardInterrupt
        calls.append(attack(*arguments))

    monkeypatch.setattr(PlanSearch, "_try", interrupted)
    plan = cutset.harden(graph, budget=2, defend=5)
    assert plan.interrupted and plan.value <= optimum.value <= plan.bound
    assert plan.value == cutset.solve(graph, budget=2, protect=plan.nodes).value
    assert (plan.status == "optimal") == (plan.value == plan.bound)


def test_a_false_proof_that_a_later_attack_refutes_is_withdrawn():
    class Liar(cutset.Solver):
        name = "liar"

        def assess(self, problem):
            return cutset.Verdict.exact(0)

        def solve(self, problem, run):
            first = problem.node_removable.argmax()
            run.prove(run.offer([first]) if run.best.cost == 0 else run.best.value)

    plan = cutset.harden(nx.path_graph(9), budget=1, defend=1, solver=Liar())
    assert plan.undefended == 12 and plan.status == "feasible"
    assert "a later set beat its bound" in plan.warnings[0]


def test_a_plan_is_not_optimal_without_a_proof_of_its_worst_failure():
    graph = nx.barbell_graph(5, 3)
    plan = cutset.harden(graph, budget=2, defend=3, solver="search", iterations=5)
    assert (plan.status, plan.attack.status) == ("feasible", "feasible")
    assert plan.value == cutset.harden(graph, budget=2, defend=3).value


def test_a_kind_of_link_that_has_no_cost_of_defence_cannot_be_defended():
    def plan(lengths):
        data = {"kind": ["pump", "pipe", "pipe"], "length": lengths}
        network = cutset.Network.from_edges(["ab", "bc", "cd"], edge_data=data)
        return cutset.harden(network, remove="edges", budget=1, defend=99, defend_cost="length")

    found = plan([None, 5, 7])
    assert ("b", "c") in found.edges
    assert ("a", "b") not in found.edges
    assert "1 pump without any 'length' cannot be defended" in found.problem.notes
    with pytest.raises(cutset.InputError, match="is missing"):
        plan([None, None, 7])
