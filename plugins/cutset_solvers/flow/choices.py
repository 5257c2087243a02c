"""Which node to branch on."""

import numpy as np

from cutset.flows import Arcs, Flow, augment, drain
from cutset.graph import Graph
from cutset.kernels import Flags, Floats, Indices, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, int64

_SURROUNDINGS = 48  # nodes; enough to see past most dead ends and chains
_MOST_VISITS = 2000  # for one node; only a hub nearby takes so many


class Chooser:
    """Prefers strong nodes: as members they supply much, and as outsiders they cost much.

    A node's `strength` is the cost of cutting it off from what lies beyond its surroundings, up to
    ``budget + 1``.
    """

    def __init__(
        self, graph: Graph, arcs: Arcs, weight: Integers, budget: int, stop: StopFlag
    ) -> None:
        self._graph, self._weight = graph, weight
        self._scratch = np.empty((3, graph.n + 1), np.int32), np.empty(graph.n)
        self.strength = np.zeros(graph.n, np.int64)
        near = self._scratch[0][0]
        _measure_strength(graph, arcs, Flow.empty(arcs), budget + 1, self.strength, near, stop)
        share = np.maximum(self.strength, 0.5) / (budget + 1)
        degree = np.diff(graph.start)
        # A weak node's outsider branch is nearly as long as its parent, hence the steep power.
        self._merit = np.where(share < 1, share, 1 + np.log1p(degree / (degree.mean() + 1))) ** 4

    def central(self, region: Flags) -> int:
        return _central_node(self._graph, region, self._merit, self._weight, *self._scratch)


@entry
def _measure_strength(
    graph: Graph,
    arcs: Arcs,
    flow: Flow,
    most: int,
    strength: Integers,
    near: Indices,
    stop: StopFlag,
) -> None:
    """Fill `strength` with the flow, up to `most`, from each node out of its surroundings."""
    for x in range(len(flow.is_sink)):
        flow.is_sink[x] = True
    for v in range(graph.n):
        if stopped(stop):
            return
        is_junction = graph.start[v + 1] - graph.start[v] > 2
        near[0], done, seen = v, 0, 1
        flow.is_sink[v] = flow.is_sink[arcs.entry[v]] = False
        while done < seen < _SURROUNDINGS and (is_junction or done == 0):
            for i in range(graph.start[near[done]], graph.start[near[done] + 1]):
                if done and seen >= 2 * _SURROUNDINGS:
                    break
                u = graph.neighbor[i]
                if flow.is_sink[u]:
                    flow.is_sink[u] = flow.is_sink[arcs.entry[u]] = False
                    near[seen] = u
                    seen += 1
            done += 1
        for i in range(done, seen):  # paths end at the rim
            flow.is_sink[near[i]] = True
        flow.queue[0] = v
        strength[v] = augment(arcs, flow, int64(1), most, int64(_MOST_VISITS))[0]
        drain(arcs, flow)
        for i in range(seen):
            flow.is_sink[near[i]] = flow.is_sink[arcs.entry[near[i]]] = True


@entry
def _central_node(
    graph: Graph, region: Flags, merit: Floats, weight: Integers, tree: Indices, behind: Floats
) -> int:
    """The node of the region that is far from its rim, has much weight behind it, and has merit.

    `tree` has rows for a search from the rim: each node's depth, its parent, and the queue.
    """
    depth, parent, queue = tree[0], tree[1], tree[2]
    seen, best, most = 0, -1, 0.0
    for v in range(graph.n):
        depth[v] = 0
        if region[v]:
            if best < 0 or merit[v] > merit[best]:
                best = v
            for i in range(graph.start[v], graph.start[v + 1]):
                if not region[graph.neighbor[i]]:
                    depth[v], parent[v], queue[seen] = 1, v, v
            seen += depth[v]
    done = 0
    while done < seen:
        v = queue[done]
        behind[v] = weight[v]
        done += 1
        for i in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[i]
            if region[u] and depth[u] == 0:
                depth[u], parent[u], queue[seen] = depth[v] + 1, v, u
                seen += 1
    for i in range(seen - 1, -1, -1):
        v = queue[i]
        worth = merit[v] * depth[v] * np.sqrt(behind[v])
        if worth > most:
            best, most = v, worth
        behind[parent[v]] += behind[v]
    return best
