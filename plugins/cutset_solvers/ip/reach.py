"""Columns that say whether two nodes still reach each other.

A model that gains from a low column needs rows that force it up, and one that gains from a high
column needs rows that force it down. Either way the columns can stay continuous.
"""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.graph import Flags, Integers
from cutset_solvers.ip.builder import ABSENT, Builder
from cutset_solvers.ip.pairs import piece_labels, ranges, roots_of
from cutset_solvers.ip.removals import Removals


class Layer(NamedTuple):
    """Sorted pairs of a root and a node, each with a column.

    A root paired with itself says that it is kept. Two roots appear in both orders and share a
    column; only the order that `leads` gets rows.
    """

    root: Integers
    node: Integers
    code: Integers
    column: Integers
    leads: Flags


class Steps(NamedTuple):
    """Each way to extend a pair of a layer by one edge: ``(root, u)`` to ``(root, node)``."""

    pair: Integers
    root: Integers
    node: Integers
    edge: Integers


class Reach:
    """Adds layers of reach columns to a model."""

    def __init__(self, problem: Problem, removals: Removals, builder: Builder) -> None:
        self._graph, self._builder = problem.graph, builder
        self._node_gone, self._edge_gone = removals.of_node, removals.of_edge
        self._is_root = roots_of(problem)
        self._rank = np.diff(self._graph.start) * self._graph.n + np.arange(self._graph.n)
        roots = np.flatnonzero(self._is_root)
        self._kept = np.full(self._graph.n, ABSENT)
        self._kept[roots] = builder.columns(len(roots))
        builder.each((self._kept[roots], 1), (self._node_gone[roots], 1), lower=1, upper=1)

    def within(self, hops: int | None, *, force_up: bool) -> Layer:
        """Columns for "at most this many hops apart", or for "connected"."""
        if hops is None:
            layer = self._layer(self._connected_pairs())
            if force_up:
                self._force_up(layer, layer, self._steps(layer))
            else:
                self._send_flows(layer)
            return layer
        layer = self._layer(np.flatnonzero(self._is_root) * (self._graph.n + 1))
        for _ in range(hops):
            inner, steps = layer, self._steps(layer)
            layer = self._layer(np.union1d(inner.code, steps.root * self._graph.n + steps.node))
            (self._force_up if force_up else self._force_down)(inner, layer, steps)
        return layer

    def find(self, layer: Layer, root: Integers, node: Integers) -> Integers:
        """The columns of these pairs, ABSENT for those out of reach."""
        codes = root * self._graph.n + node
        place = np.minimum(np.searchsorted(layer.code, codes), len(layer.code) - 1)
        return np.where(layer.code[place] == codes, layer.column[place], ABSENT)

    def _connected_pairs(self) -> Integers:
        label = piece_labels(self._graph)
        members, roots = np.argsort(label, kind="stable"), np.flatnonzero(self._is_root)
        first = np.searchsorted(label[members], label[roots], "left")
        owner, place = ranges(first, np.searchsorted(label[members], label[roots], "right"))
        return roots[owner] * self._graph.n + members[place]

    def _layer(self, code: Integers) -> Layer:
        root, node = np.divmod(code, self._graph.n)
        leads = self._leads(root, node)
        column = self._kept[root]
        column[leads] = self._builder.columns(int(leads.sum()))
        follows = ~leads & (root != node)
        column[follows] = column[np.searchsorted(code, (node * self._graph.n + root)[follows])]
        return Layer(root, node, code, column, leads)

    def _leads(self, root: Integers, node: Integers) -> Flags:
        """A pair needs a row for each edge at `node`, so that is the end of lower degree."""
        leads: Flags = ~self._is_root[node] | (self._rank[node] < self._rank[root])
        return leads

    def _steps(self, layer: Layer) -> Steps:
        graph = self._graph
        pair, arc = ranges(graph.start[layer.node], graph.start[layer.node + 1])
        node, edge = graph.neighbor[arc].astype(np.int64), graph.edge[arc].astype(np.int64)
        return Steps(pair, layer.root[pair], node, edge)

    def _leading(self, steps: Steps) -> Steps:
        leads = self._leads(steps.root, steps.node)
        return Steps(*(each[leads] for each in steps))

    def _force_up(self, inner: Layer, outer: Layer, steps: Steps) -> None:
        """Who reaches a node reaches its neighbour, unless that or the edge is gone."""
        pair, root, node, edge = self._leading(steps)
        self._builder.each(
            (self.find(outer, root, node), 1),
            (inner.column[pair], -1),
            (self._node_gone[node], 1),
            (self._edge_gone[edge], 1),
            lower=0,
        )
        if inner is not outer:
            wider = self.find(outer, inner.root[inner.leads], inner.node[inner.leads])
            self._builder.each((wider, 1), (inner.column[inner.leads], -1), lower=0)

    def _force_down(self, inner: Layer, outer: Layer, steps: Steps) -> None:
        """A node is reached only if it was before, or through a kept edge from one that was."""
        builder = self._builder
        pair, root, node, edge = self._leading(steps)
        through, cuttable = inner.column[pair], self._edge_gone[edge] != ABSENT
        usable = builder.columns(int(cuttable.sum()))
        builder.each((usable, 1), (through[cuttable], -1), upper=0)
        builder.each((usable, 1), (self._edge_gone[edge][cuttable], 1), upper=1)
        through[cuttable] = usable
        row = np.searchsorted(outer.code[outer.leads], root * self._graph.n + node)
        row, through = np.divmod(np.unique(row * builder.width + through), builder.width)
        reached = outer.column[outer.leads]
        before = self.find(inner, outer.root[outer.leads], outer.node[outer.leads])
        rows = np.arange(len(reached))
        builder.sums(len(rows), (rows, reached, 1), (rows, before, -1), (row, through, -1), upper=0)
        self._need_both_ends(outer)

    def _send_flows(self, layer: Layer) -> None:
        """Each root sends a unit to every node that it reaches, over what is kept."""
        builder, n = self._builder, self._graph.n
        steps = self._steps(layer)
        flow = builder.columns(len(steps.pair), n)
        into = np.searchsorted(layer.code, steps.root * n + steps.node)
        rows = np.arange(len(layer.code))
        wanted = np.where(layer.leads, layer.column, ABSENT)
        balance = (into, flow, 1), (steps.pair, flow, -1), (rows, wanted, -1)
        builder.sums(len(rows), *balance, lower=np.where(layer.root == layer.node, -n, 0))
        builder.sums(len(rows), (into, flow, 1), (rows, self._node_gone[layer.node], n), upper=n)
        cuttable = self._edge_gone[steps.edge] != ABSENT
        builder.each((flow[cuttable], 1), (self._edge_gone[steps.edge][cuttable], n), upper=n)
        self._need_both_ends(layer)

    def _need_both_ends(self, layer: Layer) -> None:
        for end in (layer.root, layer.node):
            gone = self._node_gone[end[layer.leads]]
            self._builder.each((layer.column[layer.leads], 1), (gone, 1), upper=1)
