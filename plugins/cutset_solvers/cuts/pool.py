"""The cuts that are worth combining."""

import numpy as np

from cutset import Problem
from cutset.kernels import Flags, Floats
from cutset_solvers._shared.removals import removal_count
from cutset_solvers.cuts.listing import Cut, Listing, best_rows, cut_in
from cutset_solvers.cuts.sampler import Sampler

_KEPT_PER_SIZE = 4  # new cuts that join in a round, for each number of elements
_SHIFTS_KEPT = 40
_ROOM, _ROOM_PER_REMOVAL = 60, 6  # older cuts that stay; each one slows every step of a rebuild
_WANTED_FOR = 20  # rounds by which a cut that was chosen outranks one that was not
# While the best set loses less than this, a share of all rounds seeks regions of about its size.
_POCKETS, _POCKET_SHARE = 0.1, 0.6
_PRICED_SHARE = 0.3  # of those rounds; a priced cut takes as long as three samples
_VAST = 200_000  # nodes times removals, from which a sample across a whole piece is too slow
_ACROSS, _ACROSS_SHARE = 4, 0.85  # cuts that then stand in for one sample, in this share of cases
_LOG_RATES = -0.5, 1.1  # its price, beside the weight that the best set cuts off for its cost


def seeks_pockets(problem: Problem, least: int) -> bool:
    """Whether the best set, of this value, only cuts small regions off."""
    return 0 < problem.baseline - least < _POCKETS * problem.baseline


class Pool:
    """Cuts with their claims to stay: the newest and the lately chosen have the highest."""

    def __init__(
        self, problem: Problem, sampler: Sampler, listing: Listing, rng: np.random.Generator
    ) -> None:
        self._problem, self._sampler, self._rng = problem, sampler, rng
        self._listing = listing
        self._room = _ROOM + _ROOM_PER_REMOVAL * removal_count(problem)
        size = removal_count(problem) * problem.graph.n
        self.is_vast = size > _VAST and problem.objective != "supply"
        self._claims: dict[Cut, float] = {}
        self._round = 0

    def renewed(self, gone: Flags, current: Flags, least: int, *, is_bold: bool) -> list[Cut]:
        """The pool, with new cuts of what the base `gone` leaves, and less its stalest.

        Half of all rounds shift the `current` cuts, and half of the others cut across a whole
        piece, as a bold one always does. But while the value to beat, `least`, is close to the
        baseline, most rounds seek pockets.
        """
        self._round += 1
        draw = 1.0 if is_bold else self._rng.random()
        lost = 1 - least / max(self._problem.baseline, 1)
        in_pockets = seeks_pockets(self._problem, least) and self._rng.random() < _POCKET_SHARE
        is_whole = not in_pockets and (is_bold or self._rng.random() < 0.5)
        if in_pockets and self._rng.random() < _PRICED_SHARE:
            of_weight = lost / 2 if self._problem.objective == "pairs" else lost
            cuts = self._listing.pockets(gone, of_weight * np.exp(self._rng.uniform(*_LOG_RATES)))
            fresh = dict.fromkeys(cuts, float(self._round))
        elif draw < 0.5 and not in_pockets and (current & ~gone).any():
            found = self._sampler.shifted(gone, current, self._problem.budget)
            rows = self._rng.permutation(len(found.size))[:_SHIFTS_KEPT]
            fresh = {cut_in(found, row): float(self._round) for row in rows}
        elif is_whole and self.is_vast and self._rng.random() < _ACROSS_SHARE:
            fresh = dict.fromkeys(self._listing.across(gone, _ACROSS), float(self._round))
        else:
            found, whole = self._sampler.in_one_piece(
                gone, is_whole=is_whole, most=self._problem.budget, near=lost * in_pockets
            )
            merit = self._gain(found.weight.astype(float), whole, least) / (found.cost + 1)
            ranks = best_rows(found, merit, lambda size: _KEPT_PER_SIZE)
            fresh = {cut_in(found, row): self._round + 0.5**rank for row, rank in ranks.items()}
        kept = sorted(self._claims, key=self._claims.__getitem__, reverse=True)[: self._room]
        self._claims = fresh | {cut: self._claims[cut] for cut in kept}
        return self.cuts

    def across(self, gone: Flags) -> list[Cut]:
        """Add and return cuts across the heaviest piece that `gone` leaves, the best first."""
        cuts = self._listing.across(gone, _ACROSS)
        self._claims |= dict.fromkeys(cuts, float(self._round + _WANTED_FOR))
        return cuts

    @property
    def cuts(self) -> list[Cut]:
        return list(self._claims)

    def note_chosen(self, cut: Cut) -> None:
        self._claims[cut] = self._round + _WANTED_FOR

    def _gain(self, side: Floats, whole: int, least: int) -> Floats:
        """Roughly what it is worth to cut these weights off a piece."""
        if self._problem.objective == "supply":
            return side
        if self._problem.objective == "largest" and whole > 2 * least and self._rng.random() < 0.5:
            sides = np.stack([side, whole - side])  # seek a side that is just light enough
            return np.asarray(np.minimum(sides, 5.0 * least - 4 * sides).max(axis=0))
        return side * (whole - side + 1)
