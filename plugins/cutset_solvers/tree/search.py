"""Minimises a model's value within limits: find prices, break ties, then close the gap."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cutset.kernels import Integers
from cutset_solvers.tree.layout import NEVER
from cutset_solvers.tree.master import Master
from cutset_solvers.tree.model import Limits, Removal, within
from cutset_solvers.tree.passes import Market, Passes

_MANY = 64  # removals from which ties and long fronts are worth extra priced passes
_FORCING_ROUNDS = 16


@dataclass
class Standing:
    """The best value found within some limits, its set, and a bound on any other.

    The search ends early once the value is down to `enough`.
    """

    limits: Limits
    value: int
    elements: Integers | None = None
    bound: int = 0
    enough: int = 0

    @property
    def settled(self) -> bool:
        return self.value <= max(self.bound, self.enough)


class Search:
    """Settles standings one by one; whatever it learns goes to all of them.

    `known` gathers the sets met on the way, and `fallback` is the value of spending nothing.
    `on_progress` is called after each pass.
    """

    def __init__(
        self,
        passes: Passes,
        standings: Sequence[Standing],
        known: list[Removal],
        fallback: int,
        on_progress: Callable[[], None],
    ) -> None:
        self._passes = passes
        self._open = list(standings)
        self._known = known
        self._fallback = fallback
        self._on_progress = on_progress
        for removal in known:
            self._record(removal)

    def settle(self, standing: Standing) -> None:
        self._open = [each for each in self._open if not each.settled]
        market = None if standing.settled else self._find_prices(standing)
        if market and len(market.removal.elements) >= _MANY:
            self._break_ties(standing, market)
        if market:
            self._close_gap(standing, market)

    def _find_prices(self, standing: Standing) -> Market | None:
        """The prices that give the best bound, or None if the standing is settled on the way."""
        passes, limits = self._passes, standing.limits
        columns = [removal for removal in self._known if within(removal.peak, limits)]
        master = Master(limits, self._fallback)
        rates = master.rates(columns)
        while True:
            scale, prices = passes.scale(rates), passes.prices(rates, limits)
            found = passes.cheapest(scale, prices)
            if found is None:
                standing.bound = standing.value
                return None
            market = Market(rates, scale, prices, *found)
            self._known.append(found.removal)
            columns.append(found.removal)
            self._record(found.removal)
            self._certify(limits, market, found.least)
            if standing.settled:
                return None
            rates = master.rates(columns)
            if rates == market.rates:
                return market

    def _break_ties(self, standing: Standing, market: Market) -> None:
        """Among the sets that tie at these prices, look for one that spends the limits in full.

        Elements before some place get slightly cheaper and the rest slightly dearer, so spending
        rises in small steps as that place moves on.
        """
        prices = market.prices
        share = max(4 * market.rates.worth(standing.limits, 1), 1024)
        tilt = np.where((prices > 0) & (prices < NEVER), prices // min(share, NEVER) + 1, 0)

        def tilted(place: int) -> Removal:
            trial = prices + tilt
            trial[:place] -= 2 * tilt[:place]
            found = self._passes.cheapest(market.scale, trial)
            removal = found.removal if found else market.removal
            self._record(removal)
            self._on_progress()
            return removal

        low, high = 0, len(prices)
        thrifty, lavish = tilted(low), tilted(high)
        while not standing.settled:
            differing = np.setxor1d(thrifty.elements, lavish.elements, assume_unique=True)
            differing = differing[(low <= differing) & (differing < high)]
            if len(differing) < 2:
                return
            middle = int(differing[len(differing) // 2])
            removal = tilted(middle)
            if within(removal.spend, standing.limits):
                low, thrifty = middle, removal
            else:
                high, lavish = middle, removal

    def _close_gap(self, standing: Standing, market: Market) -> None:
        """List all sets that could reach some value, and raise that value until one does."""
        passes, limits, scale = self._passes, standing.limits, market.scale
        worth = market.rates.worth(limits, scale)
        start = standing.bound
        step = (standing.value - start) // (4 * len(market.removal.elements) + 1)
        while not standing.settled:
            goal = min(start + step, standing.value - 1)
            gap = scale * goal + worth - market.least
            best_within = passes.front(market, gap, limits, self._indispensable(market, gap))
            for each in self._open:
                if not each.settled and within(each.limits, limits):
                    self._record(best_within(each.limits))
            self._certify(limits, market, market.least + gap + 1)
            step = 3 * step + 1

    def _indispensable(self, market: Market, gap: int) -> Integers:
        """Elements of every set within `gap` of the least priced value.

        If some elements of a cheapest set are all still chosen when each costs `gap` + 1 more,
        then leaving any of them out costs more than `gap`.
        """
        elements = market.removal.elements
        for _ in range(_FORCING_ROUNDS):
            if len(elements) < _MANY:
                break
            raised = market.prices.copy()
            raised[elements] = np.minimum(raised[elements] + gap + 1, NEVER)
            found = self._passes.cheapest(market.scale, raised)
            if found is None:
                break
            chosen = np.intersect1d(elements, found.removal.elements, assume_unique=True)
            if len(chosen) == len(elements):
                return elements
            elements = chosen
        return elements[:0]

    def _record(self, removal: Removal | None) -> None:
        for standing in self._open:
            if (
                removal
                and removal.value < standing.value
                and within(removal.spend, standing.limits)
            ):
                standing.value, standing.elements = removal.value, removal.elements

    def _certify(self, limits: Limits, market: Market, floor: int) -> None:
        """Raise bounds, given that within `limits` any better set is priced at `floor` or more."""
        for standing in self._open:
            if not standing.settled and within(standing.limits, limits):
                worth = market.rates.worth(standing.limits, market.scale)
                bound = min(-((worth - floor) // market.scale), standing.value)
                standing.bound = max(standing.bound, bound)
        self._on_progress()
