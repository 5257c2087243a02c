"""Costs, weights and demands: from what users typed to exact integers, and back."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from cutset.arrays import Flags, Floats, Integers, frozen
from cutset.errors import InputError

Number = int | float
SUM_LIMIT = 2**52  # sums stay exact as floats
_LARGEST_EXPONENT = 100


def parse(value: object) -> Fraction | None:
    """The exact number that `value` spells, None for infinity; ValueError says what is wrong."""
    if value is None or (isinstance(value, str) and not value.strip()):
        raise ValueError("is missing")
    number: Fraction | Decimal
    if isinstance(value, (str, float)):  # the usual kinds, spared the slow tests below
        number = _decimal(value)
    elif isinstance(value, Fraction):
        number = value
    elif isinstance(value, Integral | np.bool_):
        number = Fraction(int(value))
    else:
        number = _decimal(value)
    if number < 0:
        raise ValueError(f"is negative ({value})")
    if isinstance(number, Decimal):
        if number.is_infinite():
            return None
        if number and abs(number.adjusted()) > _LARGEST_EXPONENT:
            raise ValueError(f"is out of range ({value})")
    return Fraction(*number.as_integer_ratio())


def is_blank(value: object) -> bool:
    """Whether a cell is empty. Data frames write NaN for that."""
    return value is None or (not value.strip() if isinstance(value, str) else value != value)


def _decimal(value: object) -> Decimal:
    # Through its text, the float 0.1 is one tenth, as whoever typed it meant.
    try:
        number = Decimal(str(value) if isinstance(value, (str, float, Decimal, Real)) else "nan")
    except InvalidOperation:
        number = Decimal("nan")
    if number.is_nan():
        raise ValueError(f"is not a number ({value!r})")
    return number


def parse_option(name: str, value: object) -> Fraction | None:
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(f"{name} {error}; give a number, zero or more") from None


def plain(number: Fraction) -> Number:
    """An int where the number is whole, else the nearest float."""
    return int(number) if number.denominator == 1 else float(number)


class Amounts(NamedTuple):
    """A column of exact numbers, kept as its distinct values and an index into them."""

    distinct: list[Fraction | None]
    which: Integers

    @classmethod
    def ones(cls, count: int) -> "Amounts":
        return cls([Fraction(1)], np.zeros(count, np.int64))

    @classmethod
    def of(cls, values: Iterable[Fraction | None]) -> "Amounts":
        known: dict[Fraction | None, int] = {}
        which = [known.setdefault(value, len(known)) for value in values]
        return cls(list(known), np.array(which, np.int64))

    @classmethod
    def joined(cls, columns: Sequence["Amounts"]) -> "Amounts":
        starts = np.cumsum([0, *(len(column.distinct) for column in columns[:-1])])
        which = [column.which + start for column, start in zip(columns, starts, strict=True)]
        return cls([each for column in columns for each in column.distinct], np.concatenate(which))

    @classmethod
    def read(
        cls,
        column: Iterable[Any],
        describe: Callable[[int], str],
        *,
        infinite: bool = False,
        blank_is_infinite: bool = False,
    ) -> "Amounts":
        """Parse a column; `describe(position)` names a bad entry in the message."""
        known: dict[Any, int] = {}
        distinct: list[Fraction | None] = []
        index = []
        for position, value in enumerate(column):
            key = value if getattr(value, "__hash__", None) else repr(value)
            if key not in known:
                known[key] = len(distinct)
                try:
                    distinct.append(None if blank_is_infinite and is_blank(value) else parse(value))
                    if distinct[-1] is None and not infinite:
                        raise ValueError("is infinite")
                except ValueError as error:
                    remedy = "give a number, zero or more" + (", or inf" if infinite else "")
                    raise InputError(f"{describe(position)} {error}; {remedy}") from None
            index.append(known[key])
        return cls(distinct, np.array(index, np.int64))

    def at(self, positions: Integers) -> "Amounts":
        """These entries alone."""
        used, which = np.unique(self.which[positions], return_inverse=True)
        return Amounts([self.distinct[each] for each in used], which)

    def times(self, factor: Fraction) -> "Amounts":
        if factor == 1:
            return self
        return Amounts([value and value * factor for value in self.distinct], self.which)

    def finite(self) -> Flags:
        return np.array([value is not None for value in self.distinct], bool)[self.which]

    def up_to(self, most: Fraction | None) -> "Amounts":
        """The same, with every entry above `most` made infinite."""
        kept = [
            None if value and most is not None and value > most else value
            for value in self.distinct
        ]
        return Amounts(kept, self.which)

    def barring(self, barred: Flags) -> "Amounts":
        """The same, with the flagged entries made infinite."""
        if not barred.any():
            return self
        used, which = np.unique(np.where(barred, -1, self.which), return_inverse=True)
        return Amounts([self.distinct[each] if each >= 0 else None for each in used], which)

    def total(self, positions: Any = slice(None)) -> Fraction:
        """The exact sum of the finite entries at `positions`."""
        present, counts = np.unique(self.which[positions], return_counts=True)
        sums: defaultdict[int, int] = defaultdict(int)  # by denominator, as fractions are slow
        for each, count in zip(present.tolist(), counts.tolist(), strict=True):
            if (value := self.distinct[each]) is not None:
                sums[value.denominator] += value.numerator * count
        return sum((Fraction(above, below) for below, above in sums.items()), Fraction())

    def in_units(self, unit: Fraction, rounding: Callable[[Fraction], int]) -> Integers:
        """`rounding` is the floor or the ceiling."""
        sign, (above, below) = 1 - 2 * rounding(Fraction(1, 2)), unit.as_integer_ratio()
        ratios = ((0, 1) if value is None else value.as_integer_ratio() for value in self.distinct)
        scaled = [sign * (sign * top * below // (bottom * above)) for top, bottom in ratios]
        return frozen(np.array(scaled, np.int64)[self.which])

    def to_nearest(self, unit: Fraction) -> Integers:
        """In whole units, with halves rounded up."""
        return (self.in_units(unit / 2, math.floor) + 1) // 2

    def floats(self) -> Floats:
        return frozen(np.array([float(value or 0) for value in self.distinct])[self.which])


def common_unit(
    columns: Iterable[Amounts], limit: int, total: Fraction | None = None
) -> tuple[Fraction, bool]:
    """The largest unit that measures every entry, and True.

    If the `total`, by default of all entries, would be more than `limit` units: a coarser unit
    that fits, and False.
    """
    columns = list(columns)
    values = [value for column in columns for value in column.distinct if value]
    if not values:
        return Fraction(1), True
    unit = Fraction(
        math.gcd(*(value.numerator for value in values)),
        math.lcm(*{value.denominator for value in values}),
    )
    if total is None:
        total = sum((column.total() for column in columns), Fraction())
    if total <= limit * unit:
        return unit, True
    return Fraction(10) ** math.ceil(math.log10(2 * total / limit)), False


@dataclass(frozen=True)
class Units:
    """What one unit of cost and of value stands for, and the numbers before scaling.

    Numbers with too many digits for 64 bits are rounded in the direction that relaxes the
    problem, so bounds stay valid; sets are then checked and scored against the originals.
    """

    cost: Fraction
    value: Fraction
    node_cost: Amounts
    edge_cost: Amounts
    costs_exact: bool
    limits: dict[str, Fraction]
    goal: Fraction | None
    unrounded: Floats | None  # the weights or demands, if they had to be rounded
    tightened: dict[str, Any]  # the problem's fields that were rounded, rounded the other way

    def spent(self, nodes: Integers, edges: Integers) -> dict[str, Fraction]:
        """What a set takes from each of the budgets, in the user's numbers."""
        on_nodes, on_edges = self.node_cost.total(nodes), self.edge_cost.total(edges)
        return {"node_budget": on_nodes, "edge_budget": on_edges, "budget": on_nodes + on_edges}

    def affords(self, nodes: Integers, edges: Integers) -> bool:
        """Whether the set keeps to the budgets as the user typed them."""
        spent = self.spent(nodes, edges)
        return all(spent[name] <= limit for name, limit in self.limits.items())
