"""Kernels that put choices back into the network, take them out again, and score what is there."""

from cutset.graph import Integers
from cutset_solvers._shared.kernels import entry, inlined, inner, int64
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS, SUPPLY
from cutset_solvers.groups.model import Model, State

Mark = tuple[int, int, int]


@entry
def bring_back(model: Model, state: State, elements: Integers) -> None:
    """Take one reason for being missing from each element, and join what returns."""
    graph, cover, now = model.graph, state.cover, state.now
    for element in elements:
        cover[element] -= 1
        if cover[element]:
            continue
        if element >= graph.n:
            u, v = int64(graph.tails[element - graph.n]), int64(graph.heads[element - graph.n])
            if not (cover[u] or cover[v]):
                _join(model, state, u, v)
            continue
        now.missing -= 1
        if model.objective == COMPONENTS:
            now.value += 1
        elif model.objective == LARGEST:
            now.value = max(now.value, model.weight[element])
        elif model.objective == SUPPLY and state.piece[element].sources:
            now.value += model.weight[element]
        for i in range(graph.start[element], graph.start[element + 1]):
            if not (cover[graph.neighbor[i]] or cover[graph.n + graph.edge[i]]):
                _join(model, state, element, int64(graph.neighbor[i]))


@inlined
def restore(model: Model, state: State, low: int, high: int) -> None:
    """Put back the choices from `low` up to `high`."""
    bring_back(model, state, model.member[model.start[low] : model.start[high]])


@inlined
def mark(state: State) -> Mark:
    return state.now.value, state.now.missing, state.now.joins


@inner
def roll_back(model: Model, state: State, low: int, high: int, before: Mark) -> None:
    """Take these choices out again, and undo all joins since the mark."""
    for i in range(model.start[low], model.start[high]):
        state.cover[model.member[i]] += 1
    now = state.now
    for i in range(now.joins - 1, before[2] - 1, -1):
        child = state.piece[state.trail[i]]
        parent = state.piece[child.parent]
        parent.size -= child.size
        parent.weight -= child.weight
        parent.sources -= child.sources
        child.parent = state.trail[i]
    now.value, now.missing, now.joins = before


@inner
def score(model: Model, state: State) -> int:
    """The objective, signed so that lower is better."""
    if not (model.has_demands or model.has_hops):
        return int64(model.sign * state.now.value)
    total = 0
    for v in range(model.graph.n):
        first, last = model.listed[v], model.listed[v + 1]
        if state.cover[v] or (model.has_demands and first == last):
            continue
        reached = _spread(model, state, v) if model.has_hops else 0
        for i in range(first, last):
            u = model.partner[i]
            if model.has_hops:
                total += model.amount[i] * (state.distance[u] >= model.min_hops)
            else:
                total += model.amount[i] * (_root(state, u) == _root(state, v))
        for u in state.queue[:reached]:
            if not model.has_demands and u > v and state.distance[u] >= model.min_hops:
                total += model.weight[u] * model.weight[v]
            state.distance[u] = -1
    return model.sign * total


@inlined
def _spread(model: Model, state: State, source: int) -> int:
    """Queue the nodes within the hop limit, with their `distance`; return how many there are."""
    graph, queue, distance = model.graph, state.queue, state.distance
    queue[0], distance[source] = source, 0
    head, tail = 0, 1
    while head < tail and distance[queue[head]] < model.max_hops:
        v = queue[head]
        head += 1
        for i in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[i]
            if distance[u] < 0 and not (state.cover[u] or state.cover[graph.n + graph.edge[i]]):
                queue[tail], distance[u] = u, distance[v] + 1
                tail += 1
    return tail


@inlined
def _root(state: State, node: int) -> int:
    while state.piece[node].parent != node:
        node = state.piece[node].parent
    return node


@inlined
def _join(model: Model, state: State, u: int, v: int) -> None:
    u, v = _root(state, u), _root(state, v)
    if u == v:
        return
    if state.piece[u].size < state.piece[v].size:
        u, v = v, u
    large, small, now = state.piece[u], state.piece[v], state.now
    if model.objective == PAIRS:
        now.value += large.weight * small.weight
    elif model.objective == LARGEST:
        now.value = max(now.value, large.weight + small.weight)
    elif model.objective == COMPONENTS:
        now.value -= 1
    elif (large.sources > 0) != (small.sources > 0):
        now.value += small.weight if large.sources else large.weight
    small.parent, state.trail[now.joins] = u, v
    large.size += small.size
    large.weight += small.weight
    large.sources += small.sources
    now.joins += 1
