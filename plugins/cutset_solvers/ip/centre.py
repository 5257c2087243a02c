"""Where to seek rows: near the best fractional set known, which damps the zigzag of cutting planes.

Every point gives valid rows, so nothing here bears on a proof.
"""

import math

import numpy as np

from cutset.graph import Flags, Floats
from cutset_solvers.ip.master import Cuts, Master
from cutset_solvers.ip.removals import Removals

_STEPS = 10  # of a descent
_STEP_DECAY = 0.7  # the k-th step has a length of k to the minus this
_SEED = 0.02  # of an even share, so that a step can raise a column from 0
_SCALINGS = 3  # to spend the budget, while no column passes 1
_TINY = 1e-9


class Centre:
    """The point of lowest `value` that one branch has met. It is 0 in the columns not `free`."""

    def __init__(
        self, master: Master, removals: Removals, ones: Flags, free: Flags, start: Floats
    ) -> None:
        self._master, self._ones, self._free = master, ones, free
        left = removals.limits - removals.costs @ ones
        self._usage: Floats = removals.costs / np.maximum(left, 1)[:, None]
        self.point = self._spending_all(self._spending_all(start) + _SEED * self._spending_all(1))
        self.value = math.inf
        self._walker, self._steps = self.point, 0

    def cuts_towards(self, other: Floats, pull: float) -> Cuts:
        """The rows at a point that is drawn from `other` towards the centre."""
        near = np.maximum(other + pull * (self.point - other), 0) * self._free
        # Among equal paths, prefer short ones through elements that are likely to stay.
        tie_break = 1e-6 * (self.point + 0.01) * self._free + 1e-10
        cuts = self._master.route(near + self._ones + tie_break)
        if (value := self._master.value(cuts, near + self._ones)) < self.value:
            self.point, self.value = near, value
        return cuts

    def descend(self) -> Cuts:
        """Take some steps of mirror descent, and return the mean of their rows.

        Each step shifts the budget to the elements that carry most for their cost. The mean spreads
        each pair over its short paths, for which the relaxation would need many rows.
        """
        cost, met = self._usage.sum(axis=0) + _TINY, []
        for _ in range(_STEPS):
            self._steps += 1
            met.append(self.cuts_towards(self._walker, 0))
            load, doubt = met[-1].slopes.sum(axis=0), self._walker * (1 - self._walker)
            usual = ((load * doubt).sum() + _TINY) / ((cost * doubt).sum() + _TINY)
            rise = np.minimum(load / (usual * cost) - 1, 2) / self._steps**_STEP_DECAY
            self._walker = self._spending_all(self._walker * np.exp(rise))
        return Cuts(*(np.mean(each, axis=0) for each in zip(*met, strict=True)))

    def _spending_all(self, amounts: Floats | int) -> Floats:
        """Scale the free columns to the tightest limit."""
        point: Floats = amounts * self._free.astype(float)
        for _ in range(_SCALINGS):
            point = np.minimum(point / ((self._usage * point).sum(axis=1).max() + _TINY), 1)
        return point
