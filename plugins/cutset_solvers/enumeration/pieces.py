"""Kernels that put choices back into the network, take them out again, and score what is there."""

from cutset.graph import Integers
from cutset.kernels import kernel
from cutset_solvers._shared.kernels import inlined, int64
from cutset_solvers._shared.objectives import COMPONENTS, LARGEST, PAIRS, SUPPLY
from cutset_solvers._shared.pairs import count_pairs
from cutset_solvers.enumeration.choices import Choices, State

Mark = tuple[int, int, int]
NO_SCORE = int64(1 << 62)


@kernel(allocates=False, inline=True)
def bring_back(choices: Choices, state: State, elements: Integers) -> None:
    """Take one reason for being missing from each element, and join what returns."""
    graph, cover, now = choices.graph, state.cover, state.now
    for element in elements:
        cover[element] -= 1
        if cover[element]:
            continue
        if element >= graph.n:
            u, v = int64(graph.tails[element - graph.n]), int64(graph.heads[element - graph.n])
            if not (cover[u] or cover[v]):
                _join(choices, state, u, v)
            continue
        now.missing -= 1
        if choices.objective == COMPONENTS:
            now.value += 1
        elif choices.objective == LARGEST:
            now.value = max(now.value, choices.pairs.weight[element])
        elif choices.objective == SUPPLY and state.piece[element].sources:
            now.value += choices.pairs.weight[element]
        for i in range(graph.start[element], graph.start[element + 1]):
            if not (cover[graph.neighbor[i]] or cover[graph.n + graph.edge[i]]):
                _join(choices, state, element, int64(graph.neighbor[i]))


@inlined
def restore(choices: Choices, state: State, low: int, high: int) -> None:
    """Put back the choices from `low` up to `high`."""
    bring_back(choices, state, choices.member[choices.start[low] : choices.start[high]])


@inlined
def mark(state: State) -> Mark:
    """The totals that `roll_back` restores."""
    return state.now.value, state.now.missing, state.now.joins


@inlined
def roll_back(choices: Choices, state: State, low: int, high: int, before: Mark) -> None:
    """Take these choices out again, and undo all joins since the mark."""
    for i in range(choices.start[low], choices.start[high]):
        state.cover[choices.member[i]] += 1
    now = state.now
    for i in range(now.joins - 1, before[2] - 1, -1):
        child = state.piece[state.trail[i]]
        parent = state.piece[child.parent]
        parent.size -= child.size
        parent.weight -= child.weight
        parent.sources -= child.sources
        child.parent = state.trail[i]
    now.value, now.missing, now.joins = before


@inlined
def score(choices: Choices, state: State, enough: int) -> int:
    """The objective, signed so that lower is better. A recount may end once it reaches `enough`.

    It means nothing once the run is stopped.
    """
    pairs = choices.pairs
    if pairs.has_hops:
        most = enough if choices.sign > 0 else NO_SCORE
        return choices.sign * count_pairs(pairs, state.cover, most, choices.stop)
    if not pairs.has_demands:
        return int64(choices.sign * state.now.value)
    total = 0
    for v in range(choices.graph.n):
        for i in range(pairs.listed[v], pairs.listed[v + 1]):
            total += pairs.amount[i] * (_root(state, pairs.partner[i]) == _root(state, v))
    return choices.sign * total


@inlined
def _root(state: State, node: int) -> int:
    """The node that stands for a piece. Paths are not compressed, so that joins can be undone."""
    while state.piece[node].parent != node:
        node = state.piece[node].parent
    return node


@inlined
def _join(choices: Choices, state: State, u: int, v: int) -> None:
    """Unite the pieces of two nodes, the smaller under the larger, and update the value."""
    u, v = _root(state, u), _root(state, v)
    if u == v:
        return
    if state.piece[u].size < state.piece[v].size:
        u, v = v, u
    large, small, now = state.piece[u], state.piece[v], state.now
    if choices.objective == PAIRS:
        now.value += large.weight * small.weight
    elif choices.objective == LARGEST:
        now.value = max(now.value, large.weight + small.weight)
    elif choices.objective == COMPONENTS:
        now.value -= 1
    elif (large.sources > 0) != (small.sources > 0):
        now.value += small.weight if large.sources else large.weight
    small.parent, state.trail[now.joins] = u, v
    large.size += small.size
    large.weight += small.weight
    large.sources += small.sources
    now.joins += 1
