"""NumPy records. A kernel takes one by reference, so it can change the fields in place."""

from typing import Any

import numpy as np

Table = Any  # an array of records
Record = Any  # one row of a table
Scalars = Any  # a record by itself, for the running totals of a search


def record(fields: str) -> np.dtype[Any]:
    """The type of a row with a 64-bit integer for each of these space-separated fields."""
    return np.dtype((np.record, np.dtype([(name, np.int64) for name in fields.split()], True)))


def scalars(rng: np.random.Generator, floats: str, integers: str) -> Scalars:
    """A record of zeros with these space-separated fields, and a `random_state` from `rng`."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    now = np.zeros(1, np.dtype((np.record, [("random_state", "u8"), *fields]), align=True))[0]
    now.random_state = rng.integers(2**63)
    return now
