"""Finds what separates the columns of delimited text, and splits it into rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from cutset.errors import InputError
from cutset.tables.input_file import InputFile

Row = Sequence[str]

SAMPLE_ROWS = 200
_BLOCK, _BATCH = 2**14, 500  # characters and rows: small enough to stay in the processor's cache
EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(#+|%+|//)(\s|$)")
_DELIMITERS = "\t;|, "  # a comma comes late, since it may be a decimal mark
_NAMES = {"\t": "tab", " ": "space", ",": "comma", ";": "semicolon", "|": "pipe"}
_WORDS = {"\\t": "\t"} | {name: mark for mark, name in _NAMES.items()}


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


class _Split(NamedTuple):
    """The first rows of a file under one delimiter."""

    delimiter: str
    rows: list[Row]
    headed: bool
    share: float  # of the rows that it splits

    @property
    def merit(self) -> tuple[bool, float]:
        # Spaces inside names must not outvote a real delimiter that a title or a bad row lacks.
        return self.headed, self.share - 0.5 * (self.delimiter == " " and not self.headed)

    @property
    def recurring(self) -> int:
        """How many ids stand at both ends, as most do when the split is right."""
        ends = [row for row in self.rows if len(row) > 1]
        return len({row[0].strip() for row in ends} & {row[1].strip() for row in ends})


def delimiter_named(text: str) -> str:
    delimiter = _WORDS.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f"--delimiter {text!r} is not usable; give one character, tab or space")
    return delimiter


def find_delimiter(file: InputFile, is_header: Callable[[Row], bool]) -> str:
    """The delimiter that reveals a header, else the one that splits rows most evenly."""
    if file._hints.delimiter:
        return file._hints.delimiter
    if hint := EXCEL_HINT.match(file.head):
        return delimiter_named(hint[1])
    sample = "\n".join(islice(filter(str.strip, file.head.split("\n")), SAMPLE_ROWS))
    splits = [_split(sample, each, is_header) for each in _DELIMITERS]
    best = max(splits, key=lambda each: each.merit)
    if best.merit[1] <= 0:
        return ","
    if best.headed:
        return best.delimiter
    # Without a header, the likeliest delimiter may yet be a part of the ids, as in "Paris,FR".
    rivals = [each for each in splits if each is not best and each.share >= best.share]
    winner = max([best, *rivals], key=lambda each: each.recurring)
    if winner is not best:
        file.notes.append(f"split {file.name} at each {_NAMES[winner.delimiter]} (see --delimiter)")
    for rival in rivals if not winner.recurring and best.delimiter != "\t" else ():
        if all(_ends_alike(row, best.delimiter) for row in rival.rows):
            one, other = _NAMES[best.delimiter], _NAMES[rival.delimiter]
            raise file.error(
                f"a {one} or a {other} may separate the columns; "
                f"give --delimiter {one} or --delimiter {other}"
            )
    return winner.delimiter


def _split(sample: str, delimiter: str, is_header: Callable[[Row], bool]) -> _Split:
    text = double_quoted(sample.replace("\t", " ") if delimiter == " " else sample, delimiter)
    rows: list[Row] = list(csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True))
    if delimiter == " ":
        rows = [list(filter(None, row)) for row in rows]
    data = [row for row in rows if not is_comment(row, delimiter)]
    widths = Counter(map(len, data))
    width = max(widths, key=lambda each: (widths[each], each), default=0)
    share = 1 - widths[1] / len(data) if data and (delimiter != " " or width > 1) else 0
    headed = any(len(row) >= max(width, 2) and is_header(row) for row in rows[:30])
    return _Split(delimiter, data, headed and share > 0, share)


def _ends_alike(row: Row, mark: str) -> bool:
    """Whether the first two cells could be ids of one kind, each with `mark` as often inside."""
    ends = row[:2]
    if len(ends) < 2 or any(end != end.strip(mark) for end in ends):
        return False
    return ends[0].count(mark) == ends[1].count(mark) and (
        mark in ends[0] or all(map(str.isdigit, ends))
    )
