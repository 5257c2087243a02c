"""Kernels that settle with short paths what would otherwise take many branches."""

from cutset.flows import Arcs, Flow, augment, drain
from cutset.kernels import Flags, Indices, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, int64
from cutset_solvers._shared.min_cut import FREE, Marks

# Giving up only leaves a vertex undecided. So the visits are kept to about those of one priced cut,
# and a few more for each success.
_VISITS_PER_VERTEX, _VISITS_PER_SUCCESS, _VISITS_PER_PATH = 3, 60, 400


@entry
def absorb(
    arcs: Arcs,
    flow: Flow,
    is_candidate: Flags,
    slack: int,
    queue: Indices,
    is_seen: Flags,
    stop: StopFlag,
) -> None:
    """Make a sink of each candidate vertex that has a flow above `slack` to the sinks.

    They are tried breadth first from the sinks, so that paths stay short. `is_seen` starts as a
    copy of the sinks.
    """
    seen = 0
    for x in range(len(is_seen)):
        queue[seen] = x
        seen += is_seen[x]
    done, visits_left = 0, _VISITS_PER_VERTEX * len(is_seen)
    while done < seen and visits_left > 0 and not stopped(stop):
        x = queue[done]
        done += 1
        if is_candidate[x] and not flow.is_sink[x]:
            flow.queue[0] = x
            amount, visits = augment(
                arcs, flow, int64(1), slack + 1, _VISITS_PER_PATH * min(slack + 1, 8)
            )
            drain(arcs, flow)
            flow.is_sink[x] = amount > slack
            visits_left += _VISITS_PER_SUCCESS * (amount > slack) - visits
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y = arcs.head[arc]
            if not is_seen[y]:
                is_seen[y], queue[seen] = True, y
                seen += 1


@entry
def mark_beyond(
    arcs: Arcs, capacity: Indices, flow: Integers, mark: Marks, is_beyond: Flags, queue: Indices
) -> None:
    """Add to `is_beyond`, which starts as the outsiders, all that no minimum cut has on its side.

    `flow` is a maximum one of `lightest_side`. They are the vertices that it leaves with a deficit,
    and those that could send them more.
    """
    seen = 0
    for x in range(len(mark)):
        sent = 0
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            sent += flow[arc]
        is_beyond[x] |= sent > 0 and mark[x] == FREE
        queue[seen] = x
        seen += is_beyond[x]
    done = 0
    while done < seen:
        x = queue[done]
        done += 1
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y, twin = arcs.head[arc], arcs.twin[arc]
            if flow[twin] < capacity[twin] and not is_beyond[y]:
                is_beyond[y], queue[seen] = True, y
                seen += 1


@entry
def pack_paths(arcs: Arcs, flow: Flow, members: Integers, ends: Integers, enough: int) -> int:
    """A lower limit, up to `enough`, on the cost of keeping groups of nodes apart.

    Group ``i`` ends before ``members[ends[i]]``. Each in turn sends a flow to all the others,
    through the capacity that earlier groups have left. Every path must be cut by itself.
    """
    for v in members:
        flow.is_sink[arcs.entry[v]] = True
    total = first = 0
    for last in ends:
        for i in range(first, last):
            flow.queue[i - first], flow.is_sink[arcs.entry[members[i]]] = members[i], False
        total += augment(arcs, flow, last - first, enough - total, int64(1 << 40))[0]
        for i in range(flow.used[-1]):
            arc = flow.used[i]
            element, amount = arcs.element[arc], flow.capacity[arc] - flow.spare[arc]
            # The same link may run back from the node at this arc's head.
            for x in (arcs.head[arcs.twin[arc]], arcs.node[arcs.head[arc]]):
                for other in range(arcs.start[x], arcs.start[x + 1]):
                    if amount > 0 and arcs.element[other] == element >= 0:
                        flow.capacity[other] = max(flow.capacity[other] - amount, 0)
                        flow.spare[other] = min(flow.spare[other], flow.capacity[other])
        drain(arcs, flow)
        for i in range(first, last):
            flow.is_sink[arcs.entry[members[i]]] = True
        first = last
    return total
