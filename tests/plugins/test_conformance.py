"""Every built-in solver against brute force. `make bounds` runs this file with bounds checks on."""

import os
from contextlib import nullcontext

import numpy as np
import pytest

from cutset.registry import installed
from cutset.testing import check_solver
from cutset_solvers._shared.kernels import entry, inlined

CHECKED = os.environ.get("NUMBA_BOUNDSCHECK") == "1"


@pytest.mark.parametrize("name", installed().parts("solvers"))
def test_every_built_in_solver_conforms(name):
    cases = 200 if CHECKED else 40  # compiling takes most of a checked run anyway
    assert check_solver(installed().part("solvers", name), cases, timed=False).solved > 0


@inlined
def read(numbers, index):
    return numbers[index]


@entry
def read_past_the_end(numbers):
    return read(numbers, len(numbers))


def test_a_stray_index_is_caught_exactly_when_checks_are_on():
    with pytest.raises(IndexError) if CHECKED else nullcontext():
        assert read_past_the_end(np.arange(4)[:3]) == 3
