"""Rewrites numbers with decimal commas or thousands marks in the one form that the core parses."""

import re
from collections.abc import Mapping

from cutset.errors import InputError
from cutset.formats.tables import Table

_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
_SPACES = " \u00a0\u202f\u2009'\u2019"
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {
    ".": str.maketrans("", "", "," + _SPACES),
    ",": str.maketrans(",", ".", "." + _SPACES),
}
_REMEDY = "give --decimal point or --decimal comma"
_GROUPED = re.compile(rf"\d[{_SPACES}]\d\d\d")


def mark_named(text: str) -> str:
    if text.lower() not in _MARKS:
        raise InputError(f"--decimal {text!r} is not a decimal mark; give point or comma")
    return _MARKS[text.lower()]


def is_number(text: str) -> bool:
    return any(map(str.isdigit, text)) and any(style.fullmatch(text) for style in _STYLES.values())


def with_points(
    table: Table, columns: Mapping[str, list[str]], given: str | None, remedy: str = _REMEDY
) -> None:
    """Rewrite the numeric `columns` in place. Text, and so a mistyped number, stays as it is."""
    if given != "," and not any(map(_is_marked, columns.values())):
        return
    fits = {name: _fitting_marks(column) for name, column in columns.items()}
    shown = {marks for marks in fits.values() if len(marks) == 1}
    if not shown and table.delimiter == ";":
        shown = {","}
    commas = []
    for name, marks in fits.items():
        column = columns[name]
        if len(marks) == 2:
            marks = given or _settled(table, name, column, shown, remedy)
        if marks:
            plain = [cell.translate(_PLAIN[marks]) if is_number(cell) else cell for cell in column]
            if marks == "," and plain != column:
                commas.append(repr(name))
            column[:] = plain
    if commas:
        table.notes.append(f"read {', '.join(commas)} with decimal commas")


def _is_marked(column: list[str]) -> bool:
    joined = "\n".join(column)
    return "," in joined or (
        any(map(joined.__contains__, _SPACES)) and bool(_GROUPED.search(joined))
    )


def _fitting_marks(column: list[str]) -> str:
    """The decimal marks under which every number in a mostly numeric column can be read."""
    cells = set(column) - {""}
    numbers = list(filter(is_number, cells))
    if 2 * len(numbers) < len(cells):
        return ""
    return "".join(mark for mark, style in _STYLES.items() if all(map(style.fullmatch, numbers)))


def _settled(table: Table, name: str, column: list[str], shown: set[str], remedy: str) -> str:
    """The mark of a column like 1,234, going by the marks `shown` elsewhere in the table."""
    doubtful = (
        i for i, cell in enumerate(column) if ("," in cell or "." in cell) and is_number(cell)
    )
    position = next(doubtful, None)
    if position is None:
        return "."
    cell = column[position]
    if shown == {"."} or ("." in cell and "," not in shown):
        return "."
    if shown == {","} and "," in cell:
        return ","
    raise table.error(
        position, f"{name!r} is {cell!r}, which may be a decimal or thousands; {remedy}"
    )
