"""Pair costs, from a mapping or a file."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from cutset.amounts import Amounts
from cutset.errors import InputError
from cutset.graph import Indices, frozen
from cutset.network import Network


def read_demands(network: Network, demands: Any) -> tuple[Indices, Indices, Amounts]:
    """The sorted pairs that have a demand, and their amounts."""
    if isinstance(demands, Mapping):
        rows = [_entry(pair, amount) for pair, amount in demands.items()]
    else:
        from cutset.formats import read_demand_rows

        rows = list(read_demand_rows(demands))
    amounts = Amounts.read([row[2] for row in rows], lambda i: f"{rows[i][3]}: the demand")
    by_pair: dict[tuple[int, int], int] = {}
    for (source, target, _, place), amount in zip(rows, amounts.index.tolist(), strict=True):
        try:
            one, other = sorted((network.position(source), network.position(target)))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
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


def _entry(pair: Any, amount: Any) -> tuple[Any, Any, Any, str]:
    if not isinstance(pair, tuple | frozenset) or len(pair) != 2:
        raise InputError(f"demands: the key {pair!r} is not a pair; write (source, target)")
    source, target = pair
    return source, target, amount, f"demands[{pair!r}]"
