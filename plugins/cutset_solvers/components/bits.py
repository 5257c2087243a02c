"""Sets of nodes as rows of 64-bit words."""

from typing import Any

import numba
from numba import extending

from cutset.kernels import Integers
from cutset_solvers._shared.kernels import inlined


def lowest_bit(word: int) -> int:
    """The position of the lowest bit that is set, in a word that is not 0."""
    return (int(word) & -int(word)).bit_length() - 1


def bit_count(word: int) -> int:
    return (int(word) % 2**64).bit_count()


@extending.intrinsic  # type: ignore[untyped-decorator]
def _cttz(_typing: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return word(word), emit


@extending.intrinsic  # type: ignore[untyped-decorator]
def _ctpop(_typing: Any, word: Any) -> Any:
    return word(word), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


extending.overload(lowest_bit, strict=False)(lambda word: lambda word: _cttz(word))
extending.overload(bit_count, strict=False)(lambda word: lambda word: _ctpop(word))


@inlined
def has(bits: Integers, v: int) -> bool:
    return bool(bits[v >> 6] >> (v & 63) & 1)


@inlined
def flip(bits: Integers, v: int) -> None:
    bits[v >> 6] ^= 1 << (v & 63)


@inlined
def after(bits: Integers, v: int) -> int:
    """The first member above `v`, or -1."""
    mask = -1 << ((v + 1) & 63)
    for i in range((v + 1) >> 6, len(bits)):
        if bits[i] & mask:
            return 64 * i + lowest_bit(bits[i] & mask)
        mask = -1
    return -1


@inlined
def first(bits: Integers) -> int:
    """The first member, or -1."""
    for i in range(len(bits)):
        if bits[i]:
            return 64 * i + lowest_bit(bits[i])
    return -1


@inlined
def meet(result: Integers, one: Integers, other: Integers) -> bool:
    """Store the intersection, and say whether it has a member."""
    union = 0
    for i in range(len(result)):
        result[i] = one[i] & other[i]
        union |= result[i]
    return union != 0


@inlined
def within(one: Integers, other: Integers) -> bool:
    outside = 0
    for i in range(len(one)):
        outside |= one[i] & ~other[i]
    return outside == 0
