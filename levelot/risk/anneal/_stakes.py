"""Roughly what each activity's place is worth, which sets the temperatures and how often it is tried."""

from typing import NamedTuple

import numpy as np

from levelot.risk._carrying import Carrier
from levelot.risk._lookups import continued
from levelot.risk.anneal._columns import Column

# An activity has this part of an order's cost at stake.
_ORDER_SHARE = 0.01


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
