"""The connected set, or the path, of greatest gain in a forest.

The best set holds the centroid or lies on one side of it. Sets that hold it come from one walk
that carries a list of undominated (cost, gain) states down into each subtree and merges it back:
the left-right method of Johnson and Niemi, "On knapsacks, partitions, and a new dynamic
programming technique for trees".
"""

from typing import NamedTuple

import numpy as np

from cutset import Graph, Problem, Run
from cutset.kernels import Flags, Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inlined, inner
from cutset_solvers.tree_variants.rooted import Rooted

# A state. Only states of one tag compete: 4 * nodes, where they are limited, plus a path's arms.
TAG, COST, GAIN, TRACE = range(4)
# A frame of the walk holds the sums that led to it, where its states start, and where it is.
START, NODE, EDGE = 3, 4, 5
_NODE_TAG, _MOST_ARMS = 4, 2
_GAVE_UP = -1


class Task(NamedTuple):
    """A set gains its nodes' gains less its inner links'. A `most_nodes` of 0 is no limit."""

    graph: Graph
    cost: Integers
    node_gain: Integers
    link_gain: Integers
    budget: int
    most_nodes: int
    exact_count: bool
    path: bool


class Work(NamedTuple):
    """`barred` nodes are protected or done with. `best` holds a gain, a size, then the nodes.

    `order`, `parent` and `total` describe the piece in hand. `frames` is the stack of a walk, and
    `states` holds the list of each frame. A row of `trace` is a node and the row before it.
    """

    barred: Flags
    order: Integers
    parent: Integers
    total: Integers
    frames: Integers
    states: Integers
    trace: Integers
    best: Integers
    stop: StopFlag


def best_set(
    problem: Problem, run: Run, tree: Rooted, node_gain: Integers, link_gain: Integers
) -> tuple[Integers, bool]:
    """The places of the best set found, and whether the search finished.

    Gains are by place, a link's being at its lower end.
    """
    n, place, child = len(tree.node), tree.places(), tree.parent >= 0
    by_link = np.empty(child.sum(), np.int64)
    by_link[tree.link[child]] = link_gain[child]
    count = problem.budget if problem.maximize else problem.max_count or 0
    task = Task(
        problem.links.graph,
        problem.node_cost,
        node_gain[place],
        by_link,
        problem.budget,
        count,
        problem.maximize,
        problem.shape == "path",
    )
    barred = ~problem.node_removable | (problem.node_cost > problem.budget)
    barred |= problem.max_count == 0
    order, parent, total = np.empty((3, n), np.int64)
    best = np.zeros(n + 2, np.int64)
    best[0] = -(2**62) if problem.maximize else 0
    frames, states = (
        np.empty((n + 1, 6), np.int64),
        np.empty((run.memory_limit // 128, 4), np.int64),
    )
    trace = np.empty((run.memory_limit // 32, 2), np.int64)
    finished = _search(
        task, Work(barred, order, parent, total, frames, states, trace, best, run.stop)
    )
    return place[best[2 : 2 + best[1]]], finished


@entry
def _search(task: Task, work: Work) -> bool:
    """Leave the best set in `work.best`, trying and barring one centroid after another.

    Returns False if time or memory ran out.
    """
    for v in range(task.graph.n):
        while not work.barred[v]:
            size = _gather(task.graph, work, v)
            if _ceiling(task, work, size) <= work.best[0]:
                for i in range(size):
                    work.barred[work.order[i]] = True
                break
            centre = _centroid(work, size)
            end = _walk(task, work, centre)
            if end == _GAVE_UP:
                return False
            _keep_best(task, work, centre, end)
            work.barred[centre] = True
    return True


@inner
def _gather(graph: Graph, work: Work, first: int) -> int:
    """List the piece around a node, parents first, and return its size."""
    work.order[0], work.parent[first] = first, -1
    done, size = 0, 1
    while done < size:
        v = work.order[done]
        done += 1
        for i in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[i]
            if u != work.parent[v] and not work.barred[u]:
                work.order[size], work.parent[u] = u, v
                size += 1
    return size


@inner
def _ceiling(task: Task, work: Work, size: int) -> int:
    """The most that a connected set in the piece gains, under no budget."""
    graph, most = task.graph, -(2**62)
    for position in range(size - 1, -1, -1):
        v = work.order[position]
        work.total[v] = task.node_gain[v]
        for i in range(graph.start[v], graph.start[v + 1]):
            u = graph.neighbor[i]
            if u != work.parent[v] and not work.barred[u]:
                work.total[v] += max(work.total[u] - task.link_gain[graph.edge[i]], 0)
        most = max(most, work.total[v])
    return most


@inner
def _centroid(work: Work, size: int) -> int:
    """The node of the gathered piece whose removal leaves no part above half its size."""
    for position in range(size):
        work.total[work.order[position]] = 1
    for position in range(size - 1, 0, -1):
        v = work.order[position]
        if 2 * work.total[v] > size:
            return int(v)
        work.total[work.parent[v]] += work.total[v]
    return int(work.order[0])


@inner
def _walk(task: Task, work: Work, centre: int) -> int:
    """Leave the states of the sets that hold the centre in the first rows; return their end."""
    graph, frames, states = task.graph, work.frames, work.states
    node_tag = _NODE_TAG if task.most_nodes else 0
    states[0, TAG], states[0, COST] = node_tag, task.cost[centre]
    states[0, GAIN], states[0, TRACE] = task.node_gain[centre], 0
    frames[0, TAG], frames[0, COST], frames[0, GAIN] = 1, 0, 0
    frames[0, START], frames[0, NODE], frames[0, EDGE] = 0, centre, graph.start[centre]
    depth, end, traced = 0, 1, 1
    while True:
        here = frames[depth]
        if stopped(work.stop) or 2 * end > len(states) or traced + end > len(work.trace):
            return _GAVE_UP
        if here[EDGE] == graph.start[here[NODE] + 1]:
            if depth == 0:
                return end
            depth -= 1
            end, traced = _merge_back(work, frames[depth, START], here, end, traced)
            continue
        u, link = graph.neighbor[here[EDGE]], graph.edge[here[EDGE]]
        here[EDGE] += 1
        if work.barred[u] or (depth and u == frames[depth - 1, NODE]):
            continue
        step = frames[depth + 1]
        step[TAG], step[COST] = node_tag, task.cost[u]
        step[GAIN] = task.node_gain[u] - task.link_gain[link]
        step[START], step[NODE], step[EDGE] = end, u, graph.start[u]
        source = states[here[START] : end]
        if task.path:  # an arm never forks, so it extends the centre's states by the whole way down
            source = states[: frames[1, START]]
            for column in range(TRACE):
                step[column] += here[column]
        end = _extend(task, source, step, states)
        depth += end > step[START]


@inner
def _extend(task: Task, source: Integers, step: Integers, states: Integers) -> int:
    """Write from ``step[START]`` the `source` states that can take this step; return their end."""
    end: int = step[START]
    for i in range(len(source)):
        tag, cost = source[i, TAG] + step[TAG], source[i, COST] + step[COST]
        if (
            cost <= task.budget
            and tag // _NODE_TAG <= task.most_nodes
            and tag % _NODE_TAG <= _MOST_ARMS
        ):
            states[end, TAG], states[end, COST] = tag, cost
            states[end, GAIN], states[end, TRACE] = source[i, GAIN] + step[GAIN], source[i, TRACE]
            end += 1
    return end


@inner
def _merge_back(work: Work, start: int, child: Integers, end: int, traced: int) -> tuple[int, int]:
    """Merge a child's states into its parent's. Only now do the survivors record the child."""
    states, middle = work.states, child[START]
    i, j, out = start, middle, end
    while i < middle or j < end:
        if i < middle and (j == end or not _precedes(states[j], states[i])):
            row, i = i, i + 1
        else:
            row, j = j, j + 1
        same_tag = out > end and states[out - 1, TAG] == states[row, TAG]
        if same_tag and states[out - 1, GAIN] >= states[row, GAIN]:
            continue
        for column in range(4):
            states[out, column] = states[row, column]
        if row >= middle:
            work.trace[traced, 0], work.trace[traced, 1] = child[NODE], states[row, TRACE]
            states[out, TRACE], traced = traced, traced + 1
        out += 1
    for row in range(out - end):
        for column in range(4):
            states[start + row, column] = states[end + row, column]
    return start + out - end, traced


@inlined
def _precedes(one: Integers, other: Integers) -> bool:
    """The order of a list: by tag, then rising cost, then falling gain."""
    if one[TAG] != other[TAG]:
        return bool(one[TAG] < other[TAG])
    return bool(one[COST] < other[COST] or (one[COST] == other[COST] and one[GAIN] > other[GAIN]))


@inner
def _keep_best(task: Task, work: Work, centre: int, end: int) -> None:
    """Put in `work.best` the best of the first `end` states, if it gains more."""
    best, cell = work.best, -1
    for row in range(end):
        complete = not task.exact_count or work.states[row, TAG] // _NODE_TAG == task.most_nodes
        if complete and work.states[row, GAIN] > best[0]:
            best[0], cell = work.states[row, GAIN], work.states[row, TRACE]
    if cell >= 0:
        best[1], best[2] = 1, centre
        while cell:
            best[2 + best[1]], cell = work.trace[cell, 0], work.trace[cell, 1]
            best[1] += 1
