"""Rewrites numbers with decimal commas or thousands marks in the one form that the core parses."""

import re
from collections.abc import Mapping

from cutset.errors import InputError
from cutset.tables.table import Table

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
_NOT_THOUSANDS = re.compile(r",(?!\d{3}\b)|,(?<=\b0,)")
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
    texts = {name: "\n".join(column) for name, column in columns.items()}
    if given != "," and not any(map(_is_marked, texts.values())):
        return
    plainly = {name for name, text in texts.items() if _has_plain_commas(text, len(columns[name]))}
    fits = {
        name: "," if name in plainly else _fitting_marks(columns[name])
        for name, text in texts.items()
        if "." in text or _is_marked(text)
    }
    shown = {marks for marks in fits.values() if len(marks) == 1}
    if not shown and table.delimiter == ";":
        shown = {","}
    commas = []
    for name, marks in fits.items():
        column = columns[name]
        if len(marks) == 2:
            marks = given or _settled(table, name, column, shown, remedy)
        if name in plainly:
            column.clear()
            column += texts[name].replace(",", ".").split("\n")
        elif marks:
            plain = {cell: cell.translate(_PLAIN[marks]) for cell in set(column) if is_number(cell)}
            column[:] = map(plain.get, column, column)
        commas += [repr(name)] * (marks == ",")
    if commas:
        table.notes.append(f"read {', '.join(commas)} with decimal commas")


def _is_marked(text: str) -> bool:
    return "," in text or (any(each in text for each in _SPACES) and bool(_GROUPED.search(text)))


def _has_plain_commas(text: str, count: int) -> bool:
    """The usual case, settled without a look at each cell: 12,5 and nothing fancier."""
    marks = text.encode(errors="replace").translate(None, b"-0123456789")
    simple = not marks.strip(b",\n") and b",," not in marks and marks.count(b"\n") == count - 1
    return simple and _NOT_THOUSANDS.search(text) is not None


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
