"""The heuristic's one move: take out too much, then put back what is missed least."""

from cutset.graph import Flags, Integers, StopFlag
from cutset.kernels import stopped
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.limits import COST
from cutset_solvers.groups.model import Model, State
from cutset_solvers.groups.pieces import mark, restore, roll_back, score


@entry
def thin_out(model: Model, state: State, out: Flags, pool: Integers, stop: StopFlag) -> int:
    """Clear flags in `out`, which marks the choices in `pool`, until they keep to the limits.

    Returns their score, which means nothing once stopped. The state has every choice out, both
    before and after.
    """
    before = mark(state)
    for choice in range(len(out)):
        if not out[choice]:
            restore(model, state, choice, choice + 1)
    while not stopped(stop):
        column = _exceeded(model, out, pool)
        if column < 0:
            break
        now, here, mildest, least = score(model, state), mark(state), -1, 0.0
        for choice in pool:
            if out[choice] and model.usage[choice, column]:
                restore(model, state, choice, choice + 1)
                harm = (score(model, state) - now) / max(model.usage[choice, COST], 0.5)
                roll_back(model, state, choice, choice + 1, here)
                if mildest < 0 or harm < least:
                    mildest, least = choice, harm
        out[mildest] = False
        restore(model, state, mildest, mildest + 1)
    final = score(model, state)
    for choice in range(len(out)):
        if not out[choice]:
            roll_back(model, state, choice, choice + 1, before)
    return final


@inlined
def _exceeded(model: Model, out: Flags, pool: Integers) -> int:
    """A limit that the choices which are out pass, or -1."""
    for column in range(len(model.limits)):
        used = 0
        for choice in pool:
            used += model.usage[choice, column] * out[choice]
        if used > model.limits[column]:
            return column
    return -1
