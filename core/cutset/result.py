"""The answer: the set, how good it is, and how it was found."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Indices, Integers, frozen
from cutset.network.labels import described, json_name, link_name
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem, units_of
from cutset.problem.amounts import Number, plain
from cutset.problem.evaluator import Remains
from cutset.problem.groups import Group, elements_of, groups_of, members_of, stated_of, title_of
from cutset.problem.measure import Measure
from cutset.problem.spared import values_if_spared
from cutset.words import figure, percent_above

if TYPE_CHECKING:
    from cutset.dispatch.session import Session

Status = Literal["optimal", "feasible", "infeasible"]
_MOST_LISTED = 5_000_000  # ids, over all the points of a curve


class Impact(NamedTuple):
    """What one removed element is worth.

    `value` is the objective if it alone survives, and `share` the part of the whole damage that
    this undoes. Shares need not add up to 1: elements of one cut each undo all of it.
    """

    kind: Literal["node", "edge", "group"]
    element: Hashable
    cost: Number
    value: Number
    share: float


class Part(NamedTuple):
    """One thing that the budget bought: a node, an edge, a group, or edges that fail as one."""

    title: str
    node_positions: tuple[int, ...]
    edge_positions: tuple[int, ...]
    impact: Impact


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
    groups
        Where groups are removed, their names. `nodes` and `edges` are then all that they take.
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
    groups: list[Hashable] = field(default_factory=list)
    _bought: Sequence[Group] | None = field(default=None, repr=False)

    def to_dict(self, *, brief: bool = False) -> dict[str, Any]:
        """The object that ``--json`` prints. A `brief` one leaves out the lists of who is hit."""
        return {
            "status": self.status,
            "value": self.value,
            "baseline": self.baseline,
            "unit": Measure(self.problem).unit,
            "bound": self.bound,
            "cost": self.cost,
            **described(self.problem.network, self.node_positions, self.edge_positions),
            **named_groups(self.problem, self.groups),
            **({} if brief else self._consequences()),
            "solver": self.solver,
            "graph_class": self.graph_class,
            "seed": self.seed,
            "seconds": round(self.seconds, 6),
        }

    def _consequences(self) -> dict[str, Any]:
        found: dict[str, Any] = {"cut_off": list(map(json_name, self.stranded))}
        if self.problem.objective == "delivery":
            region = described(self.problem.network, *self._remains.shortage)
            found |= {
                "short": region["nodes"],
                "shortfall": self.shortfall,
                "bottleneck": region["edges"],
            }
        if "valves" in self.problem.options:
            found["valves_to_close"] = [
                {"link": json_name(link), "node": json_name(node)}
                for link, node in self.valves_to_close
            ]
        return found

    @property
    def worst_case(self) -> str | None:
        """For an unproven answer with a bound: in plain words, how much worse things could be."""
        problem = self.problem
        by_damage = "goal" not in problem.options and not problem.maximize
        if self.status != "feasible" or not by_damage:
            return None
        return loss_in_words(problem, self.bound, self.baseline)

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
        """The `stranded` nodes under ``supply`` and ``delivery``, and none under the others."""
        return self.stranded if OBJECTIVES[self.problem.objective].has_sources else []

    @cached_property
    def stranded(self) -> list[Hashable]:
        """Who is cut off, under any objective: the ``cut_off`` of `to_dict`.

        With sources, the remaining nodes that one reached before and none reaches any longer.
        Otherwise, those that are parted from the largest piece left of their part of the network.
        """
        return [self.problem.network.ids[v] for v in self.stranded_positions.tolist()]

    @cached_property
    def stranded_positions(self) -> Integers:
        return frozen(self._remains.cut_off_from(Remains(self.problem, (), ())))

    @cached_property
    def short(self) -> list[Hashable]:
        """Under ``delivery``, the nodes of the smallest region that lacks load.

        It lacks `shortfall` as a whole. Who goes without inside it is the operator's choice.
        """
        return [self.problem.network.ids[v] for v in self.short_positions.tolist()]

    @property
    def short_positions(self) -> Integers:
        return self._remains.shortage[0]

    @property
    def shortfall(self) -> Number:
        """What the `short` region lacks, with any that it lacked before the removal."""
        if self.problem.objective != "delivery":
            return 0
        return in_user_units(self.problem, self._remains.shortfall.amount)

    @property
    def bottleneck(self) -> list[tuple[Hashable, ...]]:
        """The full edges that still feed the `short` region."""
        return list(map(self.problem.network.edge_name, self.bottleneck_positions.tolist()))

    @property
    def bottleneck_positions(self) -> Integers:
        return self._remains.shortage[1]

    @property
    def valves_to_close(self) -> list[tuple[Hashable, Hashable]]:
        """With `valves`, the link and the node of each that isolates the removed segments.

        One that lies between two of them can stay open.
        """
        network, gone = self.problem.network, self._remains
        valves = sorted({valve for group in self._bought or () for valve in group.valves})
        return [
            (link_name(network, edge), network.ids[node])
            for edge, node in valves
            if gone.edge_gone[edge] != gone.node_gone[node]
        ]

    @cached_property
    def impacts(self) -> list[Impact]:
        """What each element is worth: first the `nodes`, then the `edges`, in their order.

        A member of a group has the figures of its group, or of the one that undoes most.
        """
        if self._bought is None:
            return [impact for _, impact in self._worths]
        kinds: dict[Literal["node", "edge"], dict[int, Impact]] = {"node": {}, "edge": {}}
        for group, impact in sorted(self._worths, key=lambda each: each[1].share):
            kinds["node"] |= dict.fromkeys(group.nodes, impact)
            kinds["edge"] |= dict.fromkeys(group.edges, impact)
        elements = iter([*self.nodes, *self.edges])
        return [
            own[position]._replace(kind=kind, element=next(elements))
            for kind, own in kinds.items()
            for position in sorted(own)
        ]

    @cached_property
    def parts(self) -> list[Part]:
        """What the budget bought, each with its title and its worth."""
        return [
            Part(title, group.nodes, group.edges, impact)
            for title, (group, impact) in zip(self.titles, self._worths, strict=True)
        ]

    @cached_property
    def titles(self) -> list[str]:
        """What a person calls each of the `parts`."""
        return [title_of(self.problem, group) for group in self._groups]

    @cached_property
    def _groups(self) -> Sequence[Group]:
        elements = elements_of(self.problem, self.node_positions, self.edge_positions)
        return groups_of(self.problem, elements) if self._bought is None else self._bought

    @cached_property
    def _worths(self) -> list[tuple[Group, Impact]]:
        problem, groups = self.problem, self._groups
        network, nodes, edges = problem.network, self.node_positions, self.edge_positions
        if self._bought is None:
            counts = values_if_spared(problem, nodes, edges, units_of(problem).unrounded)
            spared = [in_user_units(problem, count) for count in counts]
        else:
            others = ([*groups[:at], *groups[at + 1 :]] for at in range(len(groups)))
            spared = [user_value(problem, *members_of(rest)) for rest in others]
        damage, worths = self.baseline - self.value, []
        for group, value in zip(groups, spared, strict=True):
            share = (value - self.value) / damage + 0.0 if damage else 0.0
            figures = plain(group.cost or Fraction()), value, share
            if problem.remove == "groups":
                impact = Impact("group", group.name, *figures)
            elif group.nodes:
                impact = Impact("node", network.ids[group.nodes[0]], *figures)
            else:
                impact = Impact("edge", network.edge_name(group.edges[0]), *figures)
            worths.append((group, impact))
        return worths

    @cached_property
    def _remains(self) -> Remains:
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
    units, bought = units_of(problem), None
    cost = problem.cost(nodes, edges) * units.cost
    if not units.costs_exact:
        cost = units.node_cost.total(nodes) + units.edge_cost.total(edges)
    if (stated := stated_of(problem)) is not problem:
        bought = groups_of(problem, elements_of(problem, nodes, edges))
        problem, (nodes, edges) = stated, members_of(bought)
        value = problem.value(nodes, edges)
    network, unrounded = problem.network, units_of(problem).unrounded
    counted: Number = value
    baseline: Number = problem.baseline
    if unrounded is not None:
        counted = Remains(problem, nodes, edges, unrounded).value()
        baseline = Remains(problem, (), (), unrounded).value()
    if units.goal is not None:
        proven = cost == bound
    else:
        proven = bound == (counted * units.value if isinstance(counted, int) else counted)
    # Zero bounds every count from below, so it is worth stating only where it is the proof.
    silent = bound is None or (bound == 0 and problem.sign > 0 and not proven)
    return Result(
        status="infeasible" if not reachable else "optimal" if proven else "feasible",
        value=in_user_units(problem, counted),
        baseline=in_user_units(problem, baseline),
        bound=None if bound is None or silent else plain(bound),
        cost=plain(cost),
        nodes=[network.ids[v] for v in nodes.tolist()],
        edges=[network.edge_name(e) for e in edges.tolist()],
        solver=solver,
        # Past the limit there is no time to classify a graph other than the one that was solved.
        graph_class=(problem if session.remaining() > 0 else session.problem).structure.name,
        seed=session.settings.seed,
        seconds=session.elapsed(),
        problem=problem,
        node_positions=nodes,
        edge_positions=edges,
        warnings=session.warnings,
        interrupted=session.interrupted,
        groups=[group.name for group in bought or () if problem.remove == "groups"],
        _bought=bought,
    )


def loss_in_words(problem: Problem, bound: Number | None, baseline: Number) -> str | None:
    """How much can be lost at worst, going by a bound on the value."""
    if bound is None or not baseline:
        return None
    loss = OBJECTIVES[problem.objective].loss
    if problem.demands is not None:
        loss = loss.replace("pairs", "demand")
    share = percent_above(max(1 - Fraction(bound) / Fraction(baseline), Fraction()))
    return loss.format(share=share, bound=figure(bound))


def curve_points(results: Sequence[Result]) -> list[dict[str, Any]]:
    """The ``points`` of a curve, for JSON. A very long one leaves out the lists of who is hit."""
    brief = sum(each.problem.network.node_count for each in results) > _MOST_LISTED
    budgets = (each.problem.options.get("budget") for each in results)
    return [
        {"budget": None if budget is None else json_name(budget), **each.to_dict(brief=brief)}
        for budget, each in zip(budgets, results, strict=True)
    ]


def named_groups(problem: Problem, names: Iterable[Hashable]) -> dict[str, Any]:
    """The ``groups`` for JSON, where groups are removed."""
    return {"groups": list(map(json_name, names))} if problem.remove == "groups" else {}


def user_value(problem: Problem, nodes: ArrayLike = (), edges: ArrayLike = ()) -> Number:
    """The objective after a removal, in the user's own numbers."""
    counted = Remains(problem, nodes, edges, units_of(problem).unrounded).value()
    return in_user_units(problem, counted)


def in_user_units(problem: Problem, counted: Number) -> Number:
    """Integer counts are in the problem's units; floats were counted in the user's."""
    return plain(counted * problem.value_unit) if isinstance(counted, int) else counted
