"""What keeps the kernels quick to compile: no Python wrappers, and records for rows."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from cutset.kernels import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])

Record = Any  # a reference into a table, with a 64-bit integer for each field
Table = Any


def inner(function: _Function) -> _Function:
    """A kernel that only kernels may call."""
    return kernel(function, allocates=False, no_cpython_wrapper=True)


def inlined(function: _Function) -> _Function:
    return kernel(function, allocates=False, no_cpython_wrapper=True, inline=True)


def record(fields: str) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype([(name, np.int64) for name in fields.split()], True)))
