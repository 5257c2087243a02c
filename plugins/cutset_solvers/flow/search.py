"""The search tree: what to branch on where the floors do not rule a branch out.

Each step splits a branch's sets in two by a fact about them, or states a fact that all share. So
the choices here affect only the size of the tree, never the proof.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cutset.flows import Flow
from cutset.kernels import Flags, Indices
from cutset_solvers._shared.elements import nodes_at, pieces_without
from cutset_solvers._shared.limits import COST
from cutset_solvers._shared.min_cut import FREE, MEMBER, OUTSIDER
from cutset_solvers.flow.branch import Branch, Frame
from cutset_solvers.flow.floors import enough_for, has_hope
from cutset_solvers.flow.local_flows import absorb
from cutset_solvers.flow.pieces import Cut, Piece

Child = Callable[[], Branch | None]  # made only when its turn comes, to hold less memory

_FEWEST_ABSORBED = 10  # candidates; for fewer, branching on them is no slower


class BranchAndBound:
    """A depth-first search for a set with a value below `target`, which may be lowered any time."""

    def __init__(self, frame: Frame, target: int) -> None:
        self._frame, self._score, self._n = frame, frame.score, frame.graph.n
        self.target = min(target, frame.least_value())
        self.branches = 0
        self.waiting: list[Child] = [frame.root]

    def step(self) -> None:
        """Take one branch. Once none is `waiting`, no set is below the target."""
        self.branches += 1
        children = [] if (branch := self.waiting[-1]()) is None else self._children(branch)
        self.waiting[-1:] = reversed(children)
        self.target = min(self.target, self._frame.least_value())

    def _children(self, branch: Branch) -> list[Child]:
        """Branches that hold every set of this one that is below the target, first to last."""
        if self.target <= 0:
            return []
        if not branch.is_open.any():
            self._frame.offer(branch.costs.gone)
            return []
        goal = self._score.goal(self.target, branch.costs.gone)
        if not has_hope(branch, goal):
            return []
        if (is_spared := self._spared(branch)).any():
            return [partial(branch.keeping, is_spared)]
        cuts = [each.within for each in branch.pieces if each.within]
        if self._score.of(cut.weight for cut in cuts) >= goal:
            return self._share_budget(branch, cuts) or self._refine(branch, cuts, goal)
        return self._widen(branch, cuts, goal)

    def _spared(self, branch: Branch) -> Flags:
        """The open elements that must stay, because one piece's border takes the whole budget."""
        is_spared = np.zeros_like(branch.is_open)
        for piece in branch.pieces:
            takes_all = piece.slack == 0 and piece.budget == branch.left[COST]
            # Once is enough. Costs that were rounded down may leave some budget unseen.
            if takes_all and piece.steps == 1 and not self._frame.shift:
                is_spared = branch.is_open.copy()
                is_spared[self._frame.cutter.between_minimum_cuts(piece, branch.costs)] = False
                break
        return is_spared

    def _refine(self, branch: Branch, cuts: list[Cut], goal: int) -> list[Child]:
        """The floors are too low only because of cuts that cost too much: branch inside one."""
        gaps = [
            self._score.gap(p.floor, c.weight) for p, c in zip(branch.pieces, cuts, strict=True)
        ]
        index = gaps.index(max(gaps))
        piece, entry = branch.pieces[index], self._frame.arcs.entry
        if piece.is_due and len(forced := self._absorbed(branch, piece, cuts[index])):
            return [partial(branch.with_members, index, forced)]
        doubtful = piece.doubtful(enough_for(branch, piece, goal), self._n)
        region = doubtful[: self._n]
        if not region.any():  # all its weight is in members
            settled = replace(piece, floor=cuts[index].weight)
            pieces = tuple(settled if each is piece else each for each in branch.pieces)
            return [partial(replace, branch, pieces=pieces)]
        # A node becomes an outsider at the cost of removing it, but its entry only by a whole cut.
        if (by_entry := region & doubtful[entry]).any():
            return self._either_side(
                branch, index, int(entry[self._frame.chooser.central(by_entry)])
            )
        return self._either_side(branch, index, self._frame.chooser.central(region))

    def _absorbed(self, branch: Branch, piece: Piece, within: Cut) -> Indices:
        """The vertices that no cut within the budget separates from the members."""
        frame, is_member = self._frame, piece.mark == MEMBER
        is_candidate = np.zeros_like(is_member)
        is_candidate[frame.arcs.entry[frame.chooser.strength >> frame.shift > piece.slack]] = True
        is_candidate &= within.side & ~is_member
        if np.count_nonzero(is_candidate) < min(_FEWEST_ABSORBED, self._n // _FEWEST_ABSORBED):
            return np.empty(0, np.int32)
        # What the cheapest cut's flow leaves of each arc's twin, so that searches run backwards.
        flow = Flow.empty(frame.arcs, branch.costs.back + piece.plain_flow)
        flow.is_sink[:], queue = is_member, np.empty(len(is_member) + 1, np.int32)
        absorb(frame.arcs, flow, is_candidate, piece.slack, queue, is_member.copy(), frame.run.stop)
        return np.flatnonzero(flow.is_sink & ~is_member).astype(np.int32)

    def _widen(self, branch: Branch, cuts: list[Cut], goal: int) -> list[Child]:
        """The pieces can be light enough. Either that is a better set, or something is missing."""
        frame, score = self._frame, self._score
        border = np.unique(np.concatenate([np.empty(0, np.int32), *(cut.border for cut in cuts)]))
        gone = branch.gone_with(border)
        if branch.affords(border) and frame.offer(gone) < self.target:
            pieces = tuple(replace(each, is_bounded=False) for each in branch.pieces)
            return [partial(replace, branch, pieces=pieces)]

        root, total = pieces_without(frame.problem, gone)
        for cut in cuts:
            total[cut.side[: self._n]] = 0
        weights, heaviest = [cut.weight for cut in cuts], int(total.max())
        matters = score.of([*weights, *total[total > 0].tolist()]) >= goal
        matters &= score.is_worth_a_piece(heaviest, max(weights, default=0))
        matters |= score.is_large(heaviest)
        if frame.problem.objective != "supply" and (matters or not branch.is_open[border].any()):
            return self._place(branch, root == total.argmax())
        return self._share_budget(branch, cuts) or self._close(branch, cuts)

    def _place(self, branch: Branch, region: Flags) -> list[Child]:
        """Settle which piece a node of the region belongs to, or start a new one from it."""
        marks = [each.mark for each in branch.pieces]
        outside = np.sum([region, *(mark[: self._n] == OUTSIDER for mark in marks)], axis=0)
        node = self._frame.chooser.central(region & (outside == outside[region].max()))
        if undecided := [at for at, mark in enumerate(marks) if mark[node] == FREE]:
            index = max(undecided, key=lambda at: np.count_nonzero(marks[at] == MEMBER))
            return self._either_side(branch, index, node)
        return [partial(branch.removing, node), partial(branch.with_piece, node)]

    def _either_side(self, branch: Branch, index: int, vertex: int) -> list[Child]:
        # Outsiders come first: their branches are short, so few flows wait on the stack.
        inside = partial(branch.with_members, index, np.array([vertex]))
        return [partial(branch.with_outsider, index, vertex), inside]

    def _share_budget(self, branch: Branch, cuts: list[Cut]) -> list[Child]:
        """If two pieces that are already apart both count on the same budget, say who gets it."""
        left = int(branch.left[COST])
        if self._frame.shift or sum(sorted(cut.cost for cut in cuts)[-2:]) <= left:
            return []
        root, _ = pieces_without(self._frame.problem, branch.costs.gone)
        spending = sorted(
            (c.cost, root[p.anchor]) for p, c in zip(branch.pieces, cuts, strict=True)
        )
        cost, part = spending.pop()
        other = max((each for each, where in spending if where != part), default=0)
        if cost + other <= left:
            return []
        inside = root == part
        own = (cost - 1 + left - other) // 2  # so that each child bars one of the two cuts
        shares = (inside, own), (~inside, left - own - 1)
        return [partial(branch.allowing, *share) for share in shares]

    def _close(self, branch: Branch, cuts: list[Cut]) -> list[Child]:
        """Remove or keep one element: one between the heaviest piece and its heaviest neighbour."""
        frame = self._frame
        open_cuts = (each for each in cuts if branch.is_open[each.border].any())
        cut = max(open_cuts, key=lambda each: each.weight)
        root, total = pieces_without(frame.problem, branch.gone_with(cut.border))
        total[cut.side[: self._n]] = 0
        element = max(
            cut.border[branch.is_open[cut.border]].tolist(),
            key=lambda each: total[root[nodes_at(frame.graph, each)]].max(initial=0),
        )
        return [partial(branch.removing, element), partial(branch.keeping, element)]
