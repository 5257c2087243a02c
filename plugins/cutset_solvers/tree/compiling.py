"""What keeps the kernels quick to compile: no Python wrappers, and records for rows."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from cutset.kernels import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])

Record = Any  # a reference into a table, with a 64-bit integer for each field
Table = Any

# Makes a constant an ordinary integer. Numba compiles a kernel anew for each literal argument.
int64 = cast(Callable[[int], int], np.int64)


def inner(function: _Function) -> _Function:
    """A kernel that only kernels may call."""
    return kernel(allocates=False, no_cpython_wrapper=True)(function)


def inlined(function: _Function) -> _Function:
    return kernel(allocates=False, no_cpython_wrapper=True, inline=True)(function)


def record(fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype([(name, np.int64) for name in fields.split()], True)))
