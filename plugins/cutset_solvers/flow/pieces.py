"""One piece: its members and outsiders, and the floor that they put under its weight."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from cutset.flows import Arcs
from cutset.kernels import Flags, Indices, Integers, StopFlag
from cutset_solvers._shared.min_cut import FREE, MEMBER, OUTSIDER, Costs, Marks, Work, lightest_side
from cutset_solvers.flow.local_flows import mark_beyond


class StoppedError(Exception):
    """The stop flag rose during a flow."""


class Cut(NamedTuple):
    """The vertices on the piece's `side`, and the elements on its `border`."""

    side: Flags
    border: Indices
    cost: int
    weight: int


@dataclass(slots=True)
class Piece:
    """What a branch knows of one piece. Branches share its arrays, so they never change.

    Attributes
    ----------
    anchor
        Its first member.
    cheapest, slack
        A minimum cut between members and outsiders, and what it leaves of the budget.
    budget, least_cost
        The most that its border could cost when the floor was raised, and the least that it costs
        in a set below the target.
    within, beyond
        The lightest cut found within the budget, and one that is lighter but costs too much. The
        floor can only rise once a branch settles the nodes on which they differ.
    flow, plain_flow
        The last flow at `price`, and that of the cheapest cut.
    steps
        How often the floor has been raised since the slack changed.
    """

    anchor: int
    mark: Marks
    flow: Integers
    plain_flow: Integers
    floor: int = 0
    price: int = 0
    cheapest: Cut | None = None
    budget: int = -1
    least_cost: int = 0
    slack: int = -1
    steps: int = 0
    within: Cut | None = None
    beyond: Cut | None = None
    is_bounded: bool = False

    @property
    def is_due(self) -> bool:
        """Whether to be thorough: after a change of slack, and then ever more seldom."""
        return self.steps.bit_count() == 1

    def is_bounded_at(self, budget: int) -> bool:
        return self.is_bounded and budget == self.budget

    def successor(self) -> "Piece":
        """One with no marks, whose flows start from these."""
        return Piece(self.anchor, np.full_like(self.mark, FREE), self.flow, self.plain_flow)

    def marked(self, vertices: Indices | Integers, mark: int) -> "Piece":
        """A copy with more members or outsiders, and only the cuts that respect them."""
        piece = replace(self, mark=self.mark.copy())
        piece.mark[vertices] = mark
        for name in ("cheapest", "within", "beyond"):
            cut = getattr(self, name)
            if cut is not None and (cut.side[vertices] != (mark == MEMBER)).any():
                setattr(piece, name, None)
                piece.is_bounded = False
        return piece

    def doubtful(self, enough: int, n: int) -> Flags:
        """The vertices to branch on, of which the first `n` are nodes."""
        cheapest, within, beyond, budget = self.cheapest, self.within, self.beyond, self.budget
        assert cheapest is not None and within is not None
        is_free = self.mark == FREE
        if within.weight >= enough and cheapest.cost < within.cost < budget:
            # A cheap cut that is nearly light enough forces a low price. Settle that cut first.
            price = (within.weight - enough + 1) / (budget - within.cost)
            without = (cheapest.weight - enough + 1) / (budget - cheapest.cost)
            lost: Flags = is_free & cheapest.side & ~within.side
            if 2 * price < without and lost[:n].any():
                return lost
        if beyond is not None and beyond.weight < within.weight:
            is_free &= ~beyond.side
        doubtful: Flags = is_free & within.side
        return doubtful

    def without(self, is_kept: Flags) -> "Piece":
        """A copy for a branch that keeps these elements."""
        cuts = self.cheapest, self.within, self.beyond
        return (
            self.reopened(0) if any(c and is_kept[c.border].any() for c in cuts) else replace(self)
        )

    def reopened(self, spent: int) -> "Piece":
        """A copy for a branch in which costs have changed, and this much more has been spent."""
        least = max(self.least_cost - spent, 0)
        return replace(
            self, cheapest=None, within=None, beyond=None, least_cost=least, is_bounded=False
        )


class Cutter:
    """Finds cuts in one network, whose dearest arc costs `dearest`."""

    def __init__(self, arcs: Arcs, weight: Integers, dearest: int, stop: StopFlag) -> None:
        self._arcs, self._work = arcs, Work.of(arcs, stop)
        self._weight = np.zeros(len(arcs.node), np.int64)
        self._weight[: len(weight)] = weight
        self._no_flow = np.zeros(len(arcs.head), np.int64)
        # A vertex's balance is at most its demand and all its arcs' capacities, and fits 64 bits.
        capacity = 2**60 // (int(np.diff(arcs.start).max(initial=0)) + 2)
        self._scale = max(capacity // (min(dearest, 16) * max(int(weight.sum()), 1)), 1)
        self._highest_price = capacity // dearest

    def new_piece(self, anchor: int, mark: Marks) -> Piece:
        return Piece(anchor, mark, self._no_flow, self._no_flow)

    def raise_floor(self, piece: Piece, costs: Costs, budget: int, enough: int) -> bool:
        """Try prices until the floor is `enough` or cannot get there. False if no cut is allowed.

        If some cut within the budget is lighter than `enough`, it seeks the best floor instead.
        """
        piece.is_bounded, piece.budget, piece.beyond = True, budget, None
        piece.steps += 1
        if piece.cheapest is None:
            piece.cheapest, piece.plain_flow = self._cut(
                piece.mark, costs, (0, 1), piece.plain_flow
            )
            piece.least_cost = max(piece.least_cost, piece.cheapest.cost)
        if piece.slack != budget - piece.cheapest.cost:
            piece.slack, piece.steps = budget - piece.cheapest.cost, 1
        if piece.least_cost > budget:
            return False
        if piece.slack == 0:  # so every cut within the budget is a minimum cut
            piece.floor, piece.within = piece.cheapest.weight, None
        if piece.within is None or piece.within.cost > budget:
            piece.within = piece.cheapest
        tried = False
        while piece.floor < min(enough, piece.within.weight):
            within = piece.within
            beyond: Cut | None = piece.beyond
            price = self._next_price(piece, budget, enough, tried)
            if price is None:
                break
            piece.price = price = min(price, self._highest_price)
            cut, piece.flow = self._cut(piece.mark, costs, (self._scale, price), piece.flow)
            piece.floor = max(piece.floor, cut.weight - price * (budget - cut.cost) // self._scale)
            if price:  # to be lighter than enough, a side must cost this much more than the cut
                extra = -(self._scale * (enough - 1 - cut.weight) // price)
                piece.least_cost = max(piece.least_cost, cut.cost + extra)
            tried = True
            if cut.cost > budget:
                piece.beyond = cut
            else:
                piece.within = cut
            known = min(self._priced(each, price) for each in (within, beyond or within))
            if self._priced(cut, price) >= known and (beyond or price == self._highest_price):
                break
        return True

    def between_minimum_cuts(self, piece: Piece, costs: Costs) -> Indices:
        """The elements from the smallest of a piece's minimum cuts to the largest."""
        assert piece.cheapest is not None
        arcs, is_beyond = self._arcs, piece.mark == OUTSIDER
        mark_beyond(arcs, costs.ahead, piece.plain_flow, piece.mark, is_beyond, self._work.queue)
        is_between = ~is_beyond[arcs.head[arcs.twin]] & ~piece.cheapest.side[arcs.head]
        return np.compress(is_between, arcs.element)

    def _priced(self, cut: Cut, price: int) -> int:
        return self._scale * cut.weight + price * cut.cost

    def _next_price(self, piece: Piece, budget: int, enough: int, tried: bool) -> int | None:
        within, beyond = piece.within, piece.beyond
        assert within is not None
        spare, unspent = within.weight - enough, budget - within.cost
        if beyond is not None:  # Newton's step: the price at which the two cuts tie
            gain, extra = within.weight - beyond.weight, beyond.cost - within.cost
            is_hopeless = spare >= 0 and gain * unspent >= (spare + 1) * extra
            # Now and then it pays to go on, since the best price may show a lighter cut.
            gives_up = is_hopeless and not (piece.is_due and piece.steps > 1)
            return None if gives_up else max(self._scale * gain // extra, 0)
        if spare >= 0 and unspent:  # the highest price at which this cut still gives enough
            return (self._scale * (spare + 1) - 1) // unspent
        if tried:
            return piece.price // 4
        return piece.price or self._scale * within.weight // (budget + 1)

    def _cut(
        self, mark: Marks, costs: Costs, rates: tuple[int, int], flow: Integers
    ) -> tuple[Cut, Integers]:
        side, flows = np.empty(len(mark), bool), (flow, np.empty_like(flow))
        weight, cost, count = lightest_side(
            self._arcs, costs, mark, self._weight, rates, flows, self._work, side
        )
        if count < 0:
            raise StoppedError
        return Cut(side, self._work.border[:count].copy(), cost, weight), flows[1]
