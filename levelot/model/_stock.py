"""What an order costs, and what becomes of the stock. It is used oldest first; the initial stock keeps."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from levelot.model._items import Material
from levelot.model._plan import Order
from levelot.model._project import Project
from levelot.model._site_limits import expiry
from levelot.model._terms import Delivery
from levelot.model._values import at

# Rounding neither begins a load nor misses a price break.
_SPECK = 1e-9


class Quote(NamedTuple):
    """`price` is for one unit, after the discount. `delivery` is for all the loads."""

    loads: int
    discount: float
    price: float
    purchase: float
    delivery: float


def quote(material: Material, order: Delivery) -> Quote:
    period, quantity = order
    loads = math.ceil(quantity / material.load - _SPECK) if material.load else 1
    discount = max(
        (own for least, own in material.price_breaks if quantity >= least * (1 - _SPECK)), default=0
    )
    price = at(material.unit_cost, period - 1) * (1 - discount)
    return Quote(loads, discount, price, price * quantity, at(material.order_cost, period - 1) * loads)


class Stock(NamedTuple):
    """By period, from index 0: what arrives, what expires at its end, and what is then left."""

    delivered: list[float]
    expired: list[float]
    levels: list[float]
    # By the period of a delivery, how much of it is never used.
    unused: dict[int, float]

    @property
    def waste(self) -> float:
        return sum(self.unused.values())

    @property
    def used(self) -> list[Delivery]:
        """The part of each delivery that is."""
        lots = (Delivery(t, size - self.unused.get(t, 0)) for t, size in enumerate(self.delivered, 1) if size)
        return [lot for lot in lots if lot.quantity > 0]


def expiries(project: Project | None, material: Material, horizon: int) -> tuple[int, ...]:
    """The `expiry` of a delivery in each period, from index 0."""
    if material.shelf_life is None:
        return (horizon + 1,) * horizon
    return tuple(expiry(project, material, period, horizon) for period in range(1, horizon + 1))


def follow_stock(
    material: Material, demand: Sequence[float], orders: Iterable[Delivery], lasts: Sequence[int]
) -> Stock:
    """`orders` come on top of what is on order. `lasts` are the `expiries`. A level below 0 is short."""
    horizon = len(demand)
    delivered, expired, unused = [0.0] * horizon, [0.0] * horizon, {}
    for period, quantity in (*material.on_order, *orders):
        if period <= horizon:
            delivered[period - 1] += quantity
    used_by = list(accumulate(demand, initial=0.0))
    noise = 1e-8 * (used_by[-1] + material.initial_stock)
    covered = material.initial_stock
    for period, quantity in enumerate(delivered, 1):
        if quantity:
            last = lasts[period - 1]
            used = min(quantity, max(used_by[min(last, horizon)] - covered, 0))
            covered += used
            if quantity - used > noise:
                unused[period] = quantity - used
                if last <= horizon:
                    expired[last - 1] += quantity - used
    changes = (
        arrives - leaves - lost for arrives, leaves, lost in zip(delivered, demand, expired, strict=True)
    )
    levels = list(accumulate(changes, initial=material.initial_stock))[1:]
    return Stock(delivered, expired, [level if abs(level) > noise else 0.0 for level in levels], unused)


def stock_under(
    project: Project, material: Material, demand: Sequence[float], orders: Iterable[Order]
) -> Stock:
    """For all of a plan's orders."""
    own = (Delivery(order.period, order.quantity) for order in orders if order.material == material.id)
    return follow_stock(material, demand, own, expiries(project, material, project.horizon))
