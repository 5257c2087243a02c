"""Numbers ids in order of first appearance, without a dictionary look-up for each.

On a large network every look-up misses the cache, and together they take twice as long as reading
the rows. So text and integers are kept as arrays and numbered all at once.
"""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutset.graph import Indices

Words = NDArray[np.uint64]
_LONGEST = 64  # bytes of text; longer ids would take more memory here than in a dictionary
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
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

    def numbered(self) -> tuple[list[Hashable], Indices]:
        """The distinct ids, and the number of each id added. TypeError for an unhashable one."""
        kinds = set(map(type, self._batches))
        if kinds == {array}:
            values = np.frombuffer(b"".join(self._batches), np.int64)
            first, numbers = _number(values.view(np.uint64))
            return values[first].tolist(), numbers
        if kinds == {str} and (found := _number_text("".join(self._batches))):
            return found
        positions: defaultdict[Hashable, int] = defaultdict(count().__next__)
        batches = (each.split("\0")[:-1] if type(each) is str else each for each in self._batches)
        each = (positions[name] for batch in batches for name in batch)
        numbers = np.fromiter(each, np.int32, sum(self._sizes))
        return list(positions), numbers


def _number_text(text: str) -> tuple[list[Hashable], Indices] | None:
    """Number by a hash of the bytes, then compare the bytes. None if that does not work out."""
    data = text.encode(errors="surrogatepass")
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
    starts = np.append(0, ends[:-1] + 1)
    lengths = ends - starts
    if lengths.max() > _LONGEST:
        return None
    windows = np.ndarray(len(data) + _LONGEST, "<u8", data + bytes(_LONGEST + 8), strides=(1,))
    words, hashes = [], np.zeros(len(ends), np.uint64)
    for offset in range(0, lengths.max(), 8):
        words.append(windows[offset:][starts] & _MASKS.take(lengths - offset, mode="clip"))
        hashes *= _ODD
        hashes ^= hashes >> np.uint64(29)
        hashes ^= words[-1]
    first, numbers = _number(hashes)
    if not all(np.array_equal(word[first].take(numbers), word) for word in words):
        return None
    spans = map(slice, starts[first].tolist(), ends[first].tolist())
    if text.isascii():
        return list(map(text.__getitem__, spans)), numbers
    return [data[span].decode(errors="surrogatepass") for span in spans], numbers


def _number(keys: Words) -> tuple[NDArray[np.intp], Indices]:
    """Where each distinct key first appears, in order, and the number of every key.

    In each round the earliest key in a slot of a hash table claims it, which settles all keys
    equal to that one. The others try again with another multiplier.
    """
    bits = max(len(keys).bit_length() - 1, 1)
    earliest = np.arange(len(keys), dtype=np.int32)
    waiting, rest, multiplier = earliest.copy(), keys, int(_ODD)
    while len(waiting):
        slots = (rest * np.uint64(multiplier) >> np.uint64(64 - bits)).view(np.int64)
        table = np.full(1 << bits, len(keys), np.int32)
        np.minimum.at(table, slots, waiting)
        earliest[waiting] = claimants = table.take(slots)
        unsettled = np.flatnonzero(keys.take(claimants) != rest)
        waiting, rest = waiting[unsettled], rest[unsettled]
        multiplier = multiplier * int(_ODD) % 2**64
    is_first = earliest == np.arange(len(keys), dtype=np.int32)
    return np.flatnonzero(is_first), np.cumsum(is_first, dtype=np.int32).take(earliest) - 1
