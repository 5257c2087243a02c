"""Users' names inside Cypher, and the names that cutset keeps for itself."""

import re
from collections.abc import Iterable

from cutset import InputError

OUR_LABELS = ("CutsetStore", "CutsetNetwork", "CutsetNode", "CutsetLabel", "CutsetRun")
OUR_TYPE = "CUTSET_LINK"
MARKER = "cutset:"
RANK_MARKER = "cutset-rank:"
# Text in quotes is matched first, so that it is passed over.
_ANY_NODE = re.compile(
    r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|`[^`]*`|//.*|"""
    r"(\bMATCH\s*(?:\w+\s*=\s*)?\(\s*(\w+))\s*\)",
    re.IGNORECASE,
)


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


def score_keys(label: str) -> tuple[str, str]:
    """The properties in which a ranking puts an element's rank and damage."""
    return f"{label}_rank", f"{label}_damage"


def asks_for_ours(query: str) -> bool:
    return any(name in query for name in (*OUR_LABELS, OUR_TYPE))


def without_ours(query: str) -> str:
    """The user's query, with cutset's nodes kept out of each pattern that starts at any node.

    Its rows may be plain values, which no longer show where they came from. cutset's nodes are
    joined only to each other, so a pattern's first node decides.

    >>> without_ours("MATCH (n) RETURN n.id")[:37]
    'MATCH (n WHERE NOT (n:CutsetStore OR '
    """

    def narrowed(match: re.Match[str]) -> str:
        ours = " OR ".join(f"{match[2]}:{label}" for label in OUR_LABELS)
        return f"{match[1]} WHERE NOT ({ours}))" if match[1] else match[0]

    return _ANY_NODE.sub(narrowed, query)
