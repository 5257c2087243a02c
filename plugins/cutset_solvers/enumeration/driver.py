"""Runs a search in slices, between which it trades sets with the other solvers."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from cutset import Problem, Run
from cutset.graph import Integers
from cutset.structure.cut_nodes import Forest, Sums, grow, sum_up, value_each
from cutset_solvers._shared.limits import COST, COUNT, UNLIMITED
from cutset_solvers._shared.records import record
from cutset_solvers.enumeration.choices import Choices, State, choices_of
from cutset_solvers.enumeration.estimates import is_by_pieces
from cutset_solvers.enumeration.greedy import thin_out
from cutset_solvers.enumeration.pieces import NO_SCORE, bring_back
from cutset_solvers.enumeration.ranges import Tree, advance, reopen
from cutset_solvers.enumeration.shapes import Walk, grow_sets

_STEPS_A_SLICE = 200_000  # some milliseconds
_STEPS_A_ROUND = 2_000  # beside the heuristic, which then has about a fifth of the time
_MOST_EXTRA = 128  # choices taken out beyond the set; putting back takes their square in time
_PATIENCE = 300  # rounds without a gain, before the heuristic drops half of its set


def enumerate_sets(problem: Problem, run: Run) -> None:
    choices = choices_of(problem, run.stop)
    holds_two = (choices.usage[:2].sum(axis=0) <= choices.limits)[[COST, COUNT]].all()
    if is_by_pieces(problem) and len(choices.element) and not holds_two:
        _try_singles(problem, choices, run)
        return
    steps = _STEPS_A_SLICE if is_by_pieces(problem) else _STEPS_A_ROUND
    for _ in _slices(problem, choices, run, steps):
        pass


def search_groups(problem: Problem, run: Run, prove: bool) -> None:
    """Let the heuristic and the exact search take turns."""
    choices = choices_of(problem, run.stop)
    rounds = _rounds(problem, choices, run)
    if prove or not len(choices.element):
        for _ in _slices(problem, choices, run, _STEPS_A_ROUND):
            next(rounds, None)
    else:
        for _ in rounds:
            pass


def _try_singles(problem: Problem, choices: Choices, run: Run) -> None:
    """One search for cut nodes and bridges scores every element."""
    graph, size = problem.graph, problem.graph.n + len(problem.edge_cost)
    forest, after = Forest.blank(graph.n), np.zeros(size, np.int64)
    reached = grow(graph, np.zeros(size, bool), np.arange(graph.n), forest)
    measure = choices.objective, problem.weight, problem.is_source, Sums.blank(problem.weight)
    value_each(forest, reached, *measure, sum_up(forest, reached, *measure), after)
    scores = problem.sign * after[choices.element]
    _offer(choices, run, choices.element[[scores.argmin()]])
    run.prove(problem.sign * min(int(scores.min()), _score_to_beat(problem, run)))


def _slices(problem: Problem, choices: Choices, run: Run, steps: int) -> Iterator[None]:
    """Search to the end and prove the best set, yielding before each slice."""
    size = len(choices.element)
    if not size:
        if not choices.least:
            run.prove(run.offer())
        return
    frames = np.zeros(size + 1, record("slot low high stage value missing joins"))
    low, high, found = np.zeros((3, size + 1), np.int64)
    tree = Tree(low, high, frames, found, np.zeros(1, record("depth ranges best length"))[0])
    reopen(tree, 0, size)
    tree.now.best, state = NO_SCORE, _emptied(problem, choices)
    walk = None if problem.shape == "any" else _walk(problem, choices)
    while (walk or tree).now.depth >= 0:
        yield
        tree.now.best, tree.now.length = min(tree.now.best, _score_to_beat(problem, run)), 0
        if walk is None:
            advance(choices, state, tree, steps, run.stop)
        else:
            grow_sets(choices, state, tree, walk, steps, run.stop)
        if tree.now.length:
            _offer(choices, run, found[: tree.now.length])
        if run.should_stop():  # a recount that was cut short may have closed a branch
            return
    if tree.now.best < NO_SCORE:
        run.prove(problem.sign * int(tree.now.best))


def _score_to_beat(problem: Problem, run: Run) -> int:
    return int(NO_SCORE) if run.best is None else problem.sign * run.best.value


def _walk(problem: Problem, choices: Choices) -> Walk:
    """The walk keeps to the limits itself, so it leaves the ranges only a count."""
    n, size = problem.graph.n, len(choices.element)
    most = min(int(choices.limits[COUNT]), size)
    choices.limits[:], choices.usage[:, COUNT] = UNLIMITED, 1
    place, beside = np.full(n, size), np.zeros(n, np.int64)
    place[choices.element] = np.arange(size)
    frames = np.zeros(size + 1, record("end scored value missing joins"))
    now = np.zeros(1, record("depth left"))[0]
    frames["end"][0], now.left = size, problem.budget
    rules = int(problem.node_cost[choices.element[0]]), most, problem.shape == "path"
    return Walk(problem.links.graph, problem.node_cost, *rules, place, beside, frames, now)


def _rounds(problem: Problem, choices: Choices, run: Run) -> Iterator[None]:
    """Ruin and recreate, yielding after each round."""
    rng, size = np.random.default_rng(run.seed), len(choices.element)
    state = _emptied(problem, choices)
    # Elements that are numbered alike tend to lie together, and a cut needs neighbours.
    by_place = np.argsort(choices.member[choices.start[:-1]], kind="stable")
    current, score, best, stale = np.zeros(0, np.int64), NO_SCORE, NO_SCORE, 0
    for _ in count() if run.iterations is None else range(run.iterations):
        extra = max(int(_MOST_EXTRA ** rng.random()), choices.least)
        start = rng.integers(size)
        places = rng.permutation(size)[:extra] if rng.random() < 0.5 else start + np.arange(extra)
        out = np.zeros(size, bool)
        out[current] = out[by_place[places % size]] = True
        found = thin_out(choices, state, out, rng.permutation(np.flatnonzero(out)), run.stop)
        if run.should_stop():
            return
        stale = 0 if found < score else stale + 1
        if found <= score:
            current, score = np.flatnonzero(out), found
        if found < best:
            best = found
            _offer(choices, run, choices.element[current])
        if stale > _PATIENCE:
            current, score = current[rng.random(len(current)) < 0.5], NO_SCORE
        yield


def _offer(choices: Choices, run: Run, elements: Integers) -> None:
    n = choices.graph.n
    run.offer(elements[elements < n], elements[elements >= n] - n)


def _emptied(problem: Problem, choices: Choices) -> State:
    """The state in which every choice is out."""
    graph = problem.graph
    gone = np.zeros(0, np.int64) if problem.groups is None else problem.groups.gone
    size = graph.n + len(graph.tails)
    cover = np.bincount(np.append(choices.member, gone), minlength=size).astype(np.int64) + 1
    piece = np.zeros(graph.n, record("parent size weight sources"))
    piece["parent"], piece["size"] = np.arange(graph.n), 1
    piece["weight"], piece["sources"] = problem.weight, problem.is_source
    now = np.zeros(1, record("value missing joins"))[0]
    now.missing = graph.n - len(np.unique(gone[gone < graph.n]))
    state = State(cover, piece, np.empty(graph.n, np.int64), now)
    bring_back(choices, state, np.arange(size, dtype=np.int64))
    return state
