"""The answer of `cutset.risk`, and the figures behind it."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import MAX_PREC, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any, Literal, NamedTuple

import numpy as np

from cutset.arrays import Floats, Integers
from cutset.clock import collector_paused
from cutset.network.labels import described, json_name
from cutset.problem import Problem
from cutset.problem.amounts import Number
from cutset.problem.groups import title_of
from cutset.problem.measure import Measure
from cutset.questions.risk.chances import Chances

HOURS_A_YEAR = 8_760


class Figures(NamedTuple):
    """The expected loss, with each node's chance of being `unsupplied` and each element's `saving`.

    It is what either method finds, before that is put in order and given names.
    Each array has a row of values. Without `samples`, two more rows hold certain bounds.
    """

    loss: float
    least: float
    most: float
    unsupplied: Floats
    saving: Floats
    samples: int = 0

    @property
    def width(self) -> float:
        """That of the interval, as a share of the loss."""
        gap = self.most - self.least
        return gap / abs(self.loss) if self.loss else math.inf if gap else 0.0


class Exposure(NamedTuple):
    """A node's `chance` of having no supply. `least` and `most` are certain, or None if sampled."""

    node: Hashable
    position: int
    chance: float
    least: float | None
    most: float | None

    @property
    def hours(self) -> float:
        """The hours a year without supply."""
        return self.chance * HOURS_A_YEAR


class Element:
    """A node, edge or group, and its `saving`: how far the expected loss falls if it never fails.

    `least` and `most` are certain bounds on the saving, or None if it was sampled. The rest is
    worked out when asked for, so that a million of them are light.
    """

    __slots__ = ("_chances", "_number", "least", "most", "saving")

    def __init__(
        self, chances: Chances, number: int, saving: float, least: float | None, most: float | None
    ) -> None:
        self._chances, self._number = chances, number
        self.saving, self.least, self.most = saving, least, most

    @property
    def chance(self) -> float:
        """The share of the time that it is down."""
        return float(self._chances.chance[self._number])

    @property
    def nodes(self) -> list[Hashable]:
        return [self._chances.problem.network.ids[v] for v in self.node_positions.tolist()]

    @property
    def edges(self) -> list[tuple[Hashable, ...]]:
        return list(map(self._chances.problem.network.edge_name, self.edge_positions.tolist()))

    @property
    def groups(self) -> list[Hashable]:
        """Its name, if it is one of the user's groups."""
        name = self._chances.group(self._number).name
        return [name] if name is not None and self._chances.problem.remove == "groups" else []

    @property
    def title(self) -> str:
        """What a person calls it."""
        return title_of(self._chances.problem, self._chances.group(self._number))

    @property
    def node_positions(self) -> Integers:
        return np.array(self._chances.group(self._number).nodes, np.int64)

    @property
    def edge_positions(self) -> Integers:
        return np.array(self._chances.group(self._number).edges, np.int64)

    def _to_dict(self) -> dict[str, Any]:
        problem, group = self._chances.problem, self._chances.group(self._number)
        row = described(problem.network, group.nodes, group.edges)
        if problem.remove == "groups":
            row["groups"] = list(map(json_name, self.groups))
        return row | {key: getattr(self, key) for key in ("chance", "saving", "least", "most")}

    def __repr__(self) -> str:
        return f"<Element {self.title}: saves {self.saving:.6g}>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk:
    """The expected loss when elements are down by chance, who bears it, and what causes it.

    Attributes
    ----------
    status
        ``bounded`` if the expected loss is certainly between `least` and `most`. ``estimated`` if
        they are a 95% interval from `samples`.
    baseline
        The objective with no failure.
    exposed, elements
        The nodes most often without supply, and the elements with the largest savings. Without
        sources, a node has no supply if it is down or parted from the largest piece.
    node_chances
        Every node's chance of having no supply, by position, whatever `top` was.
    keywords
        Those that only `cutset.risk` takes, where given.
    """

    status: Literal["bounded", "estimated"]
    baseline: Number
    loss: float
    least: float
    most: float
    exposed: list[Exposure] = field(repr=False)
    elements: list[Element] = field(repr=False)
    samples: int
    seed: int
    seconds: float
    node_chances: Floats = field(repr=False)
    problem: Problem = field(repr=False)
    keywords: Mapping[str, Any] = field(default_factory=dict, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    interrupted: bool = field(default=False, repr=False)
    _writer_method = "render_risk"

    @property
    def unit(self) -> str | None:
        """That of the losses and savings, if the model states one."""
        return Measure(self.problem).unit

    @property
    def summary(self) -> str:
        """In plain words, the expected loss."""
        measure = Measure(self.problem)
        if self.problem.sign < 0:
            return f"{measure.amount(self.loss)} added"
        return measure.lost(self.loss, self.baseline)

    @property
    def interval(self) -> str:
        """In plain words, how sure the expected loss is."""
        if self.status == "bounded" and self.most - self.least <= 1e-6 * self.loss:
            return "certain to one part in a million"
        least, most = _outwards(self.least, self.most)
        span = f"between {least} and {most} {self.unit or ''}".rstrip()
        if self.status == "bounded":
            return f"certainly {span}"
        return f"{span} with 95% confidence, from {self.samples:,} samples"

    @collector_paused()
    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        return {
            "status": self.status,
            "objective": self.problem.objective,
            "unit": self.unit,
            "baseline": self.baseline,
            "loss": self.loss,
            "least": self.least,
            "most": self.most,
            "exposed": [
                {"node": json_name(each.node), "chance": each.chance, "hours": each.hours}
                | {"least": each.least, "most": each.most}
                for each in self.exposed
            ],
            "elements": [each._to_dict() for each in self.elements],
            "samples": self.samples,
            "seed": self.seed,
            "seconds": round(self.seconds, 6),
        }


def _outwards(least: float, most: float) -> tuple[str, str]:
    """Two bounds with the digits that tell them apart, each rounded away from the other."""
    size = Decimal(max(abs(least), abs(most))).adjusted()
    step = Decimal(1).scaleb(min(max(Decimal(most - least).adjusted() - 1, size - 8), size - 2, 0))
    context = Context(prec=MAX_PREC)
    low = Decimal(least).quantize(step, ROUND_FLOOR, context)
    high = Decimal(most).quantize(step, ROUND_CEILING, context)
    return f"{low:,f}", f"{high:,f}"
