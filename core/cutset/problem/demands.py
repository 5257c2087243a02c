"""Pair costs, from a mapping or a file."""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import Indices, Integers, frozen
from cutset.errors import InputError
from cutset.network import Network
from cutset.network.positions import placed
from cutset.problem.amounts import Amounts
from cutset.tables.pairs import read_demand_rows

Row = tuple[Any, Any, Any, str]  # source, target, amount, and where it stands


class Demands(NamedTuple):
    """Distinct pairs with ``first < second``, sorted, each with a positive amount."""

    first: Indices
    second: Indices
    amount: Integers


def read_demands(network: Network, demands: Any) -> tuple[Indices, Indices, Amounts]:
    """The sorted pairs that have a demand, and their amounts."""
    rows = _rows(demands)
    amounts = Amounts.read([row[2] for row in rows], lambda i: f"{rows[i][3]}: the demand")
    by_pair: dict[tuple[int, int], int] = {}
    for (source, target, _, place), amount in zip(rows, amounts.which.tolist(), strict=True):
        with placed(place):
            one, other = sorted((network.position(source), network.position(target)))
        earlier = by_pair.setdefault((one, other), amount)
        if amounts.distinct[earlier] != amounts.distinct[amount]:
            raise InputError(
                f"{place}: the pair {source!r}, {target!r} already has another demand; "
                "pairs are unordered, so give each one amount"
            )
    pairs = sorted(
        (one, other, amount)
        for (one, other), amount in by_pair.items()
        if one != other and amounts.distinct[amount] != Fraction(0)
    )
    first, second, index = np.array(pairs, np.int64).reshape(-1, 3).T
    ends = frozen(first.astype(np.int32)), frozen(second.astype(np.int32))
    return *ends, Amounts(amounts.distinct, index)


class DemandRows(list[Row]):
    """A file of demands, already read, for solving on a machine that lacks the file."""

    def __init__(self, path: Any) -> None:
        super().__init__(read_demand_rows(path))


def _rows(demands: Any) -> list[Row]:
    if isinstance(demands, Mapping):
        return [_entry(pair, amount) for pair, amount in demands.items()]
    if isinstance(demands, str | os.PathLike):
        return DemandRows(demands)
    if not isinstance(demands, DemandRows):
        raise InputError("demands must be a mapping from pairs to amounts, or the path of a file")
    return demands


def _entry(pair: Any, amount: Any) -> Row:
    if not isinstance(pair, tuple | frozenset) or len(pair) != 2:
        raise InputError(f"demands: the key {pair!r} is not a pair; write (source, target)")
    source, target = pair
    return source, target, amount, f"demands[{pair!r}]"
