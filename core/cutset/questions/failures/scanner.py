"""Scores sets, and every way of adding one element to a set."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from cutset.arrays import Flags, Floats, Integers, frozen
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem, recount_seconds, units_of
from cutset.problem.amounts import Number
from cutset.problem.evaluator import Remains
from cutset.problem.groups import nodes_and_edges
from cutset.problem.rules import broken_rule
from cutset.problem.spared import values_if_spared
from cutset.questions.pulse import slices
from cutset.structure.cut_nodes import (
    SCORED,
    Forest,
    Numbers,
    Sums,
    grow,
    sum_up,
    value_each,
    xor_upwards,
)

Elements = tuple[int, ...]

_TIE = 1e-12  # of their size: what sums of floats can differ by, when taken in another order
_FEW_DIGITS_LEFT = 1e-4  # in a difference of floats that is this small beside its terms
_SECONDS_A_SCAN, _SECONDS_AN_ELEMENT = 4e-5, 2e-8
_SECONDS_A_FLOW, _SECONDS_AN_ELEMENT_IN_FLOW, _SECONDS_A_REROUTING = 3e-4, 1e-7, 1e-6
_FLOWS_KEPT = 4
_FIRST_SLICE = 4_000_000  # elements scored times those of the network, as each may touch all

# The features that each quick scan knows, besides its objectives. Any other needs recounts.
_RULES = frozenset({"nodes", "edges", "connected", "path", "two_budgets", "max_count"})
_IN_FLOWS = _RULES | {"one_way", "groups"}


class Scanner:
    """Scores are in the problem's units, or in the user's if the weights had to be rounded.

    A scan is one search of the graph if it `is_linear`, a rerouting for each element if it is
    `by_flow`, and otherwise a recount for each. The `pulse` may end the last two.
    """

    def __init__(self, problem: Problem, pulse: Callable[[], None]) -> None:
        self.problem = problem
        self.cost = np.concatenate([problem.node_cost, problem.edge_cost])
        self.removable = np.concatenate([problem.node_removable, problem.edge_removable])
        traits, features = OBJECTIVES[problem.objective], problem.features - {problem.objective}
        self.is_linear = (
            problem.objective in SCORED and problem.by_connection and features <= _RULES
        )
        self.by_flow = traits.by_flow and features <= _IN_FLOWS and not self.is_linear
        self.first_slice = min(_FIRST_SLICE // len(self.cost) + 1, 128)
        self._pulse, self._unit = pulse, problem.value_unit.as_integer_ratio()
        self._unrounded = units_of(problem).unrounded if traits.weight_power else None
        self._weight = problem.weight if self._unrounded is None else self._unrounded
        self._cheapest = int(self.cost[self.removable].min(initial=problem.budget + 1))
        graph = problem.graph
        # From a source, or else a hub, what comes loose is what is lost.
        hub = [np.diff(graph.start).argmax()]
        self._roots = np.concatenate([np.flatnonzero(problem.is_source), hub, np.arange(graph.n)])
        self._forest, self._sums = Forest.blank(graph.n), Sums.blank(self._weight)
        # Floats lose a small weight beside a large one. In a plain sum, whether an element matters
        # depends only on which weights are above 0, and that is counted exactly.
        self._judge = self
        if self._unrounded is not None and traits.is_sum and problem.min_hops == 1:
            self._judge = Scanner(_with_unit_weights(problem, self._unrounded), pulse)
        if self.by_flow and self._unrounded is not None:  # rounded up, loads understate no loss
            problem = replace(problem, weight=problem.weight + (self._unrounded > 0))
        self._flow = lru_cache(_FLOWS_KEPT)(problem.rerouting)

    @property
    def is_exact(self) -> bool:
        """Whether scores are integers, and so the same however they are counted."""
        return self._unrounded is None

    def is_below(self, score: Any, other: Any) -> Any:
        """Whether a score, or each of several, is lower by more than a rounding error."""
        return score < other if self.is_exact else score + _TIE * abs(score) < other

    def score(self, chosen: Elements) -> Number:
        remains = Remains(self.problem, *nodes_and_edges(self.problem, chosen), self._unrounded)
        return self.problem.sign * remains.value()

    def all_matter(self, chosen: Elements, score: Number) -> bool:
        """Whether sparing any one element of a set with this score lessens the damage, or breaks
        the shape that the set must have."""
        if self._judge is not self:
            return self._judge.all_matter(chosen, self._judge.score(chosen))
        problem = self.problem
        spared = values_if_spared(problem, *nodes_and_edges(problem, chosen), self._unrounded)
        return all(
            self.is_below(score, problem.sign * value) or not self.allows(_less(chosen, element))
            for element, value in zip(sorted(chosen), spared, strict=True)
        )

    def all_matter_with(
        self, chosen: Elements, lasts: Flags, score: Number, scores: Numbers
    ) -> Flags:
        """`all_matter` for the set with each of the `lasts`, given its `scan` and no shape."""
        judge = self._judge
        if judge is not self and lasts.any():
            score, scores = judge.scan(chosen, lasts)
        matter: Flags = lasts & judge.is_below(scores, score)
        for spared in chosen:
            if not matter.any():
                break
            self._pulse()
            matter &= judge.is_below(scores, judge.scan(_less(chosen, spared), matter)[1])
        return matter

    def score_of_bound(self, bound: int | None) -> Number:
        if bound is None:
            return -math.inf
        unit = self.problem.value_unit
        return self.problem.sign * (bound if self.is_exact else float(bound * unit))

    def value_of(self, score: Number) -> Number:
        """The objective in the user's own numbers."""
        value = max(self.problem.sign * score, 0)
        if self._unrounded is not None or self._unit == (1, 1):
            return value
        scaled = value * self._unit[0]
        return scaled / self._unit[1] if scaled % self._unit[1] else scaled // self._unit[1]

    def scan(
        self, chosen: Elements, wanted: Flags, floor: Number = math.inf
    ) -> tuple[Number, Numbers]:
        """The set's score, and for at least each `wanted` element, the score with it added.

        One that does not come below the `floor` may be given as any that does not.
        """
        problem = self.problem
        if self.by_flow:
            return self._rerouted(chosen, wanted, floor)
        if not self.is_linear:
            score = self.score(chosen)
            return score, self._recounted(chosen, wanted, np.full(len(wanted), score))
        count, value = self._search(self._flags(chosen))
        after = np.empty(len(wanted), self._weight.dtype)
        value_each(self._forest, count, *self._measure, value, after)
        if not self.is_exact:  # each is the value less a loss, which may leave only its error
            heaviest = self._sums.below[self._forest.order[:count]].max(initial=0)
            terms = max(value, heaviest ** OBJECTIVES[problem.objective].weight_power)
            self._recounted(chosen, wanted & (after < _FEW_DIGITS_LEFT * terms), after)
        return problem.sign * value, after if problem.sign > 0 else -after

    def _rerouted(self, chosen: Elements, wanted: Flags, floor: Number) -> tuple[Number, Numbers]:
        flow, score = self._flow(chosen), self.score(chosen)
        scores = score - self._as_score(flow.carried)
        for part in slices(
            np.flatnonzero(wanted & (scores < min(floor, score))), self.first_slice, self._pulse
        ):
            scores[part] = score - self._as_score(flow.losses(part))
        if not self.is_exact:
            self._recounted(chosen, wanted & (scores < _FEW_DIGITS_LEFT * score), scores)
        return score, scores

    def _as_score(self, amounts: Integers) -> Numbers:
        return amounts if self.is_exact else amounts * float(self.problem.value_unit)

    def busiest_first(self, chosen: Elements, wanted: Flags) -> tuple[Integers, Numbers]:
        """The elements by what they carry once the set has failed, and those amounts, whose sum
        bounds what any of them add to the damage together. Needs `by_flow`."""
        flow, elements = self._flow(chosen), np.flatnonzero(wanted)
        elements = elements[np.argsort(-flow.carried[elements], kind="stable")]
        return elements, self._as_score(flow.carried[elements])

    def _recounted(self, chosen: Elements, wanted: Flags, scores: Numbers) -> Numbers:
        for element in np.flatnonzero(wanted).tolist():
            self._pulse()
            scores[element] = self.score((*chosen, element))
        return scores

    def scan_seconds(self, wanted: int) -> float:
        if self.is_linear:
            return _SECONDS_A_SCAN + _SECONDS_AN_ELEMENT * len(self.cost)
        if self.by_flow:
            flow = _SECONDS_A_FLOW + _SECONDS_AN_ELEMENT_IN_FLOW * len(self.cost)
            return flow + wanted * _SECONDS_A_REROUTING
        return wanted * (_SECONDS_A_SCAN + recount_seconds(self.problem))

    def room(self, chosen: Elements, allowed: Flags) -> tuple[Flags, int]:
        """Which of the allowed elements the limits let join the set, and at most how many do."""
        problem, n = self.problem, self.problem.graph.n
        left = problem.budget - sum(int(self.cost[each]) for each in chosen)
        most = left // self._cheapest if self._cheapest else len(allowed)
        if problem.max_count is not None:
            most = min(most, problem.max_count - len(chosen))
        fits = allowed & (self.cost <= (left if most > 0 else -1))
        if problem.node_budget is not None and problem.edge_budget is not None:
            nodes, edges = nodes_and_edges(problem, chosen)
            fits[:n] &= problem.node_cost <= problem.node_budget - problem.cost(nodes=nodes)
            fits[n:] &= problem.edge_cost <= problem.edge_budget - problem.cost(edges=edges)
        return fits, min(most, int(np.count_nonzero(fits)))

    @property
    def has_more_rules(self) -> bool:
        """Whether a set that had `room` may still not be `allowed`."""
        return self.problem.shape != "any" or not units_of(self.problem).costs_exact

    def allows(self, chosen: Elements) -> bool:
        if not self.has_more_rules:
            return True
        parts = nodes_and_edges(self.problem, chosen)
        return not broken_rule(self.problem, *parts) and units_of(self.problem).affords(*parts)

    def edges_in_pairs(self, chosen: Elements) -> tuple[Integers, Floats]:
        """The edges that matter in some pair of edges added to the set, and a falling bound on
        the damage that each adds with any later one. Needs `is_linear`.

        Both are bridges, or together they are a cut. Give each edge outside the forest a random
        word, and each edge in it the XOR of those that span it: the two edges of a cut then have
        the same word (Pritchard and Thurimella, "Fast computation of small cuts via cycle space
        sampling"). Words that agree by chance only loosen the bound.
        """
        problem, graph, forest = self.problem, self.problem.graph, self._forest
        gone = self._flags(chosen)
        count, _ = self._search(gone)
        hung = np.flatnonzero((forest.rank >= 0) & (forest.parent >= 0))
        spans = ~(gone[graph.n :] | gone[graph.tails] | gone[graph.heads])
        spans[forest.via[hung]] = False
        spanning = np.flatnonzero(spans)
        words = np.random.default_rng(0).integers(1 << 62, size=len(spanning))
        at_node = np.zeros(graph.n, np.int64)
        for end in (graph.tails, graph.heads):
            np.bitwise_xor.at(at_node, end[spanning], words)
        xor_upwards(forest, count, at_node)
        is_bridge = forest.low[hung] == forest.rank[hung]
        bridged, looped = hung[is_bridge], hung[~is_bridge]
        # Edges with one word lie on one path down the forest, and enclose what hangs between them.
        below = np.append(self._sums.below[looped], np.zeros(len(spanning), self._weight.dtype))
        _, kind, alike = np.unique(
            np.append(at_node[looped], words), return_inverse=True, return_counts=True
        )
        most, least = np.zeros(len(alike), below.dtype), np.full(len(alike), below.max(initial=0))
        np.maximum.at(most, kind, below)
        np.minimum.at(least, kind, below)
        in_cut = alike[kind] > 1
        edges = np.append(forest.via[bridged], np.append(forest.via[looped], spanning)[in_cut])
        damage = np.append(2 * self._sums.below[bridged], (most - least)[kind[in_cut]])
        if not self.is_exact:
            damage += _TIE * self._weight.sum()
        if problem.objective == "components":
            damage = np.where(np.arange(len(edges)) < len(bridged), 2, 1)
        elif problem.objective == "pairs":
            damage = damage * self._weight.sum()
        order = np.argsort(-damage, kind="stable")
        return graph.n + edges[order], damage[order]

    @property
    def _measure(self) -> tuple[int, Numbers, Flags, Sums]:
        problem = self.problem
        return SCORED.index(problem.objective), self._weight, problem.is_source, self._sums

    def _flags(self, chosen: Elements) -> Flags:
        gone = np.zeros(len(self.cost), bool)
        gone[list(chosen)] = True
        return gone

    def _search(self, gone: Flags) -> tuple[int, Number]:
        count = grow(self.problem.graph, gone, self._roots, self._forest)
        return count, sum_up(self._forest, count, *self._measure)


def _less(chosen: Elements, spared: int) -> Elements:
    return tuple(each for each in chosen if each != spared)


def _with_unit_weights(problem: Problem, weights: Floats) -> Problem:
    """The problem in which each of these weights or demands that is above 0 is 1."""
    ones = frozen((weights > 0).astype(np.int64))
    problem = replace(problem, _units=replace(units_of(problem), unrounded=None))
    if problem.demands is None:
        return replace(problem, weight=ones)
    return replace(problem, demands=problem.demands._replace(amount=ones))
