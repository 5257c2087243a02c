"""Opens a text file or a workbook as a table, and settles its header."""

import re
from collections.abc import Callable, Collection, Sequence

from cutset.errors import InputError
from cutset.network import column_names
from cutset.tables import encodings, workbooks
from cutset.tables.input_file import Hints, InputFile, Location, load
from cutset.tables.numbers import is_number
from cutset.tables.rows import SAMPLE_ROWS, Row, batches, find_delimiter, is_comment, split_rows
from cutset.tables.shapes import lists_neighbours
from cutset.tables.table import RaggedError, Table, gather

HeaderTest = Callable[[Row], bool]
_FLAG_REMEDY = re.compile(r"(save it as CSV, or )?give --encoding.*")


def text_table(file: InputFile, is_header: HeaderTest) -> Table:
    if file.text and file._guessed and (line := encodings.foreign_line(file.data)):
        problem = "this is neither UTF-8 nor Western text; give --encoding, such as cp1251 or gbk"
        raise file.error(problem, line)
    delimiter = find_delimiter(file, is_header)
    try:
        return gather(file.name, split_rows(file, delimiter), delimiter, is_header)
    except RaggedError as error:
        rows = [line.split() for line in file.head.split("\n") if line.strip()]
        if not lists_neighbours([row for row in rows if not is_comment(row, " ")][:SAMPLE_ROWS]):
            raise
        remedy = "or give --format adjacency if each line is a node and its neighbours"
        raise InputError(f"{error}, {remedy}") from None


def sheet_table(file: InputFile, name: str, rows: list[Row], is_header: HeaderTest) -> Table:
    width = max(map(len, rows))
    padded = ([*row, *[""] * (width - len(row))] if row else row for row in rows)
    return gather(f"{file.name}, sheet {name!r}", batches(padded), None, is_header)


def sheets_with(sheets: dict[str, list[Row]], is_header: HeaderTest) -> list[str]:
    return [name for name, rows in sheets.items() if any(map(is_header, rows[:30]))]


def edge_header_test(from_column: str | None, to_column: str | None) -> HeaderTest:
    given = [name for name in (from_column, to_column) if name and not name.isdigit()]

    def is_header(row: Row) -> bool:
        names = [cell.strip() for cell in row]
        if all(map(is_number, names[:2])) and not given:
            return False
        found = given and all(column_names.find(names, name) is not None for name in given)
        return bool(found) or column_names.usual_ends(names) is not None

    return is_header


def starts_with_header(table: Table) -> bool | None:
    """Whether a first row of unknown names is a header; None if the content cannot tell."""
    first = table.first_row()
    if table.recurs(first[:2], start=1):
        return False
    if column_names.names_a_side(first):
        return True
    if any(map(is_number, first)) or len(table.rows) == 1:
        return False
    below = [list(filter(None, column[1:50])) for column in table.columns]
    if any(cells and all(map(is_number, cells)) for cells in below):
        return True
    shapes = {_shape(cell) for cells in below[:2] for cell in cells}
    coded = all(len(cell) == 1 or any(map(str.isdigit, cell)) for cell in first[:2])
    return False if coded and shapes.issuperset(map(_shape, first[:2])) else None


def header_is_an_edge(table: Table) -> bool:
    """Whether a header such as ``bus1,bus2`` is really the first edge of a table without one."""
    names = table.names or []
    ends = column_names.usual_ends(names)
    if ends is None or column_names.names_a_side(names):
        return False
    below = [list(filter(None, column[:50])) for column in table.columns]
    for position, (name, cells) in enumerate(zip(names, below, strict=True)):
        if position not in ends and cells and all(map(is_number, cells)):
            return is_number(name)
    shape = _shape(names[ends[0]])
    numbered = "9" in shape and shape in map(_shape, below[ends[0]])
    return numbered or table.recurs(names[end] for end in ends)


def distinct_names(table: Table, names: Sequence[str]) -> list[str]:
    """A name for every column: blank ones are numbered, and repeated ones too."""
    result: dict[str, None] = {}
    for number in range(1, len(table.columns) + 1):
        name = (names[number - 1] if number <= len(names) else "") or f"column{number}"
        if name in result:
            table.notes.append(f"{name!r} names two columns: the later is now '{name}_{number}'")
        while name in result:
            name = f"{name}_{number}"
        result[name] = None
    return list(result)


def required(table: Table, column: list[str], name: str) -> list[str]:
    if not all(column):
        raise table.error(column.index(""), f"{name!r} is blank; fill it in or delete the row")
    return column


def attributes(named: dict[str, list[str]]) -> dict[str, Sequence[str | None]]:
    """Columns under their plain names, with None for blanks."""
    data: dict[str, Sequence[str | None]] = {}
    for header, column in named.items():
        name, kind, _ = column_names.neo4j_field(header)
        if kind != "IGNORE":
            cells = tuple(column) if all(column) else tuple(cell or None for cell in column)
            data[header if name in data or name in named else name] = cells
    return data


def no_rows(table: Table, what: str) -> InputError:
    return InputError(f"{table.place} is empty below its header; it needs at least one {what}")


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]", "a", cell))


def naming(keys: Collection[str]) -> HeaderTest:
    """Takes a row for the header if it has one of these names."""

    def is_header(row: Row) -> bool:
        names = [cell.strip() for cell in row]
        return any(column_names.find(names, key) is not None for key in keys)

    return is_header


def read_named_columns(
    path: Location, is_header: HeaderTest, header: str
) -> tuple[Table, dict[str, list[str]]]:
    """A small table that comes beside a network, and its columns by name.

    `header` is an example for messages.
    """
    try:
        table = _table(load(path, Hints()), is_header, header)
    except InputError as error:  # the flags for files are about the network's own
        raise InputError(_FLAG_REMEDY.sub("save it as CSV in UTF-8", str(error))) from None
    if table.names is None:
        raise InputError(f"{table.place} needs a header, such as {header}")
    if not len(table.rows):
        raise no_rows(table, "row")
    return table, dict(zip(distinct_names(table, table.names), table.columns, strict=True))


def _table(file: InputFile, is_header: HeaderTest, header: str) -> Table:
    if workbooks.is_workbook(file):
        sheets = workbooks.read_sheets(file)
        fitting = sheets_with(sheets, is_header)
        if len(fitting) != 1:
            raise file.error(f"exactly one sheet must have the header {header}")
        return sheet_table(file, fitting[0], sheets[fitting[0]], is_header)
    return text_table(file, is_header)


def take_column(columns: dict[str, list[str]], names: Collection[str]) -> list[str] | None:
    """Remove and return the first column that has one of these names."""
    present = list(columns)
    for name in names:
        if (found := column_names.find(present, name)) is not None:
            return columns.pop(present[found])
    return None


def places_of(table: Table) -> list[str]:
    return [f"{table.place}, row {row}" for row in table.rows.tolist()]
