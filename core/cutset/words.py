"""Small pieces of wording that messages share."""

import math
from fractions import Fraction


def counted(count: int, noun: str) -> str:
    """As in "1 node" and "1,200 nodes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(number: float) -> str:
    """A number with thousands marked and no float noise."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.12g}"


def percent_above(share: Fraction) -> str:
    """A share as a percentage of two or three digits, rounded up to stay an upper limit."""
    digits = next((digits for digits in range(6) if share * 10**digits >= Fraction(1, 10)), 6)
    return f"{math.ceil(share * 100 * 10**digits) / 10**digits:.{digits}f}%"


def flag(keyword: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + keyword.replace("_", "-")
