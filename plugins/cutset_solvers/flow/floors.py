"""Raises the floors of a branch until they rule it out, or can rise no further.

Where only links go, each lies on two borders at most. So all borders share twice the budget, and
what one piece needs is denied to the others. That also limits the border of a *union* of pieces,
whose floor counts the weight that lies between them.
"""

from bisect import bisect_left

import numpy as np

from cutset.flows import Flow
from cutset_solvers._shared.limits import COST
from cutset_solvers._shared.min_cut import MEMBER
from cutset_solvers.flow.branch import Branch, Frame
from cutset_solvers.flow.local_flows import pack_paths
from cutset_solvers.flow.pieces import Piece


def has_hope(branch: Branch, goal: int) -> bool:
    """Whether a set of this branch may score below the goal. If so, all floors are up to date."""
    frame, pieces = branch.frame, branch.pieces
    is_crowded = len(pieces) > 2 and not pieces[0].is_bounded
    if is_crowded and not frame.cuts_only_links and _too_many_pieces(branch):
        return False
    while True:
        if frame.score.of(each.floor for each in pieces) >= goal:
            return False
        if not (stale := _stale(branch)):
            if frame.cuts_only_links and not _unions_have_hope(branch, goal):
                return False
            if not (stale := _stale(branch)):  # what a union needs is denied to its pieces
                return True
        piece = max(stale, key=lambda each: (not each.is_bounded, each.floor))
        given = branch.costs, branch.budget_for(piece), enough_for(branch, piece, goal)
        if not frame.cutter.raise_floor(piece, *given):
            return False


def _stale(branch: Branch) -> list[Piece]:
    """The pieces whose marks, costs or budget have changed since their floors were raised."""
    return [each for each in branch.pieces if not each.is_bounded_at(branch.budget_for(each))]


def enough_for(branch: Branch, piece: Piece, goal: int) -> int:
    """The weight from which this piece rules the branch out."""
    others = (each.floor for each in branch.pieces if each is not piece)
    return branch.frame.score.enough(goal, others)


def _too_many_pieces(branch: Branch) -> bool:
    """Whether it costs too much to keep the pieces apart. Small ones send their paths first."""
    frame = branch.frame
    arcs, budget = frame.arcs, int(branch.left[COST]) >> frame.shift
    members = (np.flatnonzero(each.mark[: frame.graph.n] == MEMBER) for each in branch.pieces)
    groups = sorted(members, key=len)
    flow, ends = Flow.empty(arcs, branch.costs.ahead), np.cumsum([*map(len, groups[:-1])])
    return pack_paths(arcs, flow, np.concatenate(groups), ends, budget + 1) > budget


def _unions_have_hope(branch: Branch, goal: int) -> bool:
    """Put a floor under the two heaviest pieces together, then under three, and so on.

    The score is least if what a union has beyond its pieces' floors goes to the lightest of them.
    """
    frame, pieces = branch.frame, sorted(branch.pieces, key=lambda each: -each.floor)
    weights, left = [each.floor for each in pieces], int(branch.left[COST]) >> frame.shift
    for count in range(2, len(pieces) + 1):
        union = branch.union_of(pieces[:count])
        enough = _enough_together(frame, weights, count, goal)
        # Each link on the union's border also lies on the border of a piece outside it.
        budget = min(left, 2 * left - sum(each.least_cost for each in pieces[:count]))
        is_allowed = union.is_bounded_at(budget) or frame.cutter.raise_floor(
            union, branch.costs, budget, enough
        )
        if not is_allowed or union.floor >= enough:
            return False
        weights[:count] = _topped_up(weights[:count], union.floor)
    return True


def _enough_together(frame: Frame, weights: list[int], count: int, goal: int) -> int:
    """The total of the first `count` pieces from which the score reaches the goal."""

    def score(total: int) -> int:
        return frame.score.of(_topped_up(weights[:count], total) + weights[count:])

    return bisect_left(range(frame.total_weight + 1), goal, key=score)


def _topped_up(weights: list[int], total: int) -> list[int]:
    """The most even weights that reach the total and are no lower than these, heaviest first."""
    for kept, weight in enumerate(weights):
        count = len(weights) - kept
        level, extra = divmod(total, count)
        if weight <= level:
            return weights[:kept] + [level + 1] * extra + [level] * (count - extra)
        total -= weight
    return weights
