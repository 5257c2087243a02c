"""From cells to ids, and from ids to the text by which the user's SQL joins them."""

from collections.abc import Mapping, Sequence
from typing import Any

_PADDED = 1042  # PostgreSQL's type code for char(n), whose trailing spaces mean nothing


class Binary(bytes):
    """A binary id, shown and typed in hexadecimal."""

    def __repr__(self) -> str:
        return self.hex().upper()

    __str__ = __repr__


class RowId(str):
    """The id of an edge where there are several tables, as in ``lines:12``."""

    table: str
    key: Any

    @classmethod
    def of(cls, table: str, key: Any, shown: object) -> "RowId":
        made = cls(f"{table}:{shown}")
        made.table, made.key = table, key
        return made


def ids_in(
    cells: Mapping[str, list[Any]], key: Sequence[str], types: Mapping[str, Any]
) -> list[Any]:
    """The id of each row: a tuple if the key has several columns, and None if a part is null."""
    parts = [as_ids(cells[name], types[name]) for name in key]
    if len(parts) == 1:
        return parts[0]
    return [None if None in row else row for row in zip(*parts, strict=True)]


def as_ids(cells: list[Any], type_code: Any) -> list[Any]:
    if type_code == _PADDED:
        return [each and each.rstrip(" ") for each in cells]
    if cells and isinstance(cells[0], bytes | memoryview):
        return [Binary(each) if isinstance(each, bytes | memoryview) else each for each in cells]
    return cells


def joinable(value: object, dialect: str) -> str | None:
    """A value of the user's own tables, as ``::text``, ``HEX`` or ``CONCAT_WS`` spells it."""
    if isinstance(value, RowId):
        return joinable(value.key, dialect)
    if isinstance(value, tuple):
        return "|".join(str(joinable(part, dialect)) for part in value)
    if isinstance(value, bytes):
        return f"\\x{value.hex()}" if dialect == "postgresql" else value.hex().upper()
    return as_text(value)


def as_text(value: object) -> str | None:
    if value is None:
        return None
    return str(value).replace("\0", "\\x00").encode(errors="backslashreplace").decode()
