"""The loop of the cut search."""

import math
from itertools import chain, count

import numpy as np

from cutset import Graph, Problem, Run
from cutset.flows import Arcs
from cutset.kernels import Flags, Integers
from cutset_solvers._shared.elements import nodes_at, offer_elements, pieces_without
from cutset_solvers._shared.limits import limits_of, usage_of
from cutset_solvers._shared.objectives import objective_code
from cutset_solvers._shared.records import scalars
from cutset_solvers.cuts.pool import LONGEST_CUT, Cut, Pool
from cutset_solvers.cuts.rebuild import Board, rebuild

_RUIN = (0.15, 0.3, 0.6, 1.0)  # shares of the current set that a round may take out
_REBUILDS = 8  # in a round, which then spends about as long on them as on sampling
_NEIGHBOURS = 8  # elements near each of the set's own, to which it can slide
_RESTART = 30  # rounds without progress, after which the current set starts afresh
_PATIENCE = 250  # rounds without a better set, on top of twice as many as the last one took


class Rounds:
    """One search."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self._problem, self._run, self._graph = problem, run, problem.links.graph
        arcs, self._n = Arcs.of(problem), problem.graph.n
        self._is_open = arcs.cost <= problem.budget
        counts = np.concatenate([np.ones(self._n, np.int64), problem.links.edge_count, [0]])
        self._usage = usage_of(problem, arcs.cost, np.arange(len(counts)) < self._n, counts)
        self._rng = run.memo.setdefault("rng", np.random.default_rng(run.seed))  # for a second turn
        self._now = scalars(self._rng, "power score", "objective")
        self._now.objective = objective_code(problem.objective)
        self._pool = Pool(problem, arcs, self._rng)

    def solve(self) -> None:
        problem, run, rng = self._problem, self._run, self._rng
        current, value, improved = np.empty(0, np.int64), math.inf, 0
        least, last_round = problem.baseline, min(_PATIENCE, self._n)
        for turn in count() if run.iterations is None else range(run.iterations):
            if run.should_stop() or turn > last_round:
                return
            if (best := run.best) is not None and best.value < least:  # another solver's
                links = self._n + np.unique(problem.links.of_edge[best.edges])
                theirs, least = np.append(best.nodes, links).astype(np.int64), best.value
                if (self._usage[theirs].sum(axis=0) <= limits_of(problem)).all():
                    current, value, improved = theirs, least, turn
            if turn > improved + _RESTART:
                current, value, improved = current[:0], math.inf, turn
            base = current[rng.random(len(current)) >= rng.choice(_RUIN)]
            found = self._rebuilt(self._without_idle(base) if rng.random() < 0.7 else base, current)
            reached = offer_elements(problem, run, found)
            improved = turn if reached < value else improved
            if reached <= value:
                current, value = found, reached
            if reached < least:
                least, last_round = reached, 3 * turn + min(_PATIENCE, self._n)

    def _flags(self, elements: Integers) -> Flags:
        gone = np.zeros(len(self._is_open), bool)
        gone[elements] = gone[-1] = True  # the last stands for the arcs that are no element
        return gone

    def _without_idle(self, elements: Integers) -> Integers:
        """Only the elements that lie between two pieces."""
        gone = self._flags(elements)
        root = np.where(gone[: self._n], -1, pieces_without(self._problem, gone)[0])
        around = ({*root[nodes_at(self._graph, each)].tolist()} for each in elements.tolist())
        return np.compress([len(pieces - {-1}) > 1 for pieces in around], elements)

    def _rebuilt(self, base: Integers, current: Integers) -> Integers:
        """The best set found from the base, the pool, and the elements near the current ones."""
        pooled = self._pool.renewed(self._flags(base), self._run.stop)
        singles = {each for element in current.tolist() for each in self._near(element)}
        board, original = self._board([*pooled, *((each,) for each in sorted(singles))])
        gone = np.isin(original, base)
        kept = np.empty_like(gone)
        rebuild(board, gone, kept, _REBUILDS, self._now, self._run.stop)
        for cut in np.flatnonzero(board.uses[: len(pooled)]):
            self._pool.note_chosen(pooled[cut])
        return original[kept]

    def _near(self, element: int) -> list[int]:
        """The element, and a few open ones around it."""
        graph, found = self._graph, {element: None}
        nodes = [element] if element < self._n else nodes_at(graph, element).tolist()
        for v in nodes:  # which grows on the way
            around = slice(graph.start[v], min(graph.start[v + 1], graph.start[v] + _NEIGHBOURS))
            neighbors, links = graph.neighbor[around].tolist(), self._n + graph.edge[around]
            found |= {each: None for each in [*neighbors, *links.tolist()] if self._is_open[each]}
            nodes += [u for u in neighbors if u not in nodes]
            if max(len(found), len(nodes) // 2) > _NEIGHBOURS:
                break
        return list(found)

    def _board(self, cuts: list[Cut]) -> tuple[Board, Integers]:
        """Contract all but the cuts' elements. Also gives each new element's original, or -1."""
        problem, graph, n = self._problem, self._graph, self._n
        elements = np.fromiter(chain.from_iterable(cuts), np.int64)
        is_apart = self._flags(elements)
        root, _ = pieces_without(problem, is_apart)
        is_root = root == np.arange(n)
        new, size = (np.cumsum(is_root) - 1)[root], int(is_root.sum())
        links = np.flatnonzero(is_apart[n:-1] | is_apart[graph.tails] | is_apart[graph.heads])
        original = np.append(np.flatnonzero(is_root), n + links)
        weight = np.zeros(size, np.int64)
        np.add.at(weight, new, problem.weight)
        weight.setflags(write=False)  # like the problem's, so that `weigh_pieces` compiles once
        board = Board(
            graph=Graph.from_edges(size, new[graph.tails[links]], new[graph.heads[links]]),
            weight=weight,
            sources=np.unique(new[problem.is_source]),
            usage=self._usage[original],
            limits=limits_of(problem),
            cut_start=np.cumsum([0, *map(len, cuts)]),
            cut_elements=np.searchsorted(original, elements),
            uses=np.zeros(len(cuts), np.int64),
            root=np.empty(size, np.int32),
            total=np.empty(size, np.int64),
            left=limits_of(problem),
            added=np.empty(LONGEST_CUT + 1, np.int64),
        )
        return board, np.where(is_apart[original], original, -1)
