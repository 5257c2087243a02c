"""Which links and nodes are out of service, by the columns that say so. Files and databases alike.

A column counts only if its name and its values agree that it is a switch: `active` may as well
hold megawatts, and `in_service` a year.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Flags
from cutset.errors import InputError
from cutset.network.column_names import plain
from cutset.words import counted

_TRUE = {
    "true", "t", "yes", "y", "1", "-1", "x", "on", "wahr", "ja", "vrai", "oui", "verdadero", "si",
    "sí", "vero", "verdadeiro", "sim", "waar",
}  # fmt: skip
_FALSE = {
    "false", "f", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "não", "onwaar",
    "nee",
}  # fmt: skip
_BLANK = {"", "none", "null", "nan", "na"}
_LIVE = {"active", "inservice", "enabled", "online", "up", "energized", "energised", "operational"}
_DEAD = {
    "inactive", "outofservice", "notinservice", "disabled", "offline", "off", "down", "deenergized",
    "deenergised", "decommissioned", "abandoned", "retired", "removed", "planned", "proposed",
}  # fmt: skip
_SAYS_IN = {*_LIVE - {"up"}, "inserv", "inuse", "inoperation", "brstatus"}
_SAYS_OUT = {"outofservice", "outserv", "inactive", "disabled", "decommissioned", "normallyopen"}
_STATES = {"status", "state", "servicestatus", "operstatus", "linkstatus", "initialstatus"}
# An open switch carries nothing and an open valve carries all, so these tell neither way.
_TWO_FACED = {"open", "closed"}


def checked_open_links(choice: str | None) -> str | None:
    if choice not in (None, "keep", "drop"):
        raise InputError(f"--open-links {choice!r} is unknown; give keep or drop")
    return choice


def left_out(
    data: Mapping[str, Any],
    open_links: str | None,
    place: str,
    *,
    kind: str = "link",
    marked: ArrayLike = (),
    default: str = "drop",
) -> tuple[Flags | None, list[str]]:
    """A flag for each element to leave out (None if all stay), and the notes that say so.

    `data` holds the elements' attributes, and `open_links` the user's choice. A format with its
    own way to say that a link is open gives a flag for each in `marked`, and its `default`.
    """
    notes: list[str] = []
    found = {"": np.asarray(marked, bool)}
    for name, column in data.items() if not len(found[""]) else ():
        key = plain(str(name)).removeprefix("is")
        if key in _SAYS_IN or key in _SAYS_OUT or key in _STATES or key in _TWO_FACED:
            found[name], doubt = _idle(key, column, kind)
            if doubt and open_links != "keep":
                doubt = f"{name!r} {doubt}, which does not tell whether a {kind} is in service"
                if open_links == "drop" or key not in _STATES | _TWO_FACED:
                    remedy = "write true or false under 'in_service', or give --open-links keep"
                    raise InputError(f"{place}: {doubt}; {remedy}")
                notes.append(f"{doubt}: kept them")
    found = {name: flags for name, flags in found.items() if flags.any()}
    if not found:
        return None, notes
    idle: Flags = np.logical_or.reduce(list(found.values()))
    by = "" if "" in found else f" by {' and '.join(map(repr, found))}"
    what = f"{counted(int(idle.sum()), kind)} out of service{by}"
    if (checked_open_links(open_links) or default) == "keep":
        return None, [*notes, f"kept {what} (see --open-links)"]
    if kind == "node" and idle.all():
        raise InputError(f"{place}: every {kind} is out of service{by}; give --open-links keep")
    return idle, [*notes, f"left out {what} (see --open-links)"]


def truth(value: Any) -> bool | None:
    """A yes or no as people and databases spell it; None for anything else."""
    word = _word(value)
    return True if word in _TRUE else False if word in _FALSE else None


def _idle(key: str, column: Any, kind: str) -> tuple[Flags, str]:
    """The rows that a column with this plain name takes out of service, and any doubt."""
    texts = list(map(str, column))
    words = {text: _word(value) for text, value in dict(zip(texts, column, strict=True)).items()}
    used = set(words.values()) - _BLANK
    strange = used - _TRUE - _FALSE - _LIVE - _DEAD
    out: set[str] = set()
    doubtful: set[str] = set()
    if key in _TWO_FACED:
        doubtful = used if used & _TRUE and used & _FALSE else set()
    elif key in _STATES:
        # A node's state of 0 or 1 is as often a class, or an epidemic's.
        is_switch = kind == "link" and used <= _TRUE | _FALSE and used & _TRUE
        out = _FALSE if is_switch else _DEAD
        doubtful = _TWO_FACED if used >= _TWO_FACED else set()
    elif not strange:
        out = (_TRUE if key in _SAYS_OUT else _FALSE) | _DEAD
    elif used - strange - {"0", "1"} or (strange < used and not all(map(_has_digit, strange))):
        doubtful = strange
    shown = sorted(repr(text[:40]) for text, word in words.items() if word in doubtful)[:3]
    idle = {text for text, word in words.items() if word in out}
    flags = np.fromiter(map(idle.__contains__, texts), bool, len(texts))
    return flags, f"holds {' and '.join(shown)}" if shown else ""


def _word(value: Any) -> str:
    if isinstance(value, bytes) and len(value) == 1:  # MySQL's BIT(1)
        value = value[0]
    text = str(value).strip()
    whole, point, rest = text.partition(".")
    text = whole if point and not rest.strip("0") else text
    return text if _has_digit(text) else plain(text)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
