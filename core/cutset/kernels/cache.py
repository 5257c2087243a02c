"""Compiled kernels on disk, filed under their sources' content rather than dates and paths."""

import hashlib
import os
import pickle
import sys
import uuid
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, config, serialize


def source_stamp(function: Any) -> str:
    """Changes with any source that a kernel may draw on, so that none is cached with a stale one.

    Numba itself watches only the kernel's own file. These count here: its folder, the private
    packages beside that folder, and the folder of each kernel that its module imports.
    """
    own = Path(function.__code__.co_filename).parent
    imported = {
        Path(value.py_func.__code__.co_filename).parent
        for value in function.__globals__.values()
        if isinstance(value, numba.core.dispatcher.Dispatcher)
    }
    checksums = sorted(map(_checksum, {own, *imported, *_private_beside(own)}))
    return f"{zlib.crc32(repr(checksums).encode()):08x}"


@cache
def _private_beside(folder: Path) -> list[Path]:
    in_package = (folder.parent / "__init__.py").exists()
    return [each.parent for each in folder.parent.glob("_*/__init__.py")] if in_package else []


@cache
def _checksum(folder: Path) -> int:
    checksum = 0
    for source in sorted(folder.glob("*.py")):
        checksum = zlib.crc32(source.read_bytes(), checksum)
    return checksum


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba's cache without its index, which goes stale in a copy and which processes race for."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        folder = Path(config.CACHE_DIR) / "cutset" if config.CACHE_DIR else Path(self._cache_path)
        self._cache_file = _Files(folder, f"{function.__module__}.{function.__qualname__}")


class _Files:
    """One file for each signature, processor and compiler, written whole or not at all."""

    def __init__(self, folder: Path, kernel: str) -> None:
        self._folder = folder
        self._kernel = kernel.replace("<", "").replace(">", "")

    def load(self, key: Any) -> Any:
        try:
            return pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def save(self, key: Any, data: Any) -> None:
        partial = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(OSError):  # a full disk costs only another compilation
            self._folder.mkdir(parents=True, exist_ok=True)
            try:
                partial.write_bytes(serialize.dumps(data))
                os.replace(partial, self._path(key))
            finally:
                partial.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._kernel}-*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        signature, *rest = key
        compiler = numba.__version__, sys.implementation.cache_tag, config.BOUNDSCHECK
        text = repr(([_spelt(each) for each in signature], rest, compiler))
        return self._folder / f"{self._kernel}-{hashlib.sha256(text.encode()).hexdigest()[:16]}.nbc"


def _spelt(kind: Any) -> str:
    """A Numba type in words that are the same in every process."""
    if isinstance(kind, numba.types.BaseTuple):
        return f"{getattr(kind, 'fields', '')}{kind.name.partition('(')[0]}{[*map(_spelt, kind)]}"
    return str(kind)
