"""States that track their spending, and which of them can be dropped."""

from cutset.kernels import Integers
from cutset_solvers._shared.kernels import inlined, inner, int64
from cutset_solvers._shared.objectives import PAIRS
from cutset_solvers._shared.records import Record, Table, record
from cutset_solvers.tree.hull import admit, count_up_to
from cutset_solvers.tree.layout import NEVER, has_weights

# The size is the open weight, or for supply and components a label; 0 leaves nothing open.
# A candidate's set is the trace `chosen` with `also_chosen`, which are united only if it survives.
STATE = record("chosen also_chosen value priced open_size spent spent_2 spent_3")
SPENDING = ("spent", "spent_2", "spent_3")

REMOVED = -1  # as a size: the node is removed, and more of its children are to come
DROPPED = -2

BY_SIZE, BY_SPENDING = range(2)


@inlined
def _precedes(a: Record, b: Record, order: int) -> bool:
    """Whether `a` sorts first: by size and then priced value, after spending if BY_SPENDING."""
    if order == BY_SPENDING:
        if a.spent_3 != b.spent_3:
            return bool(a.spent_3 < b.spent_3)
        if a.spent_2 != b.spent_2:
            return bool(a.spent_2 < b.spent_2)
        if a.spent != b.spent:
            return bool(a.spent < b.spent)
    return bool(a.open_size < b.open_size if a.open_size != b.open_size else a.priced < b.priced)


@inner
def sort_pool(pool: Table, count: int, order: int) -> int:
    """Merge sort, using twice the room. Returns where the sorted states begin."""
    source, width = 0, 1
    while width < count:
        low, end = source, source + count
        k = count - source
        while low < end:
            i, middle, high = low, min(low + width, end), min(low + 2 * width, end)
            j = middle
            while i < middle or j < high:
                right = i == middle or (j < high and _precedes(pool[j], pool[i], order))
                pool[k] = pool[j if right else i]
                i, j, k = i + 1 - right, j + right, k + 1
            low = high
        source, width = count - source, 2 * width
    return source


@inlined
def lowest_rival(lowest: Integers, size: int) -> int:
    """The least score among the labels that can stand in for this one."""
    return int(min(min(lowest[0], lowest[min(size, 0) + 1]), lowest[size + 1]))


@inner
def drop_dominated(pool: Table, count: int, hull: Table, lowest: Integers, objective: int) -> int:
    """Drop each candidate that does no better than some that spend no more; count the rest.

    Spending is compared under the first limit only; under the others it must be equal.
    """
    alike = sort_pool(pool, count, int64(BY_SPENDING))  # the first of those that spend alike
    end, slope = alike + count, int64(objective == PAIRS)
    kept = corners = int64(0)
    afresh = True
    for k in range(alike, end):
        state, following = pool[k], pool[min(k + 1, end - 1)]
        if afresh:
            corners = int64(0)
            lowest[0] = lowest[1] = lowest[2] = lowest[3] = NEVER
        afresh = state.spent_2 != following.spent_2 or state.spent_3 != following.spent_3
        if has_weights(objective):
            corners = admit(hull, corners, max(state.open_size, 0), state.value, k, slope)
        if not has_weights(objective) or state.open_size == REMOVED:
            if state.value < lowest_rival(lowest, state.open_size):
                lowest[state.open_size + 1] = state.value
            else:
                state.open_size = DROPPED
        while alike <= k and (afresh or k + 1 == end or pool[alike].spent != following.spent):
            size = pool[alike].open_size
            survives = size != DROPPED
            if has_weights(objective) and size >= 0:
                survives = hull[count_up_to(hull, corners, size) - 1].chosen == alike
            pool[kept] = pool[alike]
            kept, alike = kept + survives, alike + 1
    return kept
