"""Ids that plain text does not spell, and the text by which the user's SQL joins them."""

from typing import Any


class Binary(bytes):
    """A binary id, shown and typed in hexadecimal."""

    def __repr__(self) -> str:
        return self.hex().upper()

    __str__ = __repr__


class RowId(str):
    """The id of an edge where there are several tables, as in ``lines 12``."""

    table: str
    key: Any

    @classmethod
    def of(cls, table: str, key: Any, shown: object) -> "RowId":
        made = cls(f"{table} {shown}")
        made.table, made.key = table, key
        return made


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
