"""Finds the columns that hold ids, by the names that people give them."""

import re
from collections.abc import Sequence

from cutset.errors import InputError

_SIDES = (
    ("source", "target"),
    ("from", "to"),
    ("start", "end"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
    ("parent", "child"),
    ("upstream", "downstream"),
    ("von", "nach"),
)
# These name the ends only beside a word for a node, as in bus0 and bus1.
_COUNTERS = (("0", "1"), ("1", "2"), ("a", "b"), ("a", "z"), ("f", "t"), ("i", "j"), ("u", "v"))
_NODE_WORDS = (
    "node", "bus", "vertex", "junction", "station", "substation", "site", "router", "device",
    "city", "endpoint", "end", "point",
)  # fmt: skip
_STEMS = (
    *(word + tail for word in _NODE_WORDS for tail in ("", "id", "name")), "id", "name", "v", "n",
)  # fmt: skip
_ID_NAMES = (
    "id", "nodeid", "node", "busid", "busi", "bus", "vertexid", "vertex", "junctionid", "junction",
    "osmid", "key", "name", "nodename", "label", "station", "substation", "site",
)  # fmt: skip
_NEO4J_TYPES = (
    "string|int|long|float|double|boolean|byte|short|char|point|duration|(local)?(date)?(time)?"
)
_NEO4J = re.compile(
    rf"(?P<name>[^:]*):(?P<kind>START_ID|END_ID|ID|TYPE|LABEL|IGNORE|(?:{_NEO4J_TYPES})(?:\[])?)"
    r"(?:\((?P<space>[^)]*)\))?(?:\{.*})?",
    re.IGNORECASE,
)


def end_columns(
    names: Sequence[str],
    from_column: str | None = None,
    to_column: str | None = None,
    *,
    where: str,
) -> tuple[str, str]:
    """The two columns that hold an edge's ends: those named, else ones with a usual name."""
    usual = usual_ends(names) or (None, None)
    source = usual[0] if from_column is None else named(names, from_column, where)
    target = usual[1] if to_column is None else named(names, to_column, where)
    source = _lone_side(names, 0) if source is None else source
    target = _lone_side(names, 1) if target is None else target
    if source is None or target is None:
        sides = ("source", "--from-column", source), ("target", "--to-column", target)
        missing = [(side, flag) for side, flag, found in sides if found is None]
        raise InputError(
            f"{where} has no {' or '.join(repr(side) for side, _ in missing)} column among "
            f"{shown(names)}; say which with {' and '.join(flag for _, flag in missing)}"
        )
    if source == target:
        raise InputError(
            f"{where}: both ends would come from the column {names[source]!r}; "
            "give --from-column and --to-column different names"
        )
    return names[source], names[target]


def id_column(names: Sequence[str], given: str | None = None, *, where: str) -> str:
    """The column that holds a node's id: the one `given`, else one with a usual name."""
    found = usual_id(names) if given is None else named(names, given, where)
    if found is None:
        raise InputError(
            f"{where} has no 'id' column among {shown(names)}; say which with --id-column"
        )
    return names[found]


def usual_ends(names: Sequence[str]) -> tuple[int, int] | None:
    kinds = [neo4j_field(name)[1] for name in names]
    if "START_ID" in kinds and "END_ID" in kinds:
        return kinds.index("START_ID"), kinds.index("END_ID")
    keys = _positions(names)
    for sides, stems in ((_SIDES, ("", *_STEMS)), (_COUNTERS, _STEMS), ([("u", "v")], [""])):
        for stem in stems:
            for one, other in sides:
                for pair in ((one + stem, other + stem), (stem + one, stem + other)):
                    if pair[0] in keys and pair[1] in keys:
                        return keys[pair[0]], keys[pair[1]]
    return None


def usual_id(names: Sequence[str]) -> int | None:
    kinds = [neo4j_field(name)[1] for name in names]
    if "ID" in kinds:
        return kinds.index("ID")
    keys = _positions(names)
    return next((keys[name] for name in _ID_NAMES if name in keys), None)


def find(names: Sequence[str], name: str) -> int | None:
    """The position of `name`, whatever its case, spaces and punctuation."""
    return names.index(name) if name in names else _positions(names).get(_key(name) or name)


def named(names: Sequence[str], name: str, where: str) -> int:
    """The position of a column that the user gave by name, or by number from 1."""
    found = find(names, name)
    if found is None and name in map(str, range(1, len(names) + 1)):
        return int(name) - 1
    if found is None:
        raise InputError.unknown("column", name, names, where)
    return found


def names_a_side(names: Sequence[str]) -> bool:
    return any(_lone_side(names, side) is not None for side in (0, 1))


def neo4j_field(name: str) -> tuple[str, str, str]:
    """Split ``name:KIND(space)``. Any other header is all name."""
    match = _NEO4J.fullmatch(name)
    if not match or not match["kind"]:
        return name, "", ""
    return match["name"] or match["kind"].lower(), match["kind"].upper(), match["space"] or ""


def shown(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:12]) + (", ..." if len(names) > 12 else "")


def _lone_side(names: Sequence[str], side: int) -> int | None:
    keys = _positions(names)
    return next((keys[pair[side]] for pair in _SIDES[:2] if pair[side] in keys), None)


def _positions(names: Sequence[str]) -> dict[str, int]:
    return {_key(name): position for position, name in reversed(list(enumerate(names)))}


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", neo4j_field(name)[0].casefold())
