"""The core's own count of any set's value. It shares no code with a solver."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cutset.arrays import Flags
from cutset.problem.amounts import Number
from cutset.problem.traversal import label_pieces, mark_nearby, weigh_nearby

if TYPE_CHECKING:
    from cutset.problem import Problem


class Remains:
    """The pieces left by a removal.

    Values are in the problem's integer units. With `unrounded`, they are floats in the user's
    units, counted from those weights or demands.
    """

    def __init__(
        self,
        problem: "Problem",
        nodes: ArrayLike,
        edges: ArrayLike,
        unrounded: NDArray[Any] | None = None,
    ) -> None:
        graph = problem.graph
        self.problem = problem
        self.chosen = np.asarray(nodes, np.int64), np.asarray(edges, np.int64)
        self.weight: NDArray[Any] = problem.weight
        self.demand: NDArray[Any] | None = problem.demands.amount if problem.demands else None
        if unrounded is not None and problem.demands:
            self.demand = unrounded
        elif unrounded is not None:
            self.weight = unrounded
        self.node_gone = np.zeros(graph.n, bool)
        self.edge_gone = np.zeros(len(graph.tails), bool)
        self.node_gone[self.chosen[0]] = self.edge_gone[self.chosen[1]] = True
        if problem.groups is not None:
            taken = problem.groups.taken(self.chosen[1])
            self.node_gone[taken[taken < graph.n]] = True
            self.edge_gone[taken[taken >= graph.n] - graph.n] = True
        self.piece = np.empty(graph.n, np.int32)
        self.count = label_pieces(graph, self.node_gone, self.edge_gone, self.piece)

    @cached_property
    def piece_weight(self) -> NDArray[Any]:
        totals = np.zeros(self.count + 1, self.weight.dtype)  # removed nodes land in the last slot
        np.add.at(totals, self.piece, self.weight)
        return totals[:-1]

    @cached_property
    def supplied(self) -> Flags:
        """For each piece, whether it holds a source."""
        supplied = np.zeros(self.count + 1, bool)
        supplied[self.piece[self.problem.is_source]] = True
        return supplied[:-1]

    def value(self) -> Number:
        problem = self.problem
        match problem.objective:
            case "pairs":
                too_near = self._pairs_within(problem.min_hops - 1) if problem.min_hops > 1 else 0
                return self._pairs_within(problem.max_hops) - too_near
            case "largest":
                return _item(self.piece_weight.max(initial=0))
            case "components":
                return self.count
            case "supply":
                return _item(self.piece_weight[self.supplied].sum())
        raise NotImplementedError(f"the evaluator cannot count {problem.objective!r}")

    def _pairs_within(self, hops: int | None) -> Number:
        graph, demands, gone = self.problem.graph, self.problem.demands, self.node_gone
        if demands is not None and self.demand is not None:
            near = (self.piece[demands.first] == self.piece[demands.second]) & ~gone[demands.first]
            if hops is not None:
                masks, queue = (gone.copy(), self.edge_gone), np.empty(graph.n, np.int64)
                mark_nearby(graph, masks, hops, (demands.first, demands.second), near, queue)
            return _item(self.demand[near].sum())
        if hops is not None:
            masks, queue = (gone.copy(), self.edge_gone), np.empty(graph.n, np.int64)
            nearby = np.zeros_like(self.weight)
            weigh_nearby(graph, masks, hops, self.weight, nearby, queue)
            return _item((nearby * self.weight).sum())
        if self.weight.dtype.kind == "f":  # node by node, so that a lone node counts exactly 0
            piece, weight = self.piece[~gone], self.weight[~gone]
            others = self.piece_weight[piece] - weight
            dominates = weight > 2 * others  # so the subtraction may have lost the others' digits
            others[dominates] = np.bincount(piece, weight * ~dominates)[piece[dominates]]
            return _item(others @ weight) / 2
        kept = self.weight[~gone]
        twice = _item(self.piece_weight @ self.piece_weight - kept @ kept)
        return twice // 2


def _item(scalar: Any) -> Number:
    number: Number = scalar.item()
    return number
