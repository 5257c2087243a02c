"""Proves ever tighter bounds, and at last the optimum.

A search that is cut short proves nothing, but one for a set far better than the best known ends
soon. So beside the search for the proof runs a *rung*, whose target climbs towards the best value.
Each rung that ends is a bound. Work is counted in branches, so that a rerun does the same.
"""

import math
from contextlib import suppress

from cutset import Problem, Run
from cutset_solvers._shared.turns import has_help
from cutset_solvers.flow.branch import Frame
from cutset_solvers.flow.pieces import StoppedError
from cutset_solvers.flow.search import Search

_HEAD_START = 60  # branches for the proof alone, which is all that many problems need
_PROOF_STEPS = 3  # for each step of a rung
_PATIENCE = 40  # branches that a rung gets, plus half as many as all before it, until it aims lower
# With no rung after this share of its time, a hard search leaves the rest to a solver that bounds.
_TRIAL, _MANY, _LARGE_DAMAGE = 0.3, 7, 0.4
_BYTES_PER_ARC = 24  # that a waiting branch keeps alive, in flows and costs


def climb(problem: Problem, run: Run) -> None:
    frame = Frame(problem, run)
    # Under a goal it is enough to reach its value, or to rule that out.
    proof, rung = Search(frame, problem.baseline if run.target is None else run.target + 1), None
    most_waiting = run.memory_limit // (_BYTES_PER_ARC * len(frame.arcs.head) + 1)
    spent = allowed = 0
    last_look = run.remaining() * (1 - _TRIAL)
    with suppress(StoppedError):
        while not run.should_stop():
            bound = run.bound or 0
            if not bound and run.remaining() < last_look and _is_hopeless(problem, run):
                return
            if proof.branches < _HEAD_START + _PROOF_STEPS * spent:
                search = proof
            else:
                if rung is None or not rung.waiting or rung.target <= bound:
                    rung, allowed = Search(frame, proof.target), spent
                if spent >= allowed:
                    rung.target = min(_between(problem, bound, rung.target), rung.target)
                    allowed = spent + _PATIENCE + spent // 2
                search, spent = rung, spent + 1
            search.step()
            if not search.waiting:
                run.prove(search.target)
                if search is proof or search.target >= frame.least_value():
                    return
            if len(proof.waiting) + len(rung.waiting if rung else ()) > most_waiting:
                return


def _is_hopeless(problem: Problem, run: Run) -> bool:
    """Whether another solver's set has many removals and cuts off much: the hardest kind."""
    best = run.best
    if best is None or not has_help(run, "flow") or problem.objective == "supply":
        return False
    is_many = len(best.nodes) + len(best.edges) > _MANY
    return is_many and best.value < (1 - _LARGE_DAMAGE) * problem.baseline


def _between(problem: Problem, bound: int, target: int) -> int:
    """A value above the bound, halfway to the target by the ratio of their damages."""
    damage = math.isqrt((problem.baseline - bound) * max(problem.baseline - target, 1))
    return max(problem.baseline - damage, bound + 1)
