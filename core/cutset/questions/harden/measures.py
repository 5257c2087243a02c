"""What a plan can do, and at what price."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

import numpy as np

from cutset.errors import InputError
from cutset.network import column_names
from cutset.problem import Problem
from cutset.problem.amounts import Amounts, parse
from cutset.problem.evaluator import Remains
from cutset.problem.fields import attribute
from cutset.problem.groups import Group, members_of
from cutset.problem.groups.elements import elements_for, groups_of, stated_of
from cutset.problem.groups.lists import amount_of
from cutset.questions.failures.scanner import Elements
from cutset.questions.harden.candidates import Candidate

Actions = frozenset[int]


class Measures:
    """An action is an element to defend, or the count of elements plus a candidate to build.

    `price` holds each action that can be paid for, and `limit` what may be spent, in `unit`s.
    """

    def __init__(
        self,
        problem: Problem,
        defend: Fraction | None,
        defend_cost: str | None,
        candidates: list[Candidate],
        build_only: bool,
    ) -> None:
        self.candidates = candidates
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
        elements = [] if build_only else np.flatnonzero(removable).tolist()
        prices = dict(zip(elements, self._defence_costs(elements, defend_cost), strict=True))
        prices |= {self._first_link + n: candidates[n].cost for n in self._element}
        distinct = {
            p for p in set(prices.values()) if p is not None and (defend is None or p <= defend)
        }
        self.unit = Fraction(
            math.gcd(*(price.numerator for price in distinct)) or 1,
            math.lcm(*(price.denominator for price in distinct)),
        )
        whole = {price: int(price / self.unit) for price in distinct}
        self.price = {action: whole[price] for action, price in prices.items() if price in whole}
        total = sum(self.price.values())
        self.limit = total if defend is None else min(defend // self.unit, total)

    def cost(self, actions: Iterable[int]) -> int:
        return sum(self.price[action] for action in actions)

    def split(self, actions: Actions) -> tuple[Elements, list[int]]:
        """The elements that a plan defends, and the candidates that it builds."""
        ordered, first = sorted(actions), self._first_link
        return tuple(a for a in ordered if a < first), [a - first for a in ordered if a >= first]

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

        It defends an element of the attack, or builds a link between two of the pieces left.
        """
        answers = set(attack)
        if unbuilt := [n for n in self._element if self._first_link + n not in actions]:
            stated = self._stated
            nodes, edges = members_of(groups_of(self._problem, attack))
            links = self._existing + np.array(unbuilt)
            left = Remains(stated, nodes, np.append(edges, links))
            one, other = (
                left.piece[stated.graph.tails[links]],
                left.piece[stated.graph.heads[links]],
            )
            helps = (one >= 0) & (other >= 0)
            if stated.objective == "supply":
                fed = np.append(left.supplied, False)
                helps &= fed[one] != fed[other]
            elif not stated.has_hop_range:
                helps &= one != other
            answers.update((links[helps] - self._existing + self._first_link).tolist())
        return frozenset(answers & self.price.keys())

    def _defence_costs(self, elements: list[int], name: str | None) -> list[Fraction | None]:
        """A group's is in its table, or is the sum over its members."""
        if name is None:
            return [Fraction(1)] * len(elements)
        groups, network = groups_of(self._problem, elements), self._stated.network
        columns = list({column: None for group in groups for column in group.details})
        if (found := column_names.find(columns, name)) is not None:
            return [self._from_table(group, columns[found]) for group in groups]
        members: dict[Literal["node", "edge"], list[tuple[int, ...]]] = {
            "node": [group.nodes for group in groups],
            "edge": [group.edges for group in groups],
        }
        data = {"node": network.node_data, "edge": network.edge_data}
        kinds = [kind for kind, each in members.items() if any(each)]
        if self._stated.remove == "groups":  # a segment's length is that of its pipes alone
            kinds = [
                k for k in kinds if column_names.find(list(data[k]), name) is not None
            ] or kinds
        amounts = {kind: attribute(network, kind, name, infinite=True) for kind in kinds}
        return [
            self._total([(amounts[kind], members[kind][at]) for kind in kinds])
            for at in range(len(groups))
        ]

    def _from_table(self, group: Group, column: str) -> Fraction | None:
        if group.edges and group.edges[0] >= self._existing:
            [cost] = self.candidates[group.edges[0] - self._existing].data.values()
            return parse(cost)
        if column not in group.details:
            raise InputError(f"the group {group.name!r} has no {column!r}; give a number, or inf")
        return amount_of(group, column)

    def _total(self, parts: list[tuple[Amounts, tuple[int, ...]]]) -> Fraction | None:
        costs = [amounts.distinct[amounts.which[at]] for amounts, own in parts for at in own]
        finite = [cost for cost in costs if cost is not None]
        if len(finite) < len(costs):
            return None
        # The edges of one device each repeat its cost.
        return sum(finite, Fraction()) if self._stated.remove == "groups" else max(finite)
