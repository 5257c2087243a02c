"""A file's content: loaded, unpacked and decoded in one place for every reader."""

import io
import os
import re
import sys
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from pathlib import PurePath
from typing import BinaryIO

from cutset.errors import InputError
from cutset.tables import encodings, limits

Location = str | os.PathLike[str]

_HEAD = 2**16
_PACKERS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9]1AY&SY",
    "lzma": rb"\xfd7zXZ\x00",
}
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz")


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
    _guessed: bool = field(default=False, init=False, repr=False)

    @property
    def extension(self) -> str:
        """As in ``".csv"``, in lower case, and without any ``.gz``."""
        path = PurePath(self.name.lower())
        return (path.with_suffix("") if path.suffix in _PACKED_SUFFIXES else path).suffix

    @cached_property
    def head(self) -> str:
        """The whole lines in the first 64 kB, for recognising a format. Never fails."""
        encoding = encodings.marked_encoding(self.data, self._hints.encoding) or "utf-8"
        text = encodings.tidy(self.data[:_HEAD].decode(encoding, "replace"))
        return text if len(self.data) <= _HEAD else text.rpartition("\n")[0] or text

    @cached_property
    def text(self) -> str:
        """The content as text, every line ending in a plain newline."""
        encoding = encodings.marked_encoding(self.data, self._hints.encoding)
        try:
            text = self.data.decode(encoding or "utf-8")
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if encoding:
                problem = f"this is not {encoding} text; name the right one with --encoding"
                raise self.error(problem, line) from None
            text, self._guessed = encodings.as_western(self.data), True
            self.notes.append(
                f"line {line} of {self.name} is not UTF-8: read as Windows-1252 (see --encoding)"
            )
        if "\0" in text:
            raise self.error("this is not a text file; save it as CSV, or give --encoding")
        return self._composed(encodings.tidy(text))

    def error(self, problem: str, line: int | None = None) -> InputError:
        """An error that names this file, and the line if there is one."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

    def _composed(self, text: str) -> str:
        """Both ways of storing an accented letter look alike, so they must name one node."""
        if unicodedata.is_normalized("NFC", text):
            return text
        note = f"joined separately stored accents to their letters in {self.name}"
        self.notes += [note] * (note not in self.notes)
        return unicodedata.normalize("NFC", text)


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
