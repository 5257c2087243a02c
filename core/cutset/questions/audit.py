"""The answer of `cutset.audit`."""

import re
import shlex
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from cutset.network import Network
from cutset.network.positions import node_positions
from cutset.problem import Problem
from cutset.problem.measure import Measure
from cutset.questions.harden.plan import Plan
from cutset.questions.ranking import Failure, Ranking
from cutset.result import Result, user_value
from cutset.words import flag_words

# What the notes of a model's reader have told already.
_ROUTINE = re.compile(r"took .* from the attribute '(is_source|load|source_limit)'")


class Part(NamedTuple):
    """One question of an audit: its command's name, its keywords and its answer.

    `rows` holds the first failures of a ranking, those in series together.
    """

    title: str
    question: str
    keywords: Mapping[str, Any]
    answer: Any
    rows: Sequence[Sequence[Failure]] = ()

    @property
    def heading(self) -> str:
        return self.title if self.answer.status == "optimal" else f"{self.title} (not proven)"

    @property
    def harmless(self) -> str:
        """What to say where the answer lists nothing."""
        return "none does any damage" if self.answer.status == "optimal" else "none was found"

    def command(self, reading: Sequence[str]) -> str:
        """The command that asks it alone. `reading` is the SOURCE and the flags for reading it."""
        return shlex.join(["cutset", self.question, *reading, *flag_words(self.keywords)])


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit:
    """What fails worst, alone and together, and what a little defence buys.

    Attributes
    ----------
    parts
        By name: ``links``, ``sites``, ``two``, ``three`` and ``plan``; and where they apply,
        ``switched`` and ``drained``, the links' ranking with ties closed or with tanks empty.
    spared
        What was left out because only sources would fail, and what it would have lost.
    notes
        What was assumed, beyond the network's own notes.
    keywords
        Those that `cutset.audit` was given.
    """

    parts: Mapping[str, Part] = field(repr=False)
    spared: tuple[str, ...]
    notes: tuple[str, ...]
    seconds: float
    keywords: Mapping[str, Any] = field(repr=False)
    interrupted: bool = field(default=False, repr=False)
    _writer_method = "render_audit"

    @property
    def links(self) -> Ranking:
        """Single links; or single groups, where the problem has groups."""
        ranking: Ranking = self.parts["links"].answer
        return ranking

    @property
    def sites(self) -> Ranking:
        ranking: Ranking = self.parts["sites"].answer
        return ranking

    @property
    def worst(self) -> list[Result]:
        """The worst two links, and the worst three."""
        return [self.parts[name].answer for name in ("two", "three")]

    @property
    def plan(self) -> Plan:
        plan: Plan = self.parts["plan"].answer
        return plan

    @property
    def second_view(self) -> Part | None:
        return self.parts.get("switched") or self.parts.get("drained")

    @property
    def problem(self) -> Problem:
        return self.links.problem

    @property
    def seed(self) -> int:
        return self.links.seed

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(w for part in self.parts.values() for w in part.answer.warnings))

    @property
    def headline(self) -> str:
        """What the worst link loses; or the worst two, where no single link does harm."""
        words, baseline = Measure(self.problem), self.links.baseline
        if not self.links.failures:
            pair = f"; the worst two: {words.loss(self.plan.undefended, baseline)}"
            noun = self.parts["links"].title.lower().removesuffix("s")
            verb = "does any damage" if self.links.status == "optimal" else "was found to do damage"
            return f"No {noun} {verb}" + pair * bool(self.plan.before.titles)
        worst = self.links.failures[0]
        name = without_ends(worst.titles[0])
        text = f"{words.loss(worst.value, baseline)} if {'link ' * (' -- ' in name)}{name} fails"
        if "switched" in self.parts and (left := self.second_loss(worst)):
            text += f"; {left} after switching"
        return text

    @property
    def gain(self) -> str:
        """What the plan buys, in words."""
        plan, words = self.plan, Measure(self.problem)
        if not plan.actions:
            return "no plan helps" if plan.status == "optimal" else "no plan was found"
        before, after = (words.damage(v, plan.baseline) for v in (plan.undefended, plan.value))
        return (
            f"with {len(plan.actions)} defended, the worst two lose {words.amount(after)}, "
            f"down from {words.number(before)}"
        )

    @property
    def unproven(self) -> list[str]:
        """The titles of the parts that are not proven."""
        return [part.title for part in self.parts.values() if part.answer.status != "optimal"]

    @property
    def doubts(self) -> list[str]:
        """The notes that a reader should weigh, without the routine ones."""
        is_model = bool(self.problem.network.unit)
        notes = [note for note in self.problem.notes if not (is_model and _ROUTINE.match(note))]
        return [*notes, *filter(None, [Measure(self.problem).unserved]), *self.notes]

    @property
    def singles(self) -> Ranking:
        """Links and sites in one ranking, as far down as both lists go. A label holds this."""
        links, sites, sign = self.links, self.sites, self.problem.sign
        if self.problem.remove == "groups":
            return links
        cut_short = [each for each in (links, sites) if len(each.failures) == each.keywords["top"]]
        last = min((sign * each.failures[-1].value for each in cut_short), default=float("inf"))
        both = sorted([*links.failures, *sites.failures], key=lambda each: sign * each.value)
        return replace(
            links,
            status="optimal" if links.status == sites.status == "optimal" else "feasible",
            bound=None,
            failures=[each for each in both if sign * each.value <= last],
            problem=replace(
                sites.problem, remove="both", options={**sites.problem.options, "remove": "both"}
            ),
            keywords={},
        )

    def second_loss(self, failure: Failure) -> str:
        """What the same failure loses in the `second_view`; empty if it has no equal there."""
        assert self.second_view is not None
        ranking: Ranking = self.second_view.answer
        network, other = self.problem.network, ranking.problem.network
        nodes, edges = failure.node_positions, failure.edge_positions.tolist()
        if other is not network:  # closing a tie on one phase may split buses and lines by phase
            wanted = {_device(network, edge) for edge in edges}
            devices = {edge: _device(other, edge) for edge in range(other.edge_count)}
            edges = [edge for edge, device in devices.items() if device in wanted]
            if not (wanted <= set(devices.values()) and set(failure.nodes) <= set(other.ids)):
                return ""
            nodes = node_positions(other, failure.nodes)
        words, value = Measure(ranking.problem), user_value(ranking.problem, nodes, edges)
        return words.number(words.damage(value, ranking.baseline))

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        answers = {name: part.answer.to_dict() for name, part in self.parts.items()}
        return {
            "objective": self.problem.objective,
            "unit": Measure(self.problem).unit,
            "status": "feasible" if self.unproven else "optimal",
            "links": answers["links"],
            "sites": answers["sites"],
            "worst": [answers["two"], answers["three"]],
            "plan": answers["plan"],
            "switched": answers.get("switched"),
            "drained": answers.get("drained"),
            "spared": list(self.spared),
            "seconds": round(self.seconds, 6),
        }


def edge_key(network: Network, edge: int) -> Hashable:
    """The edge's id, or else its ends."""
    own = None if network.edge_ids is None else network.edge_ids[edge]
    return network.edge_name(edge) if own is None else own


def _device(network: Network, edge: int) -> Hashable:
    whole = network.edge_data.get("fails_as_one")
    return (whole is not None and whole[edge]) or edge_key(network, edge)


def without_ends(title: str) -> str:
    """A link's own name, if it has one."""
    name, _, ends = title.partition(": ")
    return name if " -- " in ends else title
