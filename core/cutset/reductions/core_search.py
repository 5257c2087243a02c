"""Finds cores: sets of nodes whose survivors stay connected, whatever the budget removes.

A node joins a core if the flow from it to the members, each of which takes in no more than its own
cost, is above the budget: then some path and the member at its end always survive.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import numpy as np

from cutset import clock
from cutset.flows import Arcs, Flow, augment, drain
from cutset.graph import Graph
from cutset.kernels import Flags, Indices, Integers, StopFlag, kernel, stopped

# Giving up only leaves a node outside, so each limit is safe. They keep the search near linear.
_PATIENCE = 40  # nodes that a core looks at for each member that it has
_VISITS_PER_TEST: Any = np.int64(4000)
_VISITS_PER_ARC = 60
_ONE: Any = np.int64(1)  # a literal argument would have `augment` compiled once more
_TICK = 0.01  # seconds between looks at the clock


class _Cores(NamedTuple):
    """`of_node` is each node's core or -1; the rest is one core's `members` and surroundings."""

    of_node: Indices
    is_candidate: Flags
    members: Indices
    nearby: Indices
    is_nearby: Flags
    stop: StopFlag


def find_cores(
    graph: Graph, arcs: Arcs, budget: int, seeds: Integers, given: Flags, deadline: float
) -> Indices:
    """Each node's core, or -1. Core 0 grows from the `given` nodes, and others from the `seeds`.

    Only `seeds` can join a core. They are tried in their order, until the `deadline`.
    """
    is_candidate = np.zeros(graph.n, bool)
    is_candidate[seeds] = True
    members, nearby = np.empty((2, graph.n), np.int32)
    of_node, stop = np.full(graph.n, -1, np.int32), np.zeros(1, np.uint8)
    cores = _Cores(of_node, is_candidate, members, nearby, given.copy(), stop)
    count = int(given.sum())
    nearby[:count] = np.flatnonzero(given)
    with ThreadPoolExecutor(1) as worker:  # so that this thread sees the clock, and Ctrl-C
        search = worker.submit(
            _grow_all, graph, arcs, Flow.empty(arcs), cores, seeds, count, budget
        )
        try:
            while clock.now() < deadline and not search.done():
                wait([search], _TICK)
        finally:
            stop[0] = 1
    search.result()
    return of_node


@kernel(allocates=False)
def _grow_all(
    graph: Graph, arcs: Arcs, flow: Flow, cores: _Cores, seeds: Integers, given: int, budget: int
) -> None:
    """Grow each core breadth first from `cores.nearby[:first]`, within one allowance of visits."""
    nearby, members = cores.nearby, cores.members
    visits_left = _VISITS_PER_ARC * len(arcs.head) + 10 * _VISITS_PER_TEST
    for core in range(len(seeds) + 1):
        first = given
        if core:
            if cores.of_node[seeds[core - 1]] >= 0 or visits_left <= 0 or stopped(cores.stop):
                continue
            first, nearby[0] = 1, seeds[core - 1]
            cores.is_nearby[nearby[0]] = True
        # Until the members cost more than the budget, all could go, and so each pair must hold.
        size, worth = 0, 0 if core else budget + 1
        done, seen = 0, first
        while done < seen and (done < _PATIENCE * (size + 1) or not core):
            v = nearby[done]
            joins = done < first
            done += 1
            if not joins and cores.is_candidate[v] and cores.of_node[v] < 0 and visits_left > 0:
                for turn in range(size if worth <= budget else 1):
                    partner = arcs.entry[members[turn]]
                    was_sink = flow.is_sink[partner]
                    flow.is_sink[partner] |= worth <= budget
                    flow.queue[0] = v
                    amount, visits = augment(arcs, flow, _ONE, budget + 1, _VISITS_PER_TEST)
                    drain(arcs, flow)
                    flow.is_sink[partner] = was_sink
                    visits_left = 0 if stopped(cores.stop) else visits_left - visits
                    joins = amount > budget
                    if not joins:
                        break
            if joins:
                members[size] = v
                size += 1
                newest = size - 1 if worth > budget else 0
                worth = min(worth + arcs.cost[v], budget + 1)
                for i in range(newest, size if worth > budget else 0):
                    flow.is_sink[members[i]] = True
            for i in range(graph.start[v], graph.start[v + 1]):
                u = graph.neighbor[i]
                if not cores.is_nearby[u]:
                    cores.is_nearby[u], nearby[seen] = True, u
                    seen += 1
        for i in range(seen):
            cores.is_nearby[nearby[i]] = False
        for i in range(size):
            flow.is_sink[members[i]] = False
            if worth > budget and (size > 1 or not core):
                cores.of_node[members[i]] = core
