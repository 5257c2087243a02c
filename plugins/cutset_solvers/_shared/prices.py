"""Minimum cuts around a core, when removal has a price."""

from typing import NamedTuple, TypeVar

import numpy as np

from cutset import Problem
from cutset.flows import Arcs
from cutset.kernels import Flags, Indices, Integers, StopFlag
from cutset_solvers._shared.min_cut import FREE, MEMBER, OUTSIDER, Costs, Marks, Work, lightest_side

_COST_BITS, _WEIGHT_BITS = 16, 36  # of the budget and of all weight, as flows see them
_Amount = TypeVar("_Amount", int, Integers)


class PricedCut(NamedTuple):
    """The vertices on the core's `side`, their `weight`, and the `border` with its `cost`."""

    side: Flags
    weight: int
    border: Indices
    cost: int


class PricedCuts:
    """Works in units of its own, in which all nodes weigh `total` and the budget is `budget`.

    Weights and costs are rounded down, so a floor found here holds for the problem too.
    """

    def __init__(self, problem: Problem, arcs: Arcs, stop: StopFlag) -> None:
        self._arcs, self._work = arcs, Work.of(arcs, stop)
        shift = max(problem.budget.bit_length() - _COST_BITS, 0)
        self.budget, self._cost = problem.budget >> shift, (arcs.cost >> shift).astype(np.int32)
        self._shift = _WEIGHT_BITS - int(problem.weight.sum()).bit_length()
        self._weight = np.zeros(len(arcs.node), np.int64)
        self._weight[: problem.graph.n] = _shifted(problem.weight, self._shift)
        self.total = int(self._weight.sum())

    def at(self, price: int, is_core: Flags, gone: Flags) -> PricedCut | None:
        """The side with the least weight plus price times cost, or None if the run was stopped."""
        return self._cut(np.where(is_core, MEMBER, FREE).astype(np.int8), gone, (1, price))

    def between(self, near: Indices, far: Indices, gone: Flags) -> PricedCut | None:
        """A cheapest cut between two sets of nodes, with the `near` ones on its side."""
        mark = np.full(len(self._weight), FREE, np.int8)
        mark[near], mark[far] = MEMBER, OUTSIDER
        return self._cut(mark, gone, (0, 1))

    def _cut(self, mark: Marks, gone: Flags, rates: tuple[int, int]) -> PricedCut | None:
        arcs, cost = self._arcs, np.where(gone, 0, self._cost)[self._arcs.element]
        flow, side = np.zeros(len(arcs.head), np.int64), np.empty(len(mark), bool)
        given = arcs, Costs(cost, cost[arcs.twin], gone), mark, self._weight, rates
        weight, spent, count = lightest_side(*given, (flow, flow), self._work, side)
        if count < 0:
            return None
        return PricedCut(side, weight, self._work.border[:count].copy(), spent)

    def true_weight(self, weight: int) -> int:
        """The least that nodes weigh in the problem, if they have this weight here."""
        return -_shifted(-weight, -self._shift)


def _shifted(amount: _Amount, bits: int) -> _Amount:
    return amount << bits if bits >= 0 else amount >> -bits
