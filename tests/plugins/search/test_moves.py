"""Sets that a move is meant to reach, and single steps would not."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset_solvers.search.anneal import Cooling, anneal, sweep_work
from cutset_solvers.search.elements import list_elements
from cutset_solvers.search.model import build_model
from cutset_solvers.search.parts import new_parts
from cutset_solvers.search.peel import peel
from cutset_solvers.search.rounds import Pace, Stage

RUNNING = np.zeros(1, np.uint8)


def model_of(graph, **options):
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
    return build_model(problem, list_elements(problem))


@pytest.mark.parametrize(("remove", "budget"), [("nodes", 8), ("edges", 20)])
def test_a_chain_cuts_a_thick_ring_in_the_cold(remove, budget):
    """No removal pays until both walls are whole, and no heat helps to build them."""
    model = model_of(nx.circulant_graph(36, [1, 2, 3, 4]), budget=budget, remove=remove)
    parts = new_parts(model, np.zeros(len(model.cost), bool), np.random.default_rng(0), RUNNING)
    whole = parts.now.value
    parts.now.price = parts.now.slow_price = 100 / budget
    parts.now.width = 1e9  # which holds the price
    frozen = Cooling(hot=0.001, cold=0.001, surplus=0.0, recut_share=0.0, new_share=0.5, slack=0.0)
    anneal(model, parts, frozen, Stage(300, 0.0, 0.01), sweep_work(model), 0.0)
    assert parts.now.value < 0.6 * whole


def test_a_peel_removes_a_hub_for_the_sake_of_its_leaves():
    graph = nx.random_regular_graph(8, 200, seed=1)
    graph.add_edges_from((hub, 100 * hub + leaf) for hub in (3, 7) for leaf in range(9))
    model = model_of(graph, budget=2)
    run = SimpleNamespace(iterations=1, stop=RUNNING, should_stop=bool, remaining=lambda: 600.0)
    cooling = Cooling(0.2, 0.06, 0.0, 0.0, 0.0, 0.0)
    removed = peel(model, cooling, 0.1, np.random.default_rng(0), Pace(run, 0.01))
    assert sorted(model.element[removed]) == [3, 7]
