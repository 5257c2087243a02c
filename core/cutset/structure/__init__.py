"""Graph classes, found in near linear time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cutset.arrays import Indices, frozen
from cutset.graph import Graph
from cutset.structure.forest import search_forest

WIDEST = 30


class Forest(NamedTuple):
    """A rooted forest over `problem.links`; roots have -1 for parent and link.

    `order` is a depth-first preorder. Each root is a leaf, so a path comes in its own order.
    """

    order: Indices
    parent: Indices
    link: Indices


@dataclass(frozen=True)
class Structure:
    """The class of a graph, whose parallel edges count as one.

    Attributes
    ----------
    name
        ``path``, ``tree``, ``forest``, ``series-parallel``, ``width at most W`` or ``general``.
    width, elimination_order
        An upper bound on the treewidth, and an order that attains it; None if ``general``.
    forest
        The rooted forest, if there is no cycle.
    """

    name: str
    width: int | None
    elimination_order: Indices | None
    forest: Forest | None


def classify(graph: Graph) -> Structure:
    """Classify a simple graph."""
    links = len(graph.tails)
    if links < graph.n:
        order, parent, link = np.full((3, graph.n), -1, np.int32)
        trees = search_forest(graph, order, parent, link, np.empty(graph.n, np.int32))
        if trees == graph.n - links:
            branches = np.diff(graph.start).max() > 2
            name = "forest" if trees > 1 else "tree" if branches else "path"
            forest = Forest(frozen(order), frozen(parent), frozen(link))
            return Structure(name, min(links, 1), frozen(order[::-1].copy()), forest)

    from cutset.structure.elimination import min_degree_order

    found = min_degree_order(graph, WIDEST)
    if found is None:
        return Structure("general", None, None, None)
    order, width = found
    name = "series-parallel" if width == 2 else f"width at most {width}"
    return Structure(name, width, frozen(order), None)
