"""A floor under the weight of the giant piece, which a few removals leave of a large network.

Any set leaves some family of cells whole, and then that family's core stays in one piece. At any
price on removal, the piece weighs at least the lightest priced side around the core, less the price
of the budget. The lowest floor among the families holds for every set.
"""

import math
from collections.abc import Iterator

import numpy as np

from cutset import Problem, Run
from cutset.flows import Arcs
from cutset.kernels import Flags
from cutset_solvers._shared.cells import CoreFinder
from cutset_solvers._shared.prices import PricedCuts
from cutset_solvers._shared.removals import removal_count

_FIRST_SHARE = 0.03  # of all weight: the least that the budget is worth, as low prices are slow
_MARGIN = 1.3  # times what the best set loses: the budget's first worth, if that is more
_LEAST_JOINED = 0.3  # of a family's cells; with a smaller core, routes give the better bound
_TOLERANCE = 0.03  # of the weight that may be lost, which a better price must be able to gain
_LEAST_SECONDS = 2.5e-7  # for each element, and each pair of families
_OVERRUN = 1.3  # times the time left; one family may be slower than the others
_MOST_REMOVALS = 40  # the work grows with their square


class _Floor:
    """One family's floor, whose `weight` is a concave function of the `price`.

    Each cut is a line above that function. Newton's step is to where two cross: the last cut within
    the budget, and the last one beyond it.
    """

    def __init__(self, cuts: PricedCuts, core: Flags, price: int) -> None:
        self._cuts, self._core, self.price = cuts, core, price
        self._within: tuple[int, int] = cuts.total, 0  # a weight and a cost
        self._beyond: tuple[int, int] | None = None
        self.weight, self.can_rise = 0, True

    def try_price(self, gone: Flags) -> None:
        budget, cut = self._cuts.budget, self._cuts.at(self.price, self._core, gone)
        if cut is None:
            self.can_rise = False
            return
        self.weight = max(self.weight, cut.weight - self.price * (budget - cut.cost))
        if cut.cost > budget:
            self._beyond = cut.weight, cut.cost
        else:
            self._within = cut.weight, cut.cost
        ceiling, cost = self._within
        price = self.price // 2
        if self._beyond is not None:
            price = max(ceiling - self._beyond[0], 0) // (self._beyond[1] - cost)
            ceiling -= price * (budget - cost)
        is_worthwhile = ceiling - self.weight > _TOLERANCE * (self._cuts.total - self.weight)
        self.can_rise = is_worthwhile and 0 < price != self.price
        self.price = price if self.can_rise else self.price


def giant_floors(problem: Problem, run: Run) -> Iterator[int]:
    """Rising floors under the heaviest piece. There are none if it is seen to be no giant."""
    removals, size = removal_count(problem), problem.graph.n + len(problem.edge_cost)
    if removals > _MOST_REMOVALS or _LEAST_SECONDS * size * (removals + 1) ** 2 > run.remaining():
        return
    arcs = Arcs.of(problem)
    finder, cuts = CoreFinder(problem, arcs, run.stop), PricedCuts(problem, arcs, run.stop)
    cells = finder.cells(removals, problem.budget, np.random.default_rng(run.seed))
    gone = arcs.cost == 0
    floors: list[_Floor] = []
    for family in range(cells.families):
        before = run.remaining()
        core = finder.core(cells, family)
        is_joined = core[cells.nodes[cells.start[family : -1 : cells.families]]]
        if is_joined.sum() <= _LEAST_JOINED * len(is_joined) or run.should_stop():
            return
        share = max(_FIRST_SHARE, _MARGIN * _share_lost(problem, run))
        price = int(share * cuts.total) // (cuts.budget + 1) + 1
        floors.append(floor := _Floor(cuts, core, price))
        floor.try_price(gone)
        # A floor takes every family. If those left cannot be done in time, routes need the rest.
        needed = (before - run.remaining()) * (cells.families - len(floors))
        if needed > _OVERRUN * run.remaining():
            return
    while True:
        lowest = min(floors, key=lambda each: each.weight)
        yield cuts.true_weight(lowest.weight)
        if not lowest.can_rise or run.should_stop():
            return
        lowest.try_price(gone)


def _share_lost(problem: Problem, run: Run) -> float:
    """About what share of all weight the best set takes from the giant."""
    left = run.best.value / problem.baseline if run.best and problem.baseline else 1.0
    return 1 - (math.sqrt(left) if problem.objective == "pairs" else left)
