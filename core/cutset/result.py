"""The answer: the set, how good it is, and how it was found."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from cutset.arrays import Indices, Integers, frozen
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem, units_of
from cutset.problem.amounts import Number, plain
from cutset.words import figure, percent_above

if TYPE_CHECKING:
    from cutset.dispatch.session import Session
    from cutset.problem.evaluator import Remains

Status = Literal["optimal", "feasible", "infeasible"]


class Impact(NamedTuple):
    """What one removed element is worth.

    `value` is the objective if it alone survives, and `share` the part of the whole damage that
    this undoes. Shares need not add up to 1: elements of one cut each undo all of it.
    """

    kind: Literal["node", "edge"]
    element: Hashable
    cost: Number
    value: Number
    share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A critical set, in the user's own ids and units.

    Attributes
    ----------
    status
        ``optimal`` (proven), ``feasible``, or ``infeasible`` for a goal out of reach.
    value, baseline
        The objective after and before the removal.
    bound
        A proven limit on the optimum, or None. Under a goal it bounds `cost`.
    nodes, edges
        What to remove. An edge is ``(u, v)``, or ``(u, v, key)`` in a multigraph.
    seconds
        Solving time, without reading and compiling.
    node_positions, edge_positions
        The same set, as positions in ``problem.network``.
    warnings
        Plugins that were skipped, and why.
    interrupted
        Whether Ctrl-C cut the work short.
    """

    status: Status
    value: Number
    baseline: Number
    bound: Number | None
    cost: Number
    nodes: list[Hashable]
    edges: list[tuple[Hashable, ...]]
    solver: str
    graph_class: str
    seed: int
    seconds: float
    problem: Problem = field(repr=False)
    node_positions: Integers = field(repr=False)
    edge_positions: Integers = field(repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        network = self.problem.network
        edges = [{"source": _json(u), "target": _json(v)} for u, v, *_ in self.edges]
        if network.edge_ids is not None:
            for edge, position in zip(edges, self.edge_positions.tolist(), strict=True):
                if network.edge_ids[position] is not None:
                    edge["id"] = _json(network.edge_ids[position])
        return {
            "status": self.status,
            "value": self.value,
            "baseline": self.baseline,
            "bound": self.bound,
            "cost": self.cost,
            "nodes": [_json(node) for node in self.nodes],
            "edges": edges,
            "solver": self.solver,
            "graph_class": self.graph_class,
            "seed": self.seed,
            "seconds": round(self.seconds, 6),
        }

    @property
    def worst_case(self) -> str | None:
        """For an unproven answer with a bound: in plain words, how much worse things could be."""
        problem = self.problem
        by_damage = "goal" not in problem.options and not problem.maximize
        if self.status != "feasible" or self.bound is None or not by_damage or not self.baseline:
            return None
        loss = OBJECTIVES[problem.objective].loss
        if problem.demands is not None:
            loss = loss.replace("pairs", "demand")
        share = percent_above(1 - Fraction(self.bound) / Fraction(self.baseline))
        return loss.format(share=share, bound=figure(self.bound))

    @cached_property
    def piece_of(self) -> Indices:
        """For each node position, its piece (0 is the one with most nodes), or -1 if removed."""
        remains = self._remains
        sizes = np.bincount(remains.piece[remains.piece >= 0], minlength=remains.count)
        rank = np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1)
        return frozen(rank[remains.piece].astype(np.int32))

    @cached_property
    def pieces(self) -> list[int]:
        """The number of nodes in each piece left, largest first."""
        sizes: list[int] = np.bincount(self.piece_of[self.piece_of >= 0]).tolist()
        return sizes

    @cached_property
    def cut_off(self) -> list[Hashable]:
        """Under ``supply``, the remaining nodes that reached a source before and no longer do."""
        from cutset.problem.evaluator import Remains

        before, after = Remains(self.problem, (), ()), self._remains
        lost = before.supplied[before.piece] & ~np.append(after.supplied, True)[after.piece]
        return [self.problem.network.ids[v] for v in np.flatnonzero(lost)]

    @cached_property
    def impacts(self) -> list[Impact]:
        """What each element is worth: first the `nodes`, then the `edges`, in their order."""
        from cutset.problem.spared import values_if_spared

        units, nodes, edges = units_of(self.problem), self.node_positions, self.edge_positions
        spared = iter(values_if_spared(self.problem, nodes, edges, units.unrounded))
        damage = self.baseline - self.value
        impacts = []
        for kind, elements, positions, costs in (
            ("node", self.nodes, nodes, units.node_cost),
            ("edge", self.edges, edges, units.edge_cost),
        ):
            for element, position in zip(elements, positions.tolist(), strict=True):
                value = _in_user_units(self.problem, next(spared))
                cost = plain(costs.distinct[costs.which[position]] or Fraction())
                share = (value - self.value) / damage + 0.0 if damage else 0.0
                impacts.append(Impact(kind, element, cost, value, share))  # type: ignore[arg-type]
        return impacts

    @cached_property
    def _remains(self) -> "Remains":
        from cutset.problem.evaluator import Remains

        return Remains(self.problem, self.node_positions, self.edge_positions)


def make_result(
    problem: Problem,
    nodes: Integers,
    edges: Integers,
    *,
    value: int,
    bound: Fraction | None,
    solver: str,
    session: "Session",
    reachable: bool = True,
) -> Result:
    """State a set and its verified `value` in the user's units; optimal if it meets the bound."""
    from cutset.problem.evaluator import Remains

    units, network = units_of(problem), problem.network
    counted: Number = value
    baseline: Number = problem.baseline
    if units.unrounded is not None:
        counted = Remains(problem, nodes, edges, units.unrounded).value()
        baseline = Remains(problem, (), (), units.unrounded).value()
    cost = problem.cost(nodes, edges) * units.cost
    if not units.costs_exact:
        cost = units.node_cost.total(nodes) + units.edge_cost.total(edges)
    if units.goal is not None:
        proven = cost == bound
    else:
        proven = bound == (counted * units.value if isinstance(counted, int) else counted)
    # Zero bounds every count from below, so it is worth stating only where it is the proof.
    silent = bound is None or (bound == 0 and problem.sign > 0 and not proven)
    return Result(
        status="infeasible" if not reachable else "optimal" if proven else "feasible",
        value=_in_user_units(problem, counted),
        baseline=_in_user_units(problem, baseline),
        bound=None if bound is None or silent else plain(bound),
        cost=plain(cost),
        nodes=[network.ids[v] for v in nodes.tolist()],
        edges=[network.edge_name(e) for e in edges.tolist()],
        solver=solver,
        graph_class=problem.structure.name,
        seed=session.settings.seed,
        seconds=session.elapsed(),
        problem=problem,
        node_positions=nodes,
        edge_positions=edges,
        warnings=session.warnings,
        interrupted=session.interrupted,
    )


def _in_user_units(problem: Problem, counted: Number) -> Number:
    """Integer counts are in the problem's units; floats were counted in the user's."""
    return plain(counted * problem.value_unit) if isinstance(counted, int) else counted


def _json(name: Hashable) -> Any:
    if isinstance(name, np.generic):
        name = name.item()
    if isinstance(name, tuple):
        return str(tuple(map(_json, name)))
    kept = isinstance(name, str | int) or (isinstance(name, float) and math.isfinite(name))
    return name if kept else str(name)
