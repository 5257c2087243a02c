"""Tables without a header whose rows are not edges, though they would read as such."""

from cutset.errors import InputError
from cutset.tables.numbers import is_number
from cutset.tables.rows import SAMPLE_ROWS
from cutset.tables.table import Table


def refuse_other_shapes(table: Table) -> None:
    if _is_matrix(table):
        raise InputError(
            f"{table.place} looks like an adjacency matrix, which cutset does not read; list one "
            "edge in each row, or give --no-header if each row is an edge after all"
        )
    first = table.columns[0][:SAMPLE_ROWS]
    if all(cell.count("(") > cell.count(")") for cell in first):
        raise table.error(0, f"{first[0]!r} looks like part of an id; put ids in double quotes")


def refuse_misplaced_ends(table: Table) -> None:
    """In ``a -> b`` or ``L1 a b``, the first two columns share no id, and the third shares some."""
    if len(table.columns) < 3:
        return
    first, second, third = (set(column[:SAMPLE_ROWS]) - {""} for column in table.columns[:3])
    if first & second:
        return
    if all(map(is_number, first | second | third)):
        fractions = sum(bool(cell.partition(".")[2].strip("0")) for cell in second)
        if all(map(str.isdigit, first)) and 2 * fractions > len(second):
            raise InputError(
                f"{table.place} looks like nodes with coordinates; give the file of edges, "
                "or --no-header if each row is an edge after all"
            )
        return
    is_arrow = not any(character.isalnum() for cell in second for character in cell)
    if is_arrow or third & (first | second):
        column = 1 if is_arrow or third & first else 2
        raise InputError(
            f"{table.place} has no header, and the ends may be in columns {column} and 3; give "
            f"--from-column {column} --to-column 3, or --no-header for the first two"
        )


def lists_neighbours(rows: list[list[str]]) -> bool:
    """Whether ragged rows could each be a node and its neighbours, and not edges with weights."""
    heads = {row[0] for row in rows}
    others = {cell for row in rows for cell in row[1:]}
    if len(heads) < len(rows) or not heads & others:
        return False
    if len(rows) == SAMPLE_ROWS:  # the rest of the heads are out of sight
        return len(set(map(len, rows))) > 3 and all(map(str.isalnum, others))
    return others <= heads or all(map(str.isalpha, heads | others))


def _is_matrix(table: Table) -> bool:
    """Square and numeric, with or without names along the top and the side."""
    width, height = len(table.columns), len(table.rows)
    if abs(width - height) > 1:
        return False
    first = table.first_row()
    labelled = first[1:] == table.columns[0][1:]
    for size in (min(width, height), min(width, height) - 1):
        if size < 3 - labelled:
            break
        body = [column[-size:] for column in table.columns[-size:]]
        cells = {cell for column in body for cell in column} - {"", "-"}
        diagonal = {column[at] for at, column in enumerate(body)}
        hollow = not any(cell.strip("0.,-") for cell in diagonal)
        evident = (labelled and not first[0]) or (size > 2 and (hollow or cells <= {"0", "1"}))
        if evident and all(map(is_number, cells)):
            return True
    return False
