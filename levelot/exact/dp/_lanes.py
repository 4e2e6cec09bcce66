"""How the bound takes the cost apart: each part is one material, and a share of the leveling cost.

Alone, a material would bunch its demand by stopping and starting work for nothing, and the sum of such parts
ends about a tenth below the optimum. A share of the leveling keeps each part near the same schedule.

A part's cost to go depends on its material's source. So it has a lane for each age of the source, then one
for all older sources, and one for none.
"""

import math
from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline
from levelot.exact.dp._supplies import NO_SOURCE, Supplies, total_use
from levelot.model._items import Material
from levelot.model._project import Project
from levelot.model._values import at

# Ages are told apart up to this many economic order intervals. Fewer weaken the bound, and more take room.
_INTERVALS, _MOST_AGES = 1.25, 30
# So many singles fill a vector register.
_VECTOR = 8


class Lanes(NamedTuple):
    # Each material's first lane, and the end of the last. Lanes from there on hold leveling alone.
    first: np.ndarray
    # By lane, its part's share of the leveling cost.
    share: np.ndarray
    # Whether the last lane is a part too. It then has all of the leveling cost.
    levels_apart: bool


@inline
def lane_of(lanes: Lanes, material: int, period: int, source: int) -> int:
    last = lanes.first[material + 1] - 1
    return last if source == NO_SOURCE else min(lanes.first[material] + period - source, last - 1)


def lanes_for(project: Project, levels_apart: bool) -> Lanes:
    intervals = [_order_interval(project, material) for material in project.materials]
    weights = np.array([_at_stake(project, m) for m in project.materials])
    levels_apart = levels_apart or not weights.any()
    ages = [math.ceil(min(_INTERVALS * interval, project.horizon, _MOST_AGES)) + 1 for interval in intervals]
    first = np.cumsum([0, *(count + 2 for count in ages)])
    share = np.zeros(_VECTOR * math.ceil((first[-1] + levels_apart) / _VECTOR), np.float32)
    if levels_apart:
        share[-1] = 1
    else:
        share[: first[-1]] = np.repeat(weights / weights.sum(), np.diff(first))
    return Lanes(first, share, levels_apart)


def prices_by_lane(lanes: Lanes, supplies: Supplies) -> np.ndarray:
    """The lane of all older sources has the lowest price of any."""
    prices = np.full(len(lanes.share), np.inf)
    for first, end, price in zip(lanes.first, lanes.first[1:], supplies.price, strict=False):
        newest_first, ages = price[supplies.period : NO_SOURCE : -1], end - first - 2
        prices[first : first + min(ages, len(newest_first))] = newest_first[:ages]
        prices[end - 2] = newest_first[ages:].min(initial=np.inf)
    return prices


def _means(project: Project, material: Material) -> tuple[float, float]:
    """The cost of an order, and of holding one period's demand for one period."""
    order, holding = (
        sum(at(costs, index) for index in range(project.horizon)) / max(project.horizon, 1)
        for costs in (material.order_cost, material.holding_cost)
    )
    return order, holding * total_use(project, material.id) / max(project.horizon, 1)


def _order_interval(project: Project, material: Material) -> float:
    order, holding = _means(project, material)
    return math.sqrt(2 * order / holding) if holding else math.inf


def _at_stake(project: Project, material: Material) -> float:
    """About what ordering and holding cost in a period, and so what the schedule can gain on it."""
    order, holding = _means(project, material)
    return math.sqrt(2 * order * holding)
