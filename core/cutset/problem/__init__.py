"""The problem that solvers see: a graph and its rules, in integers and read-only arrays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cutset import clock
from cutset.arrays import Flags, Indices, Integers, frozen
from cutset.graph import Graph, pair_codes
from cutset.network import Network
from cutset.objectives import OBJECTIVES, Objective, sign_of
from cutset.problem.amounts import Units
from cutset.problem.demands import Demands
from cutset.problem.element_fields import merged
from cutset.problem.features import features_of
from cutset.problem.fields import fields_from
from cutset.problem.groups import Groups, Meaning
from cutset.problem.groups.restatement import as_elements
from cutset.problem.memos import Memo, carried_over
from cutset.problem.options import Options, Remove, Shape

if TYPE_CHECKING:
    from cutset.problem.rerouting import Rerouting
    from cutset.structure import Structure


class Links(NamedTuple):
    """The graph with each bundle of parallel edges as one link, cut only as a whole.

    That loses nothing only where `Problem.by_connection` holds.
    """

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
    source_limit, capacity, reverse_capacity
        What each source can give, and what each edge carries from tail to head and back, in the
        unit of `weight`. `cutset.flows.NO_LIMIT` stands for none, and is all that they hold unless
        the problem has the feature ``delivery`` or ``one_way``.
    has_one_way
        Whether ``supply`` must follow directions: a closed one has a capacity of 0.
    min_hops, max_hops
        Only pairs at a distance in this range count; 1 and None if every pair does.
    groups
        Set only under the feature ``groups``. Where each group can stand as one node or edge,
        `network` is a contraction of the user's, and the problem is an ordinary one.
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
    source_limit: Integers
    capacity: Integers
    reverse_capacity: Integers
    has_one_way: bool = False
    demands: Demands | None
    min_hops: int
    max_hops: int | None
    options: Options
    notes: tuple[str, ...]
    _units: Units
    groups: Groups | None = None
    _meaning: Meaning | None = None
    _memos: Mapping[str, Memo] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Whoever derives a problem, even with a bare `replace`, keeps only the memos that hold.
        object.__setattr__(self, "_memos", carried_over(self._memos, vars(self)))

    @classmethod
    def build(cls, network: Network, **options: Unpack[Options]) -> "Problem":
        """Check the options against the network, and scale its numbers to integers."""
        return as_elements(cls(**fields_from(network, options, network)), network)

    @property
    def graph(self) -> Graph:
        return self.network.graph

    @cached_property
    def sign(self) -> int:
        """1 where a lower value is better, -1 where a higher one is."""
        return sign_of(self.objective, self.maximize)

    @cached_property
    def features(self) -> frozenset[str]:
        """What a solver must list in `Solver.handles` to be asked about this problem."""
        return features_of(self)

    @property
    def measure(self) -> str:
        """What the objective counts, worded for a sentence."""
        name = OBJECTIVES[self.objective].phrase if self.demands is None else "connected demand"
        return f"{name} within the hop range" if self.has_hop_range else name

    @property
    def value_unit(self) -> Fraction:
        """What a value of 1 stands for in the user's own numbers."""
        return self._units.value

    @property
    def has_hop_range(self) -> bool:
        return self.min_hops > 1 or self.max_hops is not None

    @property
    def by_connection(self) -> bool:
        """Whether the value depends on connection alone, and not on capacity or direction."""
        traits = OBJECTIVES.get(self.objective)
        return traits is not None and traits.by_connection and not self.has_one_way

    @property
    def structure(self) -> "Structure":
        """The graph's class, and what was learnt in finding it."""
        from cutset.structure import classify

        return self._memos["structure"].get(lambda: classify(self.links.graph))

    @property
    def links(self) -> Links:
        """The simple graph under the parallel edges."""
        return self._memos["links"].get(lambda: _bundle(self))

    @property
    def baseline(self) -> int:
        """The objective before anything is removed."""
        return _timed_baseline(self)[0]

    def value(self, nodes: ArrayLike = (), edges: ArrayLike = ()) -> int:
        """The objective once the nodes and edges at these positions are removed."""
        from cutset.problem.evaluator import Remains

        return int(Remains(self, nodes, edges).value())

    def rerouting(self, gone: Iterable[int] = ()) -> "Rerouting":
        """Under ``delivery`` or ``supply``: a maximum flow without these elements, which scores
        and bounds any further failure. Node ``v`` is ``v``, and edge ``e`` is ``graph.n + e``."""
        from cutset.problem.rerouting import Rerouting

        return Rerouting(self, gone)

    def cost(self, nodes: ArrayLike = (), edges: ArrayLike = ()) -> int:
        """The cost of removing the nodes and edges at these positions."""
        on_nodes = self.node_cost[np.asarray(nodes, np.int64)].sum()
        return int(on_nodes + self.edge_cost[np.asarray(edges, np.int64)].sum())

    def with_budget(self, budget: int) -> "Problem":
        """The same problem under a lower budget."""
        return replace(self, budget=min(int(budget), self.budget))

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {"_memos": {}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickle forgets that arrays are read-only, and kernels would be compiled again for them.
        for value in (*state.values(), *(state["demands"] or ()), *(state["groups"] or ())):
            if isinstance(value, np.ndarray):
                frozen(value)
        self.__dict__.update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        return f"<Problem on {self.network!r}: {self.options}>"


def stated_problem(network: Network, options: Mapping[str, Any], existing: Network) -> Problem:
    """For the core alone: the problem before its groups become elements."""
    return Problem(**fields_from(network, options, existing))


def units_of(problem: Problem) -> Units:
    """For the core alone: the user's own numbers behind the problem's integers."""
    return problem._units


def family_of(problem: Problem) -> object:
    """A token that two problems share only if they differ in nothing but their budget."""
    return problem._memos["family"]


def recount_seconds(problem: Problem) -> float:
    """How long it takes to score one set."""
    return _timed_baseline(problem)[1]


def _timed_baseline(problem: Problem) -> tuple[int, float]:
    def count() -> tuple[int, float]:
        start = clock.now()
        return problem.value(), clock.now() - start

    return problem._memos["baseline"].get(count)


def _bundle(problem: Problem) -> Links:
    graph = problem.graph
    of_edge = np.arange(len(graph.tails))
    if problem.network.parallel_count:
        codes = pair_codes(graph.tails, graph.heads)
        _, first, of_edge = np.unique(codes, return_index=True, return_inverse=True)
        graph = Graph.from_edges(graph.n, graph.tails[first], graph.heads[first])
    rules = merged(problem, "edge", of_edge, len(graph.tails), measures=False)
    count = frozen(np.bincount(of_edge, minlength=len(graph.tails)).astype(np.int64))
    link_of = frozen(of_edge.astype(np.int32))
    return Links(graph, link_of, rules["edge_cost"], count, rules["edge_removable"])
