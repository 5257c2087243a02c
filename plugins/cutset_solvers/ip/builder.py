"""Assembles a model from whole blocks of columns and rows."""

import numpy as np
from numpy.typing import ArrayLike

from cutset.backends import Model, Rows
from cutset.graph import Flags, Floats, Integers

ABSENT = -1
"""In place of a column: a variable that is always zero."""

Term = tuple[ArrayLike, ArrayLike]  # for each row, a column and its coefficient
Entries = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients


class Builder:
    """A growing model. Every column has a lower bound of zero."""

    def __init__(self) -> None:
        self.width = 0
        self._upper: list[Floats] = []
        self._integer: list[Flags] = []
        self._blocks: list[Rows] = []

    def columns(self, count: int, upper: float = 1, *, integer: bool = False) -> Integers:
        self._upper.append(np.full(count, upper, float))
        self._integer.append(np.full(count, integer))
        self.width += count
        return np.arange(self.width - count, self.width)

    def each(self, *terms: Term, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> None:
        """Add rows that take one entry from each term."""
        rows = np.arange(np.size(terms[0][0]))
        self.sums(len(rows), *((rows, *term) for term in terms), lower=lower, upper=upper)

    def sums(
        self, count: int, *parts: Entries, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> None:
        """Add `count` rows, numbered from 0 in `parts`. Scalars are broadcast."""
        spread = [np.broadcast_arrays(*map(np.atleast_1d, part)) for part in parts]
        row, column, coefficient = (np.concatenate(each) for each in zip(*spread, strict=True))
        kept = np.flatnonzero((column != ABSENT) & (coefficient != 0))
        kept = kept[np.argsort(row[kept], kind="stable")]
        self._blocks.append(
            Rows(
                np.searchsorted(row[kept], np.arange(count + 1)).astype(np.int32),
                column[kept].astype(np.int32),
                coefficient[kept].astype(float),
                np.full(count, lower, float),
                np.full(count, upper, float),
            )
        )

    def rows(self) -> Rows:
        return stacked(*self._blocks)

    def model(self, cost: Floats) -> Model:
        upper, integer = np.concatenate(self._upper), np.concatenate(self._integer)
        return Model(cost, np.zeros(self.width), upper, integer, self.rows())


def stacked(*blocks: Rows) -> Rows:
    lengths = np.concatenate([[0], *(np.diff(block.start) for block in blocks)])
    rest = (np.concatenate(each) for each in zip(*(block[1:] for block in blocks), strict=True))
    return Rows(np.cumsum(lengths).astype(np.int32), *rest)


def selected(rows: Rows, keep: Flags) -> Rows:
    lengths = np.diff(rows.start)
    entries = np.repeat(keep, lengths)
    start = np.cumsum(np.concatenate([[0], lengths[keep]])).astype(np.int32)
    return Rows(
        start, rows.column[entries], rows.coefficient[entries], rows.lower[keep], rows.upper[keep]
    )
