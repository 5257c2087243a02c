"""Tools for testing solvers: brute force, seeded problems and the conformance suite."""

from cutset.testing.cases import random_graph, random_options
from cutset.testing.conformance import check_answer, check_solver
from cutset.testing.oracle import brute_force

__all__ = ["brute_force", "check_answer", "check_solver", "random_graph", "random_options"]
