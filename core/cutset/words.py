"""Small pieces of wording that messages share."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction


def counted(count: int, noun: str) -> str:
    """As in "1 node" and "1,200 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(number: float) -> str:
    """A number with thousands marked and no float noise."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.12g}"


def rounded(number: float) -> str:
    """Three digits, which is all that a glance takes in, but no fewer than the whole part has."""
    if isinstance(number, int) or not math.isfinite(number):
        return figure(number)
    if abs(number) >= 100:
        return figure(round(number))
    return f"{Decimal(f'{number:.3g}'):f}"


def percent(share: float) -> str:
    """A share as a percentage, never rounded to all or nothing when it is neither."""
    for digits in range(abs(share) < 0.095, 3):
        if 0 < round(100 * abs(share), digits) != 100:
            return f"{share:.{digits}%}"
    return f"{share:.0%}" if share in (0, 1) else ">99.99%" if share > 0.5 else "<0.01%"


def percent_above(share: Fraction) -> str:
    """A share as a percentage of two or three digits, rounded up to stay an upper limit."""
    digits = next((digits for digits in range(6) if share * 10**digits >= Fraction(1, 10)), 6)
    return f"{math.ceil(share * 100 * 10**digits) / 10**digits:.{digits}f}%"


def flag(keyword: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + keyword.replace("_", "-")


def flag_words(keywords: Mapping[str, object]) -> list[str]:
    """The words that give these keywords on a command line. A list repeats its flag."""
    words = []
    for name, given in keywords.items():
        for value in given if isinstance(given, list) else [given]:
            parts = value if isinstance(value, tuple) else [value]
            words += [flag(name)] if value is True else [flag(name), ",".join(map(str, parts))]
    return words


def listed(items: Iterable[object], most: int = 12) -> str:
    """As in "a, b and 3 more"."""
    items = list(items)
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
