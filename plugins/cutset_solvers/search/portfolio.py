"""The search on parts: recipes that did well on this graph get more of the rounds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cutset import Run
from cutset.kernels import Flags
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST
from cutset_solvers.search.anneal import Cooling, sweep_work
from cutset_solvers.search.attempts import (
    Attempt,
    Recipe,
    attempt,
    first_attempts,
    refitted,
)
from cutset_solvers.search.elements import Elements
from cutset_solvers.search.fusion import Cut, appraise, fuse
from cutset_solvers.search.model import NodeGraph
from cutset_solvers.search.population import Population, is_near
from cutset_solvers.search.rounds import WORK_PER_SECOND, Pace

# Cooling(hot, cold, surplus, recut_share, new_share, slack)
_OPENINGS = (
    Recipe("greedy", Cooling(0.27, 0.085, 0.07, 0.75, 0.1, 0.3)),  # many small pieces
    Recipe("cells", Cooling(0.4, 0.1, 0.1, 0.1, 0.5, 0.3)),  # a few large ones
    Recipe("shards", Cooling(0.65, 0.15, 0.01, 0.03, 0.2, 0.3)),  # dense clusters
    Recipe("peel", Cooling(0.17, 0.05, 0.02, 0.0, 0.0, 0.0), edge_penalty=0.15),  # one giant
    Recipe("greedy", Cooling(0.35, 0.08, 0.2, 0.03, 0.3, 0.1)),  # communities
    Recipe("cells", Cooling(0.28, 0.07, 0.2, 0.35, 0.4, 0.1)),  # meshes
)
# For the largest piece, where the budget is enough to take a random-like graph apart.
_DISMANTLING = Recipe("forest", Cooling(0.13, 0.07, 0.0, 0.5, 0.2, 0.9))
_DISMANTLING_SHARE = 0.02  # of the nodes; fewer removals leave cycles in any such graph
# For the most pieces, while they are so few that each is a large step in the objective.
_HOT_REHEAT = Recipe("reheat", Cooling(1.3, 0.35, 0.0, 0.05, 0.4, 0.0))
_FEW_PIECES, _HOT_SHARE = 64, 0.6
_CLEAR_LEAD = (
    2  # a forest that beats the other starts by this factor replaces them at later budgets
)
_REMEMBERED = 3  # incumbents of other budgets, as the probes of a goal close in from both sides
_REFINEMENTS = (
    Recipe("cross", Cooling(0.25, 0.08, 0.03, 0.65, 0.2, 0.1)),
    Recipe("reheat", Cooling(0.21, 0.08, 0.02, 0.65, 0.2, 0.1)),
    Recipe("window", Cooling(0.3, 0.08, 0.05, 0.55, 0.15, 0.05)),
    Recipe("reheat", Cooling(0.04, 0.005, 0.0, 0.4, 0.1, 0.1)),  # walks among nearly equal sets
)
_CROSS, _FRESH = 0, len(_REFINEMENTS)
_LEAST_ODDS = np.array([0.0, 0.05, 0.04, 0.02, 0.1])  # of each refinement, and of a fresh start
_FIRST_SUCCESS = (0.3, 0.5, 0.2, 0.1, 0.3)  # of the same five, before any was tried
_LEARNING_RATE = 0.2  # so that a kind's success reflects about its last five rounds
# Rounds without progress, before the search starts over to find another family of good sets.
_IDLE, _IDLE_PER_MEMBER = 24, 2
_LEADERS = 5  # the best fresh starts, whose recipes later rounds vary
_SLOW_SHARE, _SLOW_LENGTH = 0.25, 3.0
_ANY_OPENING = 0.2  # the share of fresh starts that ignore the leaders, in case those mislead
_LEARNT_COOLING = 0.5  # the share of refinements that cool as a leader did
_FROM_POPULATION = 0.3  # the share of reheats and windows that leave the incumbent alone
# For each field of `Cooling`, then the edge penalty: the deviation of its logarithm, and its most.
_SPREAD = np.array([0.15, 0.15, 0.6, 0.3, 0.3, 0.6, 0.4])
_CEILING = np.array([2.0, 0.5, 3.0, 0.9, 0.7, 0.95, 0.5])


class _Plan(NamedTuple):
    kind: int
    recipe: Recipe
    parents: tuple[Attempt, Attempt]
    number: int = 0


class _Trial(NamedTuple):
    plan: _Plan
    result: Attempt


class Portfolio:
    """Keeps a record fused from all rounds, and hands each new one to `report`.

    Rounds refine the incumbent, which is the best since the search last started over.
    """

    def __init__(
        self, model: NodeGraph, elements: Elements, run: Run, report: Callable[[Flags], object]
    ) -> None:
        self._model, self._elements, self._run, self._report = model, elements, run, report
        removals = min(model.budget / model.unit, len(model.cost))
        self.patience = 4e-4 * len(model.cost) * (removals + 2)
        # A sweep of a dense graph tries each node many times, so fewer sweeps do.
        self.shortest = 70 * min(sweep_work(model), 80 * len(model.cost) + 600) / WORK_PER_SECOND
        self.round_bytes = 200 * len(model.cost) + 16 * len(model.neighbor) + 1
        rounds = run.iterations or min(run.remaining(), self.patience) * 2 / self.shortest
        self._population = Population(model, int(np.clip(rounds**0.5 / 4, 3, 24)))
        self._leaders: list[_Trial] = []
        self._planned = self._began = self._improved = 0  # numbers of rounds
        self._success = np.array(_FIRST_SUCCESS)
        self._shared = run.best
        self._counts_nodes = model.objective == COMPONENTS and model.weight.all()
        self._openings: tuple[Recipe, ...] = _OPENINGS
        takes_nodes = elements.removable[: elements.graph.n].any()
        if (
            model.objective == LARGEST
            and takes_nodes
            and removals > _DISMANTLING_SHARE * len(model.cost)
        ):
            self._openings = _DISMANTLING, *_OPENINGS
            if run.memo.get("random-like"):
                self._openings = _DISMANTLING, _DISMANTLING._replace(start="reheat")
        rng = np.random.default_rng(run.seed)
        firsts = first_attempts(model, rng, run.stop)
        self._incumbent = next(firsts)
        self._record = self._incumbent.cut
        report(self.best)
        for first in () if run.memo.get("random-like") else firsts:
            self._incumbent = first._replace(cut=self._incumbent.cut)
            self._set_incumbent(min(self._incumbent.cut, first.cut, key=lambda cut: cut.score))
        for chosen, price in run.memo.get("incumbents", ()):
            cut = refitted(model, self._from_elements(chosen), rng, run.stop)
            if cut.score < self._incumbent.cut.score:
                self._incumbent = self._incumbent._replace(price=price)
                self._set_incumbent(cut)
        self._adopt_shared()

    def remember(self) -> None:
        """Leave the incumbent, and what the openings showed, for other budgets."""
        incumbents = [*self._run.memo.get("incumbents", ()), (self.best, self._incumbent.price)]
        self._run.memo["incumbents"] = incumbents[-_REMEMBERED:]
        scores = {trial.plan.recipe.start: trial.result.cut.score for trial in self._leaders[::-1]}
        by_forest = scores.pop("forest", np.inf)
        if len(scores) > 1 and _CLEAR_LEAD * by_forest < min(scores.values()):
            self._run.memo["random-like"] = True

    @property
    def best(self) -> Flags:
        removed = np.zeros(len(self._elements.removable), bool)
        removed[self._model.element[self._record.removed]] = True
        return removed[self._model.twin]

    def plan(self, rng: np.random.Generator, pace: Pace) -> Callable[[], _Trial]:
        if self._run.iterations is None and self._run.best is not self._shared:
            self._adopt_shared()
        idle, progressing = self._planned - self._improved, self._improved - self._began
        if idle > _IDLE + _IDLE_PER_MEMBER * self._population.capacity + progressing / 4:
            self._population.members.clear()
            self._began = self._improved = self._planned
        if self._counts_nodes and -self._record.score < _FEW_PIECES and rng.random() < _HOT_SHARE:
            alone = self._incumbent, self._incumbent
            plan = _Plan(_FRESH, _vary(_HOT_REHEAT, rng), alone, self._planned)
        else:
            plan = self._choose(rng)._replace(number=self._planned)
            self._planned += 1
        if self._planned > len(self._openings) and plan.kind != _CROSS:
            # Short rounds feed the population, but some graphs only yield to slow cooling.
            pace = pace.share(_SLOW_LENGTH if rng.random() < _SLOW_SHARE else 1.0)
        return lambda: _Trial(plan, attempt(self._model, plan.recipe, plan.parents, rng, pace))

    def absorb(self, outcome: _Trial) -> bool:
        plan, result = outcome
        is_record = self._offer(result.cut)
        if self._run.should_stop() or plan.number < self._began:
            return is_record
        starts_over = self._began and not self._population.members
        cut = result.cut if starts_over else fuse(self._model, self._incumbent.cut, result.cut)
        if improved := starts_over or cut.score < self._incumbent.cut.score:
            self._improved = self._planned
        is_ahead = starts_over or result.cut.score < self._incumbent.cut.score
        self._incumbent = (result if is_ahead else self._incumbent)._replace(cut=cut)
        is_record |= self._offer(cut)
        # The incumbent's offspring stay out of the population, which they would soon take over.
        bred = plan.kind == _FRESH or plan.parents[0] is not plan.parents[1]
        admitted = bred and self._population.admit(result)
        success = max(improved, admitted / 4)
        self._success[plan.kind] += _LEARNING_RATE * (success - self._success[plan.kind])
        if plan.kind == _FRESH:
            ranked = sorted([outcome, *self._leaders], key=lambda trial: trial.result.cut.score)
            best = ranked[0].result
            self._leaders = [each for each in ranked[:_LEADERS] if is_near(each.result, best)]
        return is_record

    def _choose(self, rng: np.random.Generator) -> _Plan:
        """Each opening once; then a kind of round by its recent success, in a varied recipe."""
        alone = self._incumbent, self._incumbent
        if self._planned < len(self._openings) or not self._leaders:
            return _Plan(_FRESH, self._openings[self._planned % len(self._openings)], alone)
        odds = self._success + _LEAST_ODDS
        if self._population.is_full:
            odds[_CROSS] += len(self._population.members) / 12
        else:
            odds[_FRESH] += odds.sum()
        # Fusing many peels gains more than refining one.
        if self._leaders[0].plan.recipe.start == "peel":
            odds[_FRESH] += odds.sum()
        kind = int(rng.choice(len(odds), p=odds / odds.sum()))
        kind = kind if self._population.members else _FRESH
        plan, result = self._leaders[min(rng.geometric(0.5), len(self._leaders)) - 1]
        if kind == _FRESH and rng.random() < _ANY_OPENING:
            return _Plan(kind, _vary(self._openings[rng.integers(len(self._openings))], rng), alone)
        if kind == _FRESH:
            return _Plan(kind, _vary(plan.recipe, rng), (result, result))
        recipe = _REFINEMENTS[kind]
        if plan.recipe.start != "peel" and rng.random() < _LEARNT_COOLING:
            learnt = plan.recipe.cooling
            cooling = learnt._replace(hot=0.8 * learnt.hot, surplus=recipe.cooling.surplus)
            recipe = recipe._replace(cooling=cooling)
        is_behind = self._record.score < self._incumbent.cut.score
        if kind == _CROSS and is_behind and self._planned > self._improved + _IDLE:
            record = self._incumbent._replace(cut=self._record)
            return _Plan(kind, _vary(recipe, rng), (self._incumbent, record))
        bred = kind == _CROSS or rng.random() < _FROM_POPULATION
        return _Plan(kind, _vary(recipe, rng), self._population.draw(rng) if bred else alone)

    def _adopt_shared(self) -> None:
        """Take in what another solver has found."""
        self._shared = shared = self._run.best
        if shared is not None and shared.solver != "search":
            removed = self._from_elements(self._elements.gather(shared.nodes, shared.edges))
            self._set_incumbent(
                fuse(self._model, self._incumbent.cut, appraise(self._model, removed))
            )

    def _set_incumbent(self, cut: Cut) -> None:
        self._incumbent = self._incumbent._replace(cut=cut)
        self._offer(cut)

    def _offer(self, cut: Cut) -> bool:
        """Whether the set gives a new record, alone or, if there is time, fused with the old."""
        if self._began and not self._run.should_stop():
            cut = fuse(self._model, self._record, cut)
        if is_record := cut.score < self._record.score:
            self._record = cut
            self._report(self.best)
        return is_record

    def _from_elements(self, chosen: Flags) -> Flags:
        return np.asarray(chosen[self._model.element] & (self._model.element >= 0))


def _vary(recipe: Recipe, rng: np.random.Generator) -> Recipe:
    varied = np.array([*recipe.cooling, recipe.edge_penalty]) * np.exp(rng.normal(0, _SPREAD))
    *cooling, edge_penalty = np.minimum(varied, _CEILING).tolist()
    return Recipe(recipe.start, Cooling(*cooling), edge_penalty)
