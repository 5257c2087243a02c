"""Grows a region from a seed, and notes the minimum cut around it at each cost on the way."""

from typing import NamedTuple

from cutset.flows import Arcs, Flow, augment, drain
from cutset.graph import Graph
from cutset.kernels import Flags, Indices, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inner, int64
from cutset_solvers._shared.random_numbers import below
from cutset_solvers._shared.records import Record, Scalars, Table, record

# The region grows from `seed` inside an area of at most `size` nodes, which keeps clear of the
# `clearance` nodes around `far`. The first `head_start` nodes are in the region from the outset.
TRIAL = record("seed size far clearance head_start is_ragged")


class Ground(NamedTuple):
    """What trials work on. `gone` has the nodes and then the links; the last three are scratch."""

    graph: Graph
    arcs: Arcs
    flow: Flow
    gone: Flags
    weight: Integers
    is_source: Flags
    area: Indices
    is_seen: Flags
    leaks: Flags  # for each vertex: whether flow could still get from it to a sink


class Samples(NamedTuple):
    """Cut ``i`` is ``elements[i, :size[i]]``, at this `cost`, around a region of this `weight`."""

    elements: Indices
    size: Integers
    cost: Integers
    weight: Integers


@entry
def sample_cuts(
    ground: Ground, trials: Table, budget: int, now: Scalars, out: Samples, stop: StopFlag
) -> None:
    """Append the cuts of each trial to `out` at row `now.samples`, while there is room."""
    for trial in trials:
        if not stopped(stop):
            _grow(ground, trial, budget, now, out)


@inner
def _grow(ground: Ground, trial: Record, budget: int, now: Scalars, out: Samples) -> None:
    """Note the cut furthest from the seed at each cost. All vertices are sinks before and after."""
    arcs, flow, area = ground.arcs, ground.flow, ground.area
    first = _spread(ground, trial.far, int64(0), trial.clearance, trial, now)
    last = _spread(ground, trial.seed, first, first + trial.size, trial, now)
    for i in range(first, last):
        flow.is_sink[arcs.entry[area[i]]] = False
        flow.is_sink[area[i]] = ground.is_source[area[i]]
        ground.leaks[area[i]] = ground.leaks[arcs.entry[area[i]]] = True

    cost, grown, sources = 0, first, 0
    while grown < last and now.samples < len(out.size):
        # Pierce the cut at the earliest vertex beyond it. An entry first, so that its node can go.
        x = arcs.entry[area[grown]]
        if flow.is_sink[x] or not ground.leaks[x]:
            x = area[grown]
        if flow.is_sink[x] or not ground.leaks[x]:
            grown += 1
            continue
        ground.leaks[x], flow.queue[sources] = False, x
        sources += 1
        if grown < first + trial.head_start:
            continue
        cost += augment(arcs, flow, sources, budget + 1 - cost, int64(1 << 40))[0]
        if cost > budget:
            break
        sources = _take_side(ground, first, last)
        _note(ground, sources, cost, now, out)

    drain(arcs, flow)
    for i in range(last):
        v = area[i]
        flow.is_sink[v] = flow.is_sink[arcs.entry[v]] = True
        ground.is_seen[v] = False


@inner
def _spread(ground: Ground, root: int, first: int, limit: int, trial: Record, now: Scalars) -> int:
    """Fill ``area[first:limit]`` with unseen nodes around the root; return where they end."""
    graph, area, gone, is_seen = ground.graph, ground.area, ground.gone, ground.is_seen
    if is_seen[root] or limit == first:
        return first
    area[first], is_seen[root] = root, True
    done, seen = first, first + 1
    while done < seen < limit:
        if trial.is_ragged:
            other = done + below(now, seen - done)
            area[done], area[other] = area[other], area[done]
        v = area[done]
        done += 1
        for i in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[i]
            if not (is_seen[u] or gone[u] or gone[graph.n + graph.edge[i]]):
                area[seen], is_seen[u] = u, True
                seen += 1
    return seen


@inner
def _take_side(ground: Ground, first: int, last: int) -> int:
    """Find which of the area's vertices leak; put the others in `flow.queue`, and count them."""
    arcs, flow, leaks, queue = ground.arcs, ground.flow, ground.leaks, ground.flow.queue
    seen = 0
    for i in range(first, last):
        v = ground.area[i]
        for half in range(1 + (arcs.entry[v] != v)):
            x = arcs.entry[v] if half else v
            leaks[x] = flow.is_sink[x]
            for arc in range(arcs.start[x], arcs.start[x + 1]):
                y = arcs.head[arc]
                leaks[x] |= flow.is_sink[y] and flow.spare[arc] > 0
            if leaks[x]:
                queue[seen] = x
                seen += 1
    done = 0
    while done < seen:
        x = queue[done]
        done += 1
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y = arcs.head[arc]
            if not (leaks[y] or flow.is_sink[y]) and flow.spare[arcs.twin[arc]] > 0:
                leaks[y], queue[seen] = True, y
                seen += 1
    count = 0
    for i in range(first, last):
        v = ground.area[i]
        for half in range(1 + (arcs.entry[v] != v)):
            x = arcs.entry[v] if half else v
            if not leaks[x]:
                queue[count] = x
                count += 1
    return count


@inner
def _note(ground: Ground, count: int, cost: int, now: Scalars, out: Samples) -> None:
    """Write down the cut around the vertices ``flow.queue[:count]``, if it fits a row."""
    arcs, flow, row = ground.arcs, ground.flow, now.samples
    size = weight = 0
    for i in range(count):
        x = flow.queue[i]
        if arcs.entry[arcs.node[x]] == x:
            weight += ground.weight[arcs.node[x]]
        for arc in range(arcs.start[x], arcs.start[x + 1]):
            y, element = arcs.head[arc], arcs.element[arc]
            if (flow.is_sink[y] or ground.leaks[y]) and not (
                ground.gone[element] or ground.gone[arcs.node[y]]
            ):
                if size == out.elements.shape[1]:
                    return
                out.elements[row, size] = element
                size += 1
    out.size[row], out.cost[row], out.weight[row] = size, cost, weight
    now.samples += size > 0
