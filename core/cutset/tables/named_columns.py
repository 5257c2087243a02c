"""Small tables that come beside a network, and are known by the names of their columns."""

import re
from collections.abc import Collection

from cutset.errors import InputError
from cutset.network import column_names
from cutset.tables import headers, workbooks
from cutset.tables.input_file import Hints, InputFile, Location, load
from cutset.tables.rows import Row
from cutset.tables.table import Table

_FLAG_REMEDY = re.compile(r"(save it as CSV, or )?give --encoding.*")


def naming(keys: Collection[str]) -> headers.HeaderTest:
    """Takes a row for the header if it has one of these names."""

    def is_header(row: Row) -> bool:
        names = [cell.strip() for cell in row]
        return any(column_names.find(names, key) is not None for key in keys)

    return is_header


def read_named_columns(
    path: Location, is_header: headers.HeaderTest, header: str
) -> tuple[Table, dict[str, list[str]]]:
    """A table, and its columns by name. `header` is an example for messages."""
    try:
        table = _table(load(path, Hints()), is_header, header)
    except InputError as error:  # the flags for files are about the network's own
        raise InputError(_FLAG_REMEDY.sub("save it as CSV in UTF-8", str(error))) from None
    if table.names is None:
        raise InputError(f"{table.place} needs a header, such as {header}")
    if not len(table.rows):
        raise headers.no_rows(table, "row")
    return table, dict(zip(headers.distinct_names(table, table.names), table.columns, strict=True))


def _table(file: InputFile, is_header: headers.HeaderTest, header: str) -> Table:
    if workbooks.is_workbook(file):
        sheets = workbooks.read_sheets(file)
        fitting = headers.sheets_with(sheets, is_header)
        if len(fitting) != 1:
            raise file.error(f"exactly one sheet must have the header {header}")
        return headers.sheet_table(file, fitting[0], sheets[fitting[0]], is_header)
    return headers.text_table(file, is_header)


def take_column(columns: dict[str, list[str]], names: Collection[str]) -> list[str] | None:
    """Remove and return the first column that has one of these names."""
    present = list(columns)
    for name in names:
        if (found := column_names.find(present, name)) is not None:
            return columns.pop(present[found])
    return None


def places_of(table: Table) -> list[str]:
    return [f"{table.place}, row {row}" for row in table.rows.tolist()]
