"""Which moves an anneal makes, and how hard it looks at each."""

from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, total_floats
from levelot.evaluation._cost_data import CostData

# The kinds of move. Up to CLUSTER they are drawn by their quotes, and from there on blind.
WHOLE, SEGMENT, PART, RUIN, DISPLACE, CLUSTER = range(6)
SHIFT, ANYWHERE, HEAD_OR_TAIL, SLIDE_GAP, SWAP, TRADE, STRETCH = range(6, 13)

# How often each kind is drawn: usually, where handovers are rare, where splits cost next to nothing, in a
# thorough anneal, and in turns with the rough kernel.
_USUAL, _SPARSE, _SPLITTING, _THOROUGH, _BESIDE_ROUGH = np.array(
    [
        (32, 24, 12, 6, 8),  # WHOLE
        (4, 4, 20, 12, 4),  # SEGMENT
        (6, 6, 20, 16, 4),  # PART
        (9, 9, 2, 2, 1),  # RUIN
        (6, 5, 2, 2, 3),  # DISPLACE
        (1, 10, 1, 1, 3),  # CLUSTER
        (1, 1, 3, 4, 3),  # SHIFT
        (1, 1, 1, 2, 2),  # ANYWHERE
        (0, 0, 2, 10, 1),  # HEAD_OR_TAIL
        (2, 2, 8, 4, 3),  # SLIDE_GAP
        (2, 2, 4, 2, 1),  # SWAP
        (0, 0, 40, 16, 1),  # TRADE
        (0, 0, 0, 0, 1),  # STRETCH
    ]
).T
_SPARSE_CLUSTERS, _LOOSE_STRETCHES = 20, 4


class MoveMix(NamedTuple):
    # A kind of move is drawn from these, each as often as it occurs.
    kinds: np.ndarray
    usual_pushes: int
    # Added to the cost of a split, in temperatures.
    split_bias: float
    # A reordering move may revise the orders: the least share of those, and how fast it grows with need.
    reordering_share: float
    reordering_growth: float
    # The most that a revision is expected to save.
    most_saving: float
    # The share of reordering moves that choose their place as if no orders were held.
    unanchored_share: float
    review_moves: int
    # Whether a new best plan is noted at once, and not only if it lasts until the next review.
    tracks_best: bool


def quick_mix(network: Network, data: CostData, scale: float) -> MoveMix:
    """The most gain for the time. `scale` is about what it costs to move an activity out of a good place."""
    movable = int((total_floats(network) > 0).sum())
    order_cost = float(data.supplies["usual_order_cost"].mean()) if len(data.supplies) else 0.0
    splitting = _worth_of_splitting(network, data, scale)
    # In moves: a review takes time for each material and period, and long activities move more slowly.
    review_cost = data.terms.size / np.clip(network.activities["duration"].mean() / 16, 1, 4)
    usual = _USUAL + sparseness(network, data) * (_SPARSE - _USUAL)
    small = smallness(network)
    usual[[SEGMENT, PART, SLIDE_GAP]] *= 1 + 1.5 * small
    return MoveMix(
        kinds=_kinds(usual + splitting * (_SPLITTING - usual), data),
        usual_pushes=2,
        split_bias=1.0 - 0.9 * small + 0.5 * splitting,
        reordering_share=0.05,
        reordering_growth=2.0,
        most_saving=0.6 * order_cost,
        unanchored_share=0.2,
        review_moves=min(8 * movable, 100_000) + int(review_cost),
        tracks_best=False,
    )


def mix_beside_rough(quick: MoveMix, network: Network, data: CostData) -> MoveMix:
    """Mostly what the rough kernel cannot do: push linked work, shift clusters and move orders."""
    counts = _BESIDE_ROUGH.copy()
    counts[STRETCH] += round(_LOOSE_STRETCHES * looseness(network))
    counts[CLUSTER] += round(_SPARSE_CLUSTERS * sparseness(network, data))
    return quick._replace(kinds=_kinds(counts, data), reordering_share=0.3, usual_pushes=6)


def thorough_mix(quick: MoveMix, data: CostData) -> MoveMix:
    """For time to spare: it finds the plans that need several splits and new orders all at once."""
    return quick._replace(
        kinds=_kinds(_THOROUGH, data),
        usual_pushes=12,
        split_bias=-0.5,
        reordering_share=0.2,
        reordering_growth=4.0,
        most_saving=5 * quick.most_saving,
        unanchored_share=0.3,
        tracks_best=True,
    )


def _worth_of_splitting(network: Network, data: CostData, scale: float) -> float:
    """From 0 to 1. Among many activities, whole ones fill most gaps, and splits only slow the search."""
    split_costs = data.charges["split_cost"][network.activities["slots"] > 1]
    if not scale or not len(split_costs):
        return 0.0
    return float(np.exp(-split_costs / (0.05 * scale)).mean() * min(40 / len(split_costs), 1))


def smallness(network: Network) -> float:
    """From 0 to 1.

    A few short activities seldom fill each other's gaps whole, so the best plans split many.
    """
    durations = network.activities["duration"][total_floats(network) > 0]
    few = np.interp(len(durations), [25, 90], [1, 0])
    return float(few * np.interp(durations.mean(), [8, 24], [1, 0])) if len(durations) else 0.0


def looseness(network: Network) -> float:
    """From 0 to 1. With much float, work gathers round its orders in clumps that can move only as one."""
    return float(np.interp(total_floats(network).mean() / max(network.horizon, 1), [0.3, 0.45], [0, 1]))


def sparseness(network: Network, data: CostData) -> float:
    """From 0 to 1. Where few marks hold an edge, activities that meet end to end can leave only together."""
    edges = int((data.charges["rebates"] - data.charges["rises"]).sum())
    density = (edges + 1) / (data.crew_count * network.horizon + 1)
    return float(np.interp(np.log(density), np.log([0.1, 1.0]), [1, 0]))


def _kinds(counts: np.ndarray, data: CostData) -> np.ndarray:
    kinds = np.repeat(np.arange(len(counts)), np.rint(counts).astype(int))
    # A cluster's quotes leave the shape costs out.
    return kinds[kinds != CLUSTER] if len(data.shapes) else kinds
