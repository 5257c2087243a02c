"""A problem as the passes see it: a laid-out forest, and what each element uses up."""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.kernels import Integers
from cutset_solvers.tree.layout import COMPONENTS, LARGEST, PAIRS, SUPPLY, lay_out

Limits = tuple[int, ...]

_OBJECTIVES = {"pairs": PAIRS, "largest": LARGEST, "components": COMPONENTS, "supply": SUPPLY}


class Removal(NamedTuple):
    """A set of elements, with what they `spend` of each limit together and at their `peak`."""

    elements: Integers
    value: int
    spend: Limits
    peak: Limits


def within(spend: Limits, limits: Limits) -> bool:
    return all(map(int.__le__, spend, limits))


class Model:
    """Every objective as a value to minimise, under one to four limits.

    For components the value is the number of nodes less the pieces. For largest it is the cost of
    keeping every piece under a cap, so the budget bounds the value and is none of the limits.

    Attributes
    ----------
    usage
        A row for each element: what its removal adds to the value, then to each limit.
    worst
        No set has a higher value.
    """

    def __init__(self, problem: Problem, lowest_budget: int) -> None:
        forest, links = problem.structure.forest, problem.links
        assert forest is not None
        self.objective = _OBJECTIVES[problem.objective]
        sources = problem.is_source.astype(np.int64)
        self.tree, self._node = lay_out(forest.order, forest.parent, problem.weight, sources)
        self._link, self._links = forest.link[self._node], links
        self.removable = self._by_element(problem.node_removable, links.removable) > 0
        cost = self._by_element(problem.node_cost, links.cost) * self.removable
        is_node = np.arange(len(cost)) % 2 == 0

        others: list[tuple[Integers, int]] = []
        if problem.node_budget is not None and problem.edge_budget is not None:
            others += [
                (cost * is_node, problem.node_budget),
                (cost * ~is_node, problem.edge_budget),
            ]
        implied = bool(others) and lowest_budget >= sum(
            min(limit, int(column.sum())) for column, limit in others
        )
        if problem.max_count is not None:
            count = self._by_element(problem.node_removable, links.edge_count)
            others.append((count, problem.max_count))
        self._other_limits = tuple(int(limit) for _, limit in others)
        self._has_budget = self.objective != LARGEST and not implied
        toll = cost if self.objective == LARGEST else is_node * (self.objective == COMPONENTS)
        columns = [toll, *[cost] * self._has_budget, *(column for column, _ in others)]
        self.usage: Integers = np.stack(columns, axis=1, dtype=np.int64)

        weight = int(problem.weight.sum())
        sizes = {PAIRS: weight**2 // 2, LARGEST: int(cost.sum()), COMPONENTS: len(cost)}
        self.worst = sizes.get(self.objective, weight) + 1

    def limits(self, budget: int) -> Limits:
        return (int(budget),) * self._has_budget + self._other_limits

    def removal(self, elements: Integers, value: int) -> Removal:
        usage = self.usage[elements, 1:]
        spend, peak = usage.sum(axis=0), usage.max(axis=0, initial=0)
        return Removal(elements, value, tuple(spend.tolist()), tuple(peak.tolist()))

    def positions(self, elements: Integers) -> tuple[Integers, Integers]:
        """The problem's own nodes and edges."""
        is_link = elements % 2 == 1
        nodes, links = self._node[elements[~is_link] // 2], self._link[elements[is_link] // 2]
        return nodes, self._links.edges(links) if len(links) else nodes[:0]

    def _by_element(self, of_node: np.ndarray, of_link: np.ndarray) -> Integers:
        values = np.empty(2 * len(self._node), np.int64)
        values[0::2] = of_node[self._node]
        values[1::2] = np.append(of_link, 0)[self._link]  # a root's link is -1
        return values
