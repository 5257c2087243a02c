"""The cut search alone."""

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset.dispatch.ledger import Ledger
from cutset.dispatch.settings import Settings
from cutset.flows import Arcs
from cutset.testing import brute_force, check_answer, check_solver
from cutset_solvers._shared.elements import pieces_without
from cutset_solvers.cuts import pool
from cutset_solvers.cuts.listing import Listing
from cutset_solvers.cuts.solver import CutsSolver
from tests.support.cored import cored_case


def test_conformance():
    assert check_solver(CutsSolver(), 150).solved == 150


@pytest.mark.parametrize("remove", ["nodes", "edges", "both"])
def test_it_nearly_always_finds_the_optimum_of_a_small_problem(remove):
    found = 0
    for seed in range(30):
        graph, options = cored_case(seed, remove)
        result = cutset.solve(graph, solver="cuts", iterations=20, **options)
        check_answer(graph, result, **options)
        found += result.value == float(brute_force(graph, **options))
    assert found >= 28


def three_meshes():
    """Meshes of 900, 600 and 400 nodes in a row, joined by 4 links and by 3."""
    graph = nx.disjoint_union_all([nx.grid_2d_graph(side, 20) for side in (45, 30, 20)])
    graph.add_edges_from([(110 + 200 * i, 950 + 120 * i) for i in range(4)])
    graph.add_edges_from([(1025 + 160 * i, 1550 + 120 * i) for i in range(3)])
    return graph


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ({"remove": "edges"}, 404_550 + 179_700 + 79_800),
        ({"remove": "nodes", "objective": "largest", "budget": 4}, 996),
        ({"remove": "both", "objective": "supply", "sources": range(20, 60)}, 893),
    ],
)
def test_it_finds_cuts_whose_parts_do_no_damage(options, value):
    options = {"budget": 7} | options
    result = cutset.solve(three_meshes(), solver="cuts", iterations=60, time_limit=60, **options)
    assert result.value <= value


def test_a_seed_gives_the_same_set():
    options = {"budget": 6, "solver": "cuts", "iterations": 5, "time_limit": 60}
    graph = nx.random_regular_graph(3, 400, seed=1)
    sets = [cutset.solve(graph, seed=seed, **options).nodes for seed in (1, 1, 2)]
    assert sets[0] == sets[1] != sets[2]


def listing_of(problem, arcs):
    run = cutset.Run(Ledger(problem, Settings.checked(iterations=1)), "cuts", 60, 1)
    return Listing(problem, arcs, np.random.default_rng(0), run)


@pytest.mark.parametrize("remove", ["nodes", "edges"])
def test_halving_finds_a_waist_that_is_too_long_to_list(remove):
    graph = nx.disjoint_union_all([nx.grid_2d_graph(60, 60)] * 2)
    graph.add_edges_from((3550 + i, 3610 + i) for i in range(40))
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), budget=40, remove=remove)
    arcs = Arcs.of(problem)
    gone = arcs.cost == 0
    gone[list(listing_of(problem, arcs).across(gone, 4)[0])] = True
    assert pieces_without(problem, gone)[1].max() <= 4000  # a diagonal of nodes is as cheap


@pytest.mark.parametrize("remove", ["nodes", "edges", "both"])
def test_halving_keeps_to_every_rule(remove, monkeypatch):
    monkeypatch.setattr(pool, "_VAST", 0)
    for seed in range(25):
        graph, options = cored_case(seed, remove)
        check_answer(graph, cutset.solve(graph, solver="cuts", iterations=5, **options), **options)


@pytest.mark.parametrize("remove", ["nodes", "edges"])
def test_the_listing_finds_a_dense_pocket_that_hangs_by_three_links(remove):
    graph = nx.disjoint_union(*(nx.random_regular_graph(6, size, seed=1) for size in (3000, 100)))
    graph.add_edges_from([(0, 3000), (1000, 3030), (2000, 3060)])
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), budget=3, remove=remove)
    arcs = Arcs.of(problem)
    listing = listing_of(problem, arcs)
    for _ in range(listing.steps):
        listing.extend()
    gone = np.arange(len(arcs.cost)) == len(arcs.cost) - 1
    gone[list(listing.cuts[0])] = True
    assert pieces_without(problem, gone)[1].max() <= 3000


def test_a_priced_cut_finds_a_heavy_pocket_that_is_too_small_for_a_cell():
    graph = nx.random_regular_graph(6, 3000, seed=1)
    graph.add_edges_from([(0, "heavy"), (1000, "heavy"), (2000, "heavy")])
    nx.set_node_attributes(graph, dict.fromkeys(graph, 1) | {"heavy": 200}, "weight")
    network = cutset.Network.from_networkx(graph)
    problem = cutset.Problem.build(network, budget=3, remove="edges", node_weight="weight")
    arcs = Arcs.of(problem)
    listing = listing_of(problem, arcs)
    found = set()
    for _ in range(listing.steps):
        listing.extend()
        found.update(listing.pockets(arcs.cost == 0, 0.02))
    links = problem.links.graph
    around = np.flatnonzero((links.tails == 3000) | (links.heads == 3000))
    assert found == {tuple(3001 + around)}


@pytest.mark.parametrize("seed", range(5))
def test_the_listing_alone_finds_every_narrow_passage(seed):
    options = {"budget": 7, "remove": "edges", "iterations": 1, "time_limit": 60}
    result = cutset.solve(three_meshes(), solver="cuts", seed=seed, **options)
    assert result.value == 404_550 + 179_700 + 79_800
