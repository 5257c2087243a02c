"""What a few more priced passes, under nudged prices, tell about the cheapest sets."""

from collections.abc import Iterator

import numpy as np

from cutset.kernels import Integers
from cutset_solvers.tree.layout import NEVER
from cutset_solvers.tree.model import Limits, Removal, within
from cutset_solvers.tree.passes import Passes, Relaxation

_FEWEST_FORCED = 32  # fewer removals make fronts too short to be worth splitting
_FORCING_ROUNDS = 16  # each is a whole pass, and giving up only leaves the front longer


def tied_sets(passes: Passes, relaxed: Relaxation, limits: Limits) -> Iterator[Removal]:
    """Sets that tie at these prices, closing in on one that spends the limits in full.

    Elements before some place get slightly cheaper and the rest slightly dearer, so spending
    rises in small steps as that place moves on.
    """
    prices = relaxed.prices
    share = min(max(4 * relaxed.rates.price_of(limits, 1), 1024), NEVER)
    tilt = np.where((prices > 0) & (prices < NEVER), prices // share + 1, 0)

    def tilted(place: int) -> Removal:
        trial = prices + tilt
        trial[:place] -= 2 * tilt[:place]
        found = passes.cheapest(relaxed.scale, trial)
        return found.removal if found else relaxed.removal

    low, high = 0, len(prices)
    yield (under := tilted(low))
    yield (over := tilted(high))
    while within(under.spend, limits):
        differing = np.setxor1d(under.elements, over.elements, assume_unique=True)
        differing = differing[(low <= differing) & (differing < high)]
        if len(differing) < 2:
            return
        middle = int(differing[len(differing) // 2])
        yield (removal := tilted(middle))
        if within(removal.spend, limits):
            low, under = middle, removal
        else:
            high, over = middle, removal


def indispensable(passes: Passes, relaxed: Relaxation, gap: int) -> Integers:
    """Elements of every set within `gap` of the least priced value.

    If some elements of a cheapest set are all still chosen when each costs `gap` + 1 more, then
    leaving any of them out costs more than `gap`.
    """
    elements = relaxed.removal.elements
    for _ in range(_FORCING_ROUNDS):
        if len(elements) < _FEWEST_FORCED:
            break
        raised = relaxed.prices.copy()
        raised[elements] = np.minimum(raised[elements] + gap + 1, NEVER)
        if not (found := passes.cheapest(relaxed.scale, raised)):
            break
        chosen = np.intersect1d(elements, found.removal.elements, assume_unique=True)
        if len(chosen) == len(elements):
            return elements
        elements = chosen
    return elements[:0]
