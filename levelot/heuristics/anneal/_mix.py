"""Which moves an anneal makes, and how hard it looks at each."""

from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, has_options, total_floats
from levelot.encodings._spans import early_spans
from levelot.evaluation._cost_data import CostData
from levelot.evaluation._postings import new_account
from levelot.evaluation._pricing import price_spans

# Up to CLUSTER a move is drawn by its prices, and from SWAP on blind. From RUIN to CLUSTER it takes a group.
REINSERT, EJECT, RESPLIT, REMODE, RUIN, RUIN_SPLIT_LAST, RUIN_SPLIT_ALL, CLUSTER = range(8)
SWAP, SHIFT, STRETCH, RESIZE = range(8, 12)

# How often each kind is drawn: where splits hardly count, where they count most, with new orders, and in a
# thorough anneal.
_WHOLE, _SPLITTING, _REORDERING, _THOROUGH = np.array(
    [
        (90, 80, 8, 6),  # REINSERT
        (24, 16, 2, 1),  # EJECT
        (2, 6, 4, 8),  # RESPLIT
        (40, 38, 6, 6),  # REMODE
        (9, 8, 2, 2),  # RUIN
        (2, 6, 1, 2),  # RUIN_SPLIT_LAST
        (0, 7, 0, 4),  # RUIN_SPLIT_ALL
        (1, 1, 3, 1),  # CLUSTER
        (10, 10, 1, 2),  # SWAP
        (10, 10, 4, 6),  # SHIFT
        (0, 0, 2, 1),  # STRETCH
        (13, 13, 3, 4),  # RESIZE
    ]
).T
_SPARSE_CLUSTERS, _LOOSE_STRETCHES = 12, 6
# By how much splits count.
_SPLIT_BIAS = (0, 0.6, 1), (5.0, 2.3, -0.2)
# How hard the second mix looks for splits at least, by the activities: among many, whole ones fill the gaps.
_LEAST_SPLITTING = (120, 240), (0.6, 0.4)
# In the project's scale of costs.
_FADING_BELOW = 0.14
# For each activity, and for each period of a material or a load.
_REVIEW_MOVES = 10, 1.2
# The price of overload adapts, and a plan within the limits is seen, only at a review.
_REVIEWS_WITH_LIMITS = 3
# Chains pay fully up to the first number of edges an activity, and not from the second: each edge branches.
_CHAIN_EDGES = 2, 7
# The share of moves with new orders: usually, and where orders are most at stake.
_REORDERING_SHARES = 0.015, 0.09


class Mix(NamedTuple):
    # A kind of move is drawn from these, each as often as it occurs: with the orders held, and with new ones.
    kinds: np.ndarray
    reordering_kinds: np.ndarray
    usual_pushes: int
    # Added to the cost of a split, in temperatures. It fades away below a temperature.
    split_bias: float
    fading_below: float
    # The least share of moves with new orders, how fast it grows with need, and the most that they may save.
    reordering_share: float
    reordering_growth: float
    most_saving: float
    # The share of those that choose their places as if no orders were held.
    unheld_share: float
    review_moves: int


class Mixes(NamedTuple):
    usual: Mix
    splitting: Mix
    # For time to spare: it finds the plans that need several splits and new orders all at once.
    thorough: Mix


def mixes_for(network: Network, data: CostData, scale: float) -> Mixes:
    """`scale` is about what it costs to move an activity out of a good place."""
    movable, supplies, sparse = (
        int((total_floats(network) > 0).sum()),
        data.supplies,
        _sparseness(network, data),
    )
    # With much float, work gathers round its orders in clumps that can move only as one.
    loose = float(np.interp(total_floats(network).mean() / max(network.horizon, 1), [0.3, 0.45], [0, 1]))
    is_stocked = (supplies["initial_stock"] * supplies["needs_orders"]).any() or supplies["spoils"].any()
    need = max(sparse, loose, is_stocked, smallness(network) / 3)
    cells = (len(data.supplies) + len(data.loads) / 4) * network.horizon
    review_moves = int(np.dot(_REVIEW_MOVES, [len(network.activities), cells]))

    needed = np.ones(len(_WHOLE))
    needed[[REMODE, RESIZE]] = has_options(network)

    def mix(splitting: float) -> Mix:
        counts, reordering = _WHOLE + splitting * (_SPLITTING - _WHOLE), _REORDERING.astype(float)
        counts[EJECT] *= np.interp((data.modes["ends"] - data.modes["rises"]).mean(), _CHAIN_EDGES, [1, 0])
        counts[CLUSTER] += _SPARSE_CLUSTERS * sparse
        reordering[[CLUSTER, STRETCH]] += _SPARSE_CLUSTERS * sparse, _LOOSE_STRETCHES * loose
        return Mix(
            kinds=_kinds(needed * counts),
            reordering_kinds=_kinds(needed * reordering),
            usual_pushes=2,
            split_bias=float(np.interp(splitting, *_SPLIT_BIAS)),
            fading_below=_FADING_BELOW * (scale or 1.0),
            reordering_share=float(np.interp(need, [0, 1], _REORDERING_SHARES)),
            reordering_growth=0.5,
            most_saving=0.6 * float(supplies["usual_order_cost"].mean()) if len(supplies) else 0.0,
            unheld_share=0.2,
            review_moves=review_moves // (_REVIEWS_WITH_LIMITS if limits_bind(network, data) else 1),
        )

    usual = mix(0)
    thorough = usual._replace(
        reordering_kinds=_kinds(needed * _THOROUGH),
        usual_pushes=12,
        split_bias=-0.5,
        reordering_share=1.0,
        most_saving=5 * usual.most_saving,
        unheld_share=0.3,
        review_moves=max(review_moves // 10, 1),
    )
    return Mixes(usual, mix(max(smallness(network), float(np.interp(movable, *_LEAST_SPLITTING)))), thorough)


def smallness(network: Network) -> float:
    """From 0 to 1.

    A few short activities seldom fill each other's gaps whole, so the best plans split many.
    """
    durations = network.activities["duration"][total_floats(network) > 0]
    few = np.interp(len(durations), [25, 90], [1, 0])
    return float(few * np.interp(durations.mean(), [8, 24], [1, 0])) if len(durations) else 0.0


def limits_bind(network: Network, data: CostData) -> bool:
    """Whether the early start breaks a limit. One that it keeps seldom binds a levelled plan."""
    return (
        bool(data.loads["is_limit"].any())
        and price_spans(network, data, new_account(data), early_spans(network))[0] > 0
    )


def _sparseness(network: Network, data: CostData) -> float:
    """From 0 to 1. Where few marks hold an edge, activities that meet end to end can leave only together."""
    edges = int((data.modes["ends"] - data.modes["rises"])[network.activities["options"]].sum())
    density = (edges + 1) / (data.crew_count * network.horizon + 1)
    return float(np.interp(np.log(density), np.log([0.1, 1.0]), [1, 0]))


def _kinds(counts: np.ndarray) -> np.ndarray:
    return np.repeat(np.arange(len(counts)), np.rint(counts).astype(int))
