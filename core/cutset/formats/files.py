"""A file's content: loaded, unpacked and decoded in one place for every reader."""

import codecs
import io
import os
import re
import sys
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import PurePath
from typing import BinaryIO

from cutset.errors import InputError
from cutset.formats import limits

Location = str | os.PathLike[str]

_HEAD = 2**16
_PACKERS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9]1AY&SY",
    "lzma": rb"\xfd7zXZ\x00",
}
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
# Windows-1252, with its five unassigned bytes kept as Windows keeps them.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


@dataclass(frozen=True)
class Hints:
    """The keywords of `read` that settle what a file leaves open."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    header_file: Location | None = None
    sheet: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    id_column: str | None = None


@dataclass(eq=False)
class InputFile:
    """What a `Reader` is given.

    Attributes
    ----------
    name
        The path as the user gave it, for messages.
    data
        The content, already unpacked.
    notes
        Add a line for anything assumed, dropped or merged; it reaches the network's notes.
    """

    name: str
    data: bytes = field(repr=False)
    notes: list[str] = field(default_factory=list)
    _hints: Hints = field(default_factory=Hints, repr=False)

    @property
    def extension(self) -> str:
        """As in ``".csv"``, in lower case, and without any ``.gz``."""
        path = PurePath(self.name.lower())
        return (path.with_suffix("") if path.suffix in _PACKED_SUFFIXES else path).suffix

    @cached_property
    def head(self) -> str:
        """The whole lines in the first 64 kB, for recognising a format. Never fails."""
        text = _tidy(self.data[:_HEAD].decode(self._marked_encoding() or "utf-8", "replace"))
        return text if len(self.data) <= _HEAD else text.rpartition("\n")[0] or text

    @cached_property
    def text(self) -> str:
        """The content as text, every line ending in a plain newline."""
        encoding = self._marked_encoding()
        try:
            text = self.data.decode(encoding or "utf-8")
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if encoding:
                problem = f"this is not {encoding} text; name the right one with --encoding"
                raise self.error(problem, line) from None
            text = codecs.charmap_decode(self.data, "strict", _WESTERN)[0]  # type: ignore[arg-type]
            self.notes.append(
                f"line {line} of {self.name} is not UTF-8: read as Windows-1252 (see --encoding)"
            )
        if "\0" in text:
            raise self.error("this is not a text file; save it as CSV, or give --encoding")
        return _tidy(text)

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An error that names this file, and the line if there is one."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

    def _marked_encoding(self) -> str | None:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        if self._hints.encoding:
            return self._hints.encoding
        start = self.data[:512]
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > len(start) / 8 + 4 * min(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        declared = _DECLARED.match(start)
        # Editors re-encode a file and leave its declaration, so UTF is never taken on trust.
        if declared and not declared[1].lower().startswith(b"utf"):
            return declared[1].decode() if is_encoding(declared[1].decode()) else None
        return None


def is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def load(path: Location, hints: Hints) -> InputFile:
    """Read a file, or standard input for ``-``, and unpack it."""
    name = os.fspath(path)
    try:
        if name == "-":
            name, data = "standard input", _drain(sys.stdin.buffer, limits.MAX_BYTES)
        elif os.path.getsize(name) > limits.MAX_BYTES:
            data = None
        else:
            with open(name, "rb") as stream:
                data = _drain(stream, limits.MAX_BYTES)
    except FileNotFoundError:
        raise InputError(f"there is no file {name}; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder; name a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    if data is None:
        limit = f"{limits.MAX_BYTES >> 20:,} MB"
        raise InputError(f"{name} is over the limit of {limit}; leave out unused columns")
    return InputFile(name, _unpacked(name, data), _hints=hints)


def _unpacked(name: str, data: bytes) -> bytes:
    packer = next((each for each, mark in _PACKERS.items() if re.match(mark, data)), None)
    if packer is None:
        return data
    limit = limits.inflation_limit(len(data))
    try:
        with import_module(packer).open(io.BytesIO(data)) as stream:
            content = _drain(stream, limit)
    except Exception as error:  # each packer has errors of its own
        raise InputError(f"{name}: the archive is damaged ({error}); fetch it again") from None
    if content is None:
        raise InputError(
            f"{name} unpacks to over {limit >> 20:,} MB, the limit for an archive of its size; "
            "if you trust it, unpack it first"
        )
    return content


def _drain(stream: BinaryIO, limit: int) -> bytes | None:
    """All of a stream, or None if it is longer than `limit`."""
    content = io.BytesIO()
    while block := stream.read(2**20):
        content.write(block)
        if content.tell() > limit:
            return None
    return content.getvalue()


def _tidy(text: str) -> str:
    """Drop byte-order marks, which joined files carry inside too, and the DOS end-of-file mark."""
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
