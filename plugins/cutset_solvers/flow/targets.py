"""Proves ever tighter bounds, and at last the optimum.

A search that is cut short proves nothing, but one for a set far better than the best known ends
soon. So beside the search for the proof runs a *probe*, whose target climbs towards the best value.
Each probe that ends is a bound. Work is counted in branches, so that a rerun does the same.
"""

import math
from contextlib import suppress

from cutset import Problem, Run
from cutset_solvers.flow.branch import Frame
from cutset_solvers.flow.pieces import StoppedError
from cutset_solvers.flow.search import BranchAndBound

_HEAD_START = 60  # branches for the proof alone, which is all that many problems need
_PROOF_STEPS = 7  # for each step of a probe
# Branches that a probe gets, plus half as many as all before it, until it aims lower.
_PATIENCE = 40
_BYTES_PER_ARC = 24  # that a waiting branch keeps alive, in flows and costs


def prove_rising_targets(problem: Problem, run: Run) -> None:
    frame = Frame(problem, run)
    # Under a goal it is enough to reach its value, or to rule that out.
    proof = BranchAndBound(frame, problem.baseline if run.target is None else run.target + 1)
    probe: BranchAndBound | None = None
    most_waiting = run.memory_limit // (_BYTES_PER_ARC * len(frame.arcs.head) + 1)
    spent = allowed = 0
    with suppress(StoppedError):
        while not run.should_stop():
            bound = run.bound or 0
            if proof.branches < _HEAD_START + _PROOF_STEPS * spent:
                search = proof
            else:
                if probe is None or not probe.waiting or probe.target <= bound:
                    probe, allowed = BranchAndBound(frame, proof.target), spent
                if spent >= allowed:
                    probe.target = min(_between(problem, bound, probe.target), probe.target)
                    allowed = spent + _PATIENCE + spent // 2
                search, spent = probe, spent + 1
            search.step()
            if not search.waiting:
                run.prove(search.target)
                if search is proof or search.target >= frame.least_value():
                    return
            if len(proof.waiting) + len(probe.waiting if probe else ()) > most_waiting:
                return


def _between(problem: Problem, bound: int, target: int) -> int:
    """A value above the bound, halfway to the target by the ratio of their damages."""
    damage = math.isqrt((problem.baseline - bound) * max(problem.baseline - target, 1))
    return max(problem.baseline - damage, bound + 1)
