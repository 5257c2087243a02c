"""Connected pairs under demands or hop limits, by breadth-first search."""

from cutset.kernels import Flags, StopFlag, stopped
from cutset_solvers._shared.kernels import inner
from cutset_solvers.enumeration.arrays import WORST, Scoring, Scratch


@inner
def recount(scoring: Scoring, gone: Flags, work: Scratch, best: int, stop: StopFlag) -> int:
    """The objective times its sign, or WORST once it cannot beat `best` or time is up."""
    by_piece = scoring.min_hops == 1 and scoring.max_hops >= scoring.n
    origin, hops = work.place, work.low
    for v in range(scoring.n):
        origin[v] = -1
    total = 0
    for source in range(scoring.n):
        first, last = scoring.listed[source], scoring.listed[source + 1]
        if gone[source] or (first == last if scoring.has_demands else scoring.weight[source] == 0):
            continue
        if not by_piece or origin[source] < 0:
            total += _spread(scoring, gone, work, source) * scoring.weight[source]
        for pair in range(first, last):
            other = scoring.partner[pair]
            if origin[other] == origin[source] and (by_piece or hops[other] >= scoring.min_hops):
                total += scoring.amount[pair]
        if (scoring.sign > 0 and total >= best) or stopped(stop):
            return WORST
    return scoring.sign * total


@inner
def _spread(scoring: Scoring, gone: Flags, work: Scratch, source: int) -> int:
    """Mark what the source reaches, and weigh the later nodes that are in range."""
    queue, origin, hops = work.order, work.place, work.low
    queue[0], origin[source], hops[source] = source, source, 0
    head, tail, weight = 0, 1, 0
    while head < tail and hops[queue[head]] < scoring.max_hops:
        v = queue[head]
        head += 1
        for arc in range(scoring.start[v], scoring.start[v + 1]):
            u = scoring.neighbor[arc]
            if origin[u] != source and not gone[u] and not gone[scoring.edge[arc]]:
                queue[tail], origin[u], hops[u] = u, source, hops[v] + 1
                tail += 1
                if u > source and hops[u] >= scoring.min_hops:
                    weight += scoring.weight[u]
    return 0 if scoring.has_demands else weight
