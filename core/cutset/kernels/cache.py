"""Numba's cache without its index, which goes stale in a copy and which processes race for."""

import pickle
import zlib
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import caching, compiler, config, serialize
from numba.core.runtime import rtsys

from cutset.kernels.processors import Processor, processors
from cutset.kernels.shelf import checksum, digest, notice_edits, shelf_of


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """One file for each signature of a kernel, and each kind of processor.

    Numba itself watches only the kernel's own file. These count here: its folder, the private
    packages beside that folder, and the folder of each kernel that its module imports, directly
    or through other kernels' modules.
    """

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        self._function = function
        self._options = sorted(options.items())
        notice_edits(Path(function.__code__.co_filename))
        self._shelf = shelf_of(_folder(function), package_of(function))

    def holds(self, signature: Any) -> bool:
        return self._find(signature) is not None

    def locked(self, signature: Any) -> AbstractContextManager[None]:
        return self._shelf.locked(self._name(signature, processors()[0]))

    def load_overload(self, signature: Any, context: Any) -> Any:
        path = self._find(signature)
        try:
            content = path.read_bytes() if path else b""
        except OSError:
            return None
        if content[:4] != _seal(content[4:]):  # damaged machine code would crash the process
            return None
        symbols, reduced = pickle.loads(content[4:])
        # Numba would first load its whole compiler, which takes longer than most solves.
        for prepare in (rtsys.initialize, type(context).refresh):
            if not all(map(llvm.address_of_symbol, symbols)):
                prepare(context)
        return compiler.CompileResult._rebuild(context, *reduced)

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals or result.lifted:
            return  # it holds addresses in this process
        module = result.library._final_module
        symbols = [
            each.name
            for each in (*module.functions, *module.global_variables)
            if each.is_declaration and not each.name.startswith("llvm.")
        ]
        content = serialize.dumps((symbols, result._reduce()))
        self._shelf.write(self._name(signature, processors()[0]), _seal(content) + content)

    def _find(self, signature: Any) -> Path | None:
        found = (self._shelf.find(self._name(signature, each)) for each in processors())
        return next(filter(None, found), None)

    def _name(self, signature: Any, processor: Processor) -> str:
        function = self._function
        imported = set(map(checksum, _folders_reached(function)))
        enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
        code = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        key = digest(
            [_spelt(each) for each in numba.core.sigutils.normalize_signature(signature)[0]],
            (code, serialize.dumps(enclosed), sorted(imported)),
            (self._options, processor, config.BOUNDSCHECK, int(config.OPT)),
        )
        return f"{function.__name__.strip('<>')}-{key}.nbc"


def package_of(function: Any) -> str:
    return str(function.__globals__.get("__package__") or function.__module__)


def _folder(function: Any) -> Path:
    return Path(function.__code__.co_filename).parent


def _folders_reached(function: Any) -> set[Path]:
    """Where the kernels lie that a kernel could call, and whose code it would then hold."""
    reached, waiting = {function.__code__.co_filename}, [function]
    while waiting:
        for value in list(waiting.pop().__globals__.values()):
            if isinstance(value, numba.core.dispatcher.Dispatcher):
                source = value.py_func.__code__.co_filename
                waiting += [value.py_func] * (source not in reached)
                reached.add(source)
    return {Path(source).parent for source in reached}


def _seal(content: bytes) -> bytes:
    return zlib.crc32(content, 1).to_bytes(4)


def _spelt(kind: Any) -> str:
    """A Numba type in words that are the same in every process."""
    if isinstance(kind, numba.types.BaseTuple):
        return f"{getattr(kind, 'fields', '')}{kind.name.partition('(')[0]}{[*map(_spelt, kind)]}"
    return str(kind)
