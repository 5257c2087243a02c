"""Runs the kernels: sets their prices, gives them memory, and reads their answers."""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.kernels import Floats, Integers
from cutset_solvers._shared.kernels import entry
from cutset_solvers._shared.objectives import LARGEST, PAIRS
from cutset_solvers._shared.records import Record, Table
from cutset_solvers.tree.fronts import ELEMENT, Scratch, list_front
from cutset_solvers.tree.hull import CORNER
from cutset_solvers.tree.joins import WINDOW
from cutset_solvers.tree.labels import price_labels
from cutset_solvers.tree.layout import CROWDED, DEEPEST, FULL, IMPOSSIBLE, NEVER, PLACE, Rule
from cutset_solvers.tree.master import Rates
from cutset_solvers.tree.model import ForestModel, Limits, Removal
from cutset_solvers.tree.sizes import FRAME, price_sizes
from cutset_solvers.tree.states import SPENDING, STATE
from cutset_solvers.tree.traces import CELL, compact, overflowed, unpack

DEAREST = 2**60  # twice any scaled value
_LEAST_ROWS = 4096  # so that a small problem seldom runs a pass twice
_ROOM_GROWTH = 8  # a pass that lacked room starts over, so few such passes should be needed
_CELLS_PER_ROW = 2


class GiveUpError(Exception):
    """Time or memory has run out."""


class Priced(NamedTuple):
    """A set that is cheapest under some prices, and its priced value."""

    removal: Removal
    least: int


class Relaxation(NamedTuple):
    """The problem solved with `prices` in place of limits.

    `removal` has the `least` priced value. `rates` are the prices of the limits, which the master
    drew from the sets in `mixture`.
    """

    rates: Rates
    scale: int
    prices: Integers
    removal: Removal
    least: int
    mixture: list[Removal]


class Passes:
    """Passes over one model. Under the objective largest, `cap` is the limit on a piece."""

    def __init__(self, model: ForestModel, run: Run) -> None:
        self.model = model
        self.cap = NEVER
        self._run = run
        parent, n = model.nodes["parent"], len(model.nodes)
        self._elements = np.empty(2 * n + 1, np.int64)
        self._room = max(_LEAST_ROWS, 2 * n)
        degree = np.bincount(parent + 1, minlength=n + 1)[1:] + (parent >= 0)
        self._inner_nodes = 2 * np.flatnonzero(degree > 1)
        # Removing a leaf saves as much as cutting its link.
        self._links = (2 * np.arange(n) + ((degree > 1) | model.removable[1::2]))[parent >= 0]
        self._total = int(model.nodes["weight"].sum())
        self._degree, self._heaviest = int(degree.max()), int(model.nodes["weight"].max())

    def scale(self, rates: Rates) -> int:
        """The finest unit that 64 bits allow; if possible, one that makes every price whole."""
        finest = max(DEAREST // 2 // self.model.worst, 1)
        return finest - finest % rates.denominator or finest

    def prices(self, rates: Rates, scale: int, limits: Limits) -> Integers:
        """Each element's scaled price, rounded down to keep bounds valid; NEVER if unaffordable."""
        parts = [(scale, 0), *(divmod(scale * n, rates.denominator) for n in rates.numerators)]
        whole = np.array([min(units, DEAREST) for units, _ in parts])
        fraction = np.array([rest / rates.denominator * (1 - 2**-50) for _, rest in parts])
        prices = np.where(self.model.removable, 0, NEVER)
        _fill_prices(self.model.usage, np.array([NEVER, *limits]), whole, fraction, prices)
        return prices

    def cheapest(self, scale: int, prices: Integers, ceiling: int = NEVER) -> Priced | None:
        """The set of least priced value, whatever it spends.

        Under a cap there may be none, or none priced below `ceiling`.
        """
        model = self.model
        rule = Rule(model.objective, scale, *self._weights(scale, prices, 0), ceiling, prices)
        self._check_time()
        if model.objective not in (PAIRS, LARGEST):
            table = np.empty((len(prices) // 2, 3), np.int64)
            count, least = price_labels(model.nodes, rule, table, self._elements)
            elements = self._elements[:count].copy()
        elif found := self._price_sizes(rule):
            elements, least = found
        else:
            return None
        damage = (least - int(prices[elements].sum())) // scale
        return Priced(model.removal(elements, damage + int(model.usage[elements, 0].sum())), least)

    def front(
        self, relaxed: Relaxation, gap: int, limits: Limits, forced: Integers
    ) -> Callable[[Limits, int], Removal | None]:
        """List the sets within `gap` of the least priced value, which all hold `forced`.

        Returns a look-up of the best one within some limits, if it is below some value.
        """
        if len(limits) > len(SPENDING):
            raise GiveUpError
        model = self.model
        elements = np.zeros(len(relaxed.prices), ELEMENT)
        elements["priced"], elements["forced"][forced] = relaxed.prices, 1
        for name, column in zip(("value", *SPENDING), model.usage.T, strict=False):
            elements[name] = column
        window = np.zeros(1, WINDOW)[0]
        window.objective, window.scale = model.objective, relaxed.scale
        window.slope = relaxed.scale if model.objective == PAIRS else 0
        window.cap, window.keep_whole = self._weights(relaxed.scale, relaxed.prices, gap)
        window.least, window.gap = relaxed.least, gap
        window.limit, window.limit_2, window.limit_3 = (*limits, 0, 0)[:3]
        states, cells = self._list_front(elements, window)
        states = states[np.argsort(states["value"])]

        def best_within(limits: Limits, below: int) -> Removal | None:
            fits = [states[name] <= limit for name, limit in zip(SPENDING, limits, strict=False)]
            for state in states[np.all([*fits, states["value"] < below], axis=0)][:1]:
                return model.removal(self._unpack(cells, state.chosen), int(state.value))
            return None

        return best_within

    def _price_sizes(self, rule: Rule) -> tuple[Integers, int] | None:
        while True:
            rows, hull = np.empty((2, self._rows(2 * CORNER.itemsize)), CORNER)
            frames, at, cells = np.zeros(DEEPEST, FRAME), np.zeros(1, PLACE)[0], _cells(len(rows))
            rows[0], frames[0].end = 0, 1
            arguments = self.model.nodes, rule, at, frames, rows, hull, cells, self._run.stop
            while (outcome := price_sizes(*arguments)) == CROWDED and _made_room(cells, rows, at):
                pass
            if self._fitted(outcome, cells):
                break
        if outcome == IMPOSSIBLE:
            return None
        return self._unpack(cells, rows[0].chosen), int(rows[0].score)

    def _list_front(self, elements: Table, window: Record) -> tuple[Table, Table]:
        while True:
            room = self._rows(2 * (STATE.itemsize + CORNER.itemsize))
            rows, pool = np.empty((2, room), STATE)
            hulls, lowest = np.empty((2, room), CORNER), np.empty((2, 4), np.int64)
            starts, at, cells = np.zeros(DEEPEST, np.int64), np.zeros(1, PLACE)[0], _cells(room)
            scratch = Scratch(starts, pool, hulls[0], lowest[0], hulls[1], lowest[1])
            rows[:2], at.front_end, at.end = 0, 2, room // 2
            arguments = self.model.nodes, elements, window, at, rows, cells, scratch, self._run.stop
            while (outcome := list_front(*arguments)) == CROWDED and _made_room(cells, rows, at):
                pass
            if self._fitted(outcome, cells):
                return rows[1 : 1 if outcome == IMPOSSIBLE else at.front_end], cells

    def _weights(self, scale: int, prices: Integers, gap: int) -> tuple[int, int]:
        """The `cap` and `keep_whole` of every set within `gap` of the least priced value.

        In a piece of weight x, over twice that of any node, removing the centroid saves x^2 / 4
        pairs, and cutting the link to its heaviest branch saves x^2 / (4 * degree). Breaking up a
        subtree of weight s saves at most s * (cap + s / 2).
        """
        if self.model.objective != PAIRS:
            return self.cap, -1
        cap = self._total
        for elements, factor in ((self._inner_nodes, 4), (self._links, 4 * self._degree)):
            if len(elements) and prices[elements[0]] < NEVER > (dearest := prices[elements].max()):
                cap = min(cap, isqrt(factor * (int(dearest) + gap) // scale) + 1)
        cap = max(cap, 2 * self._heaviest)
        least_saving = (int(prices.min()) - gap - 1) // scale
        return cap, isqrt(cap**2 + 2 * least_saving) - cap if least_saving >= 0 else -1

    def _rows(self, bytes_each: int) -> int:
        most = min(self._run.memory_limit // (bytes_each + CELL.itemsize * _CELLS_PER_ROW), 2**30)
        self._cramped = most <= self._room
        return max(min(self._room, most), 64)

    def _fitted(self, outcome: int, cells: Table) -> bool:
        """Whether a pass ended well. If it only lacked memory, the next one gets more."""
        self._check_time()
        if outcome not in (FULL, CROWDED) and not overflowed(cells):
            return True
        if self._cramped:
            raise GiveUpError
        self._room *= _ROOM_GROWTH
        return False

    def _check_time(self) -> None:
        if self._run.should_stop():
            raise GiveUpError

    def _unpack(self, cells: Table, trace: int) -> Integers:
        return self._elements[: unpack(cells, trace, self._elements)].copy()


def _cells(rows: int) -> Table:
    cells = np.empty(_CELLS_PER_ROW * rows, CELL)
    cells[0] = 0
    return cells


def _made_room(cells: Table, rows: Table, at: Record) -> bool:
    """Free the cells that no row in use refers to."""
    if overflowed(cells):
        return False
    stack_start = len(rows) // 2 if at.front_end else 0
    in_use = np.r_[: at.front_end, stack_start : at.end]
    traces = rows["chosen"][in_use]
    ample = compact(cells, traces)
    rows["chosen"][in_use] = traces
    return ample


@entry
def _fill_prices(
    usage: Integers, limits: Integers, whole: Integers, fraction: Floats, prices: Integers
) -> None:
    """Add to each element's price what it uses of each column, or set it to NEVER if over a limit.

    A unit of column k costs ``whole[k] + fraction[k]``. No price passes DEAREST.
    """
    for k in range(len(whole)):
        limit, units, rest = limits[k], whole[k], fraction[k]
        most = DEAREST // max(units, 1) + 1  # no more is counted, lest the product overflow
        for element in range(len(prices)):
            used, price = usage[element, k], prices[element]
            raised = min(price + min(used, most) * units + np.int64(used * rest), DEAREST)
            prices[element] = raised if used <= limit and price < NEVER else NEVER
