"""What the search's kernels share: decorators, mutable scalars and random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from cutset.kernels import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])

Scalars = Any  # a NumPy record, whose fields kernels change in place

# Numba compiles a kernel again for each integer type that it is called with.
wide = cast(Callable[[Any], int], np.int64)


def entry(function: _Function) -> _Function:
    """A kernel that allocates nothing, and so need not count references to its many arrays."""
    return kernel(allocates=False)(function)


def inlined(function: _Function) -> _Function:
    """A short kernel for other kernels only."""
    return kernel(allocates=False, inline=True, no_cpython_wrapper=True)(function)


def inner(function: _Function) -> _Function:
    """A long kernel for other kernels only."""
    return kernel(allocates=False, no_cpython_wrapper=True)(function)


def scalars(rng: np.random.Generator, floats: str, integers: str) -> Scalars:
    """A record of zeros with these space-separated fields, and the state of the dice."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    now = np.zeros(1, np.dtype((np.record, [("dice", "u8"), *fields]), align=True))[0]
    now.dice = rng.integers(2**63)
    return now


@inlined
def _random_bits(now: Scalars) -> int:
    now.dice += np.uint64(0x9E3779B97F4A7C15)
    mixed = (now.dice ^ (now.dice >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x94D049BB133111EB)
    return wide(mixed >> np.uint64(32))


@inlined
def below(now: Scalars, count: int) -> int:
    return (_random_bits(now) * count) >> 32


@inlined
def uniform(now: Scalars) -> float:
    return (_random_bits(now) + 0.5) * 2.0**-32


@inlined
def accepts(now: Scalars, rise: float) -> bool:
    """The Metropolis rule at the temperature `now.heat`."""
    return rise <= 0 or (rise < 14 * now.heat and uniform(now) < np.exp(-rise / now.heat))
