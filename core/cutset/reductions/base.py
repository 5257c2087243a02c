"""What a reduction is."""

from abc import ABC, abstractmethod

from cutset.problem import Problem
from cutset.problem.derived import Derived


class Reduction(ABC):
    """An exact change of a problem. Like a solver, it sees only the features that it `handles`."""

    handles: frozenset[str]

    @abstractmethod
    def applies(self, problem: Problem) -> bool:
        """A quick test, which may say yes in vain."""

    @abstractmethod
    def apply(self, problem: Problem, deadline: float) -> Derived | None:
        """The smaller problem with the way back, or None if nothing is gained by the deadline."""
