"""Proposes prices for the limits, from the sets seen so far."""

import numpy as np

from cutset.kernels import Floats, Integers

_MOST_PIVOTS = 100  # a guard against cycling; with at most five rows, few are needed
_TINY = 1e-11  # what counts as zero


class Mixture:
    """The best weighted average of known sets that keeps to the limits, by the simplex method.

    Its dual values are the next prices to try. With one limit, this is the secant method.
    """

    def __init__(self, limits: Integers, baseline: int) -> None:
        self._scale = np.maximum(limits, 1).astype(float)
        self._target = np.append(limits / self._scale, 1.0)
        # A slack for each limit, then the empty set. The last row makes the weights add up to 1.
        self._columns = np.eye(len(limits) + 1)
        self._values = np.append(np.zeros(len(limits)), float(baseline))
        self._basis = np.arange(len(limits) + 1)

    def add(self, spend: Integers, value: int) -> None:
        self._columns = np.column_stack([self._columns, np.append(spend / self._scale, 1.0)])
        self._values = np.append(self._values, float(value))

    def prices(self) -> Floats:
        """Any prices give a valid bound, so rounding here can only cost time."""
        for _ in range(_MOST_PIVOTS):
            inverse = np.linalg.pinv(self._columns[:, self._basis])
            duals = self._values[self._basis] @ inverse
            reduced = self._values - duals @ self._columns
            reduced[self._basis] = 0
            entering = np.argmin(reduced)
            direction = inverse @ self._columns[:, entering]
            falling = np.flatnonzero(direction > _TINY)
            if reduced[entering] >= -_TINY * abs(duals[-1]) or not len(falling):
                break
            steps = (inverse @ self._target)[falling] / direction[falling]
            self._basis[falling[np.argmin(steps)]] = entering
        prices: Floats = np.maximum(-duals[:-1] / self._scale, 0.0)
        return prices
