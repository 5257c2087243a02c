"""All regions at once that hang by a cheap cut, from minimum cuts with a price on removal.

Random patches supply the rest of the network, through elements whose capacity is their price. A
*pocket* is what stays short: it weighs more than its border is worth. One whose border is beyond
the budget gets patches of its own, so that the pockets within it show.
"""

from collections import defaultdict

import numpy as np

from cutset import Problem
from cutset.flows import Arcs
from cutset.kernels import Flags, Indices, Integers, StopFlag
from cutset_solvers._shared.elements import nodes_at, pieces_without
from cutset_solvers._shared.min_cut import FREE, MEMBER, Costs, Work, lightest_side
from cutset_solvers._shared.removals import removal_count
from cutset_solvers.cuts.sampler import LONGEST_CUT

_COST_UNITS, _WEIGHT_UNITS = 2**16, 2.0**36  # of the budget and of all weight, as flows see them
_SEEDS = 0.15  # expected in a pocket of the weight sought, which one patch there would hide
_RIM = 3.0  # times what patches would need to supply their region; the narrowest way out is smaller
_MOST_HOPS, _ROUNDS, _HEAVIEST = 30, 4, 20


class Pockets:
    def __init__(
        self, problem: Problem, arcs: Arcs, rng: np.random.Generator, stop: StopFlag
    ) -> None:
        self._problem, self._arcs, self._rng = problem, arcs, rng
        self._work, self._removals = Work.of(arcs, stop), removal_count(problem)
        self._cost = np.ceil(arcs.cost * (_COST_UNITS / (problem.budget + 1))).astype(np.int32)
        self._weight = np.zeros(len(arcs.node), np.int64)
        self._weight[: problem.graph.n] = (
            problem.weight / max(problem.weight.sum(), 1) * _WEIGHT_UNITS
        )

    def borders(self, gone: Flags, share: float) -> list[tuple[int, ...]]:
        """Cuts of what `gone` leaves, at a price that makes the budget worth this share of it."""
        arcs, n = self._arcs, self._problem.graph.n
        cost = np.where(gone, 0, self._cost).astype(np.int32)
        costs = Costs(cost[arcs.element], cost[arcs.element[arcs.twin]], gone)
        mark, side = np.full(len(arcs.node), FREE, np.int8), np.empty(len(arcs.node), bool)
        mark[arcs.entry[self._problem.is_source]] = MEMBER
        rates = 1, int(share * _WEIGHT_UNITS / _COST_UNITS) + 1
        flow = np.zeros(len(arcs.head), np.int64)
        weights: dict[tuple[int, ...], int] = {}
        region = np.arange(0 if self._problem.objective == "supply" else n)
        for _ in range(_ROUNDS):
            mark[:n][self._patches(region, share)] = MEMBER
            given = arcs, costs, mark, self._weight, rates, (flow, flow), self._work
            border = self._work.border[: max(lightest_side(*given, side)[2], 0)]
            apart = gone.copy()
            apart[border] = True
            root, total = pieces_without(self._problem, apart)
            total[side[:n]] = 0
            too_dear = []
            for piece, cut in self._by_pocket(border, root, total).items():
                if len(cut) <= LONGEST_CUT and arcs.cost[cut].sum() <= self._problem.budget:
                    weights[tuple(sorted(cut))] = total[piece]
                else:
                    too_dear.append(piece)
            if not len(region := np.flatnonzero(np.isin(root, too_dear))):
                break
        return sorted(weights, key=weights.__getitem__)[-_HEAVIEST:]

    def _by_pocket(self, border: Indices, root: Indices, total: Integers) -> dict[int, list[int]]:
        cuts = defaultdict(list)
        for element in border.tolist():
            pieces = root[nodes_at(self._problem.links.graph, element)]
            for piece in {*pieces[total[pieces] > 0].tolist()}:
                cuts[piece].append(element)
        return cuts

    def _patches(self, region: Integers, share: float) -> Flags:
        """Random nodes of the region, grown until their rim could supply it."""
        graph = self._problem.links.graph
        inside, worth = np.zeros(graph.n, bool), len(region) / graph.n / share
        if len(region):
            inside[self._rng.choice(region, min(int(_SEEDS * worth), len(region) // 8) + 1)] = True
        for _ in range(_MOST_HOPS):
            rim = np.flatnonzero(inside[graph.tails] != inside[graph.heads])
            if len(rim) >= _RIM * worth * self._removals:
                break
            inside[graph.tails[rim]] = inside[graph.heads[rim]] = True
        return inside
