"""The search for any problem: rounds of exchanges from the best set so far, or from a new one."""

from collections.abc import Callable

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Flags
from cutset_solvers._shared.records import scalars
from cutset_solvers.search.elements import Elements
from cutset_solvers.search.exchange_move import SHAPES, Rules, exchange, new_selection
from cutset_solvers.search.recount import new_measure, new_tally
from cutset_solvers.search.rounds import WORK_PER_SECOND, Pace
from cutset_solvers.search.traversal import grow_trees, spanning_forest

_FROM_BEST = 0.4  # the share of rounds that go on from the best set; the others start afresh
_ROOT_AT_HINT = 0.7  # the share of shapes that are grown from a hinted node
# In median losses of a move. The right first temperature is unknown, so each round draws one.
_HOT_RANGE, _COLD = (0.03, 0.5), 0.01


class Exchanges:
    """`hint` is a good set for a simpler problem. It keeps to the limits, if not to the shape."""

    def __init__(self, problem: Problem, elements: Elements, run: Run, hint: Flags) -> None:
        self._elements, self._run, self._hint = elements, run, hint
        self._measure = new_measure(problem, elements.graph)
        candidates = np.flatnonzero(elements.removable).astype(np.int32)
        form = SHAPES[problem.shape], problem.maximize, float(problem.sign)
        self._rules = Rules(elements.removable, candidates, elements.usage, elements.limits, *form)
        self._sweep_work = 2.0 * (elements.graph.n + len(elements.graph.neighbor)) + 100
        swaps = len(candidates) * (int(hint.sum()) + 2)
        self.shortest = (200 + min(swaps, 1e4) / 4) * self._sweep_work / WORK_PER_SECOND
        self.patience = 100 * swaps * self._sweep_work / WORK_PER_SECOND
        self.round_bytes = 100 * len(hint)

    def plan(self, rng: np.random.Generator, pace: Pace) -> Callable[[], Flags]:
        best = self._run.best
        if best is not None and best.cost and rng.random() < _FROM_BEST:
            start = self._elements.gather(best.nodes, best.edges)
            return lambda: self._anneal(start, rng, pace)
        if self._rules.shape == SHAPES["any"]:
            return lambda: self._anneal(self._hint, rng, pace)
        return lambda: self._anneal(
            self._join_hints(rng), rng, pace.share(rng.uniform(0.1, 1) ** 2)
        )

    def absorb(self, outcome: Flags) -> bool:
        if self._rules.exact_count and outcome.sum() < self._rules.limits[0]:
            return False  # the shape could not be grown to the size that is asked for
        before = self._run.best
        value = self._run.offer(*self._elements.split(outcome))
        return before is None or self._rules.sign * (value - before.value) < 0

    def _anneal(self, start: Flags, rng: np.random.Generator, pace: Pace) -> Flags:
        floats = "value best pieces temperature hot cold typical_loss"
        now = scalars(rng, floats, "count best_count changed work takes_nodes takes_edges")
        now.hot, now.cold = np.exp(rng.uniform(*np.log(_HOT_RANGE))), _COLD
        candidates, n = self._rules.candidates, self._elements.graph.n
        now.takes_nodes, now.takes_edges = candidates[0] < n, candidates[-1] >= n
        tally = new_tally(self._measure, start, now, self._run.stop)
        chosen = new_selection(self._rules, start, now)
        for stage in pace.stages(self._sweep_work):
            exchange(self._measure, tally, self._rules, chosen, stage, self._sweep_work)
        removed = np.zeros_like(start)
        removed[chosen.best[: now.best_count]] = True
        return removed

    def _join_hints(self, rng: np.random.Generator) -> Flags:
        """Shortest paths from one node to hinted ones nearby, as far as the limits allow."""
        graph, _, removable, usage, limits = self._elements
        hinted = self._hint.any() and rng.random() < _ROOT_AT_HINT
        root = rng.choice(np.flatnonzero(self._hint) if hinted else self._rules.candidates)
        forest = grow_trees(graph, ~removable[: graph.n], [root], graph.n)
        goals = forest.order[self._hint[forest.order]]
        if self._rules.shape == SHAPES["path"] and len(goals):
            goals = goals[min(rng.geometric(0.2), len(goals)) - 1 :][:1]
        joined, room = np.zeros_like(removable), limits - usage[root]
        joined[root] = True
        for goal in goals:
            path, v = [], goal
            while not joined[v]:
                path.append(v)
                v = forest.parent[v]
            for v in reversed(path):
                room = room - usage[v]
                if (room < 0).any():
                    return joined
                joined[v] = True
        return joined


def least_missed(problem: Problem, elements: Elements) -> Flags:
    """Exactly `budget` elements that split nothing: spare edges, then a forest from its leaves."""
    graph = elements.graph
    forest = spanning_forest(graph, np.zeros(graph.n, bool))
    position = np.empty(graph.n, np.int64)
    position[forest.order] = np.arange(graph.n)
    in_forest = (forest.parent[graph.tails] == graph.heads) | (
        forest.parent[graph.heads] == graph.tails
    )
    deeper_end = np.maximum(position[graph.tails], position[graph.heads])
    depth = np.concatenate([position, np.where(in_forest, deeper_end, graph.n)])
    ranked = np.argsort(-depth, kind="stable")
    removed = np.zeros(len(depth), bool)
    removed[ranked[elements.removable[ranked]][: problem.budget]] = True
    return removed
