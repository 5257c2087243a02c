"""What happens around a compilation: the clock stops, processes take turns, the user is told."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from cutset.clock import Compiling, collector_paused, compile_timer
from cutset.kernels.cache import KernelCache, package_of

known: dict[str, list[Any]] = defaultdict(list)  # the kernels defined so far, by package


def compile_once(kernel: Any, compile_: Callable[[Any], Any], signature: Any) -> Any:
    """Of several processes that lack a kernel, let one compile it and the others load it."""
    cache: KernelCache = kernel._cache
    # Waiting with Numba's lock in hand could block the very thread that is waited for.
    if global_compiler_lock.is_locked() or cache.holds(signature):
        return compile_(signature)
    compile_timer.compiles = True
    with compile_timer.stopped():
        _announce(kernel)
        with cache.locked(signature), collector_paused():
            return compile_(signature)


def _announce(kernel: Any) -> None:
    package = package_of(kernel.py_func)
    if kernel in (kernels := known.get(package, [])):
        done = sum(bool(each.overloads) for each in kernels)
        compile_timer.on_compile(Compiling(package, done, len(kernels)))


class _Pause(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: object) -> None:
        compile_timer.pause()

    def on_end(self, _event: object) -> None:
        compile_timer.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        _announce(started.data["dispatcher"])

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compiler_lock", _Pause())
event.register("numba:compile", _Announce())
