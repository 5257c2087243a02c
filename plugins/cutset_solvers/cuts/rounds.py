"""The loop of the cut search."""

import math
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain

import numpy as np

from cutset import Graph, Problem, Run
from cutset.flows import Arcs
from cutset.kernels import Flags, Integers
from cutset_solvers._shared.cells import LONGEST_CUT
from cutset_solvers._shared.elements import nodes_at, offer_elements, pieces_without
from cutset_solvers._shared.limits import COST, limits_of, usage_of
from cutset_solvers._shared.objectives import objective_code
from cutset_solvers._shared.records import scalars
from cutset_solvers.cuts.listing import Cut, Listing, cut_in
from cutset_solvers.cuts.pool import Pool, seeks_pockets
from cutset_solvers.cuts.rebuild import Contraction, rebuild
from cutset_solvers.cuts.sampler import Sampler
from cutset_solvers.cuts.starts import SHARE, Starts

_RUIN = (0.15, 0.3, 0.6, 1.0)  # shares of the current set that a round may take out
_REBUILDS = 4  # in a round, which then spends about as long on them as on sampling
_LISTED_REBUILDS = 24
_MOST_HALVINGS = 16
_NEIGHBOURS = 8  # elements near each of the set's own, to which it can slide
_MOST_SLIDING = 24  # elements in one rebuild, whose time grows with their cube
_PATIENCE = 3  # rounds without gain that end a descent
_PACE = 0.1  # of the distance to the best value, which a round must gain to count
_SHIFTED, _CONSIDERED = 4, 60  # elements of a start, and cuts of a sample: each takes a recount
_CLOSE = 0.03  # of the best damage; a fresh start that comes this near is polished
# From a fresh start, `largest` is judged by this power mean of all pieces. That sees the promise of
# a set whose pieces are yet to be balanced.
_POWER = 7.0
_ROUNDS = 1000  # or one for each node; a search ends after these and three times its best's round
_BYTES_PER_ELEMENT = 500
_TICK = 0.1
_NOTHING = np.empty(0, np.int64)


def search(problem: Problem, run: Run) -> None:
    """Run a search on each core. They share their best sets, unless the answer must repeat."""
    rng = run.memo.setdefault("rng", np.random.default_rng(run.seed))  # so a second turn differs
    fitting = run.memory_limit // (_BYTES_PER_ELEMENT * (problem.graph.n + len(problem.edge_cost)))
    most = 1 if run.iterations else max(fitting, 1)
    searches: list[Future[None]] = []
    with ThreadPoolExecutor(most, "cutset-cuts") as threads:
        while not searches or wait(searches, _TICK).not_done:  # cores come free as proofs give up
            for own in rng.spawn(max(min(run.threads, most) - len(searches), 0)):
                searches.append(threads.submit(lambda own: Rounds(problem, run, own).solve(), own))
    for each in searches:
        each.result()


class Rounds:
    """One search."""

    def __init__(self, problem: Problem, run: Run, rng: np.random.Generator) -> None:
        self._problem, self._run, self._graph = problem, run, problem.links.graph
        arcs, self._n = Arcs.of(problem), problem.graph.n
        self._is_open = arcs.cost <= problem.budget
        counts = np.concatenate([np.ones(self._n, np.int64), problem.links.edge_count, [0]])
        self._usage = usage_of(problem, arcs.cost, np.arange(len(counts)) < self._n, counts)
        self._rng = rng
        self._now = scalars(self._rng, "power fixed_power score", "objective")
        self._now.objective = objective_code(problem.objective)
        self._sampler = Sampler(problem, arcs, self._rng, run.stop)
        self._listing = Listing(problem, arcs, rng, run)
        self._pool = Pool(problem, self._sampler, self._listing, rng)
        self._starts = Starts(problem, arcs.cost)
        self._best, self._least = _NOTHING, problem.baseline
        self._round = self._best_round = 0

    def solve(self) -> None:
        """List the sparse cuts, then take turns at the best set and at fresh starts."""
        if self._pool.is_vast:
            self._halve()
        for _ in range(self._listing.steps):
            self._combine_listed()
            if self._pool.is_vast and self._listing.is_partial:
                self._halve()
            if self._pool.is_vast and len(self._best) > self._listing.steps:
                self._descend(self._best, 1)  # the listing is not enough, and may take all the time
        self._descend(self._best, 2 * _PATIENCE)
        while not self._is_over():
            self._adopt()
            # Each step finds a small pocket of a vast network only by luck, but takes little time.
            is_sifting = self._pool.is_vast and seeks_pockets(self._problem, self._least)
            for _ in range(2 * self._listing.steps if is_sifting else 1):
                self._combine_listed()
            self._descend(self._best, _PATIENCE - 1)
            self._explore(_NOTHING)
            if self._fits(start := self._starts.next(self._least, self._rng)):
                found, _ = self._descend(start, _PATIENCE, pinned=start, power=_POWER)
                found, value = self._descend(found, _PATIENCE, power=_POWER)
                if value - self._least <= _CLOSE * (self._problem.baseline - self._least):
                    self._descend(found, _PATIENCE + 1)
                self._explore(start)

    def _halve(self) -> None:
        """Cut the heaviest piece in two, again and again while the budget lasts."""
        taken = _NOTHING
        for _ in range(_MOST_HALVINGS):
            cuts = self._pool.across(self._flags(taken))
            if not cuts or not self._fits(taken := np.append(taken, cuts[0])):
                break
            self._keep(taken, offer_elements(self._problem, self._run, taken))
        self._combine(self._pool.cuts, _NOTHING, _REBUILDS)

    def _combine_listed(self) -> None:
        """List more cuts, and if any is among the best, build a set from all of those."""
        if self._run.should_stop():
            return
        flags = self._flags(_NOTHING), self._flags(self._best)
        if self._listing.extend(self._sampler.widened(*flags, self._problem.budget)):
            self._combine([*self._listing.cuts, *self._pool.cuts], self._best, _LISTED_REBUILDS)

    def _combine(self, cuts: list[Cut], current: Integers, repeats: int) -> None:
        self._now.fixed_power = 0
        found, _ = self._rebuilt(cuts, _NOTHING, current, _NOTHING, repeats)
        self._keep(found, offer_elements(self._problem, self._run, found))

    def _keep(self, elements: Integers, value: int) -> None:
        if value < self._least:
            self._best, self._least, self._best_round = elements, value, self._round

    def _is_over(self) -> bool:
        most = self._run.iterations or 3 * self._best_round + min(_ROUNDS, self._n)
        return self._run.should_stop() or self._round >= most

    def _adopt(self) -> None:
        """Go on from another solver's set, if that is better."""
        if (best := self._run.best) is not None and best.value < self._least:
            links = self._n + np.unique(self._problem.links.of_edge[best.edges])
            if self._fits(theirs := np.append(best.nodes, links).astype(np.int64)):
                self._best, self._least = theirs, best.value

    def _fits(self, elements: Integers) -> bool:
        return bool((self._usage[elements].sum(axis=0) <= limits_of(self._problem)).all())

    def _explore(self, start: Integers) -> None:
        """Look for starts that add one cut to this one, or that shift one of its elements."""
        most, flags = int(SHARE * self._problem.budget), self._flags(start)
        samples = [(start, self._sampler.in_one_piece(flags, is_whole=True, most=most)[0])]
        for element in self._rng.permutation(start)[:_SHIFTED]:
            base, cost = start[start != element], int(self._usage[start, COST].sum())
            samples.append((base, self._sampler.shifted(self._flags(base), flags, cost)))
        for base, found in samples:
            for row in self._rng.permutation(len(found.size))[:_CONSIDERED]:
                if not self._run.stop[0]:
                    elements = tuple(sorted({*base.tolist(), *cut_in(found, row)}))
                    self._starts.consider(elements)

    def _descend(
        self, current: Integers, patience: int, pinned: Integers = _NOTHING, power: float = 0
    ) -> tuple[Integers, int]:
        """Improve a set until `patience` rounds in a row gain nothing. Also gives its value."""
        rng, idle, self._now.fixed_power = self._rng, 0, power
        score, value = math.inf, self._problem.baseline
        while idle < patience and not self._is_over():
            self._round += 1
            stays = rng.random(len(current)) >= rng.choice(_RUIN)
            base = current[stays | np.isin(current, pinned)]
            base = self._without_idle(base) if rng.random() < 0.7 else base  # or mend a broken cut
            flags = self._flags(base), self._flags(current)
            cuts = self._pool.renewed(*flags, self._least, is_bold=len(pinned) > 0)
            current, reached = self._rebuilt(cuts, base, current, pinned, _REBUILDS)
            gain = 0.0
            if reached < score:
                before, value = value, offer_elements(self._problem, self._run, current)
                # What is far from the best must close in on it, or it is not worth more rounds.
                gain = 1 if score == math.inf else before - value - _PACE * (value - self._least)
            idle, score = 0 if gain > 0 else idle + 1, reached
            self._keep(current, value)
        return current, value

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

    def _rebuilt(
        self, pooled: list[Cut], base: Integers, current: Integers, pinned: Integers, repeats: int
    ) -> tuple[Integers, float]:
        """The best set, with its score, from the pool and the elements near the current ones."""
        sliding = self._rng.permutation(current)[:_MOST_SLIDING].tolist()
        singles = {*current.tolist(), *chain.from_iterable(map(self._near, sliding))}
        contracted, original = self._contracted([*pooled, *((each,) for each in sorted(singles))])
        gone, kept = np.isin(original, base), np.isin(original, current)
        contracted.is_pinned[:] = np.isin(original, pinned)
        score = rebuild(contracted, gone, kept, repeats, self._now, self._run.stop)
        for cut in np.flatnonzero(contracted.uses[: len(pooled)]):
            self._pool.note_chosen(pooled[cut])
        return original[kept], score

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

    def _contracted(self, cuts: list[Cut]) -> tuple[Contraction, Integers]:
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
        contracted = Contraction(
            graph=Graph.from_edges(size, new[graph.tails[links]], new[graph.heads[links]]),
            weight=weight,
            sources=np.unique(new[problem.is_source]),
            usage=self._usage[original],
            limits=limits_of(problem),
            cut_start=np.cumsum([0, *map(len, cuts)]),
            cut_elements=np.searchsorted(original, elements),
            uses=np.zeros(len(cuts), np.int64),
            is_pinned=np.zeros(len(original), bool),
            root=np.empty(size, np.int32),
            total=np.empty(size, np.int64),
            left=limits_of(problem),
            added=np.empty(LONGEST_CUT + 1, np.int64),
        )
        return contracted, np.where(is_apart[original], original, -1)
