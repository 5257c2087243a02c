"""Minimum-fill elimination orders for the meshed core of a graph."""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Flags, Floats, Indices, Integers
from cutset_solvers._shared.kernels import ZERO, entry, inner
from cutset_solvers.treewidth.decomposition import Tree

_DEGREE_WEIGHT = 0.3  # among nodes of about equal fill, those with small bags go first


class _Core(NamedTuple):
    """A graph as a matrix. `fill` counts the unlinked pairs among each node's neighbours."""

    linked: Flags
    degree: Integers
    fill: Integers


def min_fill_ranks(tree: Tree, parts: Indices, noise: Floats) -> Indices:
    """Rank the scope nodes of `parts`, each scope being a clique. `noise` scales nodes' scores."""
    in_scope = np.arange(tree.scope.shape[1]) < tree.width[parts, None]
    nodes, members = np.unique(tree.scope[parts][in_scope], return_inverse=True)
    core = _Core(np.zeros((len(nodes), len(nodes)), bool), *np.zeros((2, len(nodes)), np.int64))
    order, bag = np.empty((2, len(nodes)), np.int64)
    _order(core, members, tree.width[parts], noise[nodes], order, bag)
    rank = np.zeros(len(tree.degree), np.int32)
    rank[nodes[order]] = np.arange(len(nodes))
    return rank


@inner
def _make_clique(core: _Core, bag: Integers, first: int, end: int) -> None:
    """Link all of ``bag[first:end]`` to each other, keeping degrees and fills up to date."""
    linked, degree, fill = core
    for index in range(first, end):
        for other in range(first, index):
            u, v, common = bag[index], bag[other], 0
            if linked[u, v]:
                continue
            for node in range(len(degree)):
                both = linked[u, node] & linked[v, node]
                fill[node] -= both
                common += both
            fill[u] += degree[u] - common
            fill[v] += degree[v] - common
            linked[u, v] = linked[v, u] = True
            degree[u] += 1
            degree[v] += 1


@entry
def _order(
    core: _Core, members: Integers, sizes: Indices, noise: Floats, order: Integers, bag: Integers
) -> None:
    """Fill `order` by eliminating the node of least noisy fill each time.

    `members` lists the cliques that make up the graph, one after another, with these `sizes`. `bag`
    is scratch space.
    """
    linked, degree, fill = core
    end = ZERO
    for index in range(len(sizes)):
        end += sizes[index]
        _make_clique(core, members, end - sizes[index], end)
    for step in range(len(order)):
        chosen, least = 0, np.inf
        for node in range(len(order)):
            score = (fill[node] + _DEGREE_WEIGHT * degree[node]) * noise[node]
            if 0 <= score < least:
                chosen, least = node, score
        size = ZERO
        for node in range(len(order)):
            if linked[chosen, node]:
                bag[size] = node
                size += 1
        _make_clique(core, bag, ZERO, size)
        for index in range(size):
            node = bag[index]
            fill[node] -= degree[node] - size
            degree[node] -= 1
            linked[node, chosen] = False
        order[step], fill[chosen], degree[chosen] = chosen, 0, -1
