"""The answer of `cutset.harden`."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from cutset.arrays import Integers
from cutset.network.labels import described
from cutset.problem import Problem
from cutset.problem.amounts import Number
from cutset.problem.groups import Group, groups_of, members_of, nodes_and_edges, title_of
from cutset.problem.measure import Measure
from cutset.result import Result, named_groups


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    """The best plan found for spending at most `defend`.

    Attributes
    ----------
    status
        ``optimal`` if no plan is better and no failure under this one is worse, else ``feasible``.
    value
        The objective after the worst failure found under the plan.
    bound
        A value that no plan betters, or None.
    """

    defend: Number
    status: Literal["optimal", "feasible"]
    value: Number
    bound: Number | None
    cost: Number
    _problem: Problem = field(repr=False)  # on the network with every candidate
    _solved: Problem = field(repr=False)  # the same, with its groups as elements
    _elements: tuple[int, ...] = field(repr=False)
    _built: list[int] = field(repr=False)

    @cached_property
    def _defended(self) -> list[Group]:
        return groups_of(self._solved, self._elements)

    @cached_property
    def _members(self) -> tuple[Integers, Integers]:
        if self._solved is self._problem:
            return nodes_and_edges(self._problem, self._elements)
        return members_of(self._defended)

    @property
    def nodes(self) -> list[Hashable]:
        """The nodes that are defended, alone or in a group."""
        return [self._problem.network.ids[v] for v in self._members[0].tolist()]

    @property
    def edges(self) -> list[tuple[Hashable, ...]]:
        """The edges that are defended, which may be new ones."""
        return list(map(self._problem.network.edge_name, self._members[1].tolist()))

    @property
    def groups(self) -> list[Hashable]:
        return [group.name for group in self._defended] if self._problem.remove == "groups" else []

    @property
    def built(self) -> list[tuple[Hashable, ...]]:
        """The two ends of each new link."""
        return [self._problem.network.edge_name(edge)[:2] for edge in self._built]

    @property
    def actions(self) -> list[tuple[Literal["defend", "build"], str]]:
        """What to do, each with what a person calls its object."""
        links = [Group(None, (), (edge,)) for edge in self._built]
        return [
            ("defend" if number < len(self._defended) else "build", title_of(self._problem, group))
            for number, group in enumerate([*self._defended, *links])
        ]

    def to_dict(self) -> dict[str, Any]:
        network = self._problem.network
        return {
            "defend": self.defend,
            "status": self.status,
            "value": self.value,
            "bound": self.bound,
            "cost": self.cost,
            **described(network, *(positions.tolist() for positions in self._members)),
            **named_groups(self._problem, self.groups),
            "built": described(network, (), self._built)["edges"],
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan(Step):
    """What to defend and build, and the worst failure before and after.

    Attributes
    ----------
    baseline, undefended
        The objective with no failure, and after the worst one as things stand.
    before, attack
        The worst failure as things stand, and under the plan. The network of `attack` has the new
        links after its own. Each has its own status and bound.
    steps
        The best plan for each amount from 0 up, which shows what more defence buys.
    keywords
        Those that only `cutset.harden` takes, where given.
    """

    baseline: Number
    undefended: Number
    attack: Result
    before: Result = field(repr=False)
    steps: list[Step] = field(repr=False)
    seed: int
    seconds: float
    keywords: Mapping[str, Any] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)
    _writer_method = "render_plan"

    @property
    def problem(self) -> Problem:
        """The problem on the network as it stands."""
        return self.before.problem

    @property
    def node_positions(self) -> Integers:
        return self._members[0]

    @property
    def edge_positions(self) -> Integers:
        """The defended edges that exist already."""
        edges = self._members[1]
        return edges[edges < self.problem.network.edge_count]

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        kept = "status", "value", "bound", "cost", "nodes", "edges", "groups"
        before, attack = (
            {key: value for key, value in result.to_dict(brief=True).items() if key in kept}
            for result in (self.before, self.attack)
        )
        return {
            **super().to_dict(),
            "unit": Measure(self.problem).unit,
            "baseline": self.baseline,
            "undefended": self.undefended,
            "attack": attack,
            "before": before,
            "steps": [step.to_dict() for step in self.steps],
            "seed": self.seed,
            "seconds": round(self.seconds, 6),
        }
