"""The flow solver alone, against brute force and against the dynamic program."""

import random
from itertools import pairwise

import networkx as nx
import pytest

import cutset
from cutset.dispatch.ledger import Ledger
from cutset.dispatch.settings import Settings
from cutset.flows import Arcs, Flow, augment
from cutset.testing import brute_force, check_solver
from cutset.testing.oracle import exact
from cutset_solvers.flow import choices, score, targets
from cutset_solvers.flow.solver import FlowSolver
from tests.support.cored import cored_case


class Noting(cutset.Run):
    """Keeps every bound, unchecked: the ledger would refuse one that a known set beats."""

    def prove(self, bound):
        self.memo.setdefault("bounds", []).append(bound)
        super().prove(bound)


def solved(graph, options):
    """The optimum and each bound on the way, with no reduction and no other solver."""
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
    ledger = Ledger(problem, Settings.checked())
    run = Noting(ledger, "flow", 60, 1)
    FlowSolver().solve(problem, run)
    assert ledger.proven
    return ledger.best.value * problem.value_unit, [
        each * problem.value_unit for each in run.memo["bounds"]
    ]


def test_conformance():
    tally = check_solver(FlowSolver(), 300)
    assert tally.proven == tally.solved == 300


@pytest.mark.parametrize("remove", ["nodes", "edges", "both"])
def test_it_matches_brute_force_and_no_bound_passes_the_optimum(remove, monkeypatch):
    monkeypatch.setattr(targets, "_HEAD_START", 0)
    monkeypatch.setattr(targets, "_PROOF_STEPS", 1)
    early = 0
    for seed in range(80):
        graph, options = cored_case(seed, remove)
        value, bounds = solved(graph, options)
        assert value == brute_force(graph, **options) == max(bounds), seed
        early += 0 < min(bounds) < value
    assert early >= 5


def sparse_mesh(rng):
    """Too large for brute force: a grid with gaps, and with chains and trees on it."""
    graph = nx.convert_node_labels_to_integers(
        nx.grid_2d_graph(rng.randint(2, 4), rng.randint(4, 7))
    )
    graph = nx.MultiGraph([edge for edge in graph.edges if rng.random() < 0.85])
    for new in range(100, 100 + rng.randint(0, 25)):
        u, v, key = rng.choice(list(graph.edges))
        graph.add_edge(u, new)
        if rng.random() < 0.5:
            graph.add_edge(new, v)
            graph.remove_edges_from([(u, v, key)] * (rng.random() < 0.8))
    costs, weights = rng.choice([[1], [1], [1, 2, 3], [70001, 90011]]), rng.choice([[1], [0, 1, 9]])
    for data in [*graph.nodes.values(), *graph.edges.values()]:
        data["cost"] = rng.choice(costs) if rng.random() < 0.95 else float("inf")
        data["weight"] = rng.choice(weights)
    return graph, costs[-1]


@pytest.mark.parametrize("objective", ["pairs", "largest", "supply"])
def test_it_agrees_with_the_dynamic_program_on_meshes(objective):
    for seed in range(40):
        rng = random.Random(f"{objective} {seed}")
        graph, dearest = sparse_mesh(rng)
        options = {"objective": objective, "remove": rng.choice(["nodes", "edges", "both"])}
        options |= {"node_cost": "cost", "edge_cost": "cost", "node_weight": "weight"}
        options["budget"] = rng.randint(2, 3 + (objective == "supply")) * (
            dearest if dearest > 3 else 1
        )
        if objective == "supply":
            options["sources"] = rng.sample(list(graph), 6)
        other = cutset.solve(graph, solver="treewidth", **options)
        assert (other.status, solved(graph, options)[0]) == ("optimal", exact(other.value)), seed


@pytest.mark.parametrize("objective", ["pairs", "largest"])
@pytest.mark.parametrize("remove", ["edges", "nodes"])
def test_several_large_pieces_share_the_budget_rightly(objective, remove, monkeypatch):
    """Clusters on thin links fall into three or more pieces, with chains between them."""
    monkeypatch.setattr(score, "_LARGE", 4)
    monkeypatch.setattr(choices, "_SURROUNDINGS", 3)
    many = 0
    for seed in range(14):
        rng = random.Random(f"{objective} {remove} {seed}")
        graph = nx.MultiGraph(
            nx.disjoint_union_all(nx.wheel_graph(rng.randint(5, 8)) for _ in "abcd")
        )
        hubs = [v for v in graph if graph.degree(v) > 3]
        for link, (u, v) in enumerate([*pairwise(hubs), rng.sample(hubs, 2), rng.sample(hubs, 2)]):
            chain = [f"{link} {at}" for at in range(rng.randint(0, 3))]
            nx.add_path(graph, [u + rng.randint(0, 4), *chain, v + rng.randint(0, 4)])
        costs, weights = rng.choice([[1], [1], [2, 3]]), rng.choice([[1], [0, 1, 5]])
        for data in [*graph.nodes.values(), *graph.edges.values()]:
            data |= {"cost": rng.choice(costs), "weight": rng.choice(weights)}
        options = {"objective": objective, "remove": remove, "node_weight": "weight"}
        options |= {"node_cost": "cost", "edge_cost": "cost"}
        options["budget"] = (3 + (remove == "edges")) * costs[0]
        other, (value, bounds) = (
            cutset.solve(graph, solver="treewidth", **options),
            solved(graph, options),
        )
        assert (other.status, other.value, other.value) == ("optimal", value, max(bounds)), seed
        many += len(other.pieces) > 2
    assert many > 4


def test_two_budgets_are_kept_apart():
    graph = nx.barbell_graph(5, 2)
    options = {"node_budget": 1, "edge_budget": 2}
    assert solved(graph, options)[0] == brute_force(graph, **options)


def test_a_wide_network_is_proven_at_a_small_budget():
    halves = [nx.random_regular_graph(3, size, seed=size) for size in (300, 500)]
    graph = nx.disjoint_union(*halves)
    graph.add_edges_from([(0, 300), (100, 500), (200, 700)])
    result = cutset.solve(graph, budget=3, remove="edges", time_limit=60)
    assert (result.graph_class, result.status, result.pieces) == ("general", "optimal", [500, 300])


def test_a_hub_neither_stalls_a_search_for_paths_nor_ends_it():
    graph = nx.star_graph(20_000)
    nx.add_path(graph, [1, "a", "b", "c"])
    network = cutset.Network.from_networkx(graph)
    arcs = Arcs.of(cutset.Problem.build(network, budget=1, remove="edges"))
    flow, position = Flow.empty(arcs), {node: at for at, node in enumerate(network.ids)}
    flow.queue[0], flow.is_sink[position["c"]] = position[1], True
    added, visits = augment(arcs, flow, 1, 1, 400)
    assert (added, visits < 400) == (1, True)
