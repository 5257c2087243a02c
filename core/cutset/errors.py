"""The errors that reach users, and help with wording them."""

import difflib
from collections.abc import Iterable
from itertools import islice

INTERRUPTED = 130  # the exit status after Ctrl-C


class CutsetError(Exception):
    """The work failed for a reason that the message explains. The CLI exits with 1."""


class InputError(CutsetError, ValueError):
    """The input or usage is wrong; the message names the place and the remedy. Exit status 2."""

    @classmethod
    def unknown(
        cls, what: str, name: object, known: Iterable[object], where: str = ""
    ) -> "InputError":
        """Say that there is no `what` called `name`, and show what exists."""
        names = [str(each) for each in islice(known, 20_000)]
        message = f"there is no {what} {name!r}" + (f" in {where}" if where else "")
        if not names:
            return cls(f"{message}; there are none")
        by_case = {each.casefold(): each for each in names}
        close = difflib.get_close_matches(str(name).casefold(), by_case, n=1, cutoff=0.7)
        guess = f" did you mean {by_case[close[0]]!r}? Choose" if close else " choose"
        shown = ", ".join(map(repr, names[:12])) + (", ..." if len(names) > 12 else "")
        return cls(f"{message};{guess} from {shown}")

    @classmethod
    def missing_extra(cls, need: str, extra: str) -> "InputError":
        """Say which optional extra `need` depends on, and how to install it."""
        return cls(f"{need} needs the '{extra}' extra; {install_hint(extra)}")


def install_hint(extra: str) -> str:
    return f'in a clone of cutset, run: pip install ".[{extra}]"'
