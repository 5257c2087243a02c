"""Ids that are one value in two types, as when one column says 7 and another '7'."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation


def across_types(ids: Sequence[Hashable], listed: int) -> dict[Hashable, Hashable]:
    """The id that each of the others stands for. The first `listed` are nodes, and stay apart.

    Text such as '07' and '7' stays apart too, unless there is a number that equals both.
    """
    if listed == len(ids):
        return {}
    kinds = set(map(type, ids))
    if len(kinds) == 1 and (tuple not in kinds or len(set(map(_types, ids))) == 1):
        return {}
    groups: dict[Hashable, list[Hashable]] = {}
    for each in ids[:listed] or ids:
        groups.setdefault(_value(each), []).append(each)
    found = {}
    for each in ids[listed:]:
        group = groups.get(_value(each), ())
        if others := [other for other in group if _types(other) != _types(each)]:
            # Of nodes, take the one spelt alike. Otherwise the typed id wins over text.
            if listed:
                found[each] = min(others, key=lambda other: (str(other) != str(each), str(other)))
            else:
                found[each] = min(group, key=lambda other: (_types(other).count(str), repr(other)))
    return found


def _types(value: Hashable) -> tuple[type, ...]:
    return tuple(map(type, value)) if isinstance(value, tuple) else (type(value),)


def _value(value: Hashable) -> Hashable:
    if isinstance(value, tuple):
        return tuple(map(_value, value))
    text = value.decode(errors="surrogateescape") if isinstance(value, bytes) else str(value)
    with suppress(InvalidOperation):
        if "_" not in text and (number := Decimal(text)).is_finite():
            return number
    return text
