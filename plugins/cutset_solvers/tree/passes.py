"""Runs the kernels: sets their prices, gives them memory, and reads their answers."""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.kernels import Flags, Floats, Indices, Integers, kernel
from cutset_solvers.tree.fronts import list_front
from cutset_solvers.tree.hull import WORTH
from cutset_solvers.tree.joining import Window
from cutset_solvers.tree.labels import price_labels
from cutset_solvers.tree.layout import DEEPEST, FULL, IMPOSSIBLE, LARGEST, NEVER, PAIRS, Rule
from cutset_solvers.tree.master import Rates
from cutset_solvers.tree.model import Limits, Model, Removal
from cutset_solvers.tree.sifting import SPENT, VALUE, Tables
from cutset_solvers.tree.sizes import Stack, price_sizes
from cutset_solvers.tree.traces import TRACE, unpack

DEAREST = 2**60  # twice any scaled value
_LEAST_ROWS = 4096


class GiveUpError(Exception):
    """Time or memory has run out."""


class Priced(NamedTuple):
    """A set that is cheapest under some prices, and its priced value."""

    removal: Removal
    least: int


class Passes:
    """Passes over one model. Under the objective largest, `cap` is the limit on a piece."""

    def __init__(self, model: Model, run: Run) -> None:
        self.model = model
        self.cap = NEVER
        self._run = run
        tree = model.tree
        n = len(tree.parent)
        self._elements = np.empty(2 * n + 1, np.int64)
        self._room = max(_LEAST_ROWS, 2 * n)
        degree = np.bincount(tree.parent + 1, minlength=n + 1)[1:] + (tree.parent >= 0)
        self._inner_nodes = 2 * np.flatnonzero(degree > 1)
        self._links = 2 * np.flatnonzero(tree.parent >= 0) + 1
        self._degree, self._heaviest = int(degree.max()), int(tree.weight.max())

    def scale(self, rates: Rates) -> int:
        """The finest unit that 64 bits allow; if possible, one that makes every price whole."""
        finest = max(DEAREST // 2 // self.model.worst, 1)
        return finest - finest % rates.denominator or finest

    def prices(self, rates: Rates, allowed: Flags) -> Integers:
        """Each element's scaled price, rounded down so that bounds stay valid."""
        scale = self.scale(rates)
        parts = [(scale, 0), *(divmod(scale * n, rates.denominator) for n in rates.numerators)]
        whole = np.array([min(units, DEAREST) for units, _ in parts])
        fraction = np.array([rest / rates.denominator * (1 - 2**-50) for _, rest in parts])
        prices = np.empty(len(allowed), np.int64)
        _fill_prices(self.model.usage, whole, fraction, allowed, prices)
        return prices

    def cheapest(self, scale: int, prices: Integers) -> Priced | None:
        """The set of least priced value, whatever it spends; None if none keeps to the cap."""
        model, rule = self.model, self._rule(scale, prices, 0)
        self._check_time()
        if model.objective > LARGEST:
            table = np.empty((len(prices) // 2, 3), np.int64)
            count, least = price_labels(model.tree, rule, table, self._elements)
            elements = self._elements[:count].copy()
        else:
            while True:
                rows, hull = np.empty((2, self._rows(bytes_each=72), 3), np.int64)
                stack = Stack(rows, np.empty((DEEPEST, 5), np.int64), hull, _cells(len(rows)))
                if self._fitted(outcome := price_sizes(model.tree, rule, stack, self._run.stop)):
                    break
            if outcome == IMPOSSIBLE:
                return None
            elements, least = self._unpack(stack.cells, rows[0, TRACE]), int(rows[0, WORTH])
        damage = (least - int(prices[elements].sum())) // scale
        return Priced(model.removal(elements, damage + int(model.usage[elements, 0].sum())), least)

    def front(
        self, scale: int, prices: Integers, window: Window
    ) -> Callable[[Limits], Removal | None]:
        """List the sets in a window, and return a look-up of the best one within some limits."""
        rule, width = self._rule(scale, prices, window.gap), SPENT + len(window.limits)
        while True:
            room = self._rows(bytes_each=16 * width + 80)
            rows, pool = np.empty((2, room, width), np.int64)
            hulls, lowest = np.empty((2, room, 3), np.int64), np.empty((2, 4), np.int64)
            order, cells = np.empty((2, room), np.int32), _cells(room)
            tables = Tables(rows, pool, hulls[0], lowest[0], hulls[1], lowest[1], order, cells)
            starts = np.empty(DEEPEST, np.int64)
            count = list_front(self.model.tree, rule, window, tables, starts, self._run.stop)
            if self._fitted(count):
                break
        states = rows[1 : 1 + count]
        states = states[np.argsort(states[:, VALUE])]

        def best_within(limits: Limits) -> Removal | None:
            for state in states[(states[:, SPENT:] <= limits).all(axis=1)][:1]:
                return self.model.removal(self._unpack(cells, state[TRACE]), int(state[VALUE]))
            return None

        return best_within

    def _rule(self, scale: int, prices: Integers, gap: int) -> Rule:
        cap = self._largest_piece(scale, prices, gap) if self.model.objective == PAIRS else self.cap
        return Rule(self.model.objective, scale, cap, prices)

    def _largest_piece(self, scale: int, prices: Integers, gap: int) -> int:
        """A weight that no piece exceeds in any set within `gap` of the least priced value.

        In a piece of weight x, over twice that of any node, removing the centroid saves x^2 / 4
        pairs, and cutting the link to its heaviest branch saves x^2 / (4 * degree).
        """
        caps = [NEVER]
        for elements, factor in ((self._inner_nodes, 4), (self._links, 4 * self._degree)):
            if len(elements) and prices[elements[0]] < NEVER > (dearest := prices[elements].max()):
                caps.append(isqrt(factor * (int(dearest) + gap) // scale) + 1)
        return max(min(caps), 2 * self._heaviest)

    def _rows(self, bytes_each: int) -> int:
        most = min(self._run.memory_limit // bytes_each, 2**29)
        self._cramped = most <= self._room
        return max(min(self._room, most), 64)

    def _fitted(self, outcome: int) -> bool:
        """Whether a pass ended well. If it only lacked memory, the next one gets more."""
        self._check_time()
        if outcome == FULL and self._cramped:
            raise GiveUpError
        self._room *= 8 if outcome == FULL else 1
        return outcome != FULL

    def _check_time(self) -> None:
        if self._run.should_stop():
            raise GiveUpError

    def _unpack(self, cells: Indices, trace: int) -> Integers:
        return self._elements[: unpack(cells, trace, self._elements)].copy()


def _cells(rows: int) -> Indices:
    return np.empty((2 * rows, 3), np.int32)


@kernel(allocates=False)
def _fill_prices(
    usage: Integers, whole: Integers, fraction: Floats, allowed: Flags, prices: Integers
) -> None:
    for element in range(len(prices)):
        price = 0
        for k in range(len(whole)):
            used = usage[element, k]
            if float(used) * whole[k] > 2.0 * DEAREST:
                price = DEAREST
            else:
                price = min(price + used * whole[k] + int(used * fraction[k]), DEAREST)
        prices[element] = price if allowed[element] else NEVER
