"""Which node to branch on."""

import numpy as np

from cutset.flows import Arcs, Flow, augment, drain
from cutset.graph import Graph
from cutset.kernels import Flags, Floats, Indices, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, int64

_SURROUNDINGS = 48  # nodes; enough to see past most dead ends and chains
_WIDE_SHARE, _WIDEST = 0.1, 1000  # of all nodes, and at most: the surroundings for a second look
_MOST_LOOKS = 20  # for one choice
_VISITS_PER_NODE = 40  # of the surroundings; only a hub nearby takes so many


class Chooser:
    """Prefers strong nodes: as members they supply much, and as outsiders they cost much.

    A node's `strength` is the cost of cutting it off from what lies beyond its surroundings, up to
    ``budget + 1``. A dense cluster on a thin stalk looks strong from within, so a node is measured
    again in wider surroundings before it is chosen.
    """

    def __init__(
        self, graph: Graph, arcs: Arcs, weight: Integers, budget: int, stop: StopFlag
    ) -> None:
        self._graph, self._weight, self._most, self._stop = graph, weight, budget + 1, stop
        self._arcs, self._flow = arcs, Flow.empty(arcs)
        self._flow.is_sink[:] = True
        self._scratch = np.empty((3, graph.n + 1), np.int32), np.empty(graph.n)
        degree = np.diff(graph.start)
        self._hub_bonus = np.log1p(degree / (degree.mean() + 1))
        self._merit, self._is_checked = np.empty(graph.n), np.zeros(graph.n, bool)
        self.strength = self._measure(np.arange(graph.n), _SURROUNDINGS)

    def central(self, region: Flags) -> int:
        wide = min(int(_WIDE_SHARE * self._graph.n), _WIDEST)
        for _ in range(_MOST_LOOKS):
            node = _central_node(self._graph, region, self._merit, self._weight, *self._scratch)
            if self._is_checked[node] or wide <= _SURROUNDINGS:
                break
            self._is_checked[node] = True
            if self._measure(np.array([node]), wide)[0] >= self.strength[node]:
                break
        return node

    def _measure(self, nodes: Integers, surroundings: int) -> Integers:
        """The strength of these nodes, which also sets their merit."""
        strength, near = np.zeros(len(nodes), np.int64), self._scratch[0][0]
        given = self._graph, self._arcs, self._flow, nodes, (surroundings, self._most)
        _measure_strength(*given, strength, near, self._stop)
        share = np.maximum(strength, 0.5) / self._most
        # A weak node's outsider branch is nearly as long as its parent, hence the steep power.
        self._merit[nodes] = np.where(share < 1, share, 1 + self._hub_bonus[nodes]) ** 4
        return strength


@entry
def _measure_strength(
    graph: Graph,
    arcs: Arcs,
    flow: Flow,
    nodes: Integers,
    limits: tuple[int, int],
    strength: Integers,
    near: Indices,
    stop: StopFlag,
) -> None:
    """Fill `strength` with the flow from each of the `nodes` out of its surroundings.

    `limits` is the size of those, and the most flow. All vertices are sinks before and after.
    """
    size, most = limits
    for row, v in enumerate(nodes):
        if stopped(stop):
            return
        # A node in a chain is seldom chosen, so the first look at it stops at its neighbours.
        goes_far = graph.start[v + 1] - graph.start[v] > 2 or len(nodes) == 1
        near[0], done, seen = v, 0, 1
        flow.is_sink[v] = flow.is_sink[arcs.entry[v]] = False
        while done < seen < size and (goes_far or done == 0):
            for i in range(graph.start[near[done]], graph.start[near[done] + 1]):
                if done and seen >= 2 * size:
                    break
                u = graph.neighbor[i]
                if flow.is_sink[u]:
                    flow.is_sink[u] = flow.is_sink[arcs.entry[u]] = False
                    near[seen] = u
                    seen += 1
            done += 1
        for u in near[done:seen]:  # paths end at the rim, but not in a dead end
            flow.is_sink[u] = graph.start[u + 1] - graph.start[u] > 1
        flow.queue[0] = v
        strength[row] = augment(arcs, flow, int64(1), most, _VISITS_PER_NODE * size)[0]
        drain(arcs, flow)
        for u in near[:seen]:
            flow.is_sink[u] = flow.is_sink[arcs.entry[u]] = True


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
