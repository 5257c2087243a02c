"""Numbers ids in order of first appearance, without a dictionary look-up for each.

On a large network every look-up misses the cache, and together they take twice as long as reading
the rows. So text and integers are kept as arrays and numbered all at once.
"""

import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutset.arrays import Indices

Words = NDArray[np.uint64]
_LONGEST = 64  # bytes of text; longer ids would take more memory here than in a dictionary
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
_CHUNK = 200_000  # characters whose arrays fit the cache
_PAIRS_AT_ONCE = 4_000  # so that a batch fits the cache
# Accents, the soft hyphen and marks without width.
_FAINT = dict.fromkeys((*range(0x300, 0x370), 0xAD, *range(0x200B, 0x2010), 0x2060))
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Numbering:
    def __init__(self) -> None:
        # Each batch is text with a NUL after every id, or 64-bit integers, or any other values.
        self._batches: list[Any] = []
        self._sizes: list[int] = []

    def add(self, ids: Sequence[Any]) -> bool:
        """Add a batch, and return whether None is in it."""
        if not ids:
            return False
        self._sizes.append(len(ids))
        try:
            if type(ids[0]) is int:
                self._batches.append(array("q", ids))
                return False
            text = "\0".join(ids) + "\0"
            if text.count("\0") == len(ids):
                self._batches.append(text)
                return False
        except (TypeError, OverflowError):
            pass
        self._batches.append(ids)
        return None in ids

    def add_pairs(self, tails: Sequence[Any], heads: Sequence[Any]) -> bool:
        """Add each edge's tail and then its head, and return whether None is among them."""
        has_none = False
        for start in range(0, len(tails), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            ends: list[Any] = [None] * (2 * len(tails[part]))
            ends[0::2], ends[1::2] = tails[part], heads[part]
            has_none |= self.add(ends)
        return has_none

    def numbered(self) -> tuple[list[Hashable], Indices]:
        """The distinct ids, and the number of each id added. TypeError for an unhashable one."""
        kinds = set(map(type, self._batches))
        if kinds == {array}:
            values = np.frombuffer(b"".join(self._batches), np.int64)
            first, numbers = _number(values.view(np.uint64))
            return values[first].tolist(), numbers
        if kinds == {str} and (found := _number_text(self._batches, sum(self._sizes))):
            return found
        positions: defaultdict[Hashable, int] = defaultdict(count().__next__)
        batches = (each.split("\0")[:-1] if type(each) is str else each for each in self._batches)
        each = (positions[name] for batch in batches for name in batch)
        numbers = np.fromiter(each, np.int32, sum(self._sizes))
        return list(positions), numbers


def look_alikes(ids: Sequence[Hashable], what: str = "nodes") -> list[str]:
    """Ids stay as typed, so a slip of the hand splits a node in two. Point that out."""
    typed = "\0".join(map(str, ids)) + "\0"
    text = unicodedata.normalize("NFKD", typed).casefold()
    text = "".join(text.translate(_FAINT).split())
    if "." in text:  # far quicker than the two searches
        text = text.replace(".0\0", "\0").replace(".\0", "\0")
    if text == typed or len(set(keys := text.split("\0")[:-1])) == len(keys):
        return []
    seen: dict[str, Hashable] = {}
    for key, node in zip(keys, ids, strict=False):
        if (other := seen.setdefault(key, node)) != node:
            return [f"some ids look alike, such as {other!r} and {node!r}: they stay two {what}"]
    return []


def _number_text(batches: list[str], size: int) -> tuple[list[Hashable], Indices] | None:
    """Number by a hash of the bytes, then compare the bytes. None if that does not work out."""
    words: list[Words] = []  # the first eight bytes of every id, the next eight, and so on
    done = 0
    for data in _chunks(batches):
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
        starts = np.append(0, ends[:-1] + 1)
        lengths = ends - starts
        if lengths.max() > _LONGEST:
            return None
        windows = np.ndarray(len(data) + _LONGEST, "<u8", data + bytes(_LONGEST + 8), strides=(1,))
        for word in range(lengths.max() // 8 + 1):
            if word == len(words):
                words.append(np.zeros(size, "<u8"))
            masks = _MASKS.take(lengths - 8 * word, mode="clip")
            words[word][done : done + len(ends)] = windows[8 * word :][starts] & masks
        done += len(ends)
    hashes = words[0].copy()
    for later in words[1:]:
        hashes *= _ODD
        hashes.byteswap(inplace=True)  # a product's high bytes are the well-mixed ones
        hashes *= _ODD
        hashes ^= later
    first, numbers = _number(hashes)
    del hashes
    distinct = [each[first] for each in words]
    # The hash and all other words determine the last one, so that needs no comparing.
    if not all(np.array_equal(distinct[at][numbers], words[at]) for at in range(len(words) - 1)):
        return None
    padded = np.column_stack(distinct).view(np.uint8)  # each row ends with at least one NUL
    del words, distinct  # to make room for the ids
    kept = padded != 0
    kept[:, -1] = True
    ids: list[Any] = str(padded[kept][:-1].data, errors="surrogatepass").split("\0")
    return ids, numbers


def _chunks(batches: list[str]) -> Iterator[bytes]:
    step = max(1, _CHUNK * len(batches) // sum(map(len, batches)))
    for start in range(0, len(batches), step):
        yield "".join(batches[start : start + step]).encode(errors="surrogatepass")


def _number(keys: Words) -> tuple[NDArray[np.intp], Indices]:
    """Where each distinct key first appears, in order, and the number of every key.

    In each round the earliest key in a slot of a hash table claims it, which settles all keys
    equal to that one. The others try again with another multiplier.
    """
    positions = np.arange(len(keys), dtype=np.int32)
    multiplier = int(_ODD)
    earliest = _claimants(keys, positions, multiplier)
    waiting = positions[keys[earliest] != keys]
    while len(waiting):
        multiplier = multiplier * int(_ODD) % 2**64
        rest = keys[waiting]
        earliest[waiting] = claimants = _claimants(rest, waiting, multiplier)
        waiting = waiting[keys[claimants] != rest]
    first = np.flatnonzero(earliest == positions)
    positions[first] = np.arange(len(first))
    return first, positions[earliest]


def _claimants(keys: Words, positions: Indices, multiplier: int) -> Indices:
    bits = max(len(keys).bit_length() - 1, 1)
    slots = keys * np.uint64(multiplier)
    slots >>= np.uint64(64 - bits)
    table = np.full(1 << bits, positions[-1], np.int32)
    np.minimum.at(table, slots.view(np.int64), positions)
    return table[slots.view(np.int64)]
