"""The answer of `cutset.rank`."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from cutset.arrays import Integers
from cutset.clock import collector_paused
from cutset.network.labels import described, json_name
from cutset.problem import Problem
from cutset.problem.amounts import Number, plain
from cutset.problem.evaluator import Remains
from cutset.problem.groups import Group, members_of, title_of
from cutset.problem.measure import Measure
from cutset.questions.failures.cut_off import CutOff
from cutset.result import loss_in_words

# Every link of a long chain cuts off a stretch of it, so the lists can grow with its square.
_MOST_LISTED = 5_000_000
_RECOUNTS_AN_ID = 50  # a recount of this many elements takes as long as listing one id
_MOST_REGIONS = 100  # failures whose short region is listed, as each may be most of the network


class Context(NamedTuple):
    """What the failures of one ranking share."""

    problem: Problem
    groups_of: Callable[[Sequence[int]], list[Group]]
    named: bool
    cut_off: CutOff
    groups_are_elements: bool = False


class Failure:
    """A set that fails together, and the `value` of the objective without it.

    The rest is worked out when asked for, so that a million of them are light.
    """

    __slots__ = ("_context", "_elements", "value")

    def __init__(self, value: Number, elements: Sequence[int], context: Context) -> None:
        self.value, self._elements, self._context = value, elements, context

    @property
    def nodes(self) -> list[Hashable]:
        return [self._context.problem.network.ids[v] for v in self._members[0]]

    @property
    def edges(self) -> list[tuple[Hashable, ...]]:
        return list(map(self._context.problem.network.edge_name, self._members[1]))

    @property
    def groups(self) -> list[Hashable]:
        """The names of the groups that fail, or that of the scenario."""
        return [group.name for group in self._groups if self._context.named]

    @property
    def titles(self) -> list[str]:
        """What a person calls each group, or else each node and edge."""
        if self._context.named:
            return list(map(str, self.groups))
        return [title_of(self._context.problem, group) for group in self._groups]

    @property
    def node_positions(self) -> Integers:
        return np.array(self._members[0], np.int64)

    @property
    def edge_positions(self) -> Integers:
        return np.array(self._members[1], np.int64)

    @property
    def cost(self) -> Number:
        return plain(sum((group.cost or Fraction() for group in self._groups), Fraction()))

    @property
    def cut_off(self) -> list[Hashable]:
        """The nodes that lose supply, or else that are parted from the largest piece left."""
        return [self._context.problem.network.ids[v] for v in self.cut_off_positions.tolist()]

    @property
    def cut_off_positions(self) -> Integers:
        return np.sort(np.concatenate([np.zeros(0, np.int64), *self._stretches()]))

    @property
    def cut_off_count(self) -> int:
        return sum(map(len, self._stretches()))

    @property
    def short(self) -> list[Hashable]:
        """Under ``delivery``, the nodes of the smallest region that lacks load."""
        return [self._context.problem.network.ids[v] for v in self.short_positions.tolist()]

    @property
    def short_positions(self) -> Integers:
        return self._shortage()[0]

    @property
    def bottleneck(self) -> list[tuple[Hashable, ...]]:
        """The full edges that still feed the `short` region."""
        return list(map(self._context.problem.network.edge_name, self._shortage()[1].tolist()))

    def _shortage(self) -> tuple[Integers, Integers]:
        return Remains(self._context.problem, *self._members).shortage

    def _stretches(self) -> list[Integers]:
        return self._context.cut_off.by(*self._members)

    @property
    def _groups(self) -> list[Group]:
        return self._context.groups_of(sorted(self._elements))

    @property
    def _members(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        if self._context.groups_are_elements and len(self._elements) == 1:
            element, n = self._elements[0], self._context.problem.graph.n
            return ((element,), ()) if element < n else ((), (element - n,))
        groups = self._groups
        if len(groups) == 1:
            return groups[0].nodes, groups[0].edges
        nodes, edges = members_of(groups)
        return tuple(nodes.tolist()), tuple(edges.tolist())

    def __repr__(self) -> str:
        return f"<Failure of {', '.join(self.titles)}: {self.value}>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranking:
    """Failures, worst first.

    Attributes
    ----------
    status
        ``optimal`` if no worse failure can be missing, else ``feasible``.
    bound
        Where failures may be missing, a value that none of them passes, or None.
    scenarios
        Whether the failures are the user's own.
    unscored
        How many of the user's own failures were left out for lack of time.
    keywords
        Those that only `cutset.rank` takes, where given.
    """

    status: Literal["optimal", "feasible"]
    baseline: Number
    bound: Number | None
    failures: list[Failure]
    seed: int
    seconds: float
    problem: Problem = field(repr=False)
    scenarios: bool = field(default=False, repr=False)
    unscored: int = field(default=0, repr=False)
    keywords: Mapping[str, Any] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)
    _writer_method = "render_ranking"

    @property
    def worst_case(self) -> str | None:
        """In plain words, how much a failure that is missing could do."""
        return loss_in_words(self.problem, self.bound, self.baseline)

    @collector_paused()
    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        network, allowance = self.problem.network, _MOST_LISTED
        failures: list[dict[str, Any]] = []
        for failure in self.failures:
            nodes, edges = failure._members
            row = described(network, nodes, edges)
            if failure._context.named:
                row["groups"] = list(map(json_name, failure.groups))
            row |= {"value": failure.value, "cut_off": None}
            if allowance > 0:
                stretches = failure._context.cut_off.by(nodes, edges)
                lost = sorted(v for stretch in stretches for v in stretch.tolist())
                row["cut_off"] = [json_name(network.ids[v]) for v in lost]
                recount = (network.node_count + network.edge_count) // _RECOUNTS_AN_ID
                allowance -= len(lost) + recount * (len(nodes) + len(edges) > 1)
            if self.problem.objective == "delivery":
                row |= {"short": None, "bottleneck": None}
                if allowance > 0 and len(failures) < _MOST_REGIONS:
                    region = described(network, *failure._shortage())
                    row |= {"short": region["nodes"], "bottleneck": region["edges"]}
                    allowance -= len(region["nodes"])
            failures.append(row)
        return {
            "status": self.status,
            "baseline": self.baseline,
            "bound": self.bound,
            "unit": Measure(self.problem).unit,
            "failures": failures,
            **({"unscored": self.unscored} if self.scenarios else {}),
            "seed": self.seed,
            "seconds": round(self.seconds, 6),
        }
