"""Which moves a rough walk makes."""

from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network
from levelot.evaluation._cost_data import CostData

RESEAT, SWAP, EJECT, RESPLIT, RUIN, RUIN_SPLIT_LAST, RUIN_SPLIT_ALL = range(7)

# How often each kind is drawn: where splits hardly count, and where they count most.
_WHOLE, _SPLITTING = np.array(
    [
        (50, 50),  # RESEAT
        (10, 10),  # SWAP
        (24, 16),  # EJECT
        (2, 6),  # RESPLIT
        (9, 8),  # RUIN
        (2, 6),  # RUIN_SPLIT_LAST
        (0, 7),  # RUIN_SPLIT_ALL
    ]
).T
# By how much splits count.
_SPLIT_BIAS = (0, 0.6, 1), (5.0, 2.3, -0.2)
# In the project's scale of costs.
_FADING_BELOW = 0.14
# For each activity, and for each material and period.
_REVIEW_MOVES = 16, 2.5
# Chains pay fully up to the first number of edges an activity, and not from the second: each edge branches.
_CHAIN_EDGES = 2, 7


class RoughMix(NamedTuple):
    # A kind of move is drawn from these, each as often as it occurs.
    kinds: np.ndarray
    # Added to the cost of a split, in temperatures. It fades away below a temperature.
    split_bias: float
    fading_below: float
    review_moves: int


def rough_mix(network: Network, data: CostData, scale: float, splitting: float) -> RoughMix:
    """`splitting` runs from 0 to 1."""
    counts = _WHOLE + splitting * (_SPLITTING - _WHOLE)
    counts[EJECT] *= np.interp((data.charges["rebates"] - data.charges["rises"]).mean(), _CHAIN_EDGES, [1, 0])
    return RoughMix(
        kinds=np.repeat(np.arange(len(counts)), np.rint(counts).astype(int)),
        split_bias=float(np.interp(splitting, *_SPLIT_BIAS)),
        fading_below=_FADING_BELOW * scale,
        review_moves=int(np.dot(_REVIEW_MOVES, [len(network.activities), data.terms.size])),
    )
