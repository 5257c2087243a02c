"""Splits delimited text into rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cutset.tables.input_file import InputFile

Row = Sequence[str]

SAMPLE_ROWS = 200
_BLOCK, _BATCH = 2**14, 500  # characters and rows: small enough to stay in the processor's cache
EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#+|%+|//)(\s|$)")


@dataclass(frozen=True)
class PlainLines:
    """Lines without quotes, which can be split all at once."""

    text: str
    delimiter: str

    def __iter__(self) -> Iterator[Row]:
        separator = None if self.delimiter == " " else self.delimiter
        return (line.split(separator) for line in self.text.removesuffix("\n").split("\n"))

    def columns(self, width: int) -> list[list[str]] | None:
        """The trimmed columns, if every line has `width` cells."""
        text, mark = self.text, self.delimiter
        cells = text.replace("\n", f"{mark}\n{mark}").split(mark)
        lines, after = text.count("\n"), cells.pop()
        if after or len(cells) != lines * (width + 1) or set(cells[width :: width + 1]) != {"\n"}:
            return None
        if mark == " " and not all(cells):
            return None
        columns = [cells[position :: width + 1] for position in range(width)]
        if text.isascii() and not any(each in text for each in " \t\v\f" if each != mark):
            return columns
        return [list(map(str.strip, column)) for column in columns]


def split_rows(file: InputFile, delimiter: str) -> Iterator[Iterable[Row]]:
    """The rows, in batches."""
    text = file.text
    if hint := EXCEL_HINT.match(text):
        text = text[hint.end() - 1 :]
    if delimiter == " ":
        text = text.replace("\t", " ")
    if (requoted := double_quoted(text, delimiter)) != text:
        file.notes.append(f"took the single quotes in {file.name} as quotes")
        text = requoted
    if '"' not in text:
        yield from (PlainLines(block, delimiter) for block in _blocks(text))
        return
    lines: Iterator[str] = (line for block in _blocks(text) for line in io.StringIO(block))
    if '" ' in text or "# " in text:
        lines = _without_padding(lines, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        yield from batches(reader)
    except csv.Error as error:
        problem = f"a quoted value is not closed properly, or is too long ({error})"
        raise file.error(f"{problem}; check the quotes", reader.line_num) from None


def double_quoted(text: str, delimiter: str) -> str:
    """Give double quotes to each cell in single ones. A lone apostrophe, as in 't Zand, stays."""
    edge = re.escape(delimiter)
    if "'" not in text or not re.search(rf"(?m)' *(?:{edge}|$)", text):
        return text
    inside = rf"(?:''|(?!{edge}')[^\n])*?"
    pad = "" if delimiter == " " else " *+"
    cell = rf"""(?m)(?:^|(?<={edge})){pad}(?:"(?:[^"]|"")*+"|'({inside})'(?={pad}(?:{edge}|$)))"""

    def quoted(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        return '"' + found[1].replace("''", "'").replace('"', '""') + '"'

    return re.sub(cell, quoted, text)


def batches(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while batch := list(islice(rows, _BATCH)):
        yield batch


def is_comment(row: Row, delimiter: str | None) -> bool:
    """Among delimited cells, ``#12`` may well be an id; in a plain list it never is."""
    if not row or not row[0].startswith(("#", "%", "//")):
        return False
    return delimiter == " " or not any(row[1:]) or bool(_COMMENT.match(row[0]) and row[0][1:])


def _blocks(text: str) -> Iterator[str]:
    """Runs of whole lines."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def _without_padding(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    """Drop the spaces after a closing quote, which strict parsing would refuse."""
    edge = re.escape(delimiter)
    padded = re.compile(rf'((?:^|{edge}) *"(?:[^"]|"")*+") +(?={edge}|$)')
    for line in lines:
        if line.startswith("# ") and line.count('"') % 2:
            line = line.replace('"', "")
        yield padded.sub(r"\1", line) if '" ' in line else line
