"""Components and breadth-first trees of a graph in arrays, with some nodes blocked."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from cutset.kernels import Flags, Indices, Integers
from cutset_solvers._shared.kernels import entry


class Adjacency(Protocol):
    @property
    def start(self) -> Integers: ...
    @property
    def neighbor(self) -> Indices: ...


class Forest(NamedTuple):
    """Nodes in the order reached. `tree` counts from 0, and is -1 for nodes not reached."""

    order: Indices
    tree: Indices
    parent: Indices


def label_regions(graph: Adjacency, blocked: Flags) -> tuple[Indices, int]:
    """The component of each node that is not blocked (else -1), and how many there are."""
    region = spanning_forest(graph, blocked).tree
    return region, int(region.max(initial=-1)) + 1


def spanning_forest(graph: Adjacency, blocked: Flags) -> Forest:
    forest = Forest(*np.full((3, len(blocked)), -1, np.int32))
    reached = _span(*_read_only(graph), blocked, forest)
    return forest._replace(order=forest.order[:reached], tree=forest.tree.copy())


def grow_trees(graph: Adjacency, blocked: Flags, roots: ArrayLike, most: int) -> Forest:
    """Grow a tree from each of these distinct roots at once, up to about `most` nodes in all."""
    forest, distinct = Forest(*np.full((3, len(blocked)), -1, np.int32)), np.asarray(roots)
    forest.order[: len(distinct)], forest.tree[distinct] = distinct, np.arange(len(distinct))
    reached = _spread(*_read_only(graph), blocked, forest, 0, len(distinct), most)
    return forest._replace(order=forest.order[:reached])


def _read_only(graph: Adjacency) -> tuple[Integers, Indices]:
    """Numba would compile once for writable arrays and once for the others."""
    start, neighbor = graph.start.view(), graph.neighbor.view()
    start.flags.writeable = neighbor.flags.writeable = False
    return start, neighbor


@entry
def _span(start: Integers, neighbor: Indices, blocked: Flags, forest: Forest) -> int:
    """Fill `forest` with a tree for each component, and return the number of nodes reached."""
    trees, reached = 0, 0
    for root in range(len(blocked)):
        if not blocked[root] and forest.tree[root] < 0:
            forest.tree[root], forest.order[reached] = trees, root
            trees += 1
            reached = _spread(start, neighbor, blocked, forest, reached, reached + 1, len(blocked))
    return reached


@entry
def _spread(
    start: Integers,
    neighbor: Indices,
    blocked: Flags,
    forest: Forest,
    head: int,
    tail: int,
    most: int,
) -> int:
    """Go on breadth first from the queue ``forest.order[head:tail]``, and return its new end."""
    while head < tail < most:
        v = forest.order[head]
        head += 1
        for arc in range(start[v], start[v + 1]):
            u = neighbor[arc]
            if forest.tree[u] < 0 and not blocked[u]:
                forest.tree[u], forest.parent[u], forest.order[tail] = forest.tree[v], v, u
                tail += 1
    return tail
