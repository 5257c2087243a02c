"""Branch and cut on the path model: dive, then resume from the lowest bound."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.graph import Flags, Floats
from cutset_solvers.ip.centre import Centre
from cutset_solvers.ip.master import Master, Point
from cutset_solvers.ip.progress import Progress
from cutset_solvers.ip.removals import Removals

_WHOLE = 1e-5  # a column this near to 0 or 1 is not worth branching on
_PRIOR_TRIALS = 0.3  # a column's gains start from the usual gain, as if seen this many times
_PULL = 0.85  # how far towards the centre paths are first sought
_ROOT_TAIL, _TAIL = 0.1, 0.6  # rows stop coming once they promise less than this share of the gap
_DEAR = 3  # rounds of paths; once solves average as long, each branch begins with descents
_DESCENTS = 3


class Branch(NamedTuple):
    """The sets that hold all of `ones`, and otherwise only what is `free`.

    `centre` is the best fractional set of the parent.
    """

    bound: float
    serial: int
    ones: Flags
    free: Flags
    centre: Floats
    decision: tuple[int, int, float] | None = None  # a column, its value, and how far that moved it


class BranchAndCut:
    """A branch closes on a checked bound or on an exact recount, never on a tolerance."""

    def __init__(
        self, master: Master, removals: Removals, progress: Progress, run: Run, routing: float
    ) -> None:
        """`routing` is the steps in one round of shortest paths."""
        self._master, self._removals, self._progress, self._run = master, removals, progress, run
        self._serials = count(1)
        self._root: Point | None = None
        self._usable = np.ones(removals.count, bool)
        self._dear_work, self._excess_work, self._is_dear = _DEAR * routing, 0.0, False
        self._gains, self._trials = np.zeros((2, 2, removals.count))
        self._rounded: set[int] = set()

    def search(self) -> None:
        branch = Branch(0.0, 0, ~self._usable, self._usable.copy(), np.ones(len(self._usable)))
        waiting: list[Branch] = []
        room = self._run.memory_limit // (12 * self._removals.count + 1000)
        while len(waiting) < room:
            children = self._explore(branch)
            if self._run.should_stop():
                return
            if not (children or waiting):
                return self._progress.prove(math.inf)
            for child in children[1:]:
                heapq.heappush(waiting, child)
            branch = children[0] if children else heapq.heappop(waiting)
            self._progress.prove(min(each.bound for each in [branch, *waiting[:1]]))

    def _explore(self, branch: Branch) -> list[Branch]:
        """Bound a branch, fix columns by their reduced costs, and return its children, if any."""
        removals, progress = self._removals, self._progress
        if self._root is not None:
            self._usable &= self._root.price <= progress.slack(self._root.bound)
        ones, left = branch.ones, removals.limits - removals.costs @ branch.ones
        if progress.rules_out(branch.bound) or left.min() < 0 or np.any(ones & ~self._usable):
            return []
        free = branch.free & self._usable & np.all(removals.costs <= left[:, None], axis=0)
        if removals.affords(ones | free):
            progress.offer(ones | free)
            return []
        centre = Centre(self._master, removals, ones, free, branch.centre)
        point, bound = self._bound(branch, free, centre)
        self._learn(branch, bound)
        if progress.rules_out(bound):
            return []
        if point is None:
            return self._split(bound, ones, free, centre.point)
        if branch.serial == 0:
            self._root = point
        self._round(point.removed)
        settled = free & (np.abs(point.price) > progress.slack(point.bound))
        ones = ones | (settled & (point.price < 0))
        return self._split(bound, ones, free & ~settled, centre.point)

    def _bound(self, branch: Branch, free: Flags, centre: Centre) -> tuple[Point | None, float]:
        master, bound, has_descended = self._master, branch.bound, False
        while True:
            self._excess_work += master.work - self._dear_work
            self._is_dear |= self._excess_work > 0
            if self._is_dear and not has_descended:
                has_descended = True
                centre.descend()  # the first steps are too long to give good rows
                for _ in range(_DESCENTS - 1):
                    master.tighten(None, centre.descend(), self._usable)
            if (point := master.solve(branch.ones, free)) is None:
                return None, bound
            bound = max(bound, point.bound)
            if branch.serial == 0:
                self._round(point.removed)
                self._progress.prove(bound)
            worthwhile = (_TAIL if branch.serial else _ROOT_TAIL) * (self._progress.best - bound)
            if self._progress.rules_out(bound) or centre.value - bound < worthwhile:
                return point, bound
            tries = (centre.cuts_towards(point.removed, pull) for pull in (_PULL, 0))
            if not any(master.tighten(point, cuts, self._usable) > worthwhile for cuts in tries):
                return point, bound

    def _round(self, removed: Floats) -> None:
        """Offer the elements that the relaxation removes most, as many as the limits allow."""
        order = np.argsort(-removed, kind="stable")
        spent = np.cumsum(self._removals.costs[:, order], axis=1)
        chosen = np.zeros(len(order), bool)
        chosen[order[np.all(spent <= self._removals.limits[:, None], axis=0)]] = True
        if (key := hash(chosen.tobytes())) not in self._rounded:
            self._rounded.add(key)
            self._progress.offer(chosen)

    def _learn(self, branch: Branch, bound: float) -> None:
        """Update the pseudo-cost of the decision that made this branch."""
        if branch.decision is not None:
            column, value, moved = branch.decision
            gain = max(min(bound, self._progress.best) - branch.bound, 0)
            self._gains[value, column] += gain / max(moved, 0.01)
            self._trials[value, column] += 1

    def _split(self, bound: float, ones: Flags, free: Flags, removed: Floats) -> list[Branch]:
        """Decide on the column whose two branches have raised bounds most.

        Until a column has been tried, more is expected of one that takes more edges with it.
        """
        if not free.any():
            return [Branch(bound, next(self._serials), ones, free, removed)]
        usual = (self._gains.sum(axis=1) + 1) / (self._trials.sum(axis=1) + 1)
        degree = self._removals.degree
        expected = usual[:, None] * np.sqrt((degree + 1) / (degree[free].mean() + 1))
        down, up = (self._gains + _PRIOR_TRIALS * expected) / (self._trials + _PRIOR_TRIALS)
        partial = free & (removed > _WHOLE) & (removed < 1 - _WHOLE)
        merit = partial * down * removed * up * (1 - removed) if partial.any() else removed
        column = int(np.argmax(np.where(free, merit, -1)))
        taken, share = np.arange(len(free)) == column, float(removed[column])
        rest = free & ~taken
        return [
            Branch(bound, next(self._serials), ones | taken, rest, removed, (column, 1, 1 - share)),
            Branch(bound, next(self._serials), ones, rest, removed, (column, 0, share)),
        ]
