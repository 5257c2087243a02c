"""Finds what separates the columns of a text table."""

import csv
from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from cutset.errors import InputError
from cutset.tables.input_file import InputFile
from cutset.tables.rows import EXCEL_HINT, SAMPLE_ROWS, Row, double_quoted, is_comment

_DELIMITERS = "\t;|, "  # a comma comes late, since it may be a decimal mark
_NAMES = {"\t": "tab", " ": "space", ",": "comma", ";": "semicolon", "|": "pipe"}
_WORDS = {"\\t": "\t"} | {name: mark for mark, name in _NAMES.items()}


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
