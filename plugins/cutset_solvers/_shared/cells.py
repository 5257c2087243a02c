"""Finds a large network's sparse cuts, and its giant core, by flows between small connected cells.

A single node has too few links to show that a region holds together, but a cell has enough. Deal
disjoint cells into ``k + 1`` *families*: then any ``k`` removals leave one family whole. Within a
whole family, two cells with a flow above the budget between them stay in one piece. So each family
has a *core* of such cells, and each cell that fails to join it shows a cut within the budget.
"""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.flows import Arcs, Flow, augment, drain
from cutset.graph import Graph
from cutset.kernels import Flags, Indices, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inner, int64

LONGEST_CUT = 96  # elements; a longer cut is not written down
# For each family: the links that should leave a cell, and the nodes at which it stops without them.
_BORDER, _MOST_NODES = 3, 12
_TWIG = 8  # nodes of average weight; a hanging tree up to this weight counts as part of its root
_MOST_PASSES = 8  # over the whole network, for one family; a chain could ask for one at every cell
_NO_CELL, _DROPPED = -1, -2
_ALL_VISITS = 1 << 60


class Cuts(NamedTuple):
    """Cut ``i`` is ``elements[i, :size[i]]``, at this `cost`, around a side of this `weight`."""

    elements: Indices
    size: Integers
    cost: Integers
    weight: Integers

    @classmethod
    def empty(cls, rows: int) -> "Cuts":
        return cls(np.zeros((rows, LONGEST_CUT), np.int32), *np.zeros((3, rows), np.int64))

    @classmethod
    def joined(cls, lists: "list[Cuts]") -> "Cuts":
        return cls._make(map(np.concatenate, zip(*lists, strict=True)))

    def rows(self, chosen: Flags | Integers | slice) -> "Cuts":
        return Cuts._make(column[chosen] for column in self)


class Cells(NamedTuple):
    """Cell ``c`` has ``nodes[start[c]:start[c + 1]]``, and is of family ``c % families``.

    No set within the `budget` breaks a cell of every family.
    """

    nodes: Indices
    start: Integers
    families: int
    budget: int


class _Sides(NamedTuple):
    """By vertex: the last cell on whose side of a cut it lay, and whether it is on the present one.

    A side heavier than `most` shows that the core began in the wrong place, and it begins anew.
    """

    cell: Integers
    is_inside: Flags
    weight: Integers
    most: int


class CoreFinder:
    """Makes cells, and joins those of a family. Under ``supply``, sinks start as the sources."""

    def __init__(self, problem: Problem, arcs: Arcs, stop: StopFlag) -> None:
        self._problem, self._arcs, self._stop = problem, arcs, stop
        graph, total = problem.links.graph, int(problem.weight.sum())
        weight, self._is_twig = np.zeros(len(arcs.node), np.int64), np.zeros(graph.n, bool)
        weight[: graph.n], degree = problem.weight, np.diff(graph.start)
        fold_twigs(
            graph, _TWIG * total // graph.n, weight, self._is_twig, degree, problem.is_source
        )
        capacity = np.where(self._is_twig[arcs.node][arcs.head], 0, arcs.cost[arcs.element])
        self._flow = Flow.empty(arcs, capacity)
        self._sources = np.flatnonzero(problem.is_source & (problem.objective == "supply"))
        self._sides = _Sides(np.empty_like(weight), np.zeros(len(weight), bool), weight, total)

    def cells(self, removals: int, budget: int, rng: np.random.Generator) -> Cells:
        """Cells of elements so dear that the `budget` buys at most so many `removals` of them."""
        graph, families = self._problem.links.graph, removals + 1
        is_usable = self._arcs.cost > budget // families
        is_usable[np.flatnonzero(self._is_twig)] = is_usable[self._sources] = False
        order, nodes = np.empty((2, graph.n), np.int32)
        breadth_first(graph, int(rng.integers(graph.n)), order, np.zeros(graph.n, bool))
        cells = Cells(nodes, np.zeros(graph.n + 1, np.int64), families, budget)
        count = _grow_cells(graph, order, is_usable, np.full(graph.n, _NO_CELL), cells)
        return cells._replace(start=cells.start[: count + 1])

    def core(self, cells: Cells, family: int) -> Flags:
        """The vertices that stay in one piece, if no cell of the family is broken.

        It takes no account of sources.
        """
        sides = self._sides._replace(most=self._sides.most // 2)
        self._try_joining(cells, self._begin(cells, family), sides)
        return self._flow.is_sink.copy()

    def cuts(self, cells: Cells, family: int) -> tuple[Cuts, Flags]:
        """The cuts between the cells of a family, and the vertices of the cells that hold together.

        To find the cuts within a cut, the cell that showed it becomes a sink too, and the other
        cells behind it are tried again.
        """
        waiting, found = self._begin(cells, family), [Cuts.empty(0)]
        while len(waiting) and len(found) <= _MOST_PASSES and not self._stop[0]:
            found.append(self._try_joining(cells, waiting, self._sides))
            behind = self._sides.cell[cells.nodes[cells.start[waiting]]]
            for cell in waiting[behind == waiting].tolist():
                _make_sink(self._arcs, self._flow, cells, cell)
            waiting = waiting[(behind != _NO_CELL) & (behind != waiting)]
        return Cuts.joined(found), self._flow.is_sink.copy()

    def _begin(self, cells: Cells, family: int) -> Integers:
        self._flow.is_sink[:] = False
        self._flow.is_sink[self._sources] = True
        return np.arange(family, len(cells.start) - 1, cells.families)

    def _try_joining(self, cells: Cells, waiting: Integers, sides: _Sides) -> Cuts:
        sides.cell[:], cuts = _NO_CELL, Cuts.empty(len(waiting))
        _join(self._arcs, self._flow, cells, waiting, sides, cuts, self._stop)
        return cuts.rows(cuts.size > 0)


@entry
def fold_twigs(
    graph: Graph, most: int, weight: Integers, is_twig: Flags, degree: Integers, is_source: Flags
) -> None:
    """Mark the hanging trees that weigh at most `most`, and add their `weight` to their roots."""
    for leaf in range(graph.n):
        v = leaf
        while degree[v] == 1 and weight[v] <= most and not is_source[v]:
            is_twig[v], degree[v] = True, 0
            for i in range(graph.start[v], graph.start[v + 1]):
                if not is_twig[graph.neighbor[i]]:
                    weight[graph.neighbor[i]] += weight[v]
                    v = graph.neighbor[i]
                    break
            degree[v] -= 1


@entry
def breadth_first(graph: Graph, root: int, order: Indices, is_seen: Flags) -> None:
    """Fill `order` with the nodes by their distance from the root, and then the other pieces."""
    done = seen = 0
    for turn in range(graph.n):
        first = (root + turn) % graph.n
        if not is_seen[first]:
            is_seen[first], order[seen] = True, first
            seen += 1
        while done < seen:
            v = order[done]
            done += 1
            for u in graph.neighbor[graph.start[v] : graph.start[v + 1]]:
                if not is_seen[u]:
                    is_seen[u], order[seen] = True, u
                    seen += 1


@entry
def _grow_cells(
    graph: Graph, order: Indices, is_usable: Flags, cell_of: Integers, cells: Cells
) -> int:
    """Grow a cell breadth first from each free node in turn, and return how many are kept.

    `is_usable` has the nodes and then the links. A cell that is hemmed in too early is dropped.
    """
    nodes, count = cells.nodes, 0
    wanted, most = _BORDER * cells.families, _MOST_NODES * cells.families
    for seed in order:
        if cell_of[seed] != _NO_CELL or not is_usable[seed]:
            continue
        first = cells.start[count]
        end, seen, border = first, first + 1, 0  # nodes from `end` to `seen` wait for their turn
        nodes[first], cell_of[seed] = seed, _DROPPED
        while end < seen and border < wanted and end - first < most:
            v = nodes[end]
            end, cell_of[v] = end + 1, count
            for i in range(graph.start[v], graph.start[v + 1]):
                u = graph.neighbor[i]
                border += -1 if cell_of[u] == count else int64(is_usable[u])
                if cell_of[u] == _NO_CELL and is_usable[u] and is_usable[graph.n + graph.edge[i]]:
                    nodes[seen], cell_of[u] = u, _DROPPED
                    seen += 1
        for v in nodes[end:seen]:
            cell_of[v] = _NO_CELL
        if 2 * border > wanted or end - first == most:
            count += 1
            cells.start[count] = end
        else:
            for v in nodes[first:end]:
                cell_of[v] = _DROPPED
    return count


@entry
def _make_sink(arcs: Arcs, flow: Flow, cells: Cells, cell: int) -> None:
    for v in cells.nodes[cells.start[cell] : cells.start[cell + 1]]:
        flow.is_sink[v] = flow.is_sink[arcs.entry[v]] = True


@entry
def _join(
    arcs: Arcs,
    flow: Flow,
    cells: Cells,
    waiting: Integers,
    sides: _Sides,
    cuts: Cuts,
    stop: StopFlag,
) -> None:
    """Make a sink of each `waiting` cell whose flow to the sinks is above the budget.

    Any other gets its cut in its row of `cuts`, and the cells on its side are passed over. Cells
    come in breadth-first order, so that a sink is always near.
    """
    has_sinks, passes = False, 0
    for is_sink in flow.is_sink:
        has_sinks |= is_sink
    for row, cell in enumerate(waiting):
        count, is_behind = int64(0), False
        for v in cells.nodes[cells.start[cell] : cells.start[cell + 1]]:
            flow.queue[count] = v
            count += 1
            is_behind |= sides.cell[v] != _NO_CELL
        if is_behind or stopped(stop):
            continue
        joins = not has_sinks
        if has_sinks:
            cuts.cost[row] = augment(arcs, flow, count, cells.budget + 1, int64(_ALL_VISITS))[0]
            joins = cuts.cost[row] > cells.budget
        if not joins:
            for x in flow.queue[: _widest_side(arcs, flow, count, sides, cuts, row, stop)]:
                sides.cell[x], sides.is_inside[x] = cell, False
            if cuts.weight[row] > sides.most and passes < _MOST_PASSES:
                joins, passes = True, passes + 1
                for x in range(len(flow.is_sink)):
                    flow.is_sink[x], sides.cell[x] = False, _NO_CELL
        drain(arcs, flow)
        if joins:
            has_sinks = True
            _make_sink(arcs, flow, cells, cell)


@inner
def _widest_side(
    arcs: Arcs, flow: Flow, count: int, sides: _Sides, cuts: Cuts, row: int, stop: StopFlag
) -> int:
    """Extend ``flow.queue[:count]`` to a minimum cut that cannot move on, and write that down.

    The flow must be maximal. Returns the number of vertices on the side.
    """
    for x in flow.queue[:count]:
        sides.is_inside[x] = True
    count, done, size = _spread(arcs, flow, int64(0), count, sides.is_inside), 0, 0
    while done < count and not stopped(stop):
        x = flow.queue[done]
        done += 1
        cuts.weight[row] += sides.weight[x]
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y = arcs.head[arc]
            if flow.capacity[arc] > 0 and not sides.is_inside[y]:
                before, flow.queue[count], sides.is_inside[y] = count, y, True
                count = _spread(arcs, flow, count, count + 1, sides.is_inside)
                if count == before:
                    cuts.elements[row, size % LONGEST_CUT] = arcs.element[arc]
                    size += 1
    cuts.size[row] = size if size <= LONGEST_CUT and done == count else 0
    return count


@inner
def _spread(arcs: Arcs, flow: Flow, first: int, count: int, is_inside: Flags) -> int:
    """Add to ``flow.queue[first:count]`` all that it reaches, and return the queue's new length.

    If that includes a sink, everything from `first` on is taken out again.
    """
    done = first
    while done < count:
        x = flow.queue[done]
        done += 1
        if flow.is_sink[x]:
            for y in flow.queue[first:count]:
                is_inside[y] = False
            return first
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y = arcs.head[arc]
            if flow.spare[arc] > 0 and not is_inside[y]:
                is_inside[y], flow.queue[count] = True, y
                count += 1
    return count
