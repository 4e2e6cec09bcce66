"""Vectors and rows give what NumPy gives."""

from typing import NamedTuple

import numba
import numpy as np
import pytest

from levelot._compiled._jit import kernel
from levelot._compiled._vectors import WIDTH, filled, gather, least, least_before, load, magnitude, store

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


class Rows(NamedTuple):
    values: np.ndarray
    places: np.ndarray
    found: np.ndarray


@kernel
def work(rows: Rows, index: int) -> float:
    store(rows.found, 0, magnitude(load(rows.values, index) - filled(1.0)))
    store(rows.found, WIDTH, least_before(gather(rows.values, rows.places, 1), filled(0.5)))
    return least(load(rows.values, index)) + rows.values[-1]


def drawn():
    random = np.random.default_rng(0)
    return Rows(
        random.normal(size=20), random.integers(20, size=WIDTH + 1, dtype=np.int32), np.zeros(2 * WIDTH)
    )


def test_vectors_agree_with_numpy():
    values, places, found = rows = drawn()
    assert work(rows, 3) == values[3 : 3 + WIDTH].min() + values[-1]
    assert list(found[:WIDTH]) == list(abs(values[3 : 3 + WIDTH] - 1))
    assert list(found[WIDTH:]) == list(np.minimum.accumulate([0.5, *values[places[1:-1]]]))


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="bounds are not checked")
@pytest.mark.parametrize("index", [-1, 21 - WIDTH])
def test_a_check_of_bounds_covers_a_whole_vector(index):
    with pytest.raises(IndexError):
        work(drawn(), index)
