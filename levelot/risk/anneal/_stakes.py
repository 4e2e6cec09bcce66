"""What is at stake: the resources that cost, as columns, and roughly what each activity's place is worth.

The stakes set the temperatures, and how often an activity is tried.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from levelot.model._clocks import EVERY_PERIOD, Clock
from levelot.model._items import Resource
from levelot.model._project import clocks
from levelot.model._site_limits import keeps_days_off
from levelot.risk._carrying import Carrier
from levelot.risk._lookups import continued
from levelot.risk._pieces import Pieces
from levelot.risk.anneal._layout import GROUP

# An activity has this part of an order's cost at stake.
_ORDER_SHARE = 0.01


@dataclass
class Column:
    """`price` is the mean of acquiring and releasing, for a unit of `resource` and what goes with it."""

    resource: Resource
    pieces: Pieces
    clock: Clock
    price: float
    release_cost: float

    @property
    def is_shaped(self) -> bool:
        return bool(self.resource.peak_cost or self.resource.square_cost or self.resource.excess_cost)

    def stakes(self, planned: np.ndarray) -> np.ndarray:
        """For each piece, roughly what it costs to have it in a bad place."""
        resource, rate, length = self.resource, self.pieces.rate, self.pieces.end - self.pieces.first
        shape = 0.1 * resource.peak_cost + length * (
            0.3 * resource.square_cost * rate + 0.1 * resource.excess_cost
        )
        return rate * (self.price + shape) * length / planned[self.pieces.activity, 0]


def columns_of(carrier: Carrier) -> list[Column]:
    """Resources that are always used in one proportion, as the trades of one gang are, become one column."""
    project = carrier.project
    merged: dict[object, Column] = {}
    for resource in project.resources:
        pieces = carrier.pieces[resource.id]
        clock = clocks(project).of(resource.calendar) if keeps_days_off(project, resource) else EVERY_PERIOD
        price = (resource.acquire_cost + resource.release_cost) / 2
        column = Column(resource, pieces, clock, price, resource.release_cost)
        if not len(pieces.rate) or not (price or column.is_shaped):
            continue
        pattern = (
            pieces.activity,
            pieces.first,
            pieces.end,
            (pieces.rate / pieces.rate[0]).astype(np.float32),
        )
        key = resource.id if column.is_shaped else (clock, *(part.tobytes() for part in pattern))
        if (first := merged.setdefault(key, column)) is not column:
            ratio = pieces.rate[0] / first.pieces.rate[0]
            first.price += ratio * price
            first.release_cost += ratio * resource.release_cost
    return list(merged.values())


def grouped(columns: list[Column]) -> list[list[Column]]:
    """Each group has one clock. It grows by the column that has the most users in common with it."""
    users = [set(column.pieces.activity.tolist()) for column in columns]
    used_by = defaultdict(list)
    for index, own in enumerate(users):
        for place in own:
            used_by[place].append(index)
    left = dict.fromkeys(sorted(range(len(columns)), key=lambda index: -len(users[index])))
    groups = []
    while left:
        clock = columns[next(iter(left))].clock
        group: list[Column] = []
        covered: set[int] = set()
        in_common: Counter[int] = Counter()
        while len(group) < GROUP and (fitting := [index for index in left if columns[index].clock is clock]):
            chosen = max(fitting, key=in_common.__getitem__)
            del left[chosen]
            group.append(columns[chosen])
            in_common.update(index for place in users[chosen] - covered for index in used_by[place])
            covered |= users[chosen]
        groups.append(group)
    return groups


class Stakes(NamedTuple):
    """`worth` is in multiples of `unit`, a usual stake, which keeps costs in the range of 32-bit floats."""

    worth: np.ndarray
    unit: float
    # What each activity's materials cost to hold for a period.
    holding: np.ndarray


def stakes_of(carrier: Carrier, columns: list[Column]) -> Stakes:
    project = carrier.project
    crews, holding, orders = np.zeros((3, len(project.activities)))
    for column in columns:
        np.add.at(crews, column.pieces.activity, column.stakes(carrier.planned))
    for material in project.materials:
        pieces = carrier.pieces[material.id]
        rate = continued(material.holding_cost, max(project.horizon, 1)).mean()
        np.add.at(holding, pieces.activity, rate * pieces.rate * (pieces.end - pieces.first))
        orders[np.unique(pieces.activity)] += _ORDER_SHARE * np.mean(material.order_cost)
    worth = crews + holding + orders + [activity.delay_cost for activity in project.activities]
    unit = float(np.median(worth[worth > 0])) if worth.any() else 1.0
    return Stakes(worth / unit, unit, holding)
