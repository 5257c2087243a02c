"""Demands on a path, by a sweep from left to right.

A state is a cost, a value and the place where its last piece starts. A later start meets fewer
demands from here on, so it beats an earlier one for good once it costs and counts no more.
"""

from typing import NamedTuple

import numpy as np

from cutset import Problem, Run
from cutset.kernels import Integers, StopFlag, stopped
from cutset_solvers._shared.kernels import entry, inner
from cutset_solvers.path.line import Spans, demand_spans, lay_out

COST, VALUE, START, TRACE = range(4)
_NEVER = 2**62
_GAVE_UP = -1


class Tables(NamedTuple):
    """States in order of cost, and the trace, whose rows hold a step and the row before.

    `live` has the states so far, `fresh` those that take this step's removal, and `merged` room for
    both. ``met[start]`` is the demand between the place in hand and the places from `start` on.
    """

    live: Integers
    fresh: Integers
    merged: Integers
    trace: Integers
    met: Integers


def solve(problem: Problem, run: Run) -> None:
    line, links = lay_out(problem), problem.links
    # Even steps are nodes, and odd steps the links between them.
    cost = np.empty(2 * len(line.node) - 1, np.int64)
    cost[0::2] = np.where(problem.node_removable, problem.node_cost, _NEVER)[line.node]
    cost[1::2] = np.where(links.removable, links.cost, _NEVER)[line.link]
    live, fresh, merged = np.empty((3, run.memory_limit // 256, 4), np.int64)
    trace = np.empty((run.memory_limit // 32, 2), np.int64)
    tables = Tables(live, fresh, merged, trace, np.zeros(len(line.node) + 1, np.int64))
    row = _sweep(cost, problem.budget, demand_spans(problem, line), tables, run.stop)
    if row == _GAVE_UP:
        return
    taken = []
    while row:
        step, row = trace[row]
        taken.append(step)
    place, is_link = np.divmod(np.array(taken, np.int64), 2)
    nodes, cut = line.node[place[is_link == 0]], line.link[place[is_link == 1]]
    run.prove(run.offer(nodes, links.edges(cut)))


@entry
def _sweep(cost: Integers, budget: int, spans: Spans, tables: Tables, stop: StopFlag) -> int:
    """Decide each step in turn; return the last trace row of an optimal set, or _GAVE_UP.

    `cost` has an entry for each step: nodes at even ones, and links at odd ones.
    """
    live, fresh, merged, trace, met = tables
    for column in range(4):
        live[0, column] = 0
    count = traced = 1
    span = 0
    for step in range(len(cost)):
        if stopped(stop) or 2 * count > len(live) or traced + count > len(trace):
            return _GAVE_UP
        added, lowest = 0, _NEVER
        for i in range(count):
            if live[i, COST] + cost[step] > budget:
                break
            if live[i, VALUE] < lowest:
                lowest = live[i, VALUE]
                if added and fresh[added - 1, COST] == live[i, COST] + cost[step]:
                    added, traced = added - 1, traced - 1
                trace[traced, 0], trace[traced, 1] = step, live[i, TRACE]
                fresh[added, COST], fresh[added, VALUE] = live[i, COST] + cost[step], lowest
                fresh[added, START], fresh[added, TRACE] = step // 2 + 1, traced
                added, traced = added + 1, traced + 1
        if step % 2 == 0:
            span = _keep_node(step // 2, span, spans, live[:count], met)
        count = _merge(live[:count], fresh[:added], merged)
        live, merged = merged, live
    best = 0
    for i in range(count):
        if live[i, VALUE] < live[best, VALUE]:
            best = i
    return int(live[best, TRACE])


@inner
def _keep_node(place: int, span: int, spans: Spans, live: Integers, met: Integers) -> int:
    """Charge each state the demands that end here and begin in its last piece."""
    leftmost = place
    while span < len(spans.right) and spans.right[span] == place:
        met[spans.left[span]] += spans.amount[span]
        leftmost = min(leftmost, spans.left[span])
        span += 1
    for start in range(place - 1, leftmost - 1, -1):
        met[start] += met[start + 1]
    for i in range(len(live)):
        live[i, VALUE] += met[max(live[i, START], leftmost)]
    for start in range(leftmost, place):
        met[start] = 0
    return span


@inner
def _merge(live: Integers, fresh: Integers, merged: Integers) -> int:
    """Merge by cost, dropping each state that starts no later than the best one before it."""
    i = j = count = 0
    lowest, its_start = _NEVER, -1
    while i < len(live) or j < len(fresh):
        if j < len(fresh) and (i == len(live) or fresh[j, COST] <= live[i, COST]):
            state = fresh[j]
            j += 1
        else:
            state = live[i]
            i += 1
        if state[VALUE] >= lowest and state[START] <= its_start:
            continue
        if state[VALUE] <= lowest:
            lowest, its_start = state[VALUE], state[START]
        for column in range(4):
            merged[count, column] = state[column]
        count += 1
    return count
