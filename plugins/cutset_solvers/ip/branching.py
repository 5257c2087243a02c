"""Branch and cut on the path model, best bound first."""

import heapq
import math
import os
from itertools import count
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.graph import Flags, Floats
from cutset_solvers.ip.master import Master, Point
from cutset_solvers.ip.removals import Removals
from cutset_solvers.ip.standing import Standing

_TAIL = float(os.environ.get("TAIL", 0.3))
_MIX = float(os.environ.get("MIX", 0.0))
_BR = int(os.environ.get("BR", 0))
_WHOLE = 1e-5
STATS = {}


class Branch(NamedTuple):
    """The sets that hold all of `ones`, and otherwise only what is `free`."""

    bound: float
    serial: int
    ones: Flags
    free: Flags
    origin: tuple[int, int, float] | None = None  # the column, its new value, and how far it moved


class BranchAndCut:
    def __init__(self, master: Master, removals: Removals, standing: Standing, run: Run) -> None:
        self._master, self._removals, self._standing, self._run = master, removals, standing, run
        self._serials = count()
        self._open: list[Branch] = []
        self._usable = np.ones(removals.count, bool)
        self._center = np.zeros(removals.count)
        self._gains = np.zeros((2, removals.count))
        self._trials = np.zeros((2, removals.count))
        self._root: Point | None = None
        self._tried: set[bytes] = set()

    def search(self) -> None:
        branch: Branch | None = Branch(0.0, 0, ~self._usable, self._usable.copy())
        STATS.update(nodes=0, lps=0)
        while branch is not None:
            children = self._explore(branch)
            STATS["nodes"] += 1
            if self._run.should_stop():
                return
            for child in children[1:]:
                heapq.heappush(self._open, child)
            if children:
                branch = children[0]
            else:
                branch = heapq.heappop(self._open) if self._open else None
            self._standing.prove(min([b.bound for b in [branch, *self._open[:1]] if b], default=math.inf))

    def _explore(self, branch: Branch) -> list[Branch]:
        removals, standing = self._removals, self._standing
        if standing.rules_out(branch.bound) or not removals.affords(branch.ones):
            return []
        if self._root is not None:
            self._usable &= self._root.price <= math.nextafter(standing.best - 1 - self._root.bound, math.inf)
        ones = branch.ones.copy()
        if np.any(ones & ~self._usable):
            return []
        room = removals.limits - removals.costs @ ones
        free = branch.free & self._usable & np.all(removals.costs <= room[:, None], axis=0)
        if removals.affords(ones | free):
            standing.offer(ones | free)
            return []
        point, bound = self._bound(branch, ones, free)
        if branch.origin is not None:
            column, side, moved = branch.origin
            self._gains[side, column] += (min(bound, standing.best) - branch.bound) / max(moved, 0.01)
            self._trials[side, column] += 1
        if standing.rules_out(bound):
            return []
        removed = np.full(removals.count, 0.5)
        if point is not None:
            removed = point.removed
            if branch.serial == 0:
                self._root = point
                STATS["root"] = round(bound)
            self._round(removed)
            settled = free & (np.abs(point.price) > math.nextafter(standing.best - 1 - point.bound, math.inf))
            ones |= settled & (point.price < 0)
            free &= ~settled
        if not free.any():
            return [Branch(bound, next(self._serials) + 1, ones, free)]
        column = self._choose(removed, free)
        free[column] = False
        taken = ones.copy()
        taken[column] = True
        share = float(removed[column])
        return [
            Branch(bound, next(self._serials) + 1, taken, free, (column, 1, 1 - share)),
            Branch(bound, next(self._serials) + 1, ones, free, (column, 0, share)),
        ]

    def _bound(self, branch: Branch, ones: Flags, free: Flags) -> tuple[Point | None, float]:
        bound, root = branch.bound, branch.serial == 0
        while (point := self._master.solve(ones, free)) is not None:
            STATS["lps"] += 1
            bound = max(bound, point.bound)
            if root:
                self._standing.prove(bound)
            if self._standing.rules_out(bound):
                break
            self._center += (0.2 if root else 0.05) * (point.removed - self._center)
            excess = 0.0
            for mix in ((0.7, 0.0) if root else (_MIX, 0.0) if _MIX else (0.0,)):
                near = point.removed + mix * (self._center - point.removed)
                length = np.where(free, np.maximum(near, 0) + 1e-6 * (self._center + 1e-2), ones) + 1e-10
                excess = self._master.tighten(point, length, self._usable)
                if excess > (0.01 if root else _TAIL) * (self._standing.best - bound):
                    break
            else:
                break
        return point, bound

    def _round(self, removed: Floats) -> None:
        order = np.argsort(-removed, kind="stable")
        spent = np.cumsum(self._removals.costs[:, order], axis=1)
        chosen = np.zeros(len(order), bool)
        chosen[order[np.all(spent <= self._removals.limits[:, None], axis=0)]] = True
        key = np.flatnonzero(chosen).tobytes()
        if key not in self._tried:
            self._tried.add(key)
            self._standing.offer(chosen)

    def _choose(self, removed: Floats, free: Flags) -> int:
        split = free & (removed > _WHOLE) & (removed < 1 - _WHOLE)
        if not split.any():
            return int(np.argmax(np.where(free, removed, -1)))
        if _BR == 1:
            return int(np.argmax(np.where(split, removed, -1)))
        if _BR == 2:
            return int(np.argmax(np.where(split, removed * (1 - removed), -1)))
        usual = (self._gains.sum(axis=1) + 1) / (self._trials.sum(axis=1) + 1)
        down, up = (self._gains + 0.3 * usual[:, None]) / (self._trials + 0.3)
        if _BR == 3:
            return int(np.argmax(np.where(split, down * removed * up * (1 - removed) * removed, -1)))
        return int(np.argmax(np.where(split, down * removed * up * (1 - removed), -1)))
