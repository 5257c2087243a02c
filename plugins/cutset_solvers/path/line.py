"""A path laid out from end to end."""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.graph import Integers


class Line(NamedTuple):
    """The node at each place, and the link between each place and the next."""

    node: Integers
    link: Integers


class Spans(NamedTuple):
    """The demands that count, between the places ``left < right``, sorted by `right`."""

    left: Integers
    right: Integers
    amount: Integers


def lay_out(problem: Problem) -> Line:
    forest = problem.structure.forest
    assert forest is not None
    return Line(forest.order.astype(np.int64), forest.link[forest.order[1:]].astype(np.int64))


def most_hops(problem: Problem) -> int:
    return problem.max_hops or problem.graph.n


def demand_spans(problem: Problem, line: Line) -> Spans:
    assert problem.demands is not None
    place = np.empty_like(line.node)
    place[line.node] = np.arange(len(place))
    ends = place[problem.demands.first], place[problem.demands.second]
    left, right = np.minimum(*ends), np.maximum(*ends)
    hops = right - left
    counted = np.flatnonzero((hops >= problem.min_hops) & (hops <= most_hops(problem)))
    counted = counted[np.argsort(right[counted], kind="stable")]
    return Spans(left[counted], right[counted], problem.demands.amount[counted])


def running_total(amounts: Integers) -> Integers:
    """Entry i is the sum of the first i amounts."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(amounts, dtype=np.int64)])
