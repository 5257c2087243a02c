"""Tables for readers whose formats give the columns a meaning of their own."""

import re

from cutset.network import column_names
from cutset.tables import headers
from cutset.tables.input_file import InputFile
from cutset.tables.numbers import with_points


def read_columns(file: InputFile, known: str) -> dict[str, list[str]]:
    """The columns of delimited text, however it was saved, with decimal points in its numbers.

    The header is the first row with a name that matches the pattern `known`, else the first row.
    """
    table = headers.text_table(file, lambda row: any(re.fullmatch(known, c.strip()) for c in row))
    names = headers.distinct_names(table, table.names or table.pop_first_row())
    columns = dict(zip(names, table.columns, strict=True))
    others = {name: columns[name] for name in names[1:] if not re.fullmatch(known, name)}
    with_points(table, others, file._hints.decimal)
    file.notes += table.notes
    return columns


def find_ends(file: InputFile, columns: column_names.Columns) -> tuple[str, str, bool] | None:
    """The two columns of ends and whether the user named them; None if no pair has usual names."""
    given = file._hints.from_column, file._hints.to_column
    file._heeded |= {"from_column", "to_column"}
    if not any(given) and column_names.usual_ends(list(columns)) is None:
        return None
    ends = column_names.end_columns(list(columns), *given, where=file.name, values=columns)
    return *ends, any(given)
