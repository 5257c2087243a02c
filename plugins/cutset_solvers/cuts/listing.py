"""Lists the sparse cuts of the whole network, one family of cells at a time.

A cut is found if it has a whole cell behind it, and no cell of that family lies across it. Cells
are as large as the budget needs, so the budget is halved again and again for the cheaper cuts,
which pay around smaller regions.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from cutset import Problem, Run
from cutset.flows import Arcs
from cutset.kernels import Flags, Floats
from cutset_solvers._shared.cells import LONGEST_CUT, Cells, CoreFinder, Cuts, breadth_first
from cutset_solvers._shared.elements import nodes_at, pieces_without
from cutset_solvers._shared.prices import PricedCuts
from cutset_solvers._shared.removals import removal_count

Cut = tuple[int, ...]  # elements: nodes and then links, as in `Arcs`

_MOST_STEPS = 12  # at the start; each lists a given cut with a chance of about one in three
_LONGEST_LISTED = 32  # removals
_SLOW = 0.04  # of the time; after a family that takes this long, one of larger cells takes too long
_END_SHARES = 0.03, 0.25  # of a piece's weight; larger ends give more even cuts, but dearer ones
_SPARE = 3  # cuts kept of each size, beyond those that the budget could buy
_MOST_KEPT = 30  # of one size
_VARIANTS = 20  # cuts looked at for each that is kept
_HEAVIEST = 20  # pockets


def cut_in(found: Cuts, row: int) -> Cut:
    return tuple(sorted(set(found.elements[row, : found.size[row]].tolist())))


def best_rows(found: Cuts, merit: Floats, most: Callable[[int], int]) -> dict[int, int]:
    """The ranks of the `most` best cuts of each size, without mere variants of a better one."""
    ranks = {}
    for size in np.unique(found.size).tolist():
        rows = np.flatnonzero(found.size == size)
        taken: set[int] = set()
        kept = 0
        for row in rows[np.argsort(-merit[rows], kind="stable")][: _VARIANTS * most(size)]:
            if 2 * len(taken.intersection(cut := cut_in(found, row))) <= size:
                ranks[row] = kept = kept + 1
                taken.update(cut)
            if kept == most(size):
                break
    return ranks


class Listing:
    """The best `cuts` so far. It takes so many `steps` to try every family once."""

    def __init__(self, problem: Problem, arcs: Arcs, rng: np.random.Generator, run: Run) -> None:
        self._problem, self._arcs, self._rng, self._run = problem, arcs, rng, run
        self._finder = CoreFinder(problem, arcs, run.stop)
        self._priced = PricedCuts(problem, arcs, run.stop)
        self._slow = math.inf if run.iterations else _SLOW * run.remaining()
        self._removals = removals = max(removal_count(problem), 1)
        scales = {math.ceil(removals / 2**turn) for turn in range(removals.bit_length() + 1)}
        self._scales = [self._families(each) for each in sorted(scales) if each <= _LONGEST_LISTED]
        self.steps = min(removals + 1, _MOST_STEPS)
        self.cuts: list[Cut] = []
        self.is_partial = False  # whether the last step left the largest cells out
        self._found = Cuts.empty(0)
        self._core = np.zeros(len(arcs.node), bool)
        self._core[arcs.entry[problem.is_source & (problem.objective == "supply")]] = True
        root, total = pieces_without(problem, np.zeros(len(arcs.cost), bool))
        self._piece_weight = total[np.append(root, root[problem.links.graph.tails])]  # by element

    def extend(self, *others: Cuts) -> bool:
        """Add these cuts and the next family's at each scale. Says whether the best changed."""
        lists = [self._found, *others]
        for scale, (cells, family) in enumerate(map(next, self._scales), 1):
            left = self._run.remaining()
            cuts, sinks = self._finder.cuts(cells, family)
            lists.append(cuts)
            if self._problem.objective != "supply":
                self._core = sinks
            self.is_partial = scale < len(self._scales)
            if left - self._run.remaining() > self._slow:
                break
        found = Cuts.joined(lists)
        gain = found.weight.astype(float)
        if self._problem.objective != "supply":
            gain *= self._piece_weight[found.elements[:, 0]] - gain + 1
        ranks = best_rows(found, gain / (found.cost + 1), self._room)
        before, self._found = set(self.cuts), found.rows(np.array([*ranks], np.int64))
        self.cuts = [cut_in(found, row) for row in ranks]
        return set(self.cuts) != before

    def pockets(self, gone: Flags, share: float) -> list[Cut]:
        """Cuts around all regions, however few their nodes, that weigh more than their border.

        They are cuts of what `gone` leaves, at a price that makes the budget worth this `share` of
        all weight.
        """
        problem, priced = self._problem, self._priced
        price = int(share * priced.total) // (priced.budget + 1) + 1
        if not self._core.any() or (found := priced.at(price, self._core, gone)) is None:
            return []
        apart = gone.copy()
        apart[found.border] = True
        root, total = pieces_without(problem, apart)
        total[found.side[: problem.graph.n]] = 0
        borders = defaultdict(list)
        for element in found.border.tolist():
            pieces = root[nodes_at(problem.links.graph, element)]
            for piece in {*pieces[total[pieces] > 0].tolist()}:
                borders[piece].append(element)
        cuts = (borders[piece] for piece in sorted(borders, key=total.__getitem__))
        return [tuple(sorted(cut)) for cut in cuts if self._fits(cut)][-_HEAVIEST:]

    def across(self, gone: Flags, trials: int) -> list[Cut]:
        """Cheapest cuts between two ends of the heaviest piece, the most gain for its cost first.

        Each takes one maximum flow however long it is, where a sample takes a search for each path.
        """
        problem, rng, graph = self._problem, self._rng, self._problem.links.graph
        root, total = pieces_without(problem, gone)
        is_outside = (root != total.argmax()) | gone[: graph.n]
        order, merits = np.flatnonzero(~is_outside).astype(np.int32), {}
        for trial in range(trials if total.any() else 0):
            first = int(order[-1] if trial % 2 else rng.choice(order))  # the last lies at the rim
            breadth_first(graph, first, order, is_outside.copy())
            reached = np.cumsum(problem.weight[order]) / total.max()
            end = np.exp(rng.uniform(*np.log(_END_SHARES)))
            found = self._priced.between(order[reached <= end], order[reached > 1 - end], gone)
            if found is not None and found.cost and self._fits(border := found.border.tolist()):
                side = problem.weight[order] @ found.side[order] / total.max()
                merits[tuple(sorted(border))] = side * (1 - side) / found.cost
        return sorted(merits, key=merits.__getitem__, reverse=True)

    def _fits(self, cut: list[int]) -> bool:
        return len(cut) <= LONGEST_CUT and self._arcs.cost[cut].sum() <= self._problem.budget

    def _room(self, size: int) -> int:
        return min(self._removals // size + _SPARE, _MOST_KEPT)

    def _families(self, removals: int) -> Iterator[tuple[Cells, int]]:
        """Each family in turn, of ever new cells, for the cuts that so many removals can make."""
        budget = self._problem.budget * removals // self._removals
        while True:
            cells = self._finder.cells(removals, budget, self._rng)
            yield from zip(itertools.repeat(cells), range(cells.families))
