"""The problem that solvers see: a graph and its rules, in integers and read-only arrays."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cutset import clock
from cutset.graph import Flags, Graph, Indices, Integers, frozen
from cutset.network import Network
from cutset.options import Objective, Options, Remove, Shape, sign_of

if TYPE_CHECKING:
    from cutset.structure import Structure
    from cutset.units import Units


class Demands(NamedTuple):
    """Distinct pairs with ``first < second``, sorted, each with a positive amount."""

    first: Indices
    second: Indices
    amount: Integers


class Links(NamedTuple):
    """The graph with each bundle of parallel edges as one link, cut only as a whole."""

    graph: Graph
    of_edge: Indices
    cost: Integers
    edge_count: Integers
    removable: Flags

    def edges(self, links: ArrayLike) -> Integers:
        """All edges of the given links."""
        chosen = np.zeros(len(self.cost), bool)
        chosen[np.asarray(links, np.int64)] = True
        return np.flatnonzero(chosen[self.of_edge])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """What to remove from which network, and what counts as damage.

    Decimals are scaled to integers: all costs add up to at most 2**52, and no value of the
    objective passes 2**60. A goal never reaches a solver; the core turns it into budgets.

    Attributes
    ----------
    node_removable, edge_removable
        False for what is protected, and for the kind that `remove` leaves out.
    budget
        The limit on total cost. It is always set, and never above the cost of everything.
        With `maximize`, the exact number of elements to remove, each at cost 1.
    node_budget, edge_budget
        Separate limits, both set or both None.
    max_count
        A limit on the number of elements, or None where the budget already implies it.
    weight
        A pair counts the product of its weights, unless `demands` is set.
    min_hops, max_hops
        Only pairs at a distance in this range count; 1 and None if every pair does.
    options
        The keywords that the user gave, in the user's own units.
    notes
        What was assumed or rounded on the way here.
    """

    network: Network
    remove: Remove
    objective: Objective
    shape: Shape
    maximize: bool
    node_cost: Integers
    edge_cost: Integers
    node_removable: Flags
    edge_removable: Flags
    budget: int
    node_budget: int | None
    edge_budget: int | None
    max_count: int | None
    weight: Integers
    is_source: Flags
    demands: Demands | None
    min_hops: int
    max_hops: int | None
    options: Options
    notes: tuple[str, ...]
    _units: "Units"
    _shared: dict[str, Any] = field(default_factory=dict)  # among budgets of one problem

    @classmethod
    def build(cls, network: Network, **options: Unpack[Options]) -> "Problem":
        """Check the options against the network, and scale its numbers to integers."""
        from cutset.building import build_problem

        return build_problem(network, options)

    @property
    def graph(self) -> Graph:
        return self.network.graph

    @cached_property
    def sign(self) -> int:
        """1 where a lower value is better, -1 where a higher one is."""
        return sign_of(self.options)

    @property
    def value_unit(self) -> Fraction:
        """What a value of 1 stands for in the user's own numbers."""
        return self._units.value

    @property
    def has_hop_range(self) -> bool:
        return self.min_hops > 1 or self.max_hops is not None

    @property
    def structure(self) -> "Structure":
        """The graph's class, and what was learnt in finding it."""
        if "structure" not in self._shared:
            from cutset.structure import classify

            self._shared["structure"] = classify(self.links.graph)
        structure: Structure = self._shared["structure"]
        return structure

    @property
    def links(self) -> Links:
        """The simple graph under the parallel edges."""
        if "links" not in self._shared:
            self._shared["links"] = _bundle(self)
        links: Links = self._shared["links"]
        return links

    @property
    def baseline(self) -> int:
        """The objective before anything is removed."""
        if "baseline" not in self._shared:
            start = clock.now()
            self._shared["baseline"] = self.value()
            self._shared["recount_seconds"] = clock.now() - start
        return int(self._shared["baseline"])

    def value(self, nodes: ArrayLike = (), edges: ArrayLike = ()) -> int:
        """The objective once the nodes and edges at these positions are removed."""
        from cutset.evaluation import Remains

        return int(Remains(self, nodes, edges).value())

    def cost(self, nodes: ArrayLike = (), edges: ArrayLike = ()) -> int:
        """The cost of removing the nodes and edges at these positions."""
        on_nodes = self.node_cost[np.asarray(nodes, np.int64)].sum()
        return int(on_nodes + self.edge_cost[np.asarray(edges, np.int64)].sum())

    def with_budget(self, budget: int) -> "Problem":
        """The same problem under a lower budget."""
        return replace(self, budget=min(int(budget), self.budget))

    def __repr__(self) -> str:
        return f"<Problem on {self.network!r}: {self.options}>"


def _bundle(problem: Problem) -> Links:
    from cutset.graph import pair_codes

    graph = problem.graph
    of_edge = np.arange(len(graph.tails))
    if problem.network.parallel_count:
        codes = pair_codes(graph.tails, graph.heads)
        _, first, of_edge = np.unique(codes, return_index=True, return_inverse=True)
        graph = Graph.from_edges(graph.n, graph.tails[first], graph.heads[first])
    cost = np.zeros(len(graph.tails), np.int64)
    np.add.at(cost, of_edge, problem.edge_cost)
    removable = np.ones(len(cost), bool)
    removable[of_edge[~problem.edge_removable]] = False
    count = np.bincount(of_edge, minlength=len(cost)).astype(np.int64)
    return Links(
        graph, frozen(of_edge.astype(np.int32)), frozen(cost), frozen(count), frozen(removable)
    )
