"""One node of the search tree, and the ways to narrow it."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from cutset import Problem, Run
from cutset.flows import Arcs
from cutset.kernels import Flags, Indices, Integers
from cutset_solvers._shared.elements import offer_elements
from cutset_solvers._shared.limits import COST, limits_of, usage_of
from cutset_solvers._shared.min_cut import FREE, MEMBER, OUTSIDER, Costs
from cutset_solvers.flow.choices import Chooser
from cutset_solvers.flow.pieces import Cutter, Piece
from cutset_solvers.flow.score import Heaviest, Squares

_COST_BITS = 16  # flows see costs rounded down to this many bits, which only relaxes them


class Frame:
    """What all branches share. Elements are the nodes and then the links, as in `Arcs`."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run, self.graph = problem, run, problem.links.graph
        self.arcs = arcs = Arcs.of(problem)
        is_node = np.arange(len(arcs.cost)) < self.graph.n
        self.cuts_only_links = len(arcs.node) == self.graph.n
        self.usage = usage_of(problem, arcs.cost, is_node, np.ones_like(arcs.cost))
        self.shift = max(problem.budget.bit_length() - _COST_BITS, 0)
        self._uncuttable = (problem.budget >> self.shift) + 1
        self.cutter = Cutter(arcs, problem.weight, self._uncuttable, run.stop)
        self.chooser = Chooser(self.graph, arcs, problem.weight, problem.budget, run.stop)
        self.score = Squares(problem) if problem.objective == "pairs" else Heaviest(problem)
        self.total_weight = int(problem.weight.sum())
        self._twin_element = arcs.element[arcs.twin]
        self._least_offered = problem.baseline

    def root(self) -> "Branch":
        """The whole problem. No objective here suffers from a removal, so what is free goes."""
        arcs, problem = self.arcs, self.problem
        gone = arcs.cost == 0
        is_open = (arcs.cost <= problem.budget) & ~gone
        pieces: tuple[Piece, ...] = ()
        if problem.objective == "supply":  # a source's entry is the member, so the source can go
            mark = np.full(len(arcs.node), FREE, np.int8)
            mark[arcs.entry[problem.is_source]] = MEMBER
            pieces = (self.cutter.new_piece(0, mark),)
        return Branch(self, pieces, limits_of(problem), is_open, self.costs(is_open, gone))

    def costs(self, is_open: Flags, gone: Flags) -> Costs:
        cost = np.where(is_open, self.arcs.cost >> self.shift, self._uncuttable).astype(np.int32)
        cost[gone] = 0
        return Costs(cost[self.arcs.element], cost[self._twin_element], gone)

    def offer(self, gone: Flags) -> int:
        value = offer_elements(self.problem, self.run, np.flatnonzero(gone[:-1]))
        self._least_offered = min(self._least_offered, value)
        return value

    def least_value(self) -> int:
        """That of the best set. The core drops a set that fits only by rounding, but it counts."""
        best = self.run.best
        return self._least_offered if best is None else min(self._least_offered, best.value)


class Allowance(NamedTuple):
    """No more than `amount` is still spent among the `nodes`, which nothing joins to the rest."""

    nodes: Flags
    amount: int


@dataclass(slots=True)
class Branch:
    """The sets that hold `costs.gone`, and otherwise only open elements within what is `left`.

    The first of the `pieces` is the one that changed last. `unions` holds what is known of
    several pieces together, by their anchors.
    """

    frame: Frame
    pieces: tuple[Piece, ...]
    left: Integers
    is_open: Flags
    costs: Costs
    allowances: tuple[Allowance, ...] = ()
    unions: dict[frozenset[int], Piece] = field(default_factory=dict)

    def budget_for(self, piece: Piece) -> int:
        """What the border of this piece may cost, in the units of flows."""
        amounts = [each.amount for each in self.allowances if each.nodes[piece.anchor]]
        left, shift = int(self.left[COST]), self.frame.shift
        budget = min([left, *amounts]) >> shift
        if not self.frame.cuts_only_links:
            return budget
        others = {each.anchor: each.least_cost for each in self.pieces if each is not piece}
        taken = sum(others.values())
        for anchors, union in self.unions.items():
            if piece.anchor in anchors:  # the union's border is also that of the pieces outside it
                taken = max(taken, union.least_cost + sum(others.get(at, 0) for at in anchors))
        return min(budget, 2 * (left >> shift) - taken)

    def union_of(self, pieces: list[Piece]) -> Piece:
        """These pieces as one. It starts from what the branches above knew of them."""
        marks, key = np.array([each.mark for each in pieces]), frozenset(p.anchor for p in pieces)
        is_member, is_outsider = (marks == MEMBER).any(axis=0), (marks == OUTSIDER).all(axis=0)
        union = self.unions.get(key) or pieces[0].successor()
        for mark, is_marked in ((MEMBER, is_member), (OUTSIDER, is_outsider)):
            union = union.marked(np.flatnonzero(is_marked & (union.mark == FREE)), mark)
        self.unions = {**self.unions, key: union}  # a copy, since other branches share the old one
        return union

    def affords(self, elements: Indices) -> bool:
        fits = (self.frame.usage[elements].sum(axis=0) <= self.left).all()
        return bool(fits and self.is_open[elements].all())

    def gone_with(self, elements: Indices) -> Flags:
        gone = self.costs.gone.copy()
        gone[elements] = True
        return gone

    def with_members(self, index: int, vertices: Indices) -> "Branch":
        """Each node is in the piece. Given its entry, it is in it or is removed next to it."""
        arcs = self.frame.arcs
        nodes = arcs.node[vertices]
        own = np.append(vertices, arcs.entry[nodes])
        barred = np.append(nodes, arcs.entry[nodes[nodes == vertices]])
        others = (
            each.marked(barred, OUTSIDER) for at, each in enumerate(self.pieces) if at != index
        )
        return replace(self, pieces=(self.pieces[index].marked(own, MEMBER), *others))

    def with_outsider(self, index: int, vertex: int) -> "Branch":
        """The node is not in the piece. Given its entry, it is not next to it either."""
        barred = np.array([vertex, self.frame.arcs.node[vertex]])
        others = (replace(each) for at, each in enumerate(self.pieces) if at != index)
        return replace(self, pieces=(self.pieces[index].marked(barred, OUTSIDER), *others))

    def with_piece(self, node: int) -> "Branch | None":
        """The node survives, in a piece other than those known."""
        arcs = self.frame.arcs
        mark = np.full(len(arcs.node), FREE, np.int8)
        for piece in self.pieces:
            members = np.flatnonzero(piece.mark == MEMBER)
            survivors = members[members < self.frame.graph.n]
            mark[arcs.node[members]] = mark[arcs.entry[survivors]] = OUTSIDER
        if mark[node] == OUTSIDER:  # it lies next to a piece, so only its removal keeps it out
            return None
        pieces = self.frame.cutter.new_piece(node, mark), *self.pieces
        return replace(self, pieces=pieces).with_members(0, np.array([node]))

    def removing(self, element: int) -> "Branch | None":
        frame = self.frame
        node = element if element < frame.graph.n else frame.graph.tails[element - frame.graph.n]
        cost = int(frame.arcs.cost[element])
        allowances = tuple(
            Allowance(nodes, amount - cost * bool(nodes[node])) for nodes, amount in self.allowances
        )
        is_member = element == node and any(each.mark[node] == MEMBER for each in self.pieces)
        if is_member or not self.is_open[element] or any(each.amount < 0 for each in allowances):
            return None
        left, gone = self.left - frame.usage[element], self.gone_with(np.array([element]))
        is_open = self.is_open & ~gone
        for column in np.flatnonzero(frame.usage[element]):
            is_open &= frame.usage[:, column] <= left[column]
        spent = cost >> frame.shift
        pieces = tuple(each.reopened(spent) for each in self.pieces)
        unions = {key: each.reopened(spent) for key, each in self.unions.items()}
        return Branch(frame, pieces, left, is_open, frame.costs(is_open, gone), allowances, unions)

    def keeping(self, elements: Flags | int) -> "Branch":
        is_open = self.is_open.copy()
        is_open[elements] = False
        is_kept = self.is_open & ~is_open
        pieces = tuple(each.without(is_kept) for each in self.pieces)
        unions = {key: each.without(is_kept) for key, each in self.unions.items()}
        costs = self.frame.costs(is_open, self.costs.gone)
        return replace(self, pieces=pieces, is_open=is_open, costs=costs, unions=unions)

    def allowing(self, nodes: Flags, amount: int) -> "Branch":
        pieces = tuple(map(replace, self.pieces))
        return replace(self, pieces=pieces, allowances=(*self.allowances, Allowance(nodes, amount)))
