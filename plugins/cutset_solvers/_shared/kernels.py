"""Three kinds of kernel. None allocates, so none pays for counting references to its arrays."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from cutset.kernels import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba compiles a kernel anew for each literal argument and each width of integer. `int64` makes
# either an ordinary integer, and these constants are no literals.
int64 = cast(Callable[[Any], int], np.int64)
ZERO: Any = np.int64(0)
NO: Any = np.bool_(False)
YES: Any = np.bool_(True)


def entry(function: _Function) -> _Function:
    """A kernel that Python may call."""
    return kernel(allocates=False)(function)


def inner(function: _Function) -> _Function:
    """A kernel that only kernels may call. It compiles faster, having no Python wrapper."""
    return kernel(allocates=False, no_cpython_wrapper=True)(function)


def inlined(function: _Function) -> _Function:
    """An inner kernel that is copied into its callers: a short one, or one with few of them."""
    return kernel(allocates=False, no_cpython_wrapper=True, inline=True)(function)
