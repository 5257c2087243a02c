"""The sheets of an Excel workbook, as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from cutset.errors import InputError
from cutset.tables import limits
from cutset.tables.input_file import InputFile
from cutset.tables.rows import Row

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MOST_ROWS = 2**20  # all that Excel has


def is_workbook(file: InputFile) -> bool:
    return file.data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(file: InputFile) -> dict[str, list[Row]]:
    """Every visible sheet that has content. Formulas give their saved values; none is run."""
    if file.data.startswith(_OLD_EXCEL):
        raise file.error("this is an old or locked Office file; save it as plain .xlsx or CSV")
    try:
        _check_archive(file)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = _openpyxl().load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
            sheets = {
                sheet.title: list(_rows(file, sheet))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible" or sheet.title == file._hints.sheet
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of every layer through
        reason = str(error).partition("\n")[0]
        raise file.error(f"the workbook is damaged ({reason}); save it again") from None
    return {name: rows for name, rows in sheets.items() if any(map(any, rows))}


def _openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError.missing_extra("reading an Excel workbook", "excel") from None
    return openpyxl


def _check_archive(file: InputFile) -> None:
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/") for member in members):
        raise file.error("this archive is no Excel workbook; unpack it, or save it as .xlsx or CSV")
    limit = limits.inflation_limit(len(file.data))
    if sum(member.file_size for member in members) > limit:
        raise file.error(
            f"it unpacks to over {limit >> 20:,} MB, the limit for a workbook of its size; "
            "save the sheet as CSV"
        )


def _rows(file: InputFile, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # many writers state them wrongly
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if number > _MOST_ROWS or cells > limits.MAX_CELLS // 10:
            raise file.error(f"the sheet {sheet.title!r} is over the size limit; save it as CSV")
        yield [file._composed(_text(cell, file._hints.decimal)) for cell in row]


def _text(cell: Any, decimal: str | None) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0{2,99}", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # an id such as 007, as Excel shows it
    if isinstance(value, float):
        text = f"{value:.15g}"  # Excel's own precision, beyond which lies only rounding noise
        # --decimal comma is for numbers typed as text: a true 1.281 must not become thousands.
        return text + "0" if decimal == "," and re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return "" if value is None else str(value)
