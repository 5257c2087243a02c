import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset.api import _session
from cutset.questions.pulse import Pulse
from cutset.questions.risk.bounds import Narrowing
from cutset.questions.risk.chances import read_chances
from cutset.questions.risk.elimination import steps as planning
from cutset.questions.risk.elimination.work import RAREST
from cutset.questions.risk.model import SupplyModel, layout_of
from cutset.questions.risk.sampling import Sampler
from tests.support.every_state import drawn_case, lone_elements, name_of, summed

BY_ATTRIBUTE = {"edge_chance": "chance", "node_chance": "chance"}


def close(value, truth):
    return value == pytest.approx(float(truth), rel=1e-9, abs=1e-12)


def assert_exact(answer, truth):
    assert answer.status == "bounded"
    assert answer.least <= truth.loss <= answer.most
    assert close(answer.least, truth.loss) and close(answer.most, truth.loss)
    assert {each.node for each in answer.exposed} == truth.unsupplied.keys()
    for each in answer.exposed:
        assert each.least <= truth.unsupplied[each.node] <= each.most
        assert close(each.chance, truth.unsupplied[each.node])
    assert set(map(name_of, answer.elements)) == truth.saving.keys()
    for each in answer.elements:
        assert each.least <= truth.saving[name_of(each)] <= each.most
        assert close(each.saving, truth.saving[name_of(each)])


def sweeps(graph, chances, options, rarities):
    """The figures of sweeps that drop states even from the smallest tables."""
    session = _session(graph, options, contract=False)
    chances = read_chances(session.problem, chances)
    model = SupplyModel(chances, layout_of(chances))
    narrowing = Narrowing(model, Pulse(session))
    steps = planning.plan(len(model.elements.load), model.tails, model.heads)
    for rarest in rarities:
        yield narrowing.sweep(steps, rarest, rarest).figures


def mesh(side):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))


@pytest.mark.parametrize("seed", range(42))
def test_bounds_hold_the_sum_over_all_states_whatever_is_dropped(seed):
    graph, options = drawn_case(seed, failing=7)
    truth = summed(graph, lone_elements(graph), **options)
    assert_exact(cutset.risk(graph, top=0, **BY_ATTRIBUTE, **options), truth)

    network = cutset.Network.from_networkx(graph)
    names = [*network.ids, *(network.edge_name(e)[2] for e in range(network.edge_count))]
    for figures in sweeps(network, BY_ATTRIBUTE, options, (0, 4, 9, 15, 25, 45)):
        assert figures.least <= truth.loss <= figures.most
        assert figures.least <= figures.loss <= figures.most
        for node, (_, least, most) in zip(network.ids, figures.unsupplied.T.tolist(), strict=True):
            assert least <= truth.unsupplied[node] <= most
        for name, (_, least, most) in zip(names, figures.saving.T.tolist(), strict=True):
            assert least <= truth.saving.get(name, 0) <= most


@pytest.mark.parametrize(
    "chances", [{"edge_chance": 0.1}, {"edge_chance": 0.02, "node_chance": 0.03}]
)
def test_every_order_gives_one_answer_and_dropping_only_widens_it(chances, monkeypatch):
    graph, options = mesh(6), {"objective": "supply", "sources": [0, 21]}
    [exact] = sweeps(graph, chances, options, [RAREST])
    assert exact.width < 1e-7
    for core in (4, 12):
        monkeypatch.setattr(planning, "_LARGEST_CORE", core)
        [other] = sweeps(graph, chances, options, [RAREST])
        assert np.allclose(other.unsupplied[0], exact.unsupplied[0], rtol=1e-10, atol=0)
        assert np.allclose(other.saving[0], exact.saving[0], rtol=1e-8, atol=0)
    early = list(sweeps(graph, chances, options, (30, 60, 90)))
    assert early[0].width > early[1].width > early[2].width > exact.width
    for figures in early:
        for rows, truth in ((figures.unsupplied, exact.unsupplied), (figures.saving, exact.saving)):
            assert (rows[1] <= truth[0]).all() and (truth[0] <= rows[2]).all()


def unsupplied_in_clique(size, chance):
    """Gilbert's recursion on the size of the source's piece."""
    connected = {}

    def piece(k, of):
        return math.comb(of - 1, k - 1) * connected[k] * chance ** (k * (of - k))

    for count in range(1, size + 1):
        connected[count] = 1 - sum(piece(k, count) for k in range(1, count))
    return sum((size - k) * piece(k, size) for k in range(1, size))


@pytest.mark.parametrize("chance", ["0.3", "0.01", "0.000001"])
def test_a_clique_keeps_its_digits_however_rare_the_loss(chance):
    answer = cutset.risk(nx.complete_graph(9), sources=[0], edge_chance=chance)
    assert answer.least <= unsupplied_in_clique(9, Fraction(chance)) <= answer.most
    assert answer.status == "bounded" and answer.most - answer.least <= 1e-5 * answer.loss


def test_a_long_ring_is_swept_in_slices():
    size, down = 30_000, 1e-5
    answer = cutset.risk(nx.cycle_graph(size), sources=[0], edge_chance=down)
    cut = 1 - (1 - down) ** np.arange(size + 1)
    assert np.allclose(answer.node_chances, (cut * cut[::-1])[:-1], rtol=1e-9, atol=0)


def test_a_long_feeder_needs_no_tables():
    size, up = 30_000, 1 - 1e-5
    answer = cutset.risk(nx.path_graph(size), sources=[0], edge_chance=1e-5, top=1)
    assert np.allclose(answer.node_chances, 1 - up ** np.arange(size), rtol=1e-9)
    assert answer.exposed[0].node == size - 1 and answer.elements[0].edges == [(0, 1)]
    assert close(answer.elements[0].saving, 1e-5 * (up ** np.arange(size - 1)).sum())


def test_an_early_end_is_certain_and_says_so():
    keywords = {"sources": [0], "edge_chance": 0.02}
    early, late = (cutset.risk(mesh(8), iterations=rounds, **keywords) for rounds in (2, 4))
    assert early.status == late.status == "bounded"
    assert early.least < late.least <= late.most < early.most


def test_too_little_memory_widens_the_interval_or_samples():
    keywords = {"sources": [0], "memory_limit": 1, "iterations": 6}
    wider = cutset.risk(mesh(9), edge_chance=0.01, **keywords)
    assert wider.status == "bounded"
    assert wider.warnings == (
        "the states outgrew --memory-limit, so the interval is wider; it is still certain",
    )
    sampled = cutset.risk(mesh(14), edge_chance=0.2, **keywords)
    assert sampled.status == "estimated"
    assert sampled.warnings == ("the states outgrew --memory-limit, so sampling took over",)


def test_an_estimate_that_the_bounds_refute_is_not_taken(monkeypatch):
    def too_low(sampler, run=Sampler.run):
        return run(sampler)._replace(loss=0.0, least=0.0, most=1e-9)

    keywords = {"sources": [0], "edge_chance": 0.01, "iterations": 1}
    assert cutset.risk(mesh(12), **keywords).status == "estimated"
    monkeypatch.setattr(Sampler, "run", too_low)
    assert cutset.risk(mesh(12), **keywords).status == "bounded"


def test_a_dense_network_is_sampled():
    graph = nx.complete_graph(130)
    graph.add_edge(5, "spur")
    answer = cutset.risk(graph, sources=[0], edge_chance=0.001, iterations=1)
    assert answer.status == "estimated" and "too densely meshed" in answer.warnings[0]
    assert answer.loss == pytest.approx(0.001, rel=0.01) and answer.exposed[0].node == "spur"


def test_ctrl_c_leaves_certain_bounds(monkeypatch):
    keywords, sweep = {"sources": [0], "edge_chance": 0.02}, Narrowing.sweep
    truth = cutset.risk(mesh(6), **keywords).loss

    def interrupting(narrowing, *arguments):
        if narrowing.best:
            raise KeyboardInterrupt
        return sweep(narrowing, *arguments)

    monkeypatch.setattr(Narrowing, "sweep", interrupting)
    answer = cutset.risk(mesh(6), **keywords)
    assert answer.interrupted and answer.status == "bounded"
    assert answer.least < truth < answer.most


@pytest.mark.parametrize("seed", range(24))
def test_groups_are_bounded_exactly_or_else_sampled(seed):
    rng = random.Random(seed)
    graph, options = drawn_case(seed, chances=(0.05, 0.3), failing=seed % 4)
    groups = {}
    for name in "ab":
        edge = rng.choice(list(graph.edges))
        beside = rng.choice(list(graph.edges(edge[1], keys=True)))
        beside = next(each for each in graph.edges if each[2] == beside[2])
        members = ([*edge[:2]], []) if rng.random() < 0.5 else ([], [*{edge, beside}])
        groups[name] = dict(zip(("nodes", "edges"), members, strict=True), chance=0.2)
    own = {name: (0.2, group["nodes"], group["edges"]) for name, group in groups.items()}
    truth = summed(graph, lone_elements(graph) | own, **options)
    answer = cutset.risk(graph, groups=groups, top=0, iterations=7, **BY_ATTRIBUTE, **options)
    if answer.status == "bounded":
        assert_exact(answer, truth)
    else:
        assert "overlap or lie apart" in answer.warnings[0]
        assert abs(answer.loss - truth.loss) <= answer.most - answer.least + 1e-9
