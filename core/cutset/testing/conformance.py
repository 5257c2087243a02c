"""The checks that every solver must pass."""

from collections.abc import Set
from itertools import product
from typing import Any, NamedTuple

import networkx as nx

import cutset
from cutset.dispatch.choice import verdict_of
from cutset.testing.cases import KINDS, random_graph, random_options, with_groups
from cutset.testing.oracle import allowed_cost, brute_force, exact, group_removal, score

_DRAWS_PER_CASE = 30
_TIME_LIMIT = 0.3
_LATEST = 0.75  # the core stops waiting for a solver half a second after the limit


class Tally(NamedTuple):
    """How many small problems were `solved` and `proven`, and how many large ones `timed`."""

    solved: int
    proven: int
    timed: int


def check_solver(solver: cutset.Solver, cases: int = 200, *, timed: bool = True) -> Tally:
    """Run the conformance suite, raising AssertionError at the first fault.

    The solver gets seeded small problems until it has accepted `cases` of them, and each answer
    goes to `check_answer`. If `timed`, it must also stop in time on larger networks.
    """
    results = []
    for seed in range(cases * _DRAWS_PER_CASE):
        graph = random_graph(seed, KINDS[seed % len(KINDS)])
        options = random_options(seed, graph)
        if seed % 3 == 0 and isinstance(solver.handles, Set) and "groups" in solver.handles:
            options = with_groups(seed, graph, options)
        if _accepts(solver, graph, options):
            result = cutset.solve(graph, solver=solver, seed=seed, iterations=20, **options)
            check_answer(graph, result, **options)
            results.append(result.status)
        if len(results) == cases:
            break
    if not results:
        raise AssertionError("it declined every problem, so nothing could be checked")
    return Tally(len(results), results.count("optimal"), _check_time(solver) if timed else 0)


def _accepts(solver: cutset.Solver, graph: Any, options: dict[str, Any]) -> bool:
    problem = cutset.Problem.build(cutset.Network.from_networkx(graph), **options)
    try:
        return verdict_of(solver, problem).kind != "cannot"
    except Exception as error:
        raise AssertionError(f"assess failed with {error!r} on the options {options}") from error


def _check_time(solver: cutset.Solver) -> int:
    graphs = [
        nx.path_graph(2000),
        nx.random_labeled_tree(2000, seed=1),
        nx.grid_2d_graph(6, 60),
        nx.gnm_random_graph(60, 180, seed=1),
    ]
    variants: list[dict[str, Any]] = [{}, {"max_hops": 4}, {"shape": "connected"}]
    timed = 0
    for graph, variant in product(graphs, variants):
        options = {"budget": len(graph) // 10, **variant}
        if _accepts(solver, graph, options):
            result = cutset.solve(graph, solver=solver, time_limit=_TIME_LIMIT, **options)
            if faults := _faults(result):
                raise AssertionError(f"{faults} on {graph} with {options}")
            if result.seconds > _LATEST:
                raise AssertionError(
                    f"it ran past a time limit of {_TIME_LIMIT} s on {graph} with {options}; "
                    "check run.should_stop() more often"
                )
            timed += 1
    return timed


def _faults(result: cutset.Result) -> str:
    return "; ".join(warning for warning in result.warnings if warning.startswith("solver"))


def check_answer(graph: Any, result: cutset.Result, **options: Any) -> None:
    """Hold a result on a small NetworkX graph against brute force, raising AssertionError.

    The set must be allowed and its value true; a bound must be valid, and ``optimal`` right.
    """

    def require(holds: bool, complaint: str) -> None:
        if not holds:
            edges = list(graph.edges(data=True))
            case = f"nodes {dict(graph.nodes(data=True))}, edges {edges}, options {options}"
            raise AssertionError(f"{complaint}; got {result} for {case}")

    require(not _faults(result), _faults(result))
    optimum = brute_force(graph, **options)
    require((optimum is None) == (result.status == "infeasible"), f"the optimum is {optimum}")
    if optimum is None:
        return
    cost = allowed_cost(graph, result.nodes, result.edges, **options)
    if options.get("groups"):
        *_, spent = group_removal(result.groups, **options)
        cost = spent if spent <= exact(options.get("budget", spent)) else None
    require(cost == exact(result.cost), "the set breaks a rule, or its cost is wrong")
    value = score(graph, result.nodes, result.edges, **options)
    require(value == exact(result.value), f"the set's value is {value}")
    sign, reached = result.problem.sign, value
    if options.get("goal") is not None:
        require(sign * value <= sign * exact(options["goal"]), "the set misses the goal")
        sign, reached = 1, exact(result.cost)
    valid = result.bound is None or sign * exact(result.bound) <= sign * optimum
    require(valid, f"the bound passes the optimum, {optimum}")
    require(result.status != "optimal" or reached == optimum, f"the optimum is {optimum}")
