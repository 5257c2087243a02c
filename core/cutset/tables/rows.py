"""Splits delimited text into rows, finding the delimiter where none is given."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from cutset.errors import InputError
from cutset.tables.input_file import InputFile

Row = Sequence[str]

SAMPLE_ROWS = 200
_DELIMITERS = "\t;|, "  # a comma comes late, since it may be a decimal mark
_WORDS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_BLOCK, _BATCH = 2**14, 500  # characters and rows: small enough to stay in the processor's cache
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)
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


def delimiter_named(text: str) -> str:
    delimiter = _WORDS.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--delimiter {text!r} is not usable; give one character, tab or space")
    return delimiter


def find_delimiter(file: InputFile, is_header: Callable[[Row], bool]) -> str:
    """The delimiter that reveals a header, else the one that splits rows most evenly."""
    if file._hints.delimiter:
        return file._hints.delimiter
    if hint := _EXCEL_HINT.match(file.head):
        return delimiter_named(hint[1])

    def merit(delimiter: str) -> tuple[bool, float]:
        lines = (line.replace("\t", " ") if delimiter == " " else line for line in sample)
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        if delimiter == " ":
            rows = [list(filter(None, row)) for row in rows]
        widths = Counter(len(row) for row in rows if not is_comment(row, delimiter))
        width = max(widths, key=lambda each: (widths[each], each), default=0)
        headed = any(len(row) >= max(width, 2) and is_header(row) for row in rows[:30])
        if delimiter == " " and width < 2:
            return False, 0
        share = 1 - widths[1] / max(widths.total(), 1) if widths else 0
        # Spaces inside names must not outvote a real delimiter that a title or a bad row lacks.
        return headed and share > 0, share - 0.5 * (delimiter == " " and not headed)

    sample = list(islice(filter(str.strip, file.head.split("\n")), SAMPLE_ROWS))
    merits = {each: merit(each) for each in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best][1] > 0 else ","


def split_rows(file: InputFile, delimiter: str) -> Iterator[Iterable[Row]]:
    """The rows, in batches."""
    text = file.text
    if hint := _EXCEL_HINT.match(text):
        text = text[hint.end() - 1 :]
    if delimiter == " ":
        text = text.replace("\t", " ")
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
