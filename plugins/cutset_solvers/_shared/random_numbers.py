"""Random numbers for kernels, drawn from the `random_state` of a `scalars` record.

Each round of a search has its own record, so a seed gives the same numbers on any thread.
"""

import numpy as np

from cutset_solvers._shared.kernels import inlined, int64
from cutset_solvers._shared.records import Scalars

_HOPELESS = 14  # a rise of this many temperatures passes less than once in a million draws


@inlined
def _random_bits(now: Scalars) -> int:
    """32 bits, by a variant of SplitMix64 (Steele, Lea and Flood)."""
    now.random_state += np.uint64(0x9E3779B97F4A7C15)
    state = now.random_state
    mixed = (state ^ (state >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x94D049BB133111EB)
    return int64(mixed >> np.uint64(32))


@inlined
def below(now: Scalars, count: int) -> int:
    """An integer from 0 to `count` - 1, for a count of at most 2**31."""
    return (_random_bits(now) * count) >> 32


@inlined
def uniform(now: Scalars) -> float:
    """A number strictly between 0 and 1."""
    return (_random_bits(now) + 0.5) * 2.0**-32


@inlined
def accepts(now: Scalars, rise: float) -> bool:
    """The Metropolis rule: whether to take a move that adds `rise`, at `now.temperature`."""
    return rise <= 0 or (
        rise < _HOPELESS * now.temperature and uniform(now) < np.exp(-rise / now.temperature)
    )
