"""Turns rows as people save them into named columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cutset.errors import InputError
from cutset.tables import limits
from cutset.tables.rows import SAMPLE_ROWS, PlainLines, Row, is_comment
from cutset.words import counted

_MOST_TITLE_ROWS = 30
_UNIT = re.compile(r"-*|[$€£¥%]|[(\[][^\d,][^,]{0,12}[)\]]")
_GUARDED = re.compile(r"'('*[-=+@].*)|=\"([^\"]*)\"", re.DOTALL)


class RaggedError(InputError):
    """Rows of words differ in length."""


@dataclass
class Table:
    """Columns of trimmed text. `names` is None until a header is known."""

    place: str
    names: list[str] | None
    columns: list[list[str]]
    rows: NDArray[np.int64]
    delimiter: str | None
    notes: list[str]

    def error(self, position: int, problem: str) -> InputError:
        return InputError(f"{self.place}, row {self.rows[position]}: {problem}")

    def first_row(self) -> list[str]:
        return [column[0] for column in self.columns]

    def pop_first_row(self) -> list[str]:
        self.rows = self.rows[1:]
        return [column.pop(0) for column in self.columns]

    def recurs(self, cells: Iterable[str], start: int = 0) -> bool:
        """Whether any of `cells` is found from row `start` on, as the id of a node would be."""
        return any(cell in column[start:] for cell in cells if cell for column in self.columns)

    def keep(self, kept: Sequence[int]) -> None:
        self.columns = [[column[position] for position in kept] for column in self.columns]
        self.rows = self.rows[np.array(kept, np.int64)]


def gather(
    place: str,
    batches: Iterator[Iterable[Row]],
    delimiter: str | None,
    is_header: Callable[[Row], bool],
) -> Table:
    """Collect rows, leaving out titles, comments and blank rows. Row numbers count them all."""
    sample: list[Row] = []
    filled = 0
    for batch in map(list, batches):
        sample += batch
        filled += sum(map(any, batch))
        if filled >= SAMPLE_ROWS:
            break
    start, headed, width = _find_start(place, sample, delimiter, is_header)
    table = Table(place, None, [[] for _ in range(width)], np.zeros(0, np.int64), delimiter, [])
    titles = [row for row in sample[:start] if _extent(row) and not is_comment(row, delimiter)]
    if titles:
        table.notes.append(f"skipped {counted(len(titles), 'title row')} in {place}")
    if headed:
        table.names = [cell.strip() for cell in _uncommented(sample[start], delimiter)[:width]]
    _fill(table, chain([sample[start + headed :]], batches), start + headed + 1)
    _drop_repeated_headers(table)
    _drop_units(table)
    used = [i for i, c in enumerate(table.columns) if any(c) or (table.names and table.names[i])]
    table.columns = [table.columns[i] for i in used]
    table.names = table.names and [table.names[i] for i in used]
    return table


def _find_start(
    place: str, sample: list[Row], delimiter: str | None, is_header: Callable[[Row], bool]
) -> tuple[int, bool, int]:
    """The first row of the table, whether it is a known header, and the table's width."""
    extents = {
        position: _extent(row)
        for position, row in enumerate(sample)
        if _extent(row) and not is_comment(row, delimiter)
    }
    if not extents:
        raise InputError(f"{place} is empty; it needs at least one row")
    if max(extents.values()) > limits.MAX_COLUMNS:
        raise InputError(f"{place} has over {limits.MAX_COLUMNS:,} columns; check --delimiter")
    counts = Counter(extents.values())
    usual = max(counts, key=lambda extent: (counts[extent], extent))
    least = min(usual, 2)
    full = [position for position, extent in extents.items() if extent >= least]
    last = list(extents)[:_MOST_TITLE_ROWS][-1]
    for position, row in enumerate(sample[: last + 1]):
        row = _uncommented(row, delimiter)
        extent = _extent(row)
        above = [each for each in full if each < position and extents[each] >= extent]
        # A comment may hold the header, but only if it fits the rows and none follows it.
        fits = position in extents or (extent == usual and not is_header(sample[full[0]]))
        if extent < least or not fits or not is_header(row):
            continue
        # Below rows of data, even "u,v" is an edge.
        if all(_is_prose(sample[each], sample[each + 1 :]) for each in above):
            return position, True, extent
    start = full[0]
    if delimiter == " ":
        start = next(
            i for i in full if extents[i] == usual or not _is_prose(sample[i], sample[i + 1 :])
        )
    return start, False, extents[start] if delimiter == " " else len(sample[start])


def _fill(table: Table, batches: Iterable[Iterable[Row]], number: int) -> None:
    numbers = [table.rows]
    width = len(table.columns)
    for batch in batches:
        columns = _even_columns(batch, width)
        if columns and min(columns[0]) >= "0":  # so no row is blank or a comment
            count = len(columns[0])
            numbers.append(np.arange(number, number + count))
        else:
            rows = list(enumerate(batch, number))
            kept = [(row, cells) for row, cells in rows if _is_data(table, cells)]
            columns = _transposed(_fitted(table, cells, row) for row, cells in kept)
            count = len(rows)
            numbers.append(np.array([row for row, _ in kept], np.int64))
        number += count
        for whole, part in zip(table.columns, columns, strict=False):
            whole.extend(_shared(_unguarded(part) if table.delimiter else part))
        if len(table.columns[0]) * width > limits.MAX_CELLS:
            raise InputError(f"{table.place} has over {limits.MAX_CELLS:,} cells, the limit")
    table.rows = np.concatenate(numbers)


def _even_columns(batch: Iterable[Row], width: int) -> list[list[str]] | None:
    if isinstance(batch, PlainLines):
        return batch.columns(width)
    return _transposed(batch) if set(map(len, batch)) == {width} else None


def _transposed(rows: Iterable[Row]) -> list[list[str]]:
    return [list(map(str.strip, column)) for column in zip(*rows, strict=True)]


def _shared(cells: list[str]) -> Iterable[str]:
    """Let equal cells be one object, in columns that repeat themselves."""
    if len(set(cells[:32])) > 28:
        return cells
    pool: dict[str, str] = {}
    return map(pool.setdefault, cells, cells)


def _is_data(table: Table, row: Row) -> bool:
    if not is_comment(row, table.delimiter):
        return _extent(row) > 0
    note = f"skipped the comment rows in {table.place}"
    if note not in table.notes:
        table.notes.append(note)
    return False


def _fitted(table: Table, row: Row, number: int) -> Row:
    width = len(table.columns)
    if table.delimiter == " " and "#" in row[2:]:
        row = row[: row.index("#", 2)]
    extent = _extent(row)
    if extent > width or (table.delimiter == " " and 1 < extent < width):
        problem = (
            f"{table.place}, row {number}: found {counted(extent, 'value')} in a table of "
            f"{counted(width, 'column')}"
        )
        if table.delimiter == " ":
            raise RaggedError(f"{problem}; fill every column, and quote ids that hold spaces")
        if table.delimiter is None:
            raise InputError(f"{problem}; give each column a name")
        raise InputError(f"{problem}; quote values that hold the delimiter, or give --delimiter")
    return [*row[:width], *[""] * (width - len(row))]


def _drop_repeated_headers(table: Table) -> None:
    """Joined exports and printed pages repeat their header."""
    if not table.names or len(table.names) < 2 or table.names[0] not in table.columns[0]:
        return
    rows = enumerate(zip(*table.columns, strict=True))
    kept = [position for position, row in rows if list(row) != table.names]
    if repeats := len(table.rows) - len(kept):
        table.notes.append(f"skipped {counted(repeats, 'repeat')} of the header in {table.place}")
        table.keep(kept)


def _drop_units(table: Table) -> None:
    """A row of units or dashes may follow the header."""
    units = table.first_row() if table.names and len(table.rows) else []
    if units and all(map(_UNIT.fullmatch, units)) and not table.recurs(units[:2], start=1):
        table.notes.append(f"skipped the units in row {table.rows[0]} of {table.place}")
        table.pop_first_row()


def _unguarded(cells: list[str]) -> list[str]:
    """Undo ``'=x`` and ``="007"``, the two ways of making a spreadsheet keep text as text."""
    joined = "".join(cells)
    if "'" not in joined and '="' not in joined:
        return cells
    return [(found[1] or found[2]) if (found := _GUARDED.fullmatch(c)) else c for c in cells]


def _uncommented(row: Row, delimiter: str | None) -> Row:
    if is_comment(row, delimiter):
        first = row[0].lstrip("#% ")
        return [first, *row[1:]] if first else row[1:]
    return row


def _extent(row: Row) -> int:
    """The width of a row without its trailing blanks."""
    width = len(row)
    while width and not row[width - 1].strip():
        width -= 1
    return width


def _is_prose(row: Row, below: list[Row]) -> bool:
    """Whether a line's first two words look unlike ids, and never come again."""
    numbered = all(any(map(str.isdigit, cell)) for cell in row[:2])
    return not numbered and not any(cell in other for cell in row[:2] if cell for other in below)
