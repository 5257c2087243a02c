"""Scores further failures under a maximum flow, by rerouting only what each of them carries."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cutset.arrays import Integers
from cutset.problem.delivery import IntactFlow, intact_flow
from cutset.problem.evaluator import Remains
from cutset.problem.groups import nodes_and_edges

if TYPE_CHECKING:
    from cutset.problem import Problem

_MANY = 100  # short nodes, and elements to score, that are worth a second flow


class Rerouting:
    """A maximum flow in what some elements leave. Node ``v`` is ``v``, and edge ``e`` is ``n + e``.

    Attributes
    ----------
    value
        What the flow delivers.
    carried
        What passes through each element, or through the group of a handle. The rest of the flow
        survives their failure, so no elements lose more together than the sum of these amounts.
    """

    def __init__(self, problem: "Problem", gone: Iterable[int]) -> None:
        graph, left = problem.graph, Remains(problem, *nodes_and_edges(problem, gone))
        # A load that no source reaches would be sought in vain after every failure.
        is_fed = left.reached
        is_open = ~left.edge_gone & is_fed[graph.tails] & is_fed[graph.heads]
        rest = problem
        if not (is_fed.all() and is_open.all()):
            rest = replace(
                problem,
                weight=problem.weight * is_fed,
                is_source=problem.is_source & is_fed,
                capacity=problem.capacity * is_open,
                reverse_capacity=problem.reverse_capacity * is_open,
            )
        self._rest, self._flow, self._groups = rest, intact_flow(rest), problem.groups
        self.value = int(self._flow.values_without_each(np.zeros(2, int), np.zeros(0, int))[0])
        on_edges, on_nodes = self._flow.carried, rest.weight.astype(float)
        senders = np.where(on_edges > 0, graph.tails, graph.heads)
        on_nodes += np.bincount(senders, np.abs(on_edges), graph.n)
        carried = np.append(on_nodes, np.abs(on_edges))  # in floats, whose sums cannot overflow
        self._first_handle = len(carried) if self._groups is None else graph.n + self._groups.first
        if (groups := self._groups) is not None:
            carried[self._first_handle :] = np.add.reduceat(
                carried[groups.member], groups.start[:-1]
            )
        self.carried: Integers = np.minimum(carried, self.value).astype(np.int64)

    def losses(self, elements: Integers) -> Integers:
        """What the failure of each one, alone, takes from the flow."""
        if len(elements) < _MANY or self._written_off is None:
            return self._losses(self._flow, elements)
        losses = self._losses(self._written_off, elements)
        losses[losses > 0] = self._losses(self._flow, elements[losses > 0])
        return np.maximum(losses, 0)

    @cached_property
    def _written_off(self) -> IntactFlow | None:
        """A flow that does not seek to serve what is lacking already, if a large region is short.

        That spares a search of the whole region for each failure, and overstates its loss at worst.
        """
        rest, graph, sent = self._rest, self._rest.graph, self._flow.carried
        nothing = np.zeros(graph.n, bool), np.zeros(len(sent), bool)
        if np.count_nonzero(self._flow.shortfall(*nothing).is_short) < _MANY:
            return None
        at_hand = rest.source_limit * rest.is_source
        np.add.at(at_hand, graph.heads, sent)
        np.subtract.at(at_hand, graph.tails, sent)
        return intact_flow(replace(rest, weight=np.minimum(rest.weight, at_hand)))

    def _losses(self, flow: IntactFlow, elements: Integers) -> Integers:
        start, members = np.arange(len(elements) + 1), elements
        if (groups := self._groups) is not None:
            first = self._first_handle
            starts = np.append(np.arange(first), first + groups.start)
            sizes = starts[elements + 1] - starts[elements]
            start = np.append(0, np.cumsum(sizes))
            places = np.repeat(starts[elements] - start[:-1], sizes) + np.arange(start[-1])
            members = np.append(np.arange(first), groups.member)[places]
        losses: Integers = self.value - flow.values_without_each(start, members)
        return losses
