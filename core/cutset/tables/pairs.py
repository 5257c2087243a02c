"""Tables whose rows name two nodes: edges and demands."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from cutset.errors import InputError
from cutset.network import column_names, roles
from cutset.network.column_names import shown
from cutset.tables import headers, shapes, workbooks
from cutset.tables.demand_matrices import matrix_rows
from cutset.tables.input_file import Hints, InputFile, Location, load
from cutset.tables.numbers import is_number, with_points
from cutset.tables.rows import Row, find_delimiter, split_rows
from cutset.tables.table import Table

_AMOUNTS = ("demand", "amount", "weight", "value", "traffic", "flow", "volume", "cost")


class Pairs(NamedTuple):
    """A table, split into the two columns of ends and the rest."""

    table: Table
    end_names: tuple[str, str]
    sources: list[str]
    targets: list[str]
    others: dict[str, list[str]]


def read_demand_rows(path: Location) -> Iterator[tuple[str, str, str, str]]:
    """The source, target, amount and place (``"file, row N"``) of each row of a demand table."""
    file = load(path, Hints())
    if rows := matrix_rows(file):
        return iter(rows)
    sheets = workbooks.read_sheets(file) if workbooks.is_workbook(file) else None
    table, _, sources, targets, others = read_pairs(file, sheets, flags=False)
    names = list(others)
    known = filter(None, (roles.column_named(name, names) for name in _AMOUNTS))
    found = next(known, names[0] if len(names) == 1 else None)
    if found is None:
        raise InputError(f"{table.place} has no 'demand' column; it needs source,target,demand")
    amounts = others[found]
    with_points(table, {found: amounts}, None, "write it as in 1280 or 1.2800")
    places = (f"{table.place}, row {row}" for row in table.rows.tolist())
    return zip(sources, targets, amounts, places, strict=True)


def read_pairs(file: InputFile, sheets: dict[str, list[Row]] | None, flags: bool = True) -> Pairs:
    hints = file._hints
    is_header = headers.edge_header_test(hints.from_column, hints.to_column)
    opened = partial(headers.text_table, file)
    if sheets is not None:
        sheet = _edge_sheet(file, sheets, is_header)
        opened = partial(headers.sheet_table, file, sheet, sheets.pop(sheet))
    table = opened(_never if hints.header is False else is_header)
    unguided = hints.header is None and not (hints.from_column or hints.to_column)
    if unguided and headers.header_is_an_edge(table):
        table = opened(_never)
        shapes.refuse_misplaced_ends(table)
        table.notes.append("took the first row as an edge; --header makes it column names")
        hints = replace(hints, header=False)
    if len(table.columns) < 2:
        raise InputError(
            f"{table.place} has one column, and an edge needs two ends; "
            "if the file has more, give --delimiter or --format"
        )
    if unguided and table.names is None and hints.header_file is None:
        shapes.refuse_other_shapes(table)
    try:
        names, ends = _header(table, hints)
    except InputError:
        if flags:
            raise
        raise InputError(f"{table.place} needs the header source,target,demand") from None
    others = dict(zip(names, table.columns, strict=True))
    sources, targets = (headers.required(table, others.pop(name), name) for name in ends)
    return Pairs(table, ends, sources, targets, others)


def _never(row: Row) -> bool:
    return False


def _header(table: Table, hints: Hints) -> tuple[list[str], tuple[str, str]]:
    """The name of every column, and of the two that hold the ends."""
    names = table.names
    if names is None and (_has_header(table, hints) if hints.header is None else hints.header):
        names = table.pop_first_row()
    if hints.header_file is not None:
        if names is not None:
            table.notes.append(f"skipped the header row of {table.place} for --header-file")
        stated = _header_from_file(hints, len(table.columns))
        names = [*stated, *(names or [])[len(stated) :]]
    by_position = names is None or (hints.header and not column_names.usual_ends(names))
    unnamed = names is None
    if names is None:
        if hints.header is None and not (hints.from_column or hints.to_column):
            shapes.refuse_misplaced_ends(table)
        weighted = len(table.columns) == 3 and is_number(table.columns[2][0])
        names = ["source", "target", "weight"][: 2 + weighted]
        if hints.from_column or hints.to_column:
            names = []
        elif hints.header is None and (table.delimiter != " " or len(table.columns) > 2):
            named = ", ".join(headers.distinct_names(table, names)[:6])
            table.notes.append(f"found no header, so took the columns as {named}")
    names = headers.distinct_names(table, names)
    source, target = hints.from_column, hints.to_column
    if by_position:
        source, target = source or names[0], target or names[1]
    values = dict(zip(names, table.columns, strict=True))
    ends = column_names.end_columns(names, source, target, where=table.place, values=values)
    by_number = "ends from columns {} and {}".format(*(names.index(end) + 1 for end in ends))
    table.notes.append(by_number if unnamed else column_names.columns_note("ends", *ends))
    return names, ends


def _has_header(table: Table, hints: Hints) -> bool:
    if any(name and not name.isdigit() for name in (hints.from_column, hints.to_column)):
        return hints.header_file is None or bool(headers.starts_with_header(table))
    if _starts_with_counts(table):
        problem = "this may count the nodes and edges, or be an edge; give --header or --no-header"
        raise table.error(0, problem)
    verdict = headers.starts_with_header(table)
    if verdict is None:
        raise table.error(
            0,
            f"{shown(table.first_row())} may be column names or an edge; give --no-header, "
            "or name the columns with --from-column and --to-column",
        )
    return verdict


def _starts_with_counts(table: Table) -> bool:
    nodes, edges, *_ = table.first_row()
    if table.delimiter != " " or edges != str(len(table.rows) - 1) or len(table.rows) < 5:
        return False
    return nodes == str(len({*table.columns[0][1:], *table.columns[1][1:]}))


def _header_from_file(hints: Hints, width: int) -> list[str]:
    file = load(hints.header_file or "", replace(hints, header_file=None))
    rows = chain.from_iterable(split_rows(file, find_delimiter(file, _never)))
    names = [cell.strip() for cell in next(filter(any, rows), [])]
    if not 2 <= len(names) <= width:
        raise file.error(f"it names {len(names)} columns, and the table has {width}; match them")
    return names


def _edge_sheet(file: InputFile, sheets: dict[str, list[Row]], test: headers.HeaderTest) -> str:
    names, wanted = list(sheets), file._hints.sheet
    if wanted is not None:
        found = column_names.find(names, wanted)
        if found is None:
            raise InputError.unknown("sheet", wanted, names, file.name)
        return names[found]
    candidates = headers.sheets_with(sheets, test) or names
    if not candidates:
        raise InputError(f"{file.name} is empty; it needs at least one row")
    if len(candidates) > 1:
        raise file.error(f"the edges may be in {shown(candidates)}; choose with --sheet")
    return candidates[0]
