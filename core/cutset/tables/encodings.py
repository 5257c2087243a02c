"""From bytes to text, going by what a file marks and guessing only where it marks nothing."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")
_FENCED = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)
_FOREIGN_WORD = re.compile("(?=[^\0-\x7f]{0,3}[\udc80-\udcff])[^\0-\x7f]{4}")
# Windows-1252, with its five unassigned bytes kept as Windows keeps them.
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def marked_encoding(data: bytes, given: str | None) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if given:
        return given
    start = data[:512].rstrip(b"\0")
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


def as_western(data: bytes) -> str:
    """Read as Windows-1252 the bytes that are not UTF-8, since edited files often mix the two."""
    strays = {0xDC00 + byte: letter for byte, letter in _WESTERN.items()}
    return data.decode("utf-8", "surrogateescape").translate(strays)


def foreign_line(data: bytes) -> int | None:
    """The first line with a word in some other script: Western words have few accents in a row."""
    run = _FOREIGN_WORD.search(data.decode("utf-8", "surrogateescape"))
    return run.string.count("\n", 0, run.start()) + 1 if run else None


def tidy(text: str) -> str:
    """Unify line ends. Drop byte-order marks, end marks, NUL padding and a Markdown code fence."""
    text = text.replace("\ufeff", "").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")
    fenced = _FENCED.fullmatch(text)
    return fenced[1] if fenced else text
