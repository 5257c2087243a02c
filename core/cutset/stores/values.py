"""Python values as JSON that keeps their types. This is part of the store format: only add."""

import math
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

import numpy as np

# Types that their own text spells in full. A datetime is also a date, so it comes first.
_SPELT: dict[str, tuple[type, Callable[[str], Any]]] = {
    "float": (float, float),
    "decimal": (Decimal, Decimal),
    "fraction": (Fraction, Fraction),
    "datetime": (datetime, datetime.fromisoformat),
    "date": (date, date.fromisoformat),
    "time": (time, time.fromisoformat),
    "uuid": (UUID, UUID),
}
_NESTED: dict[str, Any] = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
_PLAIN = {str, int, bool, type(None)}


def encoded(column: Iterable[Any]) -> tuple[list[Any], bool]:
    """The values in JSON's types, and whether any is tagged as ``{"type": value}``."""
    values = list(column)
    if set(map(type, values)) <= _PLAIN:
        return values, False
    if set(map(type, values)) == {float} and all(map(math.isfinite, values)):
        return values, False
    values = list(map(_encode, values))
    return values, dict in map(type, values)


def decode(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    [(tag, content)] = value.items()
    if tag in _SPELT:
        return _SPELT[tag][1](content)
    if tag == "bytes":
        return bytes.fromhex(content)
    if tag == "dict":
        return {decode(key): decode(each) for key, each in content}
    return _NESTED[tag](map(decode, content))


def _encode(value: Any) -> Any:
    if isinstance(value, np.generic):
        # Through its text, a float32 0.1 stays one tenth.
        value = float(str(value)) if isinstance(value, np.floating) else value.item()
    if type(value) in _PLAIN or (type(value) is float and math.isfinite(value)):
        return value
    for tag, (kind, _) in _SPELT.items():
        if isinstance(value, kind):
            return {tag: str(value)}
    for tag, kind in _NESTED.items():
        if isinstance(value, kind):
            return {tag: list(map(_encode, value))}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    if isinstance(value, Mapping):
        return {"dict": [[_encode(key), _encode(each)] for key, each in value.items()]}
    return str(value)
