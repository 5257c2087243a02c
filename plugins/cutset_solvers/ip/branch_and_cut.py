"""Branch and cut on the path model: dive, then resume from the lowest bound."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.graph import Flags, Floats
from cutset_solvers.ip.master import Master, Point
from cutset_solvers.ip.progress import Progress
from cutset_solvers.ip.removals import Removals

_WHOLE = 1e-5  # a column this near to 0 or 1 is not worth branching on
_PRIOR_TRIALS = 0.3  # a column's gains start from the usual gain, as if seen this many times


class Effort(NamedTuple):
    """How hard to work on one bound.

    Paths are first sought at a point drawn by `pull` towards a running mean, which damps the
    zigzag of cutting planes. Rows stop coming once they promise less than `tail` of the gap.
    """

    pull: float
    forgetting: float
    tail: float


_AT_ROOT = Effort(pull=0.85, forgetting=0.1, tail=0.01)
_BELOW_ROOT = Effort(pull=0.3, forgetting=0.05, tail=0.3)


class Branch(NamedTuple):
    """The sets that hold all of `ones`, and otherwise only what is `free`."""

    bound: float
    serial: int
    ones: Flags
    free: Flags
    decision: tuple[int, int, float] | None = None  # a column, its value, and how far that moved it


class BranchAndCut:
    """A branch closes on a checked bound or on an exact recount, never on a tolerance."""

    def __init__(self, master: Master, removals: Removals, progress: Progress, run: Run) -> None:
        self._master, self._removals, self._progress, self._run = master, removals, progress, run
        self._serials = count(1)
        self._root: Point | None = None
        self._usable = np.ones(removals.count, bool)
        even_share = (removals.limits / np.maximum(removals.costs.sum(axis=1), 1)).min()
        self._mean = np.full(removals.count, min(even_share, 1.0))
        self._gains, self._trials = np.zeros((2, 2, removals.count))
        self._rounded: set[int] = set()

    def search(self) -> None:
        branch = Branch(0.0, 0, ~self._usable, self._usable.copy())
        waiting: list[Branch] = []
        room = self._run.memory_limit // (4 * self._removals.count + 1000)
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
        point, bound = self._bound(branch, free)
        self._learn(branch, bound)
        if progress.rules_out(bound):
            return []
        if point is None:
            return self._split(bound, ones, free, np.full(removals.count, 0.5))
        if branch.serial == 0:
            self._root = point
        self._round(point.removed)
        settled = free & (np.abs(point.price) > progress.slack(point.bound))
        ones = ones | (settled & (point.price < 0))
        return self._split(bound, ones, free & ~settled, point.removed)

    def _bound(self, branch: Branch, free: Flags) -> tuple[Point | None, float]:
        bound, effort = branch.bound, _BELOW_ROOT if branch.serial else _AT_ROOT
        while (point := self._master.solve(branch.ones, free)) is not None:
            bound = max(bound, point.bound)
            if branch.serial == 0:
                self._round(point.removed)
                self._progress.prove(bound)
            if self._progress.rules_out(bound):
                break
            self._mean += effort.forgetting * (point.removed - self._mean)
            worthwhile = effort.tail * (self._progress.best - bound)
            for pull in (effort.pull, 0.0):
                near = np.maximum(point.removed + pull * (self._mean - point.removed), 0)
                # Among equal paths, prefer short ones through elements that are likely to stay.
                length = np.where(free, near + 1e-6 * (self._mean + 0.01), branch.ones) + 1e-10
                if self._master.tighten(point, length, self._usable) > worthwhile:
                    break
            else:
                break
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
        """Decide on the column whose two branches have raised bounds most."""
        if not free.any():
            return [Branch(bound, next(self._serials), ones, free)]
        usual = (self._gains.sum(axis=1) + 1) / (self._trials.sum(axis=1) + 1)
        down, up = (self._gains + _PRIOR_TRIALS * usual[:, None]) / (self._trials + _PRIOR_TRIALS)
        partial = free & (removed > _WHOLE) & (removed < 1 - _WHOLE)
        merit = partial * down * removed * up * (1 - removed) if partial.any() else removed
        column = int(np.argmax(np.where(free, merit, -1)))
        taken, share = np.arange(len(free)) == column, float(removed[column])
        rest = free & ~taken
        return [
            Branch(bound, next(self._serials), ones | taken, rest, (column, 1, 1 - share)),
            Branch(bound, next(self._serials), ones, rest, (column, 0, share)),
        ]
