"""Sets up passes of the profile program, and turns their results into sets."""

from typing import NamedTuple

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Floats, Integers
from cutset_solvers._shared.limits import COST, UNLIMITED, limits_of, usage_of
from cutset_solvers.tree_variants.profiles import Profiles
from cutset_solvers.tree_variants.rooted import Rooted
from cutset_solvers.tree_variants.states import (
    GAVE_UP,
    NARROWED,
    PROFILE,
    SPENDS,
    TRACE,
    TRACED,
    VALUE,
    Rule,
    Space,
)
from cutset_solvers.tree_variants.sweep import LINK, NODE, Choices, sweep

_BUCKETS = 1024  # costs share a bucket only if they differ by a multiple of this
_SPLICES = 6  # seams tried, since each costs a recount


class Found(NamedTuple):
    """A set, as element codes, with what it spends and its signed value."""

    codes: Integers
    spend: Integers
    value: int


class OutgrownError(Exception):
    """A pass ran out of time or memory."""


class Passes:
    """Runs passes over one problem, and offers every allowed set that they find."""

    def __init__(self, problem: Problem, run: Run, tree: Rooted, profiles: Profiles) -> None:
        self.problem, self.run, self.tree, self.profiles = problem, run, tree, profiles
        self.limits = limits_of(problem)
        self.choices = _choices(problem, tree, self.limits)
        self.buckets = problem.budget + 1 if problem.maximize else _BUCKETS
        self.space = _space(run, profiles.around.shape[1], self.buckets)

    @property
    def exact(self) -> bool:
        """Whether the last pass had room for every state that could matter."""
        return not self.space.tally[NARROWED]

    def allows(self, found: Found) -> bool:
        return bool(np.all(found.spend <= self.limits))

    def priced(self, prices: Floats, width: int) -> Found:
        """Minimise ``value + prices @ spend``, under no limit."""
        unlimited = np.full(SPENDS, UNLIMITED)
        table = self._run(Rule(unlimited, prices, 0.0, UNLIMITED, False, 1, width))
        return self._take(table[np.argmin(table[:, VALUE] + table[:, :SPENDS] @ prices)])

    def limited(self, prices: Floats, gap: float, width: int) -> Found | None:
        """Find the best allowed set among those within `gap` of the priced minimum."""
        maximize, best = self.problem.maximize, self.run.best
        loss = self.problem.baseline - best.value if maximize and best else UNLIMITED
        table = self._run(Rule(self.limits, prices, gap, loss, maximize, self.buckets, width))
        if maximize:
            table = table[table[:, COST] == self.problem.budget]
        if not len(table):
            return None
        return self._take(table[np.lexsort((table[:, COST], table[:, VALUE]))[0]])

    def splice(self, head: Found, tail: Found) -> None:
        """Offer sets that follow `head` up to some place and `tail` after it, spending the most.

        Where many removals tie at one price, passes take all or none; this takes just enough.
        """
        codes = np.concatenate([head.codes, tail.codes])
        kind, place = np.divmod(codes, len(self.tree.node))
        in_head = np.arange(len(codes)) < len(head.codes)
        spend = np.where(
            (kind == NODE)[:, None], self.choices.node_spend[place], self.choices.link_spend[place]
        )
        change = np.zeros((len(self.tree.node), SPENDS), np.int64)
        np.add.at(change, place, np.where(in_head[:, None], spend, -spend))
        spent = tail.spend + np.cumsum(change, axis=0)
        cost = np.where(np.all(spent <= self.limits, axis=1), spent[:, COST], -1)
        seams = np.flatnonzero(cost == max(cost.max(), 0))
        for seam in seams[:: len(seams) // _SPLICES + 1]:
            self._offer(codes[(place <= seam) == in_head])

    def _run(self, rule: Rule) -> Integers:
        self.space.tally[[TRACED, NARROWED]] = 1, 0
        starts = np.empty(len(self.tree.node) + 1, np.int64)
        end = sweep(self.space, rule, self.profiles, self.choices, starts)
        if end == GAVE_UP:
            raise OutgrownError
        return self.space.rows[1:end, :PROFILE]

    def _take(self, state: Integers) -> Found:
        waiting, codes = [int(state[TRACE])], []
        while waiting:
            if (trace := waiting.pop()) > 0:
                waiting += self.space.trace[trace].tolist()
            elif trace:
                codes.append(~trace)
        found = Found(np.array(codes, np.int64), state[:SPENDS].copy(), int(state[VALUE]))
        best = self.run.best
        if self.allows(found) and (best is None or found.value < self.problem.sign * best.value):
            self._offer(found.codes)
        return found

    def _offer(self, codes: Integers) -> None:
        problem, tree, links = self.problem, self.tree, self.problem.links
        kind, place = np.divmod(codes, len(tree.node))
        edges = [links.edges(tree.link[place[kind == LINK]])]
        for link, code in zip(tree.link[place[kind > LINK]], kind[kind > LINK], strict=True):
            bundle = np.flatnonzero((links.of_edge == link) & problem.edge_removable)
            edges.append(bundle[: code - LINK])
        self.run.offer(tree.node[place[kind == NODE]], np.concatenate(edges))


def _choices(problem: Problem, tree: Rooted, limits: Integers) -> Choices:
    links, child = problem.links, tree.parent >= 0
    link = tree.link[child]
    on_nodes = np.where(problem.node_removable, problem.node_cost, -1)[tree.node]
    on_links = np.where(links.removable, links.cost, -1)[link]
    node_spend = usage_of(problem, on_nodes, np.ones_like(child), np.ones_like(on_nodes))
    link_spend = np.zeros_like(node_spend)
    link_spend[child] = usage_of(
        problem, on_links, np.zeros(len(link), bool), links.edge_count[link]
    )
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
