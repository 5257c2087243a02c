"""Users' names inside Cypher, and the names that cutset keeps for itself."""

from collections.abc import Iterable

from cutset import InputError

OUR_LABELS = ("CutsetStore", "CutsetNetwork", "CutsetNode", "CutsetLabel", "CutsetRun")
OUR_TYPE = "CUTSET_LINK"
MARKER = "cutset:"


def quoted(name: str) -> str:
    """A label, type or property key as an identifier, since none of them can be a parameter."""
    # Cypher decodes a backslash escape even between backticks, and one could spell a backtick.
    if not name or "\\" in name or not name.isprintable():
        raise InputError(
            f"{name!r} cannot be a name in Neo4j here; use no backslash or control character"
        )
    return "`" + name.replace("`", "``") + "`"


def any_of(names: Iterable[str]) -> str:
    """The pattern ``:A|B``, or nothing for no names."""
    joined = "|".join(map(quoted, names))
    return joined and f":{joined}"


def not_ours(variable: str) -> str:
    return f"NOT {variable}{any_of(OUR_LABELS)}"
