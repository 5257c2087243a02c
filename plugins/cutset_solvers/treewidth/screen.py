"""A quick, rough look at many rivals at once, to find the few worth an exact comparison.

It works in single precision. Overlooking a rival only keeps a state that could have gone.
"""

import numpy as np

from cutset_solvers._shared.kernels import inlined
from cutset_solvers._shared.objectives import PAIRS
from cutset_solvers._shared.records import Record
from cutset_solvers.treewidth.rules import Rules
from cutset_solvers.treewidth.tables import LANES, Workspace

_VALUE, _COST, _SPARE, _SWING, _WEIGHTS = range(5)  # the rows of a panel


@inlined
def add_to_panel(work: Workspace, rival: Record, blocks: int, place: int) -> None:
    """Enter the rival at this place of `work.order` in its panel, if there is one."""
    panels, panel, lane = work.panels, place // LANES, place % LANES
    if panel < len(panels):
        panels[panel, _VALUE, lane], panels[panel, _COST, lane] = rival.value, rival.cost
        for block in range(blocks):
            weight = work.fresh.sizes[rival.first_size + block].weight
            panels[panel, _WEIGHTS + block, lane] = weight


@inlined
def screen(work: Workspace, rules: Rules, state: Record, blocks: int, first: int) -> int:
    """Bits for the rivals, from place `first`, that may beat the state or narrow its ranges.

    A panel has a lane for each rival. Its row _SPARE gets the state's greatest lead over that
    rival, and _SWING the most that one block's range can take from the lead.
    """
    panel, zero = work.panels[first // LANES], np.float32(0)
    value, cost = np.float32(state.value), np.float32(state.cost)
    price, slack = np.float32(rules.price), np.float32(rules.slack)
    for lane in range(LANES):
        dearer = panel[_COST, lane] - cost
        allowed = slack + price * dearer
        allowed = zero if dearer <= zero and allowed > zero else allowed
        panel[_SPARE, lane], panel[_SWING, lane] = panel[_VALUE, lane] - value + allowed, zero
    for block in range(blocks):
        size, weights = work.fresh.sizes[state.first_size + block], panel[_WEIGHTS + block]
        weight, least, most, span = np.float32(size.weight), zero, np.float32(1e18), zero
        if rules.objective == PAIRS:
            least, most = np.float32(size.low - size.weight), np.float32(size.high - size.weight)
            least = max(least, zero)
            span = most - least
        for lane in range(LANES):
            change = weights[lane] - weight
            panel[_SPARE, lane] += change * (most if change > zero else least)
            swing, before = abs(change) * span, panel[_SWING, lane]
            panel[_SWING, lane] = swing if swing > before else before
    threats = 0
    for lane in range(LANES):
        threats |= (panel[_SPARE, lane] <= panel[_SWING, lane]) << lane
    return threats
