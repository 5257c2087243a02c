"""Merges neighbouring nodes into groups, for laying out and summarising large networks."""

import numpy as np
from numpy.typing import NDArray

from cutset.graph import Integers

Points = NDArray[np.complex128]


def merge_neighbours(sizes: Integers, edges: Integers, random: np.random.Generator) -> Integers:
    """Each node's group after it joins its lightest neighbour: one round of Boruvka's method.

    `edges` has a row of tails and a row of heads. Linked nodes at least halve in number.
    """
    count, nodes = len(sizes), np.arange(len(sizes))
    weights = sizes[edges].sum(axis=0) * random.uniform(1, 1.5, edges.shape[1])
    tails, heads = edges[:, np.argsort(weights)]
    best = np.full(count, len(tails))
    for ends in (tails, heads):
        np.minimum.at(best, ends, np.arange(len(tails)))
    parent, linked = nodes.copy(), best < len(tails)
    parent[linked] = tails[best[linked]] + heads[best[linked]] - nodes[linked]
    roots = (parent[parent] == nodes) & (nodes <= parent)
    parent[roots] = nodes[roots]
    while not np.array_equal(above := parent[parent], parent):
        parent = above
    groups: Integers = (np.cumsum(roots) - 1)[parent]
    return groups


def between_groups(group: Integers, edges: Integers) -> Integers:
    """The distinct edges that join two different groups."""
    ends = np.sort(group[edges], axis=0)
    ends = ends[:, ends[0] != ends[1]]
    codes = np.sort(ends[0] * len(group) + ends[1])
    return np.array(np.divmod(codes[np.diff(codes, prepend=-1) > 0], len(group)))


def shrink(count: int, edges: Integers, most: int) -> Integers:
    """Each node's group, merging until there are at most `most` or only whole components."""
    group, sizes, random = np.arange(count), np.ones(count, np.int64), np.random.default_rng(0)
    edges = between_groups(group, edges)
    while len(sizes) > most and edges.size:
        merged = merge_neighbours(sizes, edges, random)
        group, edges = merged[group], between_groups(merged, edges)
        sizes = np.bincount(group)
    return group


def sum_by(index: Integers, points: Points, count: int) -> Points:
    """The sum of the complex `points` that share each index."""
    return np.bincount(index, points.real, count) + 1j * np.bincount(index, points.imag, count)
