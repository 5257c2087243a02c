"""From the ids in two columns to node positions."""

import unicodedata
from itertools import chain

import numpy as np

from cutset.arrays import Indices, Integers

_MOST_COMPARED = 20_000
_STRIDE = 2**11


def numbered(sources: list[str], targets: list[str]) -> tuple[list[str], Indices, Indices]:
    """The distinct ids in order of appearance, and the position of each edge's two ends.

    Sorting hashes is several times faster than a dictionary that has outgrown the cache.
    """
    count = 2 * len(sources)
    ends = np.fromiter(chain.from_iterable(zip(sources, targets, strict=True)), object, count)
    first = _first_alike(np.fromiter(map(hash, ends), np.int64, count))
    here = np.arange(count, dtype=np.int32)
    repeats = here[first != here]
    collided: dict[str, int] = {}
    for part in np.array_split(repeats, len(repeats) // _STRIDE + 1):
        for at in part[ends[part] != ends[first[part]]].tolist():
            first[at] = collided.setdefault(ends[at], at)
    is_new = first == here
    positions = (np.cumsum(is_new, dtype=np.int32) - 1)[first]
    return ends[is_new].tolist(), positions[0::2], positions[1::2]


def _first_alike(keys: Integers) -> Indices:
    """For each key, the first position whose key has the same low bits. Overwrites `keys`."""
    bits = len(keys).bit_length()
    keys <<= bits
    keys |= np.arange(len(keys), dtype=np.int32)
    keys.sort()
    order = (keys & (2**bits - 1)).astype(np.int32)
    keys >>= bits
    is_start = np.append(True, keys[1:] != keys[:-1])
    first = np.empty(len(keys), np.int32)
    first[order] = order[is_start][np.cumsum(is_start, dtype=np.int32) - 1]
    return first


def look_alikes(ids: list[str]) -> list[str]:
    """Ids stay as typed, so a slip of the hand splits a node in two. Point that out."""
    seen: dict[str, str] = {}
    for node in ids[:_MOST_COMPARED]:
        key = "".join(unicodedata.normalize("NFKC", node).casefold().split()).removesuffix(".0")
        if (other := seen.setdefault(key, node)) != node:
            return [f"some ids look alike, such as {other!r} and {node!r}: they stay two nodes"]
    return []
