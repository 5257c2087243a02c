"""The path model's linear relaxation, with its rows added up by groups and generated lazily.

A pair stays connected unless something on each of its paths goes, so any choice of one path for
each pair gives ``value >= sum(amount * (1 - removed on the path))``. The model has one column for
the value of each group of roots, and rows of that form for each group.
"""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.backends import Model, Relaxation, Rows
from cutset.graph import Flags, Floats, Integers, StopFlag
from cutset_solvers.ip.builder import Builder, selected, stacked
from cutset_solvers.ip.pairs import demands_by_root, depth_first, roots_of
from cutset_solvers.ip.paths import Frontier, Pairs, Tree, add_paths
from cutset_solvers.ip.removals import Removals

_GROUPS = 32  # more would take fewer rounds of rows, but make each relaxation slower
_IDLE_SOLVES = 8  # a row that has had no dual for this long is deleted
_RESOLUTION = 2**20  # steps in a budget's row
_LARGEST_SHARE = 100.0  # values are scaled so that no group's passes this, which suits an engine
_ROUNDING = 1e-11  # far above what adding up doubles can lose


class Point(NamedTuple):
    """A solved relaxation. Moving column j off its best end adds ``abs(price[j])`` to `bound`."""

    removed: Floats
    shares: Floats
    bound: float
    price: Floats


class Cuts(NamedTuple):
    """For each group, its share is at least ``heights - slopes @ removed``."""

    slopes: Floats
    heights: Floats


def bare_model(problem: Problem, removals: Removals) -> Model:
    """The budgets, and a column for the value of each group."""
    builder = Builder()
    removals.add_to(builder, _RESOLUTION)
    builder.columns(min(int(roots_of(problem).sum()), _GROUPS))
    return builder.model((np.arange(builder.width) >= removals.count).astype(float))


class Master:
    """The relaxation in a backend, and a copy of its rows from which to check every bound."""

    def __init__(
        self,
        problem: Problem,
        removals: Removals,
        model: Model,
        relaxation: Relaxation,
        stop: StopFlag,
    ) -> None:
        self._relaxation, self._stop = relaxation, stop
        self._cost, self._rows, self._budgets = model.cost, model.rows, len(model.rows.lower)
        self._idle = np.zeros(self._budgets, np.int64)
        self._count, self._groups = removals.count, len(model.cost) - removals.count
        self._pairs = _pairs(problem, removals, self._groups)
        self._scratch = _scratch(problem)
        _, totals = self._route(np.zeros(self._count))
        self._scale = max(int(totals.max(initial=0)), 1) / _LARGEST_SHARE
        # Without demands, each pair is routed from both of its ends.
        self._unit = self._scale / (2 if problem.demands is None else 1)

    def solve(self, ones: Flags, free: Flags) -> Point | None:
        lower = np.concatenate([ones.astype(float), np.zeros(self._groups)])
        upper = np.concatenate([ones | free, np.full(self._groups, 2 * _LARGEST_SHARE)])
        solved = self._relaxation.solve(lower, upper)
        if solved is None:
            return None
        values, duals = solved
        self._idle = np.where(duals != 0, 0, self._idle + 1)
        bound, price = self._checked_bound(duals, lower, upper)
        return Point(values[: self._count], values[self._count :], bound, price[: self._count])

    def route(self, length: Floats) -> Cuts:
        """The rows of the shortest paths under these lengths."""
        loads, totals = self._route(length)
        return Cuts(loads / self._scale, totals / self._scale)

    def value(self, cuts: Cuts, removed: Floats) -> float:
        """The pairs that these rows count at a point."""
        return float(cuts.heights.sum() - (cuts.slopes * removed).sum()) * self._unit

    @property
    def work(self) -> float:
        """A guess at the steps of one solve: a pass over the entries for every second row."""
        return len(self._rows.column) * len(self._rows.lower) / 2

    def tighten(self, point: Point | None, found: Cuts, usable: Flags) -> float:
        """Add the rows that `point` breaks, or all without one; return by how much in all."""
        slopes, heights = found.slopes * usable, found.heights
        excess = heights
        if point is not None:
            excess = heights - np.einsum("ij,j->i", slopes, point.removed) - point.shares
        broken = np.flatnonzero(excess > 1e-6)
        if len(broken) == 0:
            return 0.0
        row, column = np.nonzero(slopes[broken])
        cuts = Builder()
        entries = row, column, slopes[broken[row], column]
        shares = np.arange(len(broken)), self._count + broken, 1
        cuts.sums(len(broken), entries, shares, lower=heights[broken])
        self._replace_idle_rows(cuts.rows())
        return float(excess[broken].sum()) * self._unit

    def _replace_idle_rows(self, rows: Rows) -> None:
        keep = self._idle < _IDLE_SOLVES
        keep[: self._budgets] = True
        if not keep.all():
            self._relaxation.delete_rows(np.flatnonzero(~keep).astype(np.int32))
            self._rows, self._idle = selected(self._rows, keep), self._idle[keep]
        self._relaxation.add_rows(rows)
        self._rows = stacked(self._rows, rows)
        self._idle = np.concatenate([self._idle, np.zeros(len(rows.lower), np.int64)])

    def _route(self, length: Floats) -> tuple[Integers, Integers]:
        loads = np.zeros((self._groups, self._count + 2), np.int64)
        add_paths(self._pairs, *self._scratch, np.append(length, 0.0), loads, self._stop)
        return loads[:, :-2], loads[:, -1]

    def _checked_bound(self, duals: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats]:
        """The Lagrangian bound of these duals, valid however inexact they are."""
        side = np.where(duals > 0, self._rows.lower, self._rows.upper)
        used = (duals != 0) & np.isfinite(side)
        rows, duals, side = selected(self._rows, used), duals[used], side[used]
        weighted = rows.coefficient * np.repeat(duals, np.diff(rows.start))
        price = self._cost - np.bincount(rows.column, weighted, len(self._cost))
        bound = (duals * side).sum() + np.minimum(price * lower, price * upper).sum()
        size = np.abs(duals * side).sum() + (np.abs(weighted) * upper[rows.column]).sum()
        return float(bound - _ROUNDING * (size + upper.sum())) * self._unit, price * self._unit


def _pairs(problem: Problem, removals: Removals, groups: int) -> Pairs:
    graph = problem.graph
    nothing = np.zeros(0, np.int64)
    root, partner, amount = demands_by_root(problem) if problem.demands else (nothing,) * 3
    order = depth_first(graph)
    roots = order[roots_of(problem)[order]]
    return Pairs(
        start=graph.start,
        neighbor=graph.neighbor.astype(np.int64),
        node_column=removals.of_node % (removals.count + 1),
        arc_column=removals.of_edge[graph.edge] % (removals.count + 1),
        hops=problem.max_hops or graph.n,
        roots=roots,
        group=np.arange(len(roots)) * groups // max(len(roots), 1),
        weight=problem.weight,
        listed=np.searchsorted(root, np.arange(graph.n + 1)),
        partner=partner,
        amount=amount,
    )


def _scratch(problem: Problem) -> tuple[Tree, Frontier]:
    n, arcs = problem.graph.n, len(problem.graph.neighbor) + 1
    records = n * (min(problem.max_hops or 0, 16) + 2)
    node, parent, column, load = np.zeros((4, records), np.int64)
    tree = Tree(np.full(n, -1, np.int64), node, parent, column, load, np.zeros(records))
    parent, column = np.zeros((2, n), np.int64)
    return tree, Frontier(np.zeros(arcs), np.zeros(arcs, np.int64), np.ones(n), parent, column)
