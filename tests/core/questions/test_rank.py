"""Rankings against brute force."""

import pickle
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cutset
from cutset import clock
from cutset.problem import rerouting
from cutset.problem.groups import nodes_and_edges
from cutset.questions.failures import worst
from cutset.testing.cases import random_graph
from cutset.testing.oracle import exact, score
from tests.support.brute_force import CASES, Game, members, members_in, seeds_for

SEEDS = 24
SAMPLES = Path(__file__).parents[2] / "support" / "samples"


def identity(chosen):
    return members(chosen), frozenset(c.name for c in chosen) - {None}


def listed(game, ranking):
    """The failures as the game's own sets, each checked to be one, with its value and cost."""
    failures = {identity(chosen): chosen for chosen in game.failures()}
    sets = [failures[members_in(each), frozenset(each.groups)] for each in ranking.failures]
    assert len(set(sets)) == len(sets)
    for failure, chosen in zip(ranking.failures, sets, strict=True):
        assert exact(failure.value) == game.value(chosen)
        assert exact(failure.cost) == sum(choice.cost for choice in chosen)
    return sets


def reached(game, rest):
    """The nodes to which a source could deliver a little, if no other took any."""
    gone = set(game.graph) - set(rest), [e for e in game.graph.edges if not rest.has_edge(*e)]
    graph, found = game.graph.copy(), set()
    for node in rest:
        nx.set_node_attributes(graph, {v: int(v == node) for v in graph}, "weight")
        found |= {node} if score(graph, *gone, **game.options) else set()
    return found


def is_cut_off(game, failure):
    """Whether the failure names the right nodes. Of two equal pieces, either may be the rest."""
    graph, lost = game.graph, set(failure.cut_off)
    rest = nx.restricted_view(graph, failure.nodes, members_in(failure)[1])
    pieces = list(nx.connected_components(rest))
    assert failure.cut_off_count == len(lost) and lost <= set(rest)
    if "one_way" in game.options:
        return lost == (reached(game, graph) - reached(game, rest)) & set(rest)
    for part in nx.connected_components(graph):
        own = [piece for piece in pieces if piece <= part]
        if sources := set(game.options.get("sources", ())):
            dark = [piece for piece in own if part & sources and not piece & sources]
            allowed = [set().union(*dark)]
        else:
            kept = [piece for piece in own if len(piece) == max(map(len, own))] or [set()]
            allowed = [set().union(*own) - piece for piece in kept]
        if lost & part not in allowed:
            return False
    return True


@pytest.mark.parametrize("by_solvers", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_worst_failures_match_brute_force(case, by_solvers, monkeypatch):
    if by_solvers:
        monkeypatch.setattr(worst.WorstFailures, "_seconds_to_try_all", lambda *_: 1e9)
    for seed in seeds_for(case, SEEDS):
        graph, options = case(seed)
        game, top = Game(graph, options), [0, 1, 3, 7][seed // 2 % 4]
        ranking = cutset.rank(graph, top=top, time_limit=600, **options)
        damages = sorted(map(game.damage, game.failures()), reverse=True)
        assert list(map(game.damage, listed(game, ranking))) == damages[: top or None], seed
        assert ranking.status == "optimal"
        assert all(is_cut_off(game, failure) for failure in ranking.failures[:8]), seed


@pytest.mark.parametrize("case", CASES)
def test_each_disjoint_failure_is_the_worst_of_what_is_left(case):
    for seed in seeds_for(case, SEEDS // 2):
        graph, options = case(seed)
        game, ranking = Game(graph, options), cutset.rank(graph, disjoint=True, top=0, **options)
        left = game.failures()
        for chosen in listed(game, ranking):
            assert chosen in left and game.damage(chosen) == max(map(game.damage, left)), seed
            left = [each for each in left if not each & chosen]
        assert (left, ranking.status) == ([], "optimal"), seed


@pytest.mark.parametrize("objective", ["pairs", "largest", "components", "supply"])
def test_the_bound_on_pairs_of_edges_skips_no_failure(objective):
    for seed in range(3):
        rng = random.Random(seed)
        graph = nx.MultiGraph(nx.random_labeled_tree(22, seed=seed))
        graph.add_edges_from(rng.sample(range(22), 2) for _ in range(rng.randint(2, 12)))
        graph.remove_edges_from(rng.sample(list(graph.edges), 2))
        nx.set_node_attributes(graph, {v: rng.choice([0, 1, 1, 9]) for v in graph}, "w")
        sources = rng.sample(range(22), 2) * (objective == "supply")
        options = {"remove": "edges", "budget": 2, "objective": objective, "sources": sources}
        game = Game(graph, options | {"node_weight": "w"})
        every = sorted(map(game.value, game.failures()), key=lambda value: game.sign * value)
        for top in (0, 1, 4, 12):
            some = cutset.rank(graph, top=top, node_weight="w", **options)
            assert [f.value for f in some.failures] == every[: top or None]


@pytest.mark.parametrize("budget", [1, 2])
def test_weights_with_too_many_digits_are_ranked_as_they_are(budget):
    graph, rng = nx.MultiGraph(nx.barbell_graph(3, 2)), random.Random(0)
    nx.set_node_attributes(graph, {v: rng.random() * 10 ** rng.randint(-9, 0) for v in graph}, "w")
    options = {"remove": "edges", "budget": budget, "node_weight": "w"}
    game, ranking = Game(graph, options), cutset.rank(graph, top=0, **options)
    values = sorted(float(game.value(chosen)) for chosen in game.failures())
    assert [failure.value for failure in ranking.failures] == pytest.approx(values, rel=1e-6)


def test_small_weights_count_beside_large_ones():
    graph = nx.Graph(["AB", "cd"])
    nx.set_node_attributes(graph, {"A": 10**9, "B": 10**9, "c": 500, "d": 501}, "w")
    ranking = cutset.rank(graph, budget=2, node_weight="w")
    assert ranking.status == "optimal"
    assert [each.value for each in ranking.failures] == [0] * 4 + [250_500] * 2 + [1e18] * 2


@pytest.mark.parametrize("by_solvers", [False, True])
@pytest.mark.parametrize("objective", ["pairs", "supply", "largest"])
def test_weights_of_any_sizes_give_every_failure_its_recounted_value(
    objective, by_solvers, monkeypatch
):
    if by_solvers:
        monkeypatch.setattr(worst.WorstFailures, "_seconds_to_try_all", lambda *_: 1e9)
    for seed in range(4 if by_solvers else 20):
        graph, rng = random_graph(seed, size=6), random.Random(seed)
        sizes = [0, 1e-9, 1 / 3, 500, 1e9, 1e18] if objective != "largest" else [0, 1 / 3, 7, 1e9]
        nx.set_node_attributes(graph, {v: rng.choice(sizes) for v in graph}, "w")
        options = {"objective": objective, "remove": rng.choice(["nodes", "edges"]), "budget": 2}
        options |= {"node_weight": "w", "sources": [0] * (objective == "supply")}
        game, ranking = Game(graph, options), cutset.rank(graph, top=0, iterations=5, **options)
        found = [failure.value for failure in ranking.failures]
        values = sorted(float(game.value(chosen)) for chosen in game.failures())
        checked = 1 if by_solvers else None  # solvers skip what is lost in a float's last digits
        assert found[:checked] == pytest.approx(values[:checked], rel=1e-12, abs=0), seed
        for each in ranking.failures:
            assert cutset.evaluate(graph, each.nodes, each.edges, **options).value == each.value


@pytest.mark.parametrize("solver", [None, "enumeration"])
@pytest.mark.parametrize("shape", ["connected", "path"])
def test_a_node_that_only_joins_the_others_is_part_of_the_failure(shape, solver):
    graph = nx.Graph(["sa", "sb", "ax", "xb", "at", "bt"])
    nx.set_node_attributes(graph, {v: int(v == "t") for v in graph}, "w")
    options = {"objective": "supply", "sources": "s", "protect": ["s", "t"], "node_weight": "w"}
    ranking = cutset.rank(graph, budget=3, shape=shape, solver=solver, **options)
    assert [(sorted(each.nodes), each.value) for each in ranking.failures] == [(["a", "b", "x"], 0)]


class WholeOnly(cutset.Solver):
    """Proves nothing, and declines a problem in which any node is gone or protected."""

    name = "whole"

    def assess(self, problem):
        if problem.node_removable.sum() < 7:
            return cutset.Verdict.cannot("a node cannot be removed")
        return cutset.Verdict.heuristic()

    def solve(self, problem, run):
        run.offer([1, 3][: problem.budget])


def test_a_named_solver_is_not_replaced_in_silence():
    graph, solver = nx.path_graph(7), WholeOnly()
    for answer in (
        cutset.rank(graph, budget=2, solver=solver),
        cutset.harden(graph, budget=2, defend=3, solver=solver),
    ):
        assert answer.warnings == (
            "other solvers replaced 'whole', which declined a step: a node cannot be removed",
        )
    assert "replaced 'whole'" in cutset.rank(graph, solver=solver).warnings[0]
    assert not cutset.rank(graph, budget=2, solver="enumeration").warnings


def test_a_failure_that_cuts_nobody_off_names_the_region_that_is_short():
    graph = nx.Graph([("plant", "a", {"capacity": 9}), ("plant", "b", {"capacity": 2})])
    graph.add_edge("a", "b", capacity=5)
    nx.set_node_attributes(graph, {"plant": 0, "a": 4, "b": 1}, "load")
    ranking = cutset.rank(graph, objective="delivery", sources=["plant"], remove="edges")
    [failure], [row] = ranking.failures, ranking.to_dict()["failures"]
    assert (failure.value, failure.cut_off, failure.bottleneck) == (2, [], [("plant", "b")])
    assert (row["short"], row["bottleneck"]) == (["a", "b"], [{"source": "plant", "target": "b"}])


def test_a_network_that_is_short_already_gives_the_same_losses(monkeypatch):
    monkeypatch.setattr(rerouting, "_MANY", 1)
    for seed in range(150):
        graph, options = CASES[3 + seed % 2](seed)
        problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
        choices = np.flatnonzero(np.append(problem.node_removable, problem.edge_removable))
        flow = problem.rerouting()
        if not problem.by_connection:
            true = [problem.value(*nodes_and_edges(problem, [each])) for each in choices]
            assert (flow.value - flow.losses(choices)).tolist() == true, seed
            assert all(flow.value - flow.carried[choices] <= true), seed


def test_every_question_passes_storage_to_the_reader():
    path, options = SAMPLES / "town.inp", {"objective": "supply", "budget": 1, "storage": "drop"}
    sources = cutset.evaluate(
        cutset.read(path, storage="drop"), objective="supply"
    ).problem.is_source
    assert sources.sum() < cutset.evaluate(path, objective="supply").problem.is_source.sum()
    answers = [ask(path, **options) for ask in (cutset.solve, cutset.rank, cutset.evaluate)]
    answers += [cutset.harden(path, defend=1, **options), *cutset.curve(path, **options)]
    assert all((answer.problem.is_source == sources).all() for answer in answers)


def test_scenarios_are_scored_as_given():
    scenarios = {"storm": [1, (3, 4)], "flood": {"nodes": [2]}, "drill": [0]}
    ranking = cutset.rank(nx.path_graph(5), scenarios=scenarios, protect=[2])
    assert [(each.groups, each.value) for each in ranking.failures] == [
        (["storm"], 1),
        (["flood"], 2),
        (["drill"], 6),
    ]
    assert ranking.failures[0].cut_off == [0, 4]


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_scenarios_stop_at_the_limit_and_on_ctrl_c(by_ctrl_c, monkeypatch):
    """The clock gains a second whenever it is read."""
    ticks = iter(range(10**6))
    monkeypatch.setattr(clock, "now", lambda: next(ticks))

    def interrupt(_):
        if by_ctrl_c:
            raise KeyboardInterrupt

    scenarios = {number: [number] for number in range(100)}
    ranking = cutset.rank(
        nx.path_graph(100), scenarios=scenarios, top=0, time_limit=50, progress=interrupt
    )
    assert ranking.interrupted == by_ctrl_c and 0 < len(ranking.failures) < 100
    assert ranking.to_dict()["unscored"] == 100 - len(ranking.failures)
    assert "the rest may be worse" in ranking.warnings[0]


def test_a_ranking_that_is_stopped_says_so(monkeypatch):
    attack, calls = worst.worst_attack, iter(range(3))

    def interrupted(*arguments, **keywords):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return attack(*arguments, **keywords)

    monkeypatch.setattr(worst, "worst_attack", interrupted)
    graph = nx.random_labeled_tree(60, seed=1)
    ranking = cutset.rank(graph, budget=5, top=5, time_limit=600, solver="search", iterations=3)
    assert (ranking.status, ranking.interrupted, len(ranking.failures)) == ("feasible", True, 5)
    for failure in ranking.failures:
        assert cutset.evaluate(graph, failure.nodes).value == failure.value


def test_every_kind_of_answer_pickles():
    graph, groups = nx.path_graph(6), {"a": [0, 2], "b": [2, 4], "c": [(4, 5)]}
    links, valves = [(0, 5, 1)], [((2, 3), 2)]
    answers = [
        *cutset.curve(graph, budget=1),
        cutset.solve(graph, goal=3),
        cutset.evaluate(graph, ["a"], groups=groups),
        cutset.rank(graph, scenarios=groups),
        cutset.harden(graph, budget=1, defend=1, candidates=iter(links)),
        cutset.harden(graph, budget=1, defend=1, candidates=(link for link in links)),
    ]
    for options in ({}, {"remove": "edges"}, {"groups": groups}, {"valves": valves}):
        answers += [cutset.solve(graph, budget=1, **options), cutset.rank(graph, **options)]
        answers += [cutset.harden(graph, budget=1, defend=2, candidates=links, **options)]
    for answer in answers:
        assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()
        assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()  # with its caches
    assert pickle.loads(pickle.dumps(cutset.explain(graph))).graph_class == "path"


def test_a_count_of_pairs_is_never_negative():
    for seed in range(12):
        graph, rng = random_graph(seed, size=6), random.Random(seed)
        nx.set_node_attributes(
            graph, {v: rng.random() * 10 ** rng.randint(0, 9) for v in graph}, "w"
        )
        options = {"node_weight": "w", "min_hops": rng.choice([1, 2, 3]), "budget": 2}
        ranking = cutset.rank(graph, top=0, **options)
        for each in ranking.failures:
            result = cutset.evaluate(graph, each.nodes, **options)
            true = float(score(graph, each.nodes, [], **options))
            assert each.value == result.value == pytest.approx(true, rel=1e-12, abs=0), seed
            assert all(part.impact.value >= 0 for part in result.parts), seed
