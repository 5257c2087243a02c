"""What compiled kernels need. Importing this module imports Numba, so import it late."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, overload

import numba
from numba import extending

from cutset.arrays import Flags, Floats, Indices, Integers, StopFlag
from cutset.kernels.cache import KernelCache, package_of
from cutset.kernels.pipeline import Pipeline
from cutset.kernels.watch import compile_once, known

__all__ = ["Flags", "Floats", "Indices", "Integers", "StopFlag", "kernel", "stopped"]

_Function = TypeVar("_Function", bound=Callable[..., Any])


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(*, allocates: bool = True, **options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, *, allocates: bool = True, **options: Any) -> Any:
    """Compile a function on first call, cached on disk and free of the GIL.

    A kernel that creates and returns no array should say ``allocates=False``: that spares it
    atomic reference counting on every array that it touches, and it compiles faster.
    ``inline=True`` has LLVM inline it. Other keywords go to ``numba.njit``.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    if not allocates:
        options["_nrt"] = False
    if options.get("inline") is True:
        options["forceinline"] = options.pop("inline")
    return partial(_compile, options) if function is None else _compile(options, function)


def _compile(options: dict[str, Any], function: Any) -> Any:
    compiled = numba.njit(**{"pipeline_class": Pipeline, **options})(function)
    if compiled is function:  # under NUMBA_DISABLE_JIT
        return function
    known[package_of(function)].append(compiled)
    # A kernel that Python cannot call is cached as a part of its callers.
    if not options.get("no_cpython_wrapper") and os.path.isfile(function.__code__.co_filename):
        compiled._cache = KernelCache(function, options)
        compiled.compile = partial(compile_once, compiled, compiled.compile)
    return compiled


def stopped(stop: StopFlag) -> bool:
    """Whether `run.stop` is raised. Costs one load, inside a kernel or outside."""
    return bool(stop[0])


def _atomic_first(_typing: Any, array: Any) -> Any:
    # A plain load could be hoisted out of the loop, and the loop would never end.
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 1)

    return numba.uint8(array), emit


_load_first = extending.intrinsic(_atomic_first)
extending.overload(stopped, strict=False)(lambda stop: lambda stop: _load_first(stop) != 0)
