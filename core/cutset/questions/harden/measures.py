"""What a plan can do, and at what price."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from cutset.arrays import Flags, Integers
from cutset.errors import InputError
from cutset.network import roles
from cutset.objectives import OBJECTIVES
from cutset.problem import Problem
from cutset.problem.amounts import Amounts
from cutset.problem.columns import Kind, column_named, data_of, describer, lacked_by_kind
from cutset.problem.evaluator import Remains
from cutset.problem.groups import (
    Group,
    elements_for,
    groups_of,
    members_of,
    nodes_and_edges,
    stated_of,
)
from cutset.problem.groups.lists import amount_of
from cutset.questions.failures.scanner import Elements
from cutset.questions.harden.candidates import Candidate
from cutset.words import counted

Actions = frozenset[int]


class Measures:
    """An action is an element to defend, or the count of elements plus a candidate to build.

    `price` holds each action that can be paid for, and `limit` what may be spent, in `unit`s.
    `notes` tell what cannot be defended for want of a cost.
    """

    def __init__(
        self,
        problem: Problem,
        defend: Fraction | None,
        defend_cost: str | None,
        candidates: list[Candidate],
        build_only: bool,
    ) -> None:
        self.candidates, self.defend_cost = candidates, defend_cost
        self.notes: list[str] = []
        self._problem, self._stated = problem, stated_of(problem)
        removable = np.concatenate([problem.node_removable, problem.edge_removable])
        self._first_link = len(removable)
        self._existing = self._stated.network.edge_count - len(candidates)
        # A link within one contracted group has no element, and could help no one.
        self._element = {
            number: element
            for number in range(len(candidates))
            for element in elements_for(problem, self.stated_link(number)[-1:])
        }
        elements = np.flatnonzero(removable & (not build_only))
        actions = np.append(elements, self._first_link + np.fromiter(self._element, np.int64))
        building = Amounts.of(candidates[number].cost for number in self._element)
        prices = Amounts.joined([self._defence_costs(elements, defend_cost), building])
        affordable = np.flatnonzero(prices.up_to(defend).finite())
        distinct, which = prices.at(affordable)
        amounts = [price for price in distinct if price is not None]
        self.unit = Fraction(
            math.gcd(*(price.numerator for price in amounts)) or 1,
            math.lcm(*(price.denominator for price in amounts)),
        )
        whole = np.array([int(price / self.unit) for price in amounts], object)[which].tolist()
        self.price: dict[int, int] = dict(zip(actions[affordable].tolist(), whole, strict=True))
        total = sum(whole)
        self.limit: int = total if defend is None else min(defend // self.unit, total)
        self.pays_for_all = self.limit == total

    def cost(self, actions: Iterable[int]) -> int:
        return sum(map(self.price.__getitem__, actions))

    def split(self, actions: Actions) -> tuple[Elements, list[int]]:
        """The elements that a plan defends, and the candidates that it builds."""
        ordered = sorted(actions)
        count = bisect_left(ordered, self._first_link)
        return tuple(ordered[:count]), [action - self._first_link for action in ordered[count:]]

    def absent(self, actions: Actions) -> Elements:
        """The elements of the links that a plan does not build."""
        return tuple(e for n, e in self._element.items() if self._first_link + n not in actions)

    def stated_link(self, number: int) -> list[int]:
        """The candidate's edge in the numbering of `Meaning.of`, and its group if groups fail."""
        network, meaning = self._stated.network, self._problem._meaning
        edge = network.node_count + self._existing + number
        if meaning is None or self._stated.remove != "groups":
            return [edge]
        return [edge, edge + len(meaning.groups)]

    def answers(self, attack: Elements, actions: Actions) -> Actions:
        """What a plan must have one of, to fare better against an attack than these actions do.

        It defends an element of the attack, or builds a link that may help in what that leaves.
        """
        answers = set(attack)
        if unbuilt := [n for n in self._element if self._first_link + n not in actions]:
            nodes, edges = members_of(groups_of(self._problem, attack))
            links = self._existing + np.array(unbuilt)
            helps = _may_help(Remains(self._stated, nodes, np.append(edges, links)), links)
            answers.update((links[helps] - self._existing + self._first_link).tolist())
        return frozenset(answers & self.price.keys())

    def _defence_costs(self, elements: Integers, name: str | None) -> Amounts:
        if name is None or not len(elements):
            return Amounts.ones(len(elements))
        if self._problem is not self._stated:
            return Amounts.of(self._group_costs(groups_of(self._problem, elements.tolist()), name))
        nodes, edges = nodes_and_edges(self._problem, elements.tolist())
        kinds: dict[Kind, Integers] = {"node": nodes, "edge": edges}
        return Amounts.joined([self._costs(k, name).at(at) for k, at in kinds.items() if len(at)])

    def _costs(self, kind: Kind, name: str) -> Amounts:
        """A kind of link without the attribute, as a pump has no length, cannot be defended."""
        network = self._stated.network
        name = column_named(network, kind, name)
        cells = list(data_of(network, kind)[name])
        for lacking, edges in lacked_by_kind(network, name).items() if kind == "edge" else ():
            self.notes.append(
                f"{counted(len(edges), str(lacking))} without any {name!r} cannot be defended"
            )
            for edge in edges:
                cells[edge] = math.inf
        return Amounts.read(cells, describer(network, kind, name), infinite=True)

    def _group_costs(self, groups: list[Group], name: str) -> list[Fraction | None]:
        """A group's is in its table, or is the sum over its members."""
        network = self._stated.network
        columns = {column: None for group in groups for column in group.details}
        if (column := roles.column_named(name, columns)) is not None:
            return [self._from_table(group, column) for group in groups]
        members: dict[Kind, list[tuple[int, ...]]] = {
            "node": [group.nodes for group in groups],
            "edge": [group.edges for group in groups],
        }
        kinds = [kind for kind, each in members.items() if any(each)]
        if self._stated.remove == "groups":  # a segment's length is that of its pipes alone
            kinds = [
                kind for kind in kinds if roles.column_named(name, data_of(network, kind))
            ] or kinds
        amounts = {kind: self._costs(kind, name) for kind in kinds}
        return [
            self._total([(amounts[kind], members[kind][at]) for kind in kinds])
            for at in range(len(groups))
        ]

    def _from_table(self, group: Group, column: str) -> Fraction | None:
        if group.edges and group.edges[0] >= self._existing:
            return self.candidates[group.edges[0] - self._existing].defence
        if column not in group.details:
            raise InputError(f"the group {group.name!r} has no {column!r}; give a number, or inf")
        cost: Fraction | None = amount_of(group, column)
        return cost

    def _total(self, parts: list[tuple[Amounts, tuple[int, ...]]]) -> Fraction | None:
        costs = [amounts.distinct[amounts.which[at]] for amounts, own in parts for at in own]
        finite = [cost for cost in costs if cost is not None]
        if len(finite) < len(costs):
            return None
        # The edges of one device each repeat its cost.
        return sum(finite, Fraction()) if self._stated.remove == "groups" else max(finite)


def _may_help(left: Remains, links: Integers) -> Flags:
    """Some of these missing links, such that the rest, even all together, would change nothing."""
    problem, traits = left.problem, OBJECTIVES[left.problem.objective]
    tails, heads = problem.graph.tails[links], problem.graph.heads[links]
    helps: Flags = ~(left.node_gone[tails] | left.node_gone[heads])
    if traits.by_flow:  # only what crosses a least cut, towards the loads, can widen it
        lacks = ~left.reached if traits.is_sum else left.shortfall.is_short
        inwards = np.where(lacks[heads], problem.capacity[links], problem.reverse_capacity[links])
        helps &= (lacks[tails] != lacks[heads]) & (inwards > 0)
    elif traits.by_pieces and not problem.has_hop_range:
        helps &= left.piece[tails] != left.piece[heads]
    return helps
