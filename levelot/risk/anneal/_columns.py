"""Resources as the columns of amounts: merged if they move together, and grouped by their users."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from levelot.model._clocks import EVERY_PERIOD, Clock
from levelot.model._items import Resource
from levelot.model._project import clocks
from levelot.model._site_limits import keeps_days_off
from levelot.risk._carrying import Carrier
from levelot.risk._stretching import Pieces
from levelot.risk.anneal._layout import GROUP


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
