"""What compiled kernels need. Importing this module imports Numba, so import it late."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar, overload

import numba
from numba import extending
from numba.core import event

from cutset.arrays import Flags, Floats, Indices, Integers, StopFlag
from cutset.clock import compile_timer
from cutset.kernels.cache import KernelCache, source_stamp

__all__ = ["Flags", "Floats", "Indices", "Integers", "StopFlag", "kernel", "stopped"]

_Function = TypeVar("_Function", bound=Callable[..., Any])


@overload
def kernel(function: _Function, /) -> _Function: ...
@overload
def kernel(*, allocates: bool = True, **options: Any) -> Callable[[_Function], _Function]: ...
def kernel(function: Any = None, /, *, allocates: bool = True, **options: Any) -> Any:
    """Compile a function on first call, cached on disk and free of the GIL.

    A kernel that creates and returns no array should say ``allocates=False``: that spares it
    atomic reference counting on every array that it touches. ``inline=True`` has LLVM inline it.
    Other keywords go to ``numba.njit``.
    """
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    if not allocates:
        options["_nrt"] = False
    if options.get("inline") is True:
        options["forceinline"] = options.pop("inline")
    return partial(_compile, options) if function is None else _compile(options, function)


def _compile(options: dict[str, Any], function: Any) -> Any:
    function.__qualname__ += "_" + source_stamp(function)
    compiled = numba.njit(**options)(function)
    if compiled is not function:  # it is under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # no folder is writable: compile in each process
            compiled._cache = KernelCache(function)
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


class _Pause(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        compile_timer.pause()

    def on_end(self, _event: object) -> None:
        compile_timer.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        # Numba compiles some helpers of its own in every process; only ours are worth a notice.
        if not started.data["dispatcher"].py_func.__module__.startswith("numba"):
            compile_timer.on_compile()

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compiler_lock", _Pause())
event.register("numba:compile", _Announce())
