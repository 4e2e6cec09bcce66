"""A plan's orders: whether they can be placed, whether they meet the demand, and what they cost."""

import math
from collections import deque
from collections.abc import Iterator

from levelot.checking._crews import users
from levelot.model._items import Material
from levelot.model._plan import Order, Plan
from levelot.model._project import Project
from levelot.model._site_limits import expiry, first_delivery
from levelot.model._values import at

_TOLERANCE = 1e-7
# Rounding neither begins a load nor misses a price break.
_SPECK = 1e-9


def order_faults(project: Project, plan: Plan) -> Iterator[str]:
    materials = {material.id for material in project.materials}
    for order in plan.orders:
        if order.material not in materials:
            yield f"the project has no material {order.material!r}"
        elif not 1 <= order.period <= project.horizon:
            yield f"{order.material!r} is delivered in period {order.period}, outside 1..{project.horizon}"
        elif not 0 <= order.quantity < math.inf:
            yield f"the order of {order.material!r} in period {order.period} is for {order.quantity}"


def early_orders(project: Project, plan: Plan, material: Material, orders: list[Order]) -> Iterator[str]:
    if material.earliest_order is None:
        return
    possible = first_delivery(project, material)
    if early := [order.period for order in orders if order.period < possible]:
        periods = set(range(min(early), min(possible, project.horizon + 1)))
        yield (
            f"material {material.id!r} is delivered in period {min(early)}, but no order can arrive before "
            f"period {possible}; it is needed by {users(project, plan, material.id, periods)}"
        )


def stock_faults(
    project: Project, material: Material, orders: list[Order], demand: list[float], cost: dict[str, float]
) -> list[str]:
    """Follow the stock through the periods, oldest first, and add what it costs to `cost`."""
    name, horizon = f"material {material.id!r}", len(demand)
    faults: dict[str, str] = {}
    delivered = [0.0] * horizon
    for period, quantity in material.on_order:
        if period <= horizon:
            delivered[period - 1] += quantity
    for order in orders:
        delivered[order.period - 1] += order.quantity
        _add_order_cost(material, order, cost)
        if broken := _broken_term(material, order.quantity):
            faults.setdefault(
                "terms", f"the order of {order.quantity:g} of {name} in period {order.period} {broken}"
            )
    ordered = {order.period for order in orders}
    slack = _TOLERANCE * sum(demand)
    # Each lot that can expire: its period, its expiry, and all that had arrived with it.
    lots: deque[tuple[int, int, float]] = deque()
    stock = arrived = material.initial_stock
    for period, (quantity, need) in enumerate(zip(delivered, demand, strict=True), 1):
        stock, arrived = stock + quantity - need, arrived + quantity
        if quantity and material.shelf_life is not None:
            lots.append((period, expiry(project, material, period, horizon), arrived))
        if stock < -slack:
            faults.setdefault("short", f"{name} runs {-stock:g} short in period {period}")
        while lots and lots[0][1] <= period:
            origin, _, with_it = lots.popleft()
            spoilt = min(max(stock - (arrived - with_it), 0), delivered[origin - 1])
            if material.allows_surplus:
                stock -= spoilt
            elif spoilt > slack:
                faults.setdefault("spoilt", f"{name} of period {origin} is kept beyond its shelf life")
        cost["holding"] += at(material.holding_cost, period - 1) * max(stock, 0)
        if period in ordered and material.max_stock is not None and stock > material.max_stock + slack:
            faults.setdefault(
                "stored",
                f"{stock:g} of {name} is in stock after the delivery in period {period}, "
                f"but its max_stock is {material.max_stock:g}",
            )
    if orders and stock > slack and not material.allows_surplus:
        faults["left"] = f"{stock:g} of {name} is left over"
    return list(faults.values())


def _broken_term(material: Material, quantity: float) -> str | None:
    if quantity < material.min_order * (1 - _TOLERANCE):
        return f"is below the minimum of {material.min_order:g}"
    if material.pack and not math.isclose(
        quantity / material.pack, round(quantity / material.pack), abs_tol=_TOLERANCE
    ):
        return f"is not in whole packs of {material.pack:g}"
    return None


def _add_order_cost(material: Material, order: Order, cost: dict[str, float]) -> None:
    loads = math.ceil(order.quantity / material.load - _SPECK) if material.load else 1
    reached = [
        discount for least, discount in material.price_breaks if order.quantity >= least * (1 - _SPECK)
    ]
    cost["order"] += at(material.order_cost, order.period - 1) * loads
    cost["purchase"] += (
        at(material.unit_cost, order.period - 1) * order.quantity * (1 - max(reached, default=0))
    )
