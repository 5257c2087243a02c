"""The cuts that are worth combining, and how new ones are found."""

import math

import numpy as np

from cutset import Problem
from cutset.flows import Arcs, Flow
from cutset.kernels import Flags, Floats, Integers, StopFlag
from cutset_solvers._shared.elements import pieces_without
from cutset_solvers._shared.records import Table, scalars
from cutset_solvers._shared.removals import removal_count
from cutset_solvers.cuts.sample import TRIAL, Ground, Samples, sample_cuts

Cut = tuple[int, ...]  # elements: nodes and then links, as in `Arcs`

LONGEST_CUT = 32
_SMALLEST_AREA = 16  # nodes
_AREA_PER_ROUND = 4  # times the piece's nodes, so that each scale gets the same time
_KEPT_PER_SIZE = 4  # new cuts that join in a round, for each number of elements
_ROOM, _ROOM_PER_REMOVAL = 60, 6  # older cuts that stay; each one slows every step of a rebuild
_WANTED_FOR = 20  # rounds by which a cut that was chosen outranks one that was not


class Pool:
    """Cuts in the order of their claim to stay: the newest and the lately chosen first."""

    def __init__(self, problem: Problem, arcs: Arcs, rng: np.random.Generator) -> None:
        self._problem, self._arcs, self._rng = problem, arcs, rng
        self._now = scalars(rng, "", "samples")
        self._room = _ROOM + _ROOM_PER_REMOVAL * removal_count(problem)
        self._claims: dict[Cut, float] = {}
        self._round = 0

    def renewed(self, gone: Flags, stop: StopFlag) -> list[Cut]:
        """The pool, with new cuts of what is left without `gone`, and less its stalest."""
        self._round += 1
        fresh = self._sample(gone, stop)
        kept = sorted(self._claims, key=self._claims.__getitem__, reverse=True)[: self._room]
        self._claims = fresh | {cut: self._claims[cut] for cut in kept}
        return list(self._claims)

    def note_chosen(self, cut: Cut) -> None:
        self._claims[cut] = self._round + _WANTED_FOR

    def _sample(self, gone: Flags, stop: StopFlag) -> dict[Cut, float]:
        """The best cuts of one random scale, in one piece."""
        problem, arcs, n = self._problem, self._arcs, self._problem.graph.n
        root, total = pieces_without(problem, gone)
        if problem.objective == "supply":
            total *= np.bincount(root, problem.is_source, n) > 0
        if not total.any():
            return {}
        odds = (total / total.max()) ** 2
        piece = self._rng.choice(n, p=odds / odds.sum())
        is_dead = gone[arcs.element] | gone[arcs.node][arcs.head]
        flow = Flow.empty(arcs, np.where(is_dead, 0, arcs.cost[arcs.element]))
        flow.is_sink[:] = True
        scratch = np.empty(n, np.int32), np.zeros(n, bool), np.zeros(len(arcs.node), bool)
        marks = gone, problem.weight, problem.is_source
        ground = Ground(problem.links.graph, arcs, flow, *marks, *scratch)
        trials = self._trials(np.flatnonzero(root == piece))
        rows = 8 * len(trials) + LONGEST_CUT
        out = Samples(np.empty((rows, LONGEST_CUT), np.int32), *np.empty((3, rows), np.int64))
        budget, self._now.samples = problem.budget - int(arcs.cost[gone].sum()), 0
        sample_cuts(ground, trials, budget, self._now, out, stop)
        gain = out.weight[: self._now.samples].astype(float)
        if problem.objective != "supply":
            gain *= total[piece] - gain + 1
        return self._best(out, gain / (out.cost[: len(gain)] + 1))

    def _trials(self, nodes: Integers) -> Table:
        """Half of all rounds cut across the whole piece. Sizes are drawn evenly by logarithm."""
        rng, whole = self._rng, len(nodes)
        size = whole
        if rng.random() < 0.5:
            size = int(_SMALLEST_AREA * max(whole / _SMALLEST_AREA, 1) ** rng.random())
        draws = math.ceil(_AREA_PER_ROUND * whole / (size + _SMALLEST_AREA))
        trials = np.zeros(draws, TRIAL)
        weight = self._problem.weight[nodes]
        odds = weight / weight.sum() + 1 / whole
        trials["seed"], trials["far"] = rng.choice(nodes, (2, draws), p=odds / odds.sum())
        trials["size"], trials["is_ragged"] = size, rng.integers(2, size=draws)
        # Under `supply`, the sources mostly serve as the far side.
        if size > whole // 8 and (self._problem.objective != "supply" or rng.random() < 0.3):
            trials["clearance"] = np.ceil(0.45 * whole * 0.03 ** rng.random(draws))
        trials["head_start"] = 0.4 * size * 0.002 ** rng.random(draws)
        return trials

    def _best(self, out: Samples, merit: Floats) -> dict[Cut, float]:
        """For each size, the cuts of most merit that are not mere variants of a better one."""
        best: dict[Cut, float] = {}
        sizes = out.size[: len(merit)]
        for size in np.unique(sizes).tolist():
            rows = np.flatnonzero(sizes == size)
            taken: set[int] = set()
            kept = 0
            for row in rows[np.argsort(-merit[rows], kind="stable")][: 20 * _KEPT_PER_SIZE]:
                cut = tuple(sorted(set(out.elements[row, :size].tolist())))
                if 2 * len(taken.intersection(cut)) <= size and kept < _KEPT_PER_SIZE:
                    kept += 1
                    best[cut] = self._round + 0.5**kept
                    taken.update(cut)
        return best
