"""Three kinds of kernel. None allocates, so none pays for counting references to its arrays."""

from collections.abc import Callable
from typing import Any, TypeVar

from cutset.kernels import kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])


def entry(function: _Function) -> _Function:
    """A kernel that Python calls."""
    return kernel(function, allocates=False)


def inner(function: _Function) -> _Function:
    """A kernel that only kernels may call. It compiles faster, having no Python wrapper."""
    return kernel(function, allocates=False, no_cpython_wrapper=True)


def inlined(function: _Function) -> _Function:
    """An inner kernel that is always copied into its caller."""
    return kernel(function, allocates=False, no_cpython_wrapper=True, inline=True)
