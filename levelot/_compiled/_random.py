"""Random numbers for kernels. The caller owns the state, so that threads and seeds never mix."""

import numpy as np

from levelot._compiled._jit import as_int, inline

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)
_HALF = np.uint64(32)


def new_rng(seed: int = 0) -> np.ndarray:
    # Padded to whole cache lines, which two threads must not share.
    return np.full(16, seed, np.uint64)


@inline
def _bits(rng: np.ndarray) -> int:
    """The upper 32 bits of a 64-bit linear congruential generator, with Knuth's MMIX constants."""
    rng[8] = rng[8] * _MULTIPLIER + _INCREMENT
    return as_int(rng[8] >> _HALF)


@inline
def below(rng: np.ndarray, bound: int) -> int:
    """A whole number from 0 to bound - 1."""
    return (_bits(rng) * bound) >> 32


@inline
def uniform(rng: np.ndarray) -> float:
    """A number strictly between 0 and 1."""
    return (_bits(rng) + 0.5) / 4294967296.0
