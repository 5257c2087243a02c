"""What one pass of the dynamic program is asked to do."""

from typing import NamedTuple

from cutset.kernels import Flags, Indices, Integers
from cutset_solvers._shared.limits import UNLIMITED

FIXED = -1  # the cost of what cannot be removed


class Instance(NamedTuple):
    """A simple graph. A link stands for all the parallel edges between its ends.

    An isolated node has a link to itself, so that every node is the end of some link.
    """

    weight: Integers
    node_cost: Integers
    is_source: Flags
    ends: Indices
    link_cost: Integers


class Rules(NamedTuple):
    """The settings of one pass, which minimises `value + price * cost`.

    With `by_cost`, it keeps the best value of every cost up to `budget` instead, among solutions
    whose priced value is within `slack` of the minimum.
    """

    objective: int
    connected: bool  # the removed nodes must be connected
    cap: int  # no component may weigh more
    price: float = 0.0
    slack: float = 0.0
    by_cost: bool = False
    budget: int = UNLIMITED
    ceiling: int = UNLIMITED  # no partial solution may have a higher value
    beam: int = UNLIMITED  # states kept per table; a pass that drops some proves nothing
    effort: int = UNLIMITED  # elementary operations before the pass gives up
