"""A bare graph in arrays, which kernels can take as one argument."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Flags, Floats, Indices, Integers, StopFlag, frozen

__all__ = ["Flags", "Floats", "Graph", "Indices", "Integers", "StopFlag"]


def pair_codes(tails: Indices, heads: Indices) -> Integers:
    """One number for each unordered pair of nodes."""
    codes: Integers = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    return codes


def rank_among_equals(codes: Integers) -> Integers:
    """For each entry, how many earlier entries equal it."""
    order = np.argsort(codes, kind="stable")
    ranks = np.empty(len(codes), np.int64)
    ranks[order] = np.arange(len(codes)) - np.searchsorted(codes[order], codes[order])
    return ranks


class Graph(NamedTuple):
    """An undirected multigraph on nodes ``0 .. n-1``, in read-only arrays.

    Edge ``e`` joins ``tails[e]`` and ``heads[e]``. For ``i`` in ``range(start[v], start[v + 1])``,
    node ``v`` reaches ``neighbor[i]`` through ``edge[i]``.
    """

    n: int
    tails: Indices
    heads: Indices
    start: Integers
    neighbor: Indices
    edge: Indices

    @classmethod
    def from_edges(cls, n: int, tails: ArrayLike, heads: ArrayLike) -> "Graph":
        """Index the edges by node."""
        from cutset.graph.adjacency import fill_adjacency

        ends = frozen(np.array(tails, np.int32)), frozen(np.array(heads, np.int32))
        start = np.zeros(n + 1, np.int64)
        np.cumsum(np.bincount(np.concatenate(ends), minlength=n), out=start[1:])
        neighbor, edge = np.empty((2, 2 * len(ends[0])), np.int32)
        fill_adjacency(*ends, start.copy(), neighbor, edge)
        return cls(int(n), *ends, frozen(start), frozen(neighbor), frozen(edge))
