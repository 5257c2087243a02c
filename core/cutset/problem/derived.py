"""Problems made from another: a new budget, more protected, or some elements already lost."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Integers, frozen
from cutset.network.copies import copy_of
from cutset.problem import Problem, units_of
from cutset.problem.amounts import Amounts, plain
from cutset.problem.demands import Demands
from cutset.problem.element_fields import copied

NOTHING = frozen(np.empty(0, np.int64))


class Derived(NamedTuple):
    """A problem on another graph, and the way back, on which a set's value rises by `offset`.

    `node_of` and `edge_of` hold the original position of each removable element. `nodes` and
    `edges` are original positions that every set includes. `note` says what was done.
    """

    problem: Problem
    node_of: Integers
    edge_of: Integers
    nodes: Integers = NOTHING
    edges: Integers = NOTHING
    offset: int = 0
    note: str = ""

    def original(self, nodes: Integers, edges: Integers) -> tuple[Integers, Integers]:
        """A set of the derived problem, as sorted positions in the original."""
        on_nodes = np.concatenate([self.node_of[nodes], self.nodes])
        return np.sort(on_nodes), np.sort(np.concatenate([self.edge_of[edges], self.edges]))

    def carried(self, nodes: Integers, edges: Integers) -> tuple[Integers, Integers]:
        """What the derived problem can still remove of a set of the original."""
        problem = self.problem
        return (
            np.flatnonzero(np.isin(self.node_of, nodes) & problem.node_removable),
            np.flatnonzero(np.isin(self.edge_of, edges) & problem.edge_removable),
        )


def at_budget(problem: Problem, budget: Fraction) -> Problem:
    """The problem under a lower budget, in the user's units."""
    units = units_of(problem)
    return replace(
        problem,
        budget=min(budget // units.cost, problem.budget),
        options={**problem.options, "budget": plain(budget)},
        _units=replace(units, limits={"budget": budget}),
    )


def tightened(problem: Problem) -> Problem:
    """The problem with its rounded numbers rounded the other way, and taken as exact."""
    units = replace(units_of(problem), costs_exact=True, unrounded=None)
    return replace(problem, **units.tightened, _units=replace(units, tightened={}))


def protecting(problem: Problem, nodes: ArrayLike = (), edges: ArrayLike = ()) -> Problem:
    """The problem in which the elements at these positions cannot be removed either."""
    changes: dict[str, Any] = {}
    for name, positions in (("node_removable", nodes), ("edge_removable", edges)):
        if np.size(positions):
            removable = getattr(problem, name).copy()
            removable[np.asarray(positions, np.int64)] = False
            changes[name] = frozen(removable)
    return within_reach(replace(problem, **changes))


def forcing(problem: Problem, nodes: ArrayLike = (), edges: ArrayLike = ()) -> Derived:
    """What is left to choose once these elements, which the limits must allow, are removed.

    The problem must have no shape, and at least one node must remain.
    """
    if problem.shape != "any":
        raise ValueError("a shape ties the rest of a set to its forced nodes")
    nodes, edges = np.asarray(nodes, np.int64), np.asarray(edges, np.int64)
    units, options = units_of(problem), problem.options.copy()
    if (most := options.get("max_count")) is not None:
        options["max_count"] = most - len(nodes) - len(edges)
    spent = units.spent(nodes, edges)
    paid = replace(
        problem,
        options=options,
        budget=problem.budget - problem.cost(nodes, edges),
        node_budget=_less(problem.node_budget, problem.cost(nodes=nodes)),
        edge_budget=_less(problem.edge_budget, problem.cost(edges=edges)),
        max_count=_less(problem.max_count, len(nodes) + len(edges)),
        _units=replace(units, limits={name: at - spent[name] for name, at in units.limits.items()}),
    )
    return without(paid, nodes, edges)._replace(nodes=nodes, edges=edges)


def without(problem: Problem, nodes: Integers, edges: Integers) -> Derived:
    """The problem on a graph that never had these elements."""
    graph, units = problem.graph, units_of(problem)
    if (groups := problem.groups) is not None:
        gone = frozen(np.concatenate([groups.taken(edges), nodes, graph.n + edges]))
        rest = protecting(replace(problem, groups=groups._replace(gone=gone)), nodes, edges)
        return Derived(rest, np.arange(graph.n), np.arange(len(graph.tails)))
    stays = np.ones(graph.n, bool)
    stays[nodes] = False
    kept = stays[graph.tails] & stays[graph.heads]
    kept[edges] = False
    node_of, edge_of, new = np.flatnonzero(stays), np.flatnonzero(kept), np.cumsum(stays) - 1
    demands, counted = problem.demands, node_of
    if demands is not None:
        counted = np.flatnonzero(stays[demands.first] & stays[demands.second])
        ends = (frozen(new[end[counted]].astype(np.int32)) for end in demands[:2])
        demands = Demands(next(ends), next(ends), frozen(demands.amount[counted]))
    rest = on_graph(problem, node_of, edge_of, new[graph.tails[kept]], new[graph.heads[kept]])
    unrounded = None if units.unrounded is None else units.unrounded[counted]
    rest = replace(rest, demands=demands, _units=replace(units_of(rest), unrounded=unrounded))
    return Derived(within_reach(rest), node_of, edge_of)


def on_graph(
    problem: Problem, node_of: Integers, edge_of: Integers, tails: ArrayLike, heads: ArrayLike
) -> Problem:
    """The problem on a graph whose elements copy those at `node_of` and `edge_of`.

    Demands and unrounded weights are left for the caller to carry over.
    """
    units = units_of(problem)
    ends = (frozen(np.asarray(end, np.int32)) for end in (tails, heads))
    return replace(
        problem,
        network=copy_of(problem.network, node_of, edge_of, next(ends), next(ends)),
        **copied(problem, "node", node_of),
        **copied(problem, "edge", edge_of),
        _units=replace(
            units,
            node_cost=Amounts(units.node_cost.distinct, units.node_cost.which[node_of]),
            edge_cost=Amounts(units.edge_cost.distinct, units.edge_cost.which[edge_of]),
            tightened={},
        ),
    )


def _less(limit: int | None, spent: int) -> int | None:
    return None if limit is None else limit - spent


def within_reach(problem: Problem) -> Problem:
    """Solvers may rely on a budget that is never above the cost of everything."""
    if problem.maximize:
        return problem
    on_nodes = problem.node_cost[problem.node_removable].sum()
    return problem.with_budget(on_nodes + problem.edge_cost[problem.edge_removable].sum())
