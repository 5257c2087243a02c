"""What the kernels keep up to date, against counting afresh."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset_solvers._shared.kernels import entry
from cutset_solvers._shared.records import scalars
from cutset_solvers.search.anneal import Cooling, anneal, sweep_work
from cutset_solvers.search.elements import list_elements
from cutset_solvers.search.fusion import appraise, fuse
from cutset_solvers.search.model import build_model
from cutset_solvers.search.parts import new_parts
from cutset_solvers.search.recount import new_measure, new_tally, piece_value, toggle
from cutset_solvers.search.rounds import Stage
from tests.support.search_networks import narrow_mesh

RUNNING = np.zeros(1, np.uint8)


def build(graph, **options):
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
    return problem, list_elements(problem)


@entry
def toggle_and_count(measure, tally, element):
    return toggle(measure, tally, element), piece_value(measure, tally)


@pytest.mark.parametrize("hops", [(1, 2), (1, 3), (2, 4), (3, None)], ids=str)
@pytest.mark.parametrize("pairs", ["equal", "weighted", "demands"])
def test_local_recounts_add_up(hops, pairs):
    rng, graph = np.random.default_rng(0), narrow_mesh(3, 200)
    graph.add_edges_from((0, v) for v in range(1, 200, 2))  # more sources than fit one batch
    options = {"node_weight": "weight"} if pairs == "weighted" else {}
    if pairs == "demands":
        options["demands"] = {pair: 1 + sum(pair) % 5 for pair in list(combinations(graph, 2))[::9]}
    problem, elements = build(
        graph, budget=99, remove="both", min_hops=hops[0], max_hops=hops[1], **options
    )
    measure = new_measure(problem, elements.graph)
    tally = new_tally(measure, np.zeros_like(elements.removable), scalars(rng, "", "work"), RUNNING)
    offsets, nearby = set(), 0.0
    for element in [*rng.choice(len(tally.gone), 60), 1, 0, 1, 0]:
        change, pieces = toggle_and_count(measure, tally, element)
        nearby += change
        offsets.add(problem.value(*elements.split(tally.gone)) - nearby - pieces)
    assert len(offsets) == 1


@pytest.mark.parametrize("remove", ["nodes", "edges", "both"])
def test_the_model_counts_pairs_up_to_a_constant(remove):
    costs = {"node_cost": "cost"} if remove != "edges" else {}
    problem, elements = build(
        narrow_mesh(4), budget=150, remove=remove, node_weight="weight", **costs
    )
    model, rng, offsets = build_model(problem, elements), np.random.default_rng(0), set()
    for _ in range(20):
        removed = (rng.random(len(model.cost)) < 0.1) & (model.element >= 0)
        chosen = np.isin(np.arange(len(elements.removable)), model.element[removed])
        offsets.add(appraise(model, removed).harm.sum() - problem.value(*elements.split(chosen)))
    assert offsets == {(problem.weight**2).sum() / 2}


@pytest.mark.parametrize("remove", ["nodes", "both"])
def test_moves_keep_parts_apart_and_never_understate_the_harm(remove):
    model = build_model(*build(narrow_mesh(5), budget=15, remove=remove, node_weight="weight"))
    parts = new_parts(model, model.element >= 0, np.random.default_rng(0), RUNNING)
    parts.now.price, parts.now.slow_price, parts.now.width = 5000.0, 5000.0, 4.0
    tails = np.repeat(np.arange(len(model.cost)), np.diff(model.start))
    for _ in range(20):
        cooling = Cooling(0.5, 0.5, 0.0, 0.4, 0.4, 0.0)
        anneal(model, parts, cooling, Stage(2, 0.0, 0.01), sweep_work(model), 1000.0)
        ends = parts.part[tails], parts.part[model.neighbor]
        assert ((ends[0] == ends[1]) | (np.minimum(*ends) < 0)).all()
        assert parts.now.value == appraise(model, parts.removed_now()).harm.sum()
        assert parts.now.cost == parts.removed_now().sum()
    assert appraise(model, parts.removed_at_best()).score <= parts.now.best < np.inf


@pytest.mark.parametrize("seed", range(10))
def test_fusion_takes_the_best_affordable_mix(seed):
    rng = np.random.default_rng(seed)
    graph = nx.disjoint_union_all(nx.cycle_graph(size) for size in rng.integers(5, 15, 6))
    model = build_model(*build(graph, budget=12))
    first, second = (np.isin(list(graph), rng.choice(len(graph), 12, False)) for _ in range(2))
    ring = np.zeros(len(graph), int)
    for number, nodes in enumerate(nx.connected_components(graph)):
        ring[list(nodes)] = number
    mixes = (np.where(np.array(sides)[ring], first, second) for sides in product((0, 1), repeat=6))
    least = min(appraise(model, mix).score for mix in mixes)
    assert fuse(model, appraise(model, first), appraise(model, second)).score <= least


def test_fusion_mixes_what_two_sets_cut_off_the_same_giant():
    """Each set cuts off one large cluster and one small; the best has both large."""
    graph, stems = nx.complete_graph(40), {}
    for name, size in [("a", 6), ("b", 3), ("c", 7), ("d", 4)]:
        stems[name] = len(graph)
        graph.update(nx.complete_graph(range(stems[name], stems[name] + size)))
        graph.add_edge(ord(name) % 40, stems[name])
    model = build_model(*build(graph, budget=2))

    def cut(names):
        return appraise(model, np.isin(model.element, [stems[name] for name in names]))

    assert (fuse(model, cut("ab"), cut("cd")).removed == cut("ac").removed).all()
