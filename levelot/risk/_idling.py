"""The cheapest numbers on site in many runs at once."""

import numpy as np


def on_site(busy: np.ndarray, wages: np.ndarray, turnover: float) -> np.ndarray:
    """`busy` has a row for each run. Nobody is needed before its first period or after its last.

    A unit is let go in any stretch in which it is never needed, and would be paid at least the `turnover`.
    """
    paid = np.concatenate([[0], np.cumsum(wages)])
    ends = np.maximum(np.searchsorted(paid, paid[:-1] + turnover), np.arange(len(wages)) + 1)
    before, after = np.maximum.accumulate(busy, 1), np.maximum.accumulate(busy[:, ::-1], 1)[:, ::-1]
    heads = np.minimum(before, after)
    for first, end in enumerate(ends[ends <= len(wages)].tolist()):
        stretch = heads[:, first:end]
        np.minimum(stretch, busy[:, first:end].max(axis=1, keepdims=True), out=stretch)
    return heads


def kept_to_the_end(busy: np.ndarray, wages: np.ndarray, release: float, ends: np.ndarray) -> np.ndarray:
    """Where the last crews are not released: those that wait out each run, as that costs less."""
    paid, periods = np.concatenate([[0], np.cumsum(wages)]), np.arange(len(wages))
    may_wait = (paid[ends, None] - paid[None, 1:] < release) & (periods < ends[:, None])
    return np.maximum.accumulate(busy * may_wait, 1) * may_wait
