"""The objective after each further removal, from one search for cut nodes and bridges."""

from cutset.kernels import Flags
from cutset_solvers._shared.kernels import inner
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS
from cutset_solvers.enumeration.arrays import Scoring, Scratch


@inner
def scan(scoring: Scoring, gone: Flags, work: Scratch) -> None:
    """Fill `work.after` for every element that is not gone."""
    objective, count = scoring.objective, 0
    for v in range(scoring.n):
        work.place[v] = -1
    total = runner_up = 0
    for root in range(scoring.n):
        if work.place[root] < 0 and not gone[root]:
            count = _search(scoring, gone, work, root, count)
            own = _piece_value(objective, work.weight[root], work.extra[root])
            runner_up = max(runner_up, min(total, own))
            total = _join(objective, total, own)
    for element in range(scoring.n, len(gone)):
        work.after[element] = total
    weight = extra = others = 0
    for position in range(count):
        v = work.order[position]
        if work.parent[v] < 0:
            weight, extra = work.weight[v], work.extra[v]
            own = _piece_value(objective, weight, extra)
            others = total - own
            if objective == LARGEST:
                others = runner_up if own == total else total
        elif work.low[v] == position:  # the edge into v is a bridge
            below = _piece_value(objective, work.weight[v], work.extra[v])
            above = _piece_value(objective, weight - work.weight[v], extra - work.extra[v])
            work.after[work.edge_in[v]] = _join(objective, others, _join(objective, below, above))
        value = _join(objective, others, work.parted_value[v])
        if work.parent[v] >= 0:
            rest_weight, rest_extra = weight - work.parted_weight[v], extra - work.parted_extra[v]
            value = _join(objective, value, _piece_value(objective, rest_weight, rest_extra))
        work.after[v] = value


@inner
def _search(scoring: Scoring, gone: Flags, work: Scratch, root: int, count: int) -> int:
    """Search one piece depth first, filling `work` from place `count`; return the next place."""
    objective = scoring.objective
    v, parent, edge_in = root, -1, -1
    while v >= 0:
        if work.place[v] < 0:
            work.order[count] = v
            work.place[v] = work.low[v] = count
            work.parent[v], work.edge_in[v], work.cursor[v] = parent, edge_in, scoring.start[v]
            weight = scoring.weight[v]
            work.weight[v] = work.parted_weight[v] = weight
            extra = weight * weight if objective == PAIRS else scoring.is_source[v]
            work.extra[v] = work.parted_extra[v] = extra
            work.parted_value[v] = 0
            count += 1
        child, low = -1, work.low[v]
        for arc in range(work.cursor[v], scoring.start[v + 1]):
            u, edge_in = scoring.neighbor[arc], scoring.edge[arc]
            if gone[u] or gone[edge_in] or edge_in == work.edge_in[v]:
                continue
            if work.place[u] < 0:
                child, work.cursor[v] = u, arc + 1
                break
            low = min(low, work.place[u])
        work.low[v] = low
        if child >= 0:
            v, parent = child, v
            continue
        up = work.parent[v]
        if up >= 0:
            work.low[up] = min(work.low[up], low)
            work.weight[up] += work.weight[v]
            work.extra[up] += work.extra[v]
            if low >= work.place[up]:
                work.parted_weight[up] += work.weight[v]
                work.parted_extra[up] += work.extra[v]
                own = _piece_value(objective, work.weight[v], work.extra[v])
                work.parted_value[up] = _join(objective, work.parted_value[up], own)
        v = up
    return count


@inner
def _piece_value(objective: int, weight: int, extra: int) -> int:
    """What a piece scores. `extra` adds up its squared weights for pairs, else its sources."""
    if objective == PAIRS:
        return (weight * weight - extra) >> 1
    if objective == COMPONENTS:
        return 1
    return weight if objective == LARGEST or extra > 0 else 0


@inner
def _join(objective: int, first: int, second: int) -> int:
    """The objective of two lots of pieces together."""
    return max(first, second) if objective == LARGEST else first + second
