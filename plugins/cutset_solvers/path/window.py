"""Connected removal on a path: the removed nodes are one run, with a piece left on each side."""

import numpy as np

from cutset import Problem, Run
from cutset.graph import Integers
from cutset_solvers.path.line import Line, demand_spans, lay_out, most_hops, running_total


def solve(problem: Problem, run: Run) -> None:
    line = lay_out(problem)
    start = np.arange(len(line.node))
    stop = _longest_runs(problem, line)
    if problem.objective == "components":  # a longer run can only swallow a piece
        stop = np.minimum(stop, start + 1)
    allowed = stop - start == problem.budget if problem.maximize else stop > start
    start, stop = start[allowed], stop[allowed]
    before = _prefix_values(problem, line)[start]
    after = _prefix_values(problem, Line(line.node[::-1], line.link[::-1]))[::-1][stop]
    values = np.maximum(before, after) if problem.objective == "largest" else before + after
    if len(values):
        best = np.argmin(problem.sign * values)
        value = run.offer(line.node[start[best] : stop[best]])
        run.prove(max(value, problem.baseline) if problem.objective == "components" else value)
    elif not problem.maximize:
        run.prove(problem.baseline)


def _longest_runs(problem: Problem, line: Line) -> Integers:
    """Where the longest allowed run from each place stops."""
    n = len(line.node)
    spent = running_total(problem.node_cost[line.node])
    protected = running_total((~problem.node_removable[line.node]).astype(np.int64))
    affordable = np.searchsorted(spent, spent[:-1] + problem.budget, side="right") - 1
    unblocked = np.searchsorted(protected, protected[:-1], side="right") - 1
    few_enough = np.arange(n) + (n if problem.max_count is None else problem.max_count)
    return np.minimum(np.minimum(affordable, unblocked), few_enough)


def _prefix_values(problem: Problem, line: Line) -> Integers:
    """Entry i is the objective of the first i nodes alone."""
    n = len(line.node)
    weight = problem.weight[line.node]
    total = running_total(weight)
    if problem.objective == "components":
        return np.minimum(np.arange(n + 1), 1)
    if problem.objective == "largest":
        return total
    if problem.objective == "supply":
        return np.where(running_total(problem.is_source[line.node].astype(np.int64)), total, 0)
    if problem.demands is not None:
        spans = demand_spans(problem, line)
        return running_total(spans.amount)[np.searchsorted(spans.right, np.arange(n + 1))]
    place = np.arange(n)
    nearest = np.maximum(place - problem.min_hops + 1, 0)
    farthest = np.minimum(np.maximum(place - most_hops(problem), 0), nearest)
    return running_total(weight * (total[nearest] - total[farthest]))
