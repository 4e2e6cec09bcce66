"""What materials cost in each period, by the delivery that they are drawn from: their source.

A plan draws on one source at a time, and pays for the order when it turns to it. It may turn to an earlier
delivery, so no order has to be foreseen. Prices are those above the material's lowest, which all plans pay.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from levelot._compiled._jit import inline
from levelot.model._items import Material
from levelot.model._project import Project
from levelot.model._site_limits import first_delivery, last_use
from levelot.model._values import at

# A source is the period of its delivery, which counts from 1.
NO_SOURCE = 0
# A need of less than this part of the initial stock is taken for an error of rounding, as pricing takes it.
SPECK = 2e-12


class Supplies(NamedTuple):
    """One period's terms. Each table has a row for each material."""

    period: int
    # By source. The price includes holding until now, and is infinite if the source cannot be used now.
    price: np.ndarray
    order_cost: np.ndarray
    last_use: np.ndarray
    # The sources that may be worth turning to now, and then NO_SOURCE.
    offers: np.ndarray


@inline
def handicap(supplies: Supplies, material: int, source: int, other: int) -> float:
    """The most that the rest of any plan can cost more for having `source` instead of `other`."""
    price, other_price = supplies.price[material, source], supplies.price[material, other]
    if source == other or other_price == np.inf:
        return 0.0
    most = supplies.order_cost[material, other]
    if price == np.inf or supplies.last_use[material, source] < supplies.last_use[material, other]:
        return most
    if price <= other_price:
        return 0.0
    # A best plan draws no more from `other` than would pay for a delivery now.
    saving = other_price - supplies.price[material, supplies.period]
    if saving > 0:
        return min(most, (price - other_price) / saving * supplies.order_cost[material, supplies.period])
    return most


def supplies_by_period(project: Project) -> Iterator[Supplies]:
    materials, horizon = project.materials, project.horizon
    shape = len(materials), horizon + 2
    order_cost, unit_cost, holding = np.zeros(shape), np.full(shape, np.inf), np.zeros(shape)
    last = np.zeros(shape, np.int64)
    for row, material in enumerate(materials):
        lowest = _lowest_price(project, material)
        holding[row, 1:-1] = [at(material.holding_cost, index) for index in range(horizon)]
        for source in range(first_delivery(project, material), horizon + 1):
            order_cost[row, source] = at(material.order_cost, source - 1)
            unit_cost[row, source] = at(material.unit_cost, source - 1) - lowest
            last[row, source] = last_use(project, material, source)
    price = np.full(shape, np.inf)
    for period in range(1, horizon + 2):
        price = np.where(last >= period, price + holding[:, period - 1, None], np.inf)
        price[:, period] = unit_cost[:, period]
        yield Supplies(period, price, order_cost, last, _offers(price, order_cost))


def _offers(price: np.ndarray, order_cost: np.ndarray) -> np.ndarray:
    """A source is not worth it if a later one, which keeps as long, is no dearer to order or to use."""
    rows = []
    for prices, orders in zip(price, order_cost, strict=True):
        left, row = np.flatnonzero(prices < np.inf), []
        while len(left):
            row.append(latest := left[-1])
            left = left[(prices[left] < prices[latest]) | (orders[left] < orders[latest])]
        rows.append(row)
    offers = np.full((len(rows), max(map(len, rows), default=0) + 1), NO_SOURCE)
    for own, row in zip(offers, rows, strict=True):
        own[: len(row)] = row
    return offers


def _lowest_price(project: Project, material: Material) -> float:
    return min((at(material.unit_cost, period) for period in range(project.horizon)), default=0)


def total_use(project: Project, name: str) -> float:
    return math.fsum(at(a.uses.get(name, 0), unit) for a in project.activities for unit in range(a.duration))


def least_purchase(project: Project) -> float:
    """What the prices leave out."""
    beyond_stock = ((m, total_use(project, m.id) - m.initial_stock) for m in project.materials)
    return sum(_lowest_price(project, m) * more for m, more in beyond_stock if more > SPECK * m.initial_stock)
