"""The problem and the state of its network, in arrays for the kernels."""

from typing import NamedTuple

import numpy as np

from cutset import Problem
from cutset.graph import Graph, Integers, StopFlag
from cutset_solvers._shared.limits import limits_of, usage_of
from cutset_solvers._shared.objectives import objective_code
from cutset_solvers._shared.pairs import Pairs
from cutset_solvers._shared.records import Scalars, Table


class Choices(NamedTuple):
    """Choices are what can be removed, cheapest first; node v is element v, and edge e is n + e.

    Choice c is `element[c]`, and takes ``member[start[c]:start[c + 1]]``. Without groups, `element`
    and `member` are one array. A set holds at least `least` choices.
    """

    graph: Graph
    element: Integers
    start: Integers
    member: Integers
    usage: Integers
    limits: Integers
    least: int
    objective: int
    sign: int
    pairs: Pairs
    stop: StopFlag


class State(NamedTuple):
    """The network while some choices are out.

    `cover` counts the reasons for which each element is missing. `piece` is a union-find, and
    `trail` lists the roots that were hung under others, in order. `now` holds the `value`, the
    number of `missing` nodes, and the length of the trail, `joins`.
    """

    cover: Integers
    piece: Table
    trail: Integers
    now: Scalars


def choices_of(problem: Problem, stop: StopFlag) -> Choices:
    graph, groups = problem.graph, problem.groups
    cost = np.append(problem.node_cost, problem.edge_cost)
    element = np.flatnonzero(np.append(problem.node_removable, problem.edge_removable))
    usage = usage_of(problem, cost[element], element < graph.n, np.ones_like(element))
    size = np.append(np.diff(graph.start), np.ones_like(graph.tails))
    if groups is not None:
        members = [[each] for each in range(graph.n + groups.first)]
        members += [each.tolist() for each in np.split(groups.member, groups.start[1:-1])]
        size = np.array([len(each) for each in members])
    # Hubs or large groups side by side leave the other ranges harmless, and so soon ruled out.
    order = np.lexsort((-size[element], cost[element]))
    order = order[np.all(usage[order] <= limits_of(problem), axis=1)]
    element, usage = element[order], usage[order]
    start, member = np.arange(len(element) + 1), element
    if groups is not None:
        start = np.append(0, np.cumsum(size[element]))
        member = np.array([part for each in element for part in members[each]], np.int64)
    return Choices(
        graph=graph,
        element=element,
        start=start,
        member=member,
        usage=usage,
        limits=limits_of(problem),
        least=problem.budget if problem.maximize else 0,
        objective=objective_code(problem.objective),
        sign=problem.sign,
        pairs=Pairs.of(problem),
        stop=stop,
    )
