"""Turn listed edges into undirected links: drop self-loops and pair opposite edges."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Flags, Indices, Integers
from cutset.graph import pair_codes, rank_among_equals
from cutset.network.column_names import plain
from cutset.network.roles import looks_like, unit_of
from cutset.network.truth import FALSE, among
from cutset.network.ways import direction_words, marked_one_way
from cutset.words import counted


class Links(NamedTuple):
    """`kept` is None if all edges are; `opposite`, what each absorbed or -1, if none absorbed any.

    `doubt` is set where opposite edges are as likely to be one link as two. `differing` names the
    attributes in which some edge differs from the one that it absorbed.
    """

    kept: Integers | None
    opposite: Integers | None
    notes: list[str]
    doubt: str = ""
    differing: Sequence[str] = ()


def links_among(
    tails: Indices,
    heads: Indices,
    directed: bool | ArrayLike | None,
    edge_data: Mapping[str, Any],
    left_out: ArrayLike | None = None,
) -> Links:
    proper = tails != heads
    loops = len(proper) - int(proper.sum())
    notes = [f"ignored {counted(loops, 'self-loop')}"] if loops else []
    keep = proper if left_out is None else proper & ~np.asarray(left_out, bool)
    arcs = np.flatnonzero(keep if directed is None else keep & np.asarray(directed, bool))
    earlier, later = _opposites_alike(tails, heads, arcs, edge_data)
    pairs, doubt = counted(len(later), "opposite pair"), ""
    if directed is not None and len(arcs):
        merged = f"; merged {pairs}" if len(later) else ""
        edges = counted(len(arcs), "edge")
        notes.append(f"the directions of {edges} count with --one-way all{merged}")
    elif not len(later):
        pass
    elif 2 * len(later) == len(arcs) or _all_mirrored(tails[proper], heads[proper]):
        links = counted(len(arcs) - len(later), "link")
        notes.append(f"every edge is listed in both directions: read as {links} (see --undirected)")
    else:
        are_arcs, column = _shown_as_arcs(edge_data, keep, earlier, later)
        if are_arcs:
            notes.append(f"merged {pairs}, as {column!r} shows directions (see --undirected)")
        else:
            notes.append(f"kept {pairs} as parallel edges (see --directed)")
            # Twin circuits are now and then typed in opposite ways, but not half of a network.
            if are_arcs is None and len(later) > 1 and 4 * len(later) >= len(arcs):
                doubt = (
                    f"{2 * len(later):,} of its {len(arcs):,} edges are listed in both directions; "
                    "give --directed if each such pair is one link, or --undirected if it is two"
                )
            later = later[:0]
    if not len(later):
        return Links(None if keep.all() else np.flatnonzero(keep), None, notes, doubt)
    if differing := _disagreements(edge_data, earlier, later):
        note = f"opposite edges differ in {', '.join(map(repr, differing))}: kept the first of each"
        is_rated = "capacity" in map(looks_like, differing)
        notes.append(note + ", and a capacity for each way" * is_rated)
    keep[later] = False
    opposite = np.full(len(keep), -1)
    opposite[earlier] = later
    return Links(np.flatnonzero(keep), opposite[keep], notes, differing=differing)


def stated_directions(edge_data: Mapping[str, Any]) -> list[bool] | None:
    """Gephi's tables say of each edge whether it is directed."""
    column = edge_data.get("Type", edge_data.get("type", ()))
    if len(column) and all(str(kind).lower() in ("directed", "undirected") for kind in column):
        return [kind.lower() == "directed" for kind in column]
    return None


def _shown_as_arcs(
    edge_data: Mapping[str, Any], keep: Flags, earlier: Integers, later: Integers
) -> tuple[bool | None, str]:
    """Whether a column shows that the rows are arcs (None if none tells), and its name."""
    names = {plain(str(name)): name for name in edge_data}
    if name := next((each for each in edge_data if unit_of(each, "one_way") == ""), None):
        two_way = keep & among(direction_words(edge_data, name), FALSE)
        paired = int(two_way[earlier].sum() + two_way[later].sum())
        if two_way.any() and paired in (0, two_way.sum()):
            return paired > 0, name
    if name := names.get("key"):
        # OSMnx and NetworkX number parallel edges, so only arcs share both ends and a key.
        keys = edge_data[name]
        if any(keys[one] == keys[other] for one, other in zip(earlier, later, strict=True)):
            return True, name
    return None, ""


def _all_mirrored(tails: Indices, heads: Indices) -> bool:
    forward = tails < heads
    if 2 * forward.sum() != len(forward):
        return False
    codes = pair_codes(tails, heads)
    return np.array_equal(np.sort(codes[forward]), np.sort(codes[~forward]))


def _opposites_alike(
    tails: Indices, heads: Indices, arcs: Integers, edge_data: Mapping[str, Any]
) -> tuple[Integers, Integers]:
    """Match opposite `arcs` of one kind: two-way, one-way, or one-way against their listing."""
    one_way = marked_one_way(edge_data, len(tails))[arcs]
    kinds = [arcs]
    if one_way.any():
        turned = marked_one_way(edge_data, len(tails), {"-1"})[arcs]
        kinds = [arcs[~one_way], arcs[one_way & ~turned], arcs[turned]]
    earlier, later = np.hstack(
        [each[np.stack(_opposites(tails[each], heads[each]))] for each in kinds]
    )
    return earlier, later


def _opposites(tails: Indices, heads: Indices) -> tuple[Integers, Integers]:
    """Match the k-th ``u->v`` with the k-th ``v->u``; return the earlier and the later of each."""
    forward = tails < heads
    if forward.all() or not forward.any():
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    codes = pair_codes(tails, heads)
    if np.diff(np.sort(codes)).all():  # the usual case, at a tenth of the time of a stable sort
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    by_pair = np.argsort(codes, kind="stable")
    same = codes[by_pair][1:] == codes[by_pair][:-1]
    repeated = np.zeros(len(codes), bool)
    repeated[by_pair[1:][same]] = repeated[by_pair[:-1][same]] = True
    arcs = np.flatnonzero(repeated)
    codes = codes[arcs]
    ranks = rank_among_equals(np.where(forward[arcs], codes, -codes))
    order = np.lexsort((ranks, codes))
    match = (np.diff(codes[order]) == 0) & (np.diff(ranks[order]) == 0)
    return arcs[order[:-1][match]], arcs[order[1:][match]]


def _disagreements(edge_data: Mapping[str, Any], earlier: Integers, later: Integers) -> list[str]:
    pairs = list(zip(earlier.tolist(), later.tolist(), strict=True)) if edge_data else []
    return [
        name
        for name, column in edge_data.items()
        if any(str(column[one]) != str(column[other]) for one, other in pairs)
    ]
