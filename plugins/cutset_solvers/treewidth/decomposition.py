"""Binary trees over the links of a graph, which say in what order to join tables.

Such a tree is a branch decomposition. One of width w + 1 follows from any elimination order of
width w.
"""

from typing import NamedTuple

import numpy as np

from cutset.kernels import Indices
from cutset_solvers._shared.kernels import ZERO, entry, inner, int64

_SPARE_WIDTH = 3  # refinement may widen a scope by this much, where that saves work elsewhere


class Tree(NamedTuple):
    """Parts 0 .. m-1 are the links, m is empty, and the rest each join two `children`.

    A part's `scope` lists, in rising order, its `width` nodes that also have links outside it.
    `inside` counts the links of each within the part, `links` all links of the part, and `degree`
    all links of a node. The last part is the root, and the row after it is scratch space.
    """

    children: Indices
    scope: Indices
    inside: Indices
    width: Indices
    links: Indices
    degree: Indices

    def duplicate(self) -> "Tree":
        return Tree(*(array.copy() for array in self))


def decompose(nodes: int, ends: Indices, order: Indices, width: int) -> Tree:
    """Join the links around each node in turn, in an elimination order of this width."""
    rows = 2 * len(ends) + 2
    columns = width + 1 + (_SPARE_WIDTH if width > 2 else 1)
    tree = Tree(
        np.full((rows, 2), -1, np.int32),
        np.empty((rows, columns), np.int32),
        np.empty((rows, columns), np.int32),
        np.zeros(rows, np.int32),
        np.zeros(rows, np.int32),
        degrees(nodes, ends),
    )
    rank = np.empty(nodes, np.int32)
    rank[order] = np.arange(nodes)
    measure(tree, ends, np.arange(len(ends), dtype=np.int32))
    join_in_order(tree, np.arange(len(ends) + 1, dtype=np.int32), rank)
    return tree


def join_in_order(tree: Tree, parts: Indices, rank: Indices) -> bool:
    """Rebuild the top of the tree, above `parts`. False if a scope is too wide to store."""
    first = np.full(len(rank) + 1, -1, np.int32)
    return _eliminate(tree, parts, rank, first, np.empty(len(tree.children), np.int32))


def degrees(nodes: int, ends: Indices) -> Indices:
    return np.bincount(ends.ravel(), minlength=nodes).astype(np.int32)


@inner
def _set_link(tree: Tree, link: int, ends: Indices) -> None:
    """Work out the scope of a single link."""
    tail, head = ends[link, 0], ends[link, 1]
    tree.links[link], tree.width[link] = 1, 0
    for node in (min(tail, head), max(tail, head)):
        if tail != head and tree.degree[node] > 1:
            tree.scope[link, tree.width[link]], tree.inside[link, tree.width[link]] = node, 1
            tree.width[link] += 1


@inner
def set_join(tree: Tree, part: int, left: int, right: int) -> bool:
    """Make `part` the join of two others. False if its scope is too wide to store."""
    one = other = width = 0
    past_all = len(tree.degree)
    while one < tree.width[left] or other < tree.width[right]:
        from_left = tree.scope[left, one] if one < tree.width[left] else past_all
        from_right = tree.scope[right, other] if other < tree.width[right] else past_all
        node, inside = min(from_left, from_right), 0
        if from_left == node:
            inside += tree.inside[left, one]
            one += 1
        if from_right == node:
            inside += tree.inside[right, other]
            other += 1
        if inside < tree.degree[node]:
            if width == tree.scope.shape[1]:
                return False
            tree.scope[part, width], tree.inside[part, width] = node, inside
            width += 1
    tree.children[part, 0], tree.children[part, 1] = left, right
    tree.width[part], tree.links[part] = width, tree.links[left] + tree.links[right]
    return True


@inner
def _put_in_bucket(
    tree: Tree, part: int, rank: Indices, first: Indices, following: Indices
) -> None:
    """Put a part in the bucket of its earliest scope node, or in the last if it has none."""
    bucket = len(rank)
    for index in range(tree.width[part]):
        bucket = min(bucket, rank[tree.scope[part, index]])
    following[part], first[bucket] = first[bucket], part


@entry
def _eliminate(
    tree: Tree, parts: Indices, rank: Indices, first: Indices, following: Indices
) -> bool:
    """Bucket elimination: for each node by `rank`, join the parts that have it, narrowest first.

    A bucket is a linked list, from ``first[bucket]`` through ``following[part]``. Returns False if
    a scope is too wide to store.
    """
    made = len(tree.children) - len(parts)
    for index in range(len(parts)):
        _put_in_bucket(tree, int64(parts[index]), rank, first, following)
    for bucket in range(len(first)):
        joined = ZERO - 1
        for width in range(tree.scope.shape[1] + 1):
            part = int64(first[bucket])
            while part >= 0:
                if tree.width[part] == width and joined < 0:
                    joined = part
                elif tree.width[part] == width:
                    if not set_join(tree, made, joined, part):
                        return False
                    joined, made = made, made + 1
                part = following[part]
        if joined >= 0 and bucket < len(rank):
            _put_in_bucket(tree, joined, rank, first, following)
    return True


@entry
def measure(tree: Tree, ends: Indices, parts: Indices) -> None:
    """Work out the scopes of `parts`, which come after their children."""
    for index in range(len(parts)):
        part = int64(parts[index])
        if part < len(ends):
            _set_link(tree, part, ends)
        elif part > len(ends):
            set_join(tree, part, int64(tree.children[part, 0]), int64(tree.children[part, 1]))
