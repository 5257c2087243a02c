"""The interface to integer-programming engines. Plugins add them with `register_backends`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from cutset.arrays import Flags, Floats, Indices
    from cutset.dispatch.run import Run

__all__ = ["Backend", "Model", "Outcome", "Relaxation", "Rows", "registered"]


class Rows(NamedTuple):
    """Constraints ``lower <= A @ x <= upper``; an open side is infinite.

    Row ``r`` of ``A`` is entries ``start[r]:start[r + 1]`` of `column` and `coefficient`, and
    names no column twice.
    """

    start: "Indices"
    column: "Indices"
    coefficient: "Floats"
    lower: "Floats"
    upper: "Floats"


class Model(NamedTuple):
    """Minimise ``cost @ x`` under `rows`, with ``x`` between the finite `lower` and `upper`."""

    cost: "Floats"
    lower: "Floats"
    upper: "Floats"
    integer: "Flags"
    rows: Rows


class Outcome(NamedTuple):
    """How a solve ended.

    Attributes
    ----------
    values
        The best solution found, or None.
    bound
        No solution costs less: ``inf`` if there is none, ``-inf`` if nothing is known.
    """

    values: "Floats | None"
    bound: float


class Relaxation(ABC):
    """A linear program that stays loaded, so that each solve starts from the last basis."""

    @abstractmethod
    def add_rows(self, rows: Rows) -> None:
        """Append rows."""

    @abstractmethod
    def delete_rows(self, positions: "Indices") -> None:
        """Delete the rows at these ascending positions; the others keep their order."""

    @abstractmethod
    def solve(self, lower: "Floats", upper: "Floats") -> "tuple[Floats, Floats] | None":
        """Solve within these column bounds, giving column values and row duals.

        A dual is positive where a row rests on its lower side. None means stopped or failed.
        """


class Backend(ABC):
    """An engine. It prints nothing, releases the GIL, and installs no signal handler."""

    name: str
    summary: str = ""

    def unavailable(self) -> str | None:
        """Why the engine cannot run here, with the remedy, or None. Import nothing heavy."""
        return None

    @abstractmethod
    def solve(
        self, model: Model, start: "Floats | None", run: "Run", report: Callable[[float], None]
    ) -> Outcome:
        """Solve with no gap allowed, or until `run.should_stop()`.

        `start` is a known solution, with NaN in the columns that the engine has to fill in.
        `report` may be called with each better bound on the way.
        """

    def relax(self, model: Model, run: "Run") -> Relaxation | None:
        """Load the model without integrality. Optional: it lets a solver generate rows lazily."""
        return None


def registered() -> dict[str, Backend]:
    """The backends of all plugins by name, including those that are `unavailable`."""
    from cutset.registry import installed

    return installed().parts("backends")
