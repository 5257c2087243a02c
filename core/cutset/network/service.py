"""Which links and nodes are out of service, by the columns that say so. Files and databases alike.

A column counts only if its name and its values agree that it is a switch: `active` may as well
hold megawatts, and `in_service` a year.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Flags
from cutset.errors import InputError
from cutset.network import roles
from cutset.network.column_names import find, plain
from cutset.network.truth import BLANK, FALSE, TRUE, among, word, words
from cutset.words import counted

Named = Mapping[str, Sequence[str]]  # ``--out-of-service``: the values, by column

_LIVE = {"active", "inservice", "enabled", "online", "up", "energized", "energised", "operational"}
_DEAD = {
    "inactive", "outofservice", "notinservice", "disabled", "offline", "off", "down", "deenergized",
    "deenergised", "decommissioned", "abandoned", "retired", "removed", "planned", "proposed",
}  # fmt: skip
_SAYS_IN = {*_LIVE - {"up"}, "inserv", "inuse", "inoperation", "brstatus", "operable"}
_SAYS_OUT = {
    "outofservice", "outserv", "inactive", "disabled", "decommissioned", "normallyopen",
    "normalopen",
}  # fmt: skip
_TIES = {"opentie", "normallyopen", "normalopen"}
_STATES = {"status", "state", "servicestatus", "operstatus", "linkstatus", "initialstatus"}
# An open switch carries nothing and an open valve carries all, so these tell neither way.
_TWO_FACED = {"open", "closed"}
_KNOWN = _SAYS_IN | _SAYS_OUT | _STATES | _TWO_FACED
_FLAGGED = ("link", "node")  # the flags for reading reach no other table, such as one of valves
_MOST_STATES = 12  # with more values than this, a column holds names or readings


def tells_service(name: str) -> bool:
    """Whether a column of this name is read for what is out of service."""
    return _key(name) in _KNOWN


def has_open_ties(data: Mapping[str, Any], links: ArrayLike) -> bool:
    """Whether any of the flagged links is open in a power model, or is normally open."""
    marks = (among(words(data[name]), TRUE) for name in data if _key(name) in _TIES)
    return any((marked & np.asarray(links, bool)).any() for marked in marks)


def checked_open_links(choice: str | None) -> str | None:
    if choice not in (None, "keep", "drop"):
        raise InputError(f"--open-links {choice!r} is unknown; give keep or drop")
    return choice


def checked_out_of_service(given: str | Iterable[str] | Mapping[str, Any] | None) -> Named:
    """``--out-of-service`` from ``"state=0,2"``, several such, or a mapping."""
    if isinstance(given, Mapping):
        return {
            str(column): [str(each) for each in np.array(values, object).flat]
            for column, values in given.items()
        }
    named: dict[str, list[str]] = {}
    for text in [given] if isinstance(given, str) else given or ():
        column, equals, values = str(text).partition("=")
        if not equals or not column.strip():
            raise InputError(f"--out-of-service {text!r} must read COLUMN=VALUE, as in state=0,2")
        named.setdefault(column.strip(), []).extend(map(str.strip, values.split(",")))
    return named


def check_columns(out_of_service: Named | None, names: Sequence[str], place: str) -> None:
    """Refuse an ``--out-of-service`` whose column neither the links nor the nodes have."""
    for column in out_of_service or ():
        if find(names, column) is None:
            raise InputError.unknown("--out-of-service column", column, names, place)


def left_out(
    data: Mapping[str, Any],
    open_links: str | None,
    place: str,
    *,
    kind: str = "link",
    marked: ArrayLike = (),
    default: str = "drop",
    out_of_service: Named | None = None,
) -> tuple[Flags | None, list[str]]:
    """A flag for each element to leave out (None if all stay), and the notes that say so.

    `data` holds the elements' attributes, and `open_links` the user's choice. A format with its
    own way to say that a link is open gives a flag for each in `marked`, and its `default`.
    What `out_of_service` names always goes, and no other code in its columns is guessed at.
    """
    names, notes = list(data), []
    named: dict[str, Flags] = {}
    for column, values in (out_of_service or {}).items():
        if (position := find(names, column)) is not None:
            name = names[position]
            named[name] = _holding(data[name], values) | named.get(name, False)
            count = counted(int(named[name].sum()), kind)
            notes.append(f"left out {count} whose {name!r} is {' or '.join(map(repr, values))}")
    others = {name: _plain_words(name, data[name], flags) for name, flags in named.items()}
    guessed, said = _guessed({**data, **others}, open_links, place, kind, marked, default)
    found = [flags for flags in (*named.values(), guessed) if flags is not None and flags.any()]
    idle = np.logical_or.reduce(found) if found else None
    if kind == "node" and idle is not None and idle.all():
        raise InputError(f"{place}: every node is out of service; check --out-of-service")
    return idle, notes + said


def _holding(column: Any, values: Sequence[str]) -> Flags:
    wanted = set(map(word, values))
    # A database gives 1 for what the user types as true. Other words for it may be codes.
    for alike in ({"", "none", "null", "nan"}, {"true", "1"}, {"false", "0"}):
        wanted |= alike if wanted & alike else set()
    return among(words(column), wanted)


def _plain_words(name: str, column: Any, named: Flags) -> list[str | None]:
    """What still counts in a column that the user has settled: ``no`` or ``retired``, no codes."""
    known = _DEAD | (TRUE | FALSE if _key(name) in _SAYS_IN | _SAYS_OUT else set())
    spelt = zip(words(column), named.tolist(), strict=True)
    return [each if each in known and not is_named else None for each, is_named in spelt]


def _guessed(
    data: Mapping[str, Any],
    open_links: str | None,
    place: str,
    kind: str,
    marked: ArrayLike,
    default: str,
) -> tuple[Flags | None, list[str]]:
    notes: list[str] = []
    found = {"": np.asarray(marked, bool)}
    for name, column in data.items() if not len(found[""]) else ():
        if roles.looks_like(str(name)) != "state" and not tells_service(name):
            continue
        found[name], unclear = _idle(_key(name), column, kind, open_links == "drop")
        if unclear and open_links != "keep":
            notes.append(_doubt(str(name), unclear, kind, open_links == "drop", place))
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
    return idle, [*notes, f"left out {what}" + " (see --open-links)" * (kind in _FLAGGED)]


def _idle(key: str, column: Any, kind: str, told_to_drop: bool) -> tuple[Flags, dict[str, Any]]:
    """The rows that a column takes out of service, and a cell for each word that tells nothing."""
    spelt = words(column)
    counts = Counter(spelt)
    counts = Counter({each: counts[each] for each in counts.keys() - BLANK})
    is_flag = key in _SAYS_IN | _SAYS_OUT
    if is_flag:
        has_words = counts.keys() & (TRUE | FALSE) - {"0", "1"}
        is_amounts = any(map(_is_amount, counts)) and not has_words
        out = set() if is_amounts else (TRUE if key in _SAYS_OUT else FALSE) | _DEAD
    else:
        out = _states_out(key, counts, kind, told_to_drop) if key in _STATES else set()
    unclear: Set[str] = counts.keys() - out - _LIVE - (TRUE | FALSE if out else set())
    # What all rows share sets none apart, and names or readings are no states.
    if not out and (not 1 < len(counts) <= _MOST_STATES or any(map(_is_amount, counts))):
        unclear = set()
    # Beside ticks, a blank may well be a box that was left empty.
    if key in _SAYS_IN and counts and counts.keys() <= {"x", "✓"}:
        unclear = BLANK.intersection(spelt)
    cells = dict(zip(spelt, column, strict=True)) if unclear else {}
    return among(spelt, out), {each: cells[each] for each in unclear}


def _states_out(key: str, counts: Counter[str], kind: str, told_to_drop: bool) -> Set[str]:
    """The values that mean "out of service" in a column of states."""
    used = counts.keys()
    # A node's state of 0 or 1 is as often a class, or an epidemic's.
    is_switch = kind != "node" and used & TRUE and all(map(_is_code, used))
    # Most of a network works, so where most rows hold 0, that may be the code for "normal".
    if not is_switch or (2 * counts["0"] > counts.total() and not told_to_drop):
        return _DEAD & used
    # Giswater's states: obsolete, in service and planned.
    if key == "state" and used == {"0", "1", "2"} and counts["2"] <= counts["1"]:
        return {"0", "2"}
    return (FALSE | _DEAD) & used


def _doubt(name: str, unclear: dict[str, Any], kind: str, told_to_drop: bool, place: str) -> str:
    """A note on values that tell nothing. Refuses a misspelt flag, or a drop that cannot be."""
    shown = " and ".join(sorted(map(_shown, unclear.values()))[:3])
    doubt = f"{name!r} holds {shown}, which does not tell whether a {kind} is in service"
    is_flag = _key(name) in _SAYS_IN | _SAYS_OUT
    misspelt = any(get_close_matches(each, ("true", "false"), cutoff=0.75) for each in unclear)
    two_faced = _key(name) in _TWO_FACED or (_key(name) in _STATES and unclear.keys() >= _TWO_FACED)
    if (is_flag and misspelt) or (told_to_drop and (is_flag or two_faced)):
        remedy = f"say which are out with --out-of-service {name}=VALUE, or give --open-links keep"
        raise InputError(f"{place}: {doubt}; {remedy if kind in _FLAGGED else 'mend it'}")
    return f"{doubt}: kept them" + " (see --out-of-service)" * (kind in _FLAGGED)


def _shown(cell: Any) -> str:
    return "blanks" if word(cell) in BLANK else repr(str(cell)[:40])


def _is_code(spelt: str) -> bool:
    return (
        spelt in TRUE or spelt in FALSE or spelt in _DEAD or (spelt.isdigit() and len(spelt) == 1)
    )


def _is_amount(spelt: str) -> bool:
    """Such as a year or megawatts: a number, and more than a one-digit code."""
    return spelt[:1] in "+-.0123456789" and not _is_code(spelt)


def _key(name: object) -> str:
    return plain(str(name)).removeprefix("is")
