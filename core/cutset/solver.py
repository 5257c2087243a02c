"""What a solver is: it judges a problem, then offers sets and proves bounds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from cutset.problem import Problem
    from cutset.run import Run


@dataclass(frozen=True)
class Verdict:
    """A solver's answer to "can you, and at what price?". Make one with a class method."""

    kind: Literal["exact", "heuristic", "cannot"]
    reason: str = ""
    seconds: float = 0.0
    alone: bool = False

    @classmethod
    def cannot(cls, reason: str) -> "Verdict":
        """Decline. The reason is shown to the user, as in "the network has a cycle"."""
        return cls("cannot", reason)

    @classmethod
    def exact(cls, seconds: float, reason: str = "", *, alone: bool = False) -> "Verdict":
        """Expect a proof in about this many seconds; the lowest estimate runs first.

        `alone` says that the solver finds good sets early, and wants no heuristic beside it.
        """
        return cls("exact", reason, float(seconds), alone)

    @classmethod
    def heuristic(cls, reason: str = "") -> "Verdict":
        """Expect good sets, but no proof."""
        return cls("heuristic", reason)


class Solver(ABC):
    """A way to solve problems. Plugins return instances from the `register_solvers` hook."""

    name: str
    summary: str = ""

    @abstractmethod
    def assess(self, problem: "Problem") -> Verdict:
        """Say whether this solver can solve the problem. Asked for every problem, so be quick."""

    @abstractmethod
    def solve(self, problem: "Problem", run: "Run") -> None:
        """Report sets with `run.offer` and bounds with `run.prove`, until `run.should_stop()`.

        Returning without a proof gives up, and hands the remaining time to other solvers.
        """
