"""The heuristic's one move: take out too much, then put back what is missed least."""

from cutset.graph import Flags, Integers, StopFlag
from cutset.kernels import stopped
from cutset_solvers._shared.kernels import entry, inlined
from cutset_solvers._shared.limits import COST
from cutset_solvers.enumeration.choices import Choices, State
from cutset_solvers.enumeration.pieces import NO_SCORE, mark, restore, roll_back, score


@entry
def thin_out(choices: Choices, state: State, out: Flags, pool: Integers, stop: StopFlag) -> int:
    """Clear flags in `out`, which marks the choices in `pool`, until they keep to the limits.

    Returns their score, which means nothing once stopped. The state has every choice out, both
    before and after.
    """
    before = mark(state)
    for choice in range(len(out)):
        if not out[choice]:
            restore(choices, state, choice, choice + 1)
    while not stopped(stop):
        column = _exceeded(choices, out, pool)
        if column < 0:
            break
        now, here, mildest, least = score(choices, state, NO_SCORE), mark(state), -1, 0.0
        for choice in pool:
            if out[choice] and choices.usage[choice, column]:
                restore(choices, state, choice, choice + 1)
                rise = score(choices, state, NO_SCORE) - now
                harm = rise / max(choices.usage[choice, COST], 0.5)
                roll_back(choices, state, choice, choice + 1, here)
                if mildest < 0 or harm < least:
                    mildest, least = choice, harm
        out[mildest] = False
        restore(choices, state, mildest, mildest + 1)
    final = score(choices, state, NO_SCORE)
    for choice in range(len(out)):
        if not out[choice]:
            roll_back(choices, state, choice, choice + 1, before)
    return final


@inlined
def _exceeded(choices: Choices, out: Flags, pool: Integers) -> int:
    """A limit that the choices which are out pass, or -1."""
    for column in range(len(choices.limits)):
        used = 0
        for choice in pool:
            used += choices.usage[choice, column] * out[choice]
        if used > choices.limits[column]:
            return column
    return -1
