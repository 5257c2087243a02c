"""Turn listed edges into undirected links: drop self-loops and pair opposite edges."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cutset.arrays import Indices, Integers
from cutset.graph import pair_codes, rank_among_equals
from cutset.words import counted


def links_among(
    tails: Indices, heads: Indices, directed: bool | ArrayLike | None, edge_data: Mapping[str, Any]
) -> tuple[Integers | None, Integers | None, list[str]]:
    """Return the edges to keep, the opposite that each absorbed (or -1), and notes.

    The first is None if all are kept, the second if none was absorbed.
    """
    keep = tails != heads
    loops = len(keep) - int(keep.sum())
    notes = [f"ignored {counted(loops, 'self-loop')}"] if loops else []
    arcs = np.flatnonzero(keep if directed is None else keep & np.asarray(directed, bool))
    earlier = later = arcs[:0]
    if directed is not None or _all_mirrored(tails[arcs], heads[arcs]):
        earlier, later = (arcs[side] for side in _opposites(tails[arcs], heads[arcs]))
    if directed is None and len(later):
        notes.append(
            f"every edge is listed in both directions: read as {counted(len(later), 'link')}"
        )
    elif directed is not None and len(arcs):
        merged = f"; merged {counted(len(later), 'opposite pair')}" if len(later) else ""
        notes.append(f"dropped the directions of {counted(len(arcs), 'edge')}{merged}")
    if not len(later):
        return (np.flatnonzero(keep) if loops else None), None, notes
    notes.extend(_disagreements(edge_data, earlier, later))
    keep[later] = False
    opposite = np.full(len(keep), -1)
    opposite[earlier] = later
    return np.flatnonzero(keep), opposite[keep], notes


def _all_mirrored(tails: Indices, heads: Indices) -> bool:
    forward = tails < heads
    if 2 * forward.sum() != len(forward):
        return False
    codes = pair_codes(tails, heads)
    return np.array_equal(np.sort(codes[forward]), np.sort(codes[~forward]))


def _opposites(tails: Indices, heads: Indices) -> tuple[Integers, Integers]:
    """Match the k-th ``u->v`` with the k-th ``v->u``; return the earlier and the later of each."""
    codes = pair_codes(tails, heads)
    forward = tails < heads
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
    names = [
        repr(name)
        for name, column in edge_data.items()
        if any(str(column[one]) != str(column[other]) for one, other in pairs)
    ]
    return [f"opposite edges differ in {', '.join(names)}: kept the first of each"] if names else []
