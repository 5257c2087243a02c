"""One pass of the profile program, from the leaves of a forest to its roots."""

from typing import NamedTuple

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Integers, kernel
from cutset_solvers.tree_variants.profiles import FADING, FIXED, Profiles
from cutset_solvers.tree_variants.rooted import Rooted
from cutset_solvers.tree_variants.states import (
    COST,
    COUNT,
    EDGE_COST,
    GAVE_UP,
    NARROWED,
    NODE_COST,
    OPEN,
    PROFILE,
    SPENDS,
    TRACE,
    TRACED,
    VALUE,
    Rule,
    Space,
    join,
)

UNLIMITED = 2**61
_BUCKETS = 1024
_NODE, _LINK = range(2)  # the code _LINK + k stands for k of a link's edges, which leave it whole


class Choices(NamedTuple):
    """What removing each place, or the link above it, spends; a cost of -1 forbids it.

    `spare` is how many of the link's edges can go without cutting it, which only maximising wants.
    """

    parent: Integers
    node_spend: Integers
    link_spend: Integers
    spare: Integers


class Outcome(NamedTuple):
    """The best state of a pass, if any is left; `exact` unless a bucket overflowed."""

    cost: int
    value: int | None
    exact: bool


class OutgrownError(Exception):
    """A pass ran out of time or memory."""


class Sweeper:
    """Runs passes over one problem, and offers every allowed set that they find."""

    def __init__(self, problem: Problem, run: Run, tree: Rooted, profiles: Profiles) -> None:
        self.problem, self.run, self.tree, self.profiles = problem, run, tree, profiles
        limits = problem.budget, problem.node_budget, problem.edge_budget, problem.max_count
        self.limits = np.array([UNLIMITED if limit is None else limit for limit in limits])
        self.choices = _choices(problem, tree, self.limits)
        self.buckets = problem.budget + 1 if problem.maximize else _BUCKETS
        self.space = _space(run, profiles.around.shape[1], self.buckets)

    def priced(self, price: float, width: int) -> Outcome:
        """Minimise ``value + price * cost``, under no limit."""
        table = self._pass(Rule(np.full(SPENDS, UNLIMITED), price, 0.0, False, 1, width))
        return self._choose(table, np.argsort(table[:, VALUE] + price * table[:, COST]))

    def limited(self, price: float, gap: float, width: int) -> Outcome:
        """Find the best allowed set among those within `gap` of the priced minimum."""
        maximize = self.problem.maximize
        table = self._pass(Rule(self.limits, price, gap, maximize, self.buckets, width))
        if maximize:
            table = table[table[:, COST] == self.problem.budget]
        return self._choose(table, np.lexsort((table[:, COST], table[:, VALUE])))

    def _pass(self, rule: Rule) -> Integers:
        self.space.tally[[TRACED, NARROWED]] = 1, 0
        starts = np.empty(len(self.tree.node) + 1, np.int64)
        end = _sweep(self.space, rule, self.profiles, self.choices, starts)
        if end == GAVE_UP:
            raise OutgrownError
        return self.space.rows[1:end, :PROFILE]

    def _choose(self, table: Integers, ranking: Integers) -> Outcome:
        exact = not self.space.tally[NARROWED]
        if not len(table):
            return Outcome(0, None, exact)
        state, best = table[ranking[0]], self.run.best
        better = best is None or state[VALUE] < self.problem.sign * best.value
        if better and np.all(state[:SPENDS] <= self.limits):
            self._offer(state[TRACE])
        return Outcome(int(state[COST]), int(state[VALUE]), exact)

    def _offer(self, trace: int) -> None:
        problem, tree, links = self.problem, self.tree, self.problem.links
        waiting, codes = [trace], []
        while waiting:
            if (trace := waiting.pop()) > 0:
                waiting += self.space.trace[trace].tolist()
            elif trace:
                codes.append(~trace)
        kind, place = np.divmod(np.array(codes, np.int64), len(tree.node))
        edges = [links.edges(tree.link[place[kind == _LINK]])]
        for link, code in zip(tree.link[place[kind > _LINK]], kind[kind > _LINK], strict=True):
            bundle = np.flatnonzero((links.of_edge == link) & problem.edge_removable)
            edges.append(bundle[: code - _LINK])
        self.run.offer(tree.node[place[kind == _NODE]], np.concatenate(edges))


def _choices(problem: Problem, tree: Rooted, limits: Integers) -> Choices:
    links, child = problem.links, tree.parent >= 0
    link = tree.link[child]
    node_spend, link_spend = np.zeros((2, len(child), SPENDS), np.int64)
    node_spend[:, COST] = np.where(problem.node_removable, problem.node_cost, -1)[tree.node]
    link_spend[child, COST] = np.where(links.removable, links.cost, -1)[link]
    if problem.node_budget is not None:
        node_spend[:, NODE_COST] = node_spend[:, COST]
        link_spend[:, EDGE_COST] = link_spend[:, COST]
    if problem.max_count is not None:
        node_spend[:, COUNT], link_spend[child, COUNT] = 1, links.edge_count[link]
    for spend in (node_spend, link_spend):
        spend[np.any(spend > limits, axis=1), COST] = -1
    spare = np.zeros_like(tree.node)
    if problem.maximize:
        loose = np.bincount(links.of_edge[problem.edge_removable], minlength=len(links.cost))
        spare[child] = np.minimum(loose, links.edge_count - 1)[link]
    return Choices(tree.parent, node_spend, link_spend, spare)


def _space(run: Run, slots: int, buckets: int) -> Space:
    """Reserve the memory limit; only the pages that a pass touches are ever held."""
    words = run.memory_limit // 8 // 4
    columns = PROFILE + 2 * slots
    return Space(
        rows=np.empty((min(max(words // columns, 16), 2**31), columns), np.int64),
        trace=np.empty((words // 2, 2), np.int64),
        keys=np.empty(words // 2),
        pairs=np.empty(words // 2, np.int64),
        heads=np.zeros(buckets, np.int64),
        meeting=np.empty(slots, np.int64),
        exposed=np.empty((slots, 2), np.int64),
        room=np.empty(slots, np.int64),
        tally=np.zeros(2, np.int64),
        stop=run.stop,
    )


@kernel(allocates=False)
def _sweep(space: Space, rule: Rule, profiles: Profiles, choices: Choices, starts: Integers) -> int:
    """Leave the table of the whole forest in the first rows, and return where it ends.

    Tables lie on a stack, and `starts` says where each place's begins. The first belongs to a
    removed parent of all the roots, so a parent of -1 finds it in the last entry.
    """
    rows, parent, n = space.rows, choices.parent, len(choices.parent)
    for v in range(n):
        starts[v] = -1
    end = starts[n] = 0
    end = _blank(rows, _blank(rows, end))
    rows[1, OPEN] = 0
    for v in range(n - 1, -1, -1):
        if end + choices.spare[v] + 8 > len(rows):
            return GAVE_UP
        if starts[v] < 0:
            starts[v], end = end, _node_table(rows, end, v, profiles, choices)
        above = parent[v]
        if above >= 0 and (choices.link_spend[v, COST] >= 0 or choices.spare[v]):
            _measure_room(space.room, profiles.around, v)
            upper = end, _link_table(rows, end, v, choices)
            end = join(space, rule, upper, (starts[v], end), v >= 0)
            if end == GAVE_UP or end + 4 > len(rows):
                return GAVE_UP
        _step_up(rows[starts[v] : end], profiles.drift)
        lower, upper = (starts[v], end), (starts[above], starts[v])
        if starts[above] < 0:
            starts[above], upper = (
                starts[v],
                (end, _node_table(rows, end, above, profiles, choices)),
            )
        _measure_room(space.room, profiles.around, above)
        end = join(space, rule, upper, lower, above >= 0 and above == v - 1)
        if end == GAVE_UP:
            break
    return end


@kernel(allocates=False)
def _measure_room(room: Integers, around: Integers, v: int) -> None:
    for slot in range(len(room)):
        room[slot] = 0 if v < 0 else around[min(v, len(around) - 1), slot]


@kernel(allocates=False)
def _blank(rows: Integers, row: int) -> int:
    for column in range(rows.shape[1]):
        rows[row, column] = 0
    rows[row, OPEN] = 1
    return row + 1


@kernel(allocates=False)
def _removal(rows: Integers, row: int, spend: Integers, code: int) -> int:
    if spend[COST] < 0:
        return row
    _blank(rows, row)
    for kind in range(SPENDS):
        rows[row, kind] = spend[kind]
    rows[row, OPEN], rows[row, TRACE] = 0, ~code
    return row + 1


@kernel(allocates=False)
def _node_table(rows: Integers, start: int, v: int, profiles: Profiles, choices: Choices) -> int:
    template = profiles.template[profiles.kind[v]]
    for row in range(start, start + 2):
        _blank(rows, row)
        for i in range(len(template)):
            rows[row, PROFILE + i] = profiles.weight[v] * template[i]
    return _removal(rows, start + 2, choices.node_spend[v], v)


@kernel(allocates=False)
def _link_table(rows: Integers, start: int, v: int, choices: Choices) -> int:
    n, end = len(choices.parent), _blank(rows, start)
    for edges in range(choices.spare[v] + 1):
        end = _blank(rows, end)
        if edges:
            rows[end - 1, COST], rows[end - 1, TRACE] = edges, ~((_LINK + edges) * n + v)
    return _removal(rows, end, choices.link_spend[v], _LINK * n + v)


@kernel(allocates=False)
def _step_up(table: Integers, drift: int) -> None:
    """Measure the profiles from the parent."""
    if drift == FIXED:
        return
    pulls = (table.shape[1] + PROFILE) // 2
    for i in range(len(table)):
        held, pull = table[i, PROFILE:pulls], table[i, pulls:]
        beyond = 0 if drift == FADING else held[-1]
        for slot in range(len(held) - 1, 0, -1):
            held[slot] = held[slot - 1]
        held[0] = 0
        held[-1] += beyond
        for slot in range(len(pull) - 1):
            pull[slot] = pull[slot + 1]
        if drift == FADING:
            pull[-1] = 0
