"""Each array that a `Problem` holds for its nodes or its edges, declared once.

Whatever puts a problem on another graph goes through these tables, so a new array needs its
row here.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutset.arrays import NO_LIMIT, Flags, Integers, frozen
from cutset.problem.columns import Kind

if TYPE_CHECKING:
    from cutset.problem import Problem

Array = NDArray[Any]


def _sum(values: Array, into: Array, count: int) -> Array:
    totals = np.zeros(count, values.dtype)
    np.add.at(totals, into, values)
    return totals


def _sum_of_limits(values: Array, into: Array, count: int) -> Array:
    is_unlimited = np.bincount(into, values, count) >= NO_LIMIT  # in floats, which cannot overflow
    return np.where(is_unlimited, NO_LIMIT, _sum(values, into, count))


def _any(values: Array, into: Array, count: int) -> Array:
    return np.bincount(into, values, count) > 0


def _all(values: Array, into: Array, count: int) -> Array:
    return ~_any(~values, into, count)


class Field(NamedTuple):
    """One array of a `Problem`.

    Attributes
    ----------
    merge
        Takes the values, the position that each goes into, and the number of positions.
    measures
        Whether the objective reads it. If not, it is a rule on what may be removed.
    reversed_as
        The field that takes its place when an edge's ends are swapped.
    """

    merge: Callable[[Array, Array, int], Array]
    measures: bool
    reversed_as: str | None = None


FIELDS: dict[Kind, dict[str, Field]] = {
    "node": {
        "node_cost": Field(_sum, measures=False),
        "node_removable": Field(_all, measures=False),
        "weight": Field(_sum, measures=True),
        "is_source": Field(_any, measures=True),
        "source_limit": Field(_sum_of_limits, measures=True),
    },
    "edge": {
        "edge_cost": Field(_sum, measures=False),
        "edge_removable": Field(_all, measures=False),
        "capacity": Field(_sum_of_limits, measures=True, reversed_as="reverse_capacity"),
        "reverse_capacity": Field(_sum_of_limits, measures=True, reversed_as="capacity"),
    },
}


def names_of(kind: Kind, *, measures: bool | None = None) -> list[str]:
    """The fields of a kind: all, those that the objective reads, or those that it does not."""
    return [name for name, field in FIELDS[kind].items() if measures in (None, field.measures)]


def copied(problem: "Problem", kind: Kind, positions: Integers) -> dict[str, Any]:
    """The fields of elements that copy those at `positions`, each edge in its own direction."""
    return {name: frozen(getattr(problem, name)[positions]) for name in FIELDS[kind]}


def merged(
    problem: "Problem",
    kind: Kind,
    into: Array,
    count: int,
    *,
    measures: bool | None = None,
    is_reversed: Flags | None = None,
) -> dict[str, Any]:
    """The fields of `count` elements, each made of all that go `into` it; -1 goes nowhere.

    An element into which nothing goes has no weight, is no source and carries nothing.
    `is_reversed` flags the edges that run against the edge that they go into.
    """
    fields, kept = {}, slice(None) if into.min(initial=0) >= 0 else into >= 0
    for name in names_of(kind, measures=measures):
        field, values = FIELDS[kind][name], getattr(problem, name)
        if field.reversed_as and is_reversed is not None:
            values = np.where(is_reversed, getattr(problem, field.reversed_as), values)
        fields[name] = frozen(field.merge(values[kept], into[kept], count))
    return fields
