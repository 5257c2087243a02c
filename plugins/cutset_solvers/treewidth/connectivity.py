"""The rule that the removed nodes form one connected set.

Patterns partition their removed nodes into blocks, just as they do their kept ones. Once a removed
block has left the scope, the set is complete and nothing else may be removed.
"""

from cutset_solvers._shared.kernels import inlined
from cutset_solvers._shared.records import Record


@inlined
def finished_pieces(left: Record, right: Record, closed: int) -> int:
    """Count the pieces of the removed set that can no longer grow."""
    return int(left.complete) + int(right.complete) + closed


@inlined
def can_connect(finished: int, growing: int) -> bool:
    """Whether these pieces can still end as one set, or none."""
    return finished == 0 or (finished == 1 and growing == 0)
