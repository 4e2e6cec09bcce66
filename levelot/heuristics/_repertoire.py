"""The moves that anneals make on one project, and how they are shared between the two kernels."""

from typing import NamedTuple

import numpy as np

from levelot.encodings._network import Network, total_floats
from levelot.evaluation._cost_data import CostData
from levelot.heuristics.anneal._move_mix import (
    MoveMix,
    looseness,
    mix_beside_rough,
    quick_mix,
    smallness,
    sparseness,
    thorough_mix,
)
from levelot.heuristics.rough._mix import RoughMix, rough_mix
from levelot.heuristics.rough._tables import Tables, build_tables, can_be_rough

# With no more activities that can move, the exact kernel is quick enough, and the other need not be compiled.
MOST_WITHOUT_ROUGH = 12
# The exact kernel's share of the moves: usually, for small projects, and where its own moves count most.
_EXACT_SHARE, _SMALL_EXACT_SHARE, _LARGEST_EXACT_SHARE = 0.05, 0.12, 0.3
# A turn of both kernels takes so many moves and so many for each activity, but some reviews at least.
_TURN_MOVES, _TURN_MOVES_EACH, _LEAST_REVIEWS = 10_000, 100, 4
# How hard the second mix looks for splits at least, by the activities: among many, whole ones fill the gaps.
_LEAST_SPLITTING = (120, 240), (0.6, 0.4)
_COLDEST = 1e-3


class Rough(NamedTuple):
    tables: Tables
    # One for plans with few splits, and one that looks harder for them.
    mixes: tuple[RoughMix, RoughMix]
    # The exact kernel takes turns with it, for the moves that it lacks, and has this share of all.
    beside: MoveMix
    exact_share: float
    turn_moves: int
    # Below this temperature, a single has too few digits.
    coldest: float


class Repertoire(NamedTuple):
    quick: MoveMix
    thorough: MoveMix
    rough: Rough | None


def new_repertoire(network: Network, data: CostData, scale: float = 0.0) -> Repertoire:
    """`scale` is about what it costs to move an activity out of a good place."""
    quick, movable = quick_mix(network, data, scale), int((total_floats(network) > 0).sum())
    suits = scale > 0 and movable > MOST_WITHOUT_ROUGH and can_be_rough(network, data)
    return Repertoire(
        quick, thorough_mix(quick, data), rough_of(network, data, scale, quick) if suits else None
    )


def rough_of(network: Network, data: CostData, scale: float, quick: MoveMix) -> Rough:
    movable, small = int((total_floats(network) > 0).sum()), smallness(network)
    splitting = max(small, float(np.interp(movable, *_LEAST_SPLITTING)))
    mixes = rough_mix(network, data, scale, 0), rough_mix(network, data, scale, splitting)
    # Only the exact kernel moves work that an initial stock serves, or that waits for a first delivery.
    is_supply_limited = bool(data.supplies["initial_stock"].any() or data.supplies["first_delivery"].any())
    need = max(sparseness(network, data), looseness(network), is_supply_limited)
    return Rough(
        tables=build_tables(network, data, scale),
        mixes=mixes,
        beside=mix_beside_rough(quick, network, data),
        exact_share=max(_EXACT_SHARE, _SMALL_EXACT_SHARE * small, _LARGEST_EXACT_SHARE * need),
        turn_moves=max(_TURN_MOVES + _TURN_MOVES_EACH * movable, _LEAST_REVIEWS * mixes[0].review_moves),
        coldest=_COLDEST * scale,
    )
