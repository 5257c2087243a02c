"""The objective after each further removal, from one search for cut nodes and bridges."""

from cutset.kernels import Flags, kernel
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS
from cutset_solvers.enumeration.arrays import Scoring, Scratch


@kernel(allocates=False)
def scan(scoring: Scoring, gone: Flags, work: Scratch) -> None:
    """Fill `work.after` for every element that is not gone."""
    objective, count = scoring.objective, 0
    for v in range(scoring.n):
        work.place[v] = -1
    total = runner_up = 0
    for root in range(scoring.n):
        if work.place[root] < 0 and not gone[root]:
            count = _search(scoring, gone, work, root, count)
            worth = _worth(objective, work.heft[root], work.extra[root])
            runner_up = max(runner_up, min(total, worth))
            total = _join(objective, total, worth)
    for element in range(scoring.n, len(gone)):
        work.after[element] = total
    heft = extra = others = 0
    for position in range(count):
        v = work.order[position]
        if work.parent[v] < 0:
            heft, extra = work.heft[v], work.extra[v]
            worth = _worth(objective, heft, extra)
            others = total - worth
            if objective == LARGEST:
                others = runner_up if worth == total else total
        elif work.low[v] == position:  # the edge into v is a bridge
            below = _worth(objective, work.heft[v], work.extra[v])
            above = _worth(objective, heft - work.heft[v], extra - work.extra[v])
            work.after[work.entry[v]] = _join(objective, others, _join(objective, below, above))
        value = _join(objective, others, work.split[v])
        if work.parent[v] >= 0:
            above = _worth(objective, heft - work.rest_heft[v], extra - work.rest_extra[v])
            value = _join(objective, value, above)
        work.after[v] = value


@kernel(allocates=False)
def _search(scoring: Scoring, gone: Flags, work: Scratch, root: int, count: int) -> int:
    """Search one piece. Removing v takes `rest_*` from it, and the loose parts score `split`."""
    objective = scoring.objective
    v, parent, entry = root, -1, -1
    while v >= 0:
        if work.place[v] < 0:
            work.order[count] = v
            work.place[v] = work.low[v] = count
            work.parent[v], work.entry[v], work.cursor[v] = parent, entry, scoring.start[v]
            weight = scoring.weight[v]
            work.heft[v] = work.rest_heft[v] = weight
            extra = weight * weight if objective == PAIRS else scoring.is_source[v]
            work.extra[v] = work.rest_extra[v] = extra
            work.split[v] = 0
            count += 1
        child, low = -1, work.low[v]
        for arc in range(work.cursor[v], scoring.start[v + 1]):
            u, entry = scoring.neighbor[arc], scoring.edge[arc]
            if gone[u] or gone[entry] or entry == work.entry[v]:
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
            work.heft[up] += work.heft[v]
            work.extra[up] += work.extra[v]
            if low >= work.place[up]:
                work.rest_heft[up] += work.heft[v]
                work.rest_extra[up] += work.extra[v]
                worth = _worth(objective, work.heft[v], work.extra[v])
                work.split[up] = _join(objective, work.split[up], worth)
        v = up
    return count


@kernel(allocates=False)
def _worth(objective: int, heft: int, extra: int) -> int:
    """What a piece scores. `extra` adds up its squared weights for pairs, else its sources."""
    if objective == PAIRS:
        return (heft * heft - extra) >> 1
    if objective == COMPONENTS:
        return 1
    return heft if objective == LARGEST or extra > 0 else 0


@kernel(allocates=False)
def _join(objective: int, first: int, second: int) -> int:
    return max(first, second) if objective == LARGEST else first + second
