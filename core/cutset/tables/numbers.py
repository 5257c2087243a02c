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
_POINT_OR_THOUSANDS = re.compile(r"(?m)^[-+]?[1-9]\d{0,2}\.\d{3}$")
_SURE_POINT = re.compile(r"(?m)^[-+]?(?:(?:0|\d{4,})?\.\d+|\d+\.(?:\d\d?|\d{4,}))$")
_MILLIONS = re.compile(r"(?m)\.\d{3}\.\d{3}$")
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
    millions = table.delimiter == ";" and any(map(_MILLIONS.search, texts.values()))
    if given != "," and not millions and not any(map(_is_marked, texts.values())):
        if given is None and table.delimiter is not None:
            _check_points(table, columns, texts, remedy)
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


def _check_points(
    table: Table, columns: Mapping[str, list[str]], texts: Mapping[str, str], remedy: str
) -> None:
    """Where every point has three digits after it, as in 1.280, it may mark thousands."""
    dotted = {name: text for name, text in texts.items() if "." in text}
    if any(map(_SURE_POINT.search, dotted.values())):
        return
    for name, text in dotted.items():
        if found := _POINT_OR_THOUSANDS.search(text):
            # No program writes both 1.280 and 640 for decimals: it would pad both, or neither.
            mixed = re.search(r"(?m)\.\d\d0$", text) and re.search(r"(?m)^[-+]?\d{1,3}$", text)
            if table.delimiter == ";" or (mixed and table.delimiter in ("\t", "|")):
                raise _doubt(table, name, columns[name], found[0], remedy)
            if mixed or table.delimiter in ("\t", "|"):
                table.notes.append(f"read {found[0]!r} in {name!r} as a decimal (see --decimal)")


def _doubt(table: Table, name: str, column: list[str], cell: str, remedy: str) -> InputError:
    problem = f"{name!r} is {cell!r}, which may be a decimal or thousands; {remedy}"
    return table.error(
        next(at for at, each in enumerate(column) if cell in each.split("\n")), problem
    )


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
    cell = next((cell for cell in column if ("," in cell or "." in cell) and is_number(cell)), None)
    if cell is None or shown == {"."} or ("." in cell and "," not in shown):
        return "."
    if shown == {","} and "," in cell:
        return ","
    raise _doubt(table, name, column, cell, remedy)
