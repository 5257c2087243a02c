"""The checks that every solver must pass."""

from typing import Any

import cutset
from cutset.testing.oracle import allowed_cost, brute_force, exact, score


def check_answer(graph: Any, result: cutset.Result, **options: Any) -> None:
    """Hold a result on a small NetworkX graph against brute force, raising AssertionError.

    The set must be allowed and its value true; a bound must be valid, and ``optimal`` right.
    """

    def require(holds: bool, complaint: str) -> None:
        if not holds:
            edges = list(graph.edges(data=True))
            case = f"nodes {dict(graph.nodes(data=True))}, edges {edges}, options {options}"
            raise AssertionError(f"{complaint}; got {result} for {case}")

    require(not result.warnings, "; ".join(result.warnings))
    optimum = brute_force(graph, **options)
    require((optimum is None) == (result.status == "infeasible"), f"the optimum is {optimum}")
    if optimum is None:
        return
    cost = allowed_cost(graph, result.nodes, result.edges, **options)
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
