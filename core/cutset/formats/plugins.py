"""The base classes of file plugins."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from cutset.tables.input_file import InputFile

if TYPE_CHECKING:
    from cutset import Audit, Network, Plan, Ranking, Result, Risk


class Reader:
    """A file format that holds a network. Return instances from ``register_readers``.

    A reader that `recognises` the content is chosen before one that only lists the extension.
    One that `reads_folders` is also offered a folder, whose files are its ``siblings()``.
    """

    name: str
    summary: str = ""
    extensions: tuple[str, ...] = ()
    reads_folders: bool = False

    def recognises(self, file: InputFile) -> bool:
        """Whether the content is in this format. Every file is offered, so look at `head` only."""
        return False

    def read(self, file: InputFile) -> "Network":
        """Parse the file. Raise ``file.error(...)`` for bad content."""
        raise NotImplementedError

    def convert(self, value: Any, file: InputFile) -> "Network | None":
        """The network in a Python object of the format's own tool; None for any other object.

        `file` has no content, and serves for notes, errors and the user's choices.
        """
        return None

    def read_points(self, file: InputFile, kind: str) -> dict[str, list[Any]] | None:
        """The columns of a map's points of a `kind`, such as "valve", with ``x`` and ``y``.

        None if the format holds no maps.
        """
        return None


class Writer:
    """A file format to write. Return instances from ``register_writers``.

    Override any of the ``render`` methods. Each returns the whole content, and cutset
    puts it in place atomically. Text is saved as UTF-8.
    """

    name: str
    summary: str = ""
    extensions: tuple[str, ...] = ()

    def check(self) -> None:
        """Raise `InputError` if this writer cannot work here. Called before solving."""

    def check_network(self, network: "Network") -> None:
        """Raise `InputError` if no answer on this network could be written. Also before solving."""

    def render(
        self, result: "Result", *, curve: "Sequence[Result] | None", command: str | None
    ) -> str | bytes:
        """An answer, perhaps with its budget curve and the command that reproduces it."""
        raise NotImplementedError

    def render_curve(self, results: "Sequence[Result]") -> str | bytes:
        """The answers at a series of budgets."""
        raise NotImplementedError

    def render_ranking(self, ranking: "Ranking", *, command: str | None) -> str | bytes:
        """The worst failures, from `cutset.rank`."""
        raise NotImplementedError

    def render_plan(self, plan: "Plan", *, command: str | None) -> str | bytes:
        """What to defend and build, from `cutset.harden`."""
        raise NotImplementedError

    def render_risk(self, risk: "Risk", *, command: str | None) -> str | bytes:
        """The expected loss, from `cutset.risk`."""
        raise NotImplementedError

    def render_audit(self, audit: "Audit", *, command: str | None) -> str | bytes:
        """Several questions at once, from `cutset.audit`."""
        raise NotImplementedError

    def render_network(self, network: "Network") -> str | bytes:
        """A network, with nothing lost."""
        raise NotImplementedError
