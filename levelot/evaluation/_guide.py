"""A project without suppliers' terms that stands in for one with them, for the kernels, which know none."""

from collections.abc import Mapping
from dataclasses import replace

from levelot.evaluation._lot_sizing import by_period
from levelot.model._items import ELAPSED, Material, Resource
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._site_limits import expiry, first_delivery
from levelot.model._values import LARGEST_AMOUNT, Series


def has_terms(project: Project) -> bool:
    return any(material.has_terms for material in project.materials)


def guide_for(project: Project) -> Project:
    """Its costs are near the true ones. Every schedule that can be supplied fits it.

    No other does, unless something on order expires, yet keeps for more than a period, before more can come.
    """
    if not has_terms(project):
        return project
    taken = set(usable_ids(project))
    materials, resources = [], list(project.resources)
    # By material, the stand-ins that are used whenever it is.
    shadows: dict[str, list[str]] = {}
    for material in project.materials:
        materials.append(_priced(project, material))
        for number, limit in enumerate(_limits(project, material)):
            name = f"{material.id} {number}"
            while name in taken:
                name += "'"
            taken.add(name)
            shadows.setdefault(material.id, []).append(name)
            if isinstance(limit, Material):
                materials.append(replace(limit, id=name))
            else:
                resources.append(replace(limit, id=name))

    def shadowed(uses: Mapping[str, Series]) -> dict[str, Series]:
        return {**uses, **{name: rate for own, rate in uses.items() for name in shadows.get(own, ())}}

    activities = [
        replace(
            a, uses=shadowed(a.uses), modes=[replace(m, uses=m.uses and shadowed(m.uses)) for m in a.modes]
        )
        if any(shadows.keys() & uses.keys() for uses in a.all_uses)
        else a
        for a in project.activities
    ]
    return replace(project, activities=activities, resources=resources, materials=materials)


def _priced(project: Project, material: Material) -> Material:
    plain = replace(material, pack=None, min_order=0, load=None, price_breaks=(), max_stock=None, on_order=())
    if not material.on_order:
        return plain
    horizon, first, stock = project.horizon, first_delivery(project, material), material.initial_stock
    order_costs, prices = by_period(material.order_cost, horizon), by_period(material.unit_cost, horizon)
    for period, quantity in (each for each in material.on_order if each.period <= horizon):
        if expiry(project, material, period, horizon) >= max(first, period + 1):
            stock += quantity
        else:
            # Work is drawn to what would otherwise be lost. Until more can come, the limits say how much.
            order_costs[period - 1] = 0
            prices[period - 1] *= period >= first
    return replace(
        plain,
        order_cost=order_costs.tolist(),
        unit_cost=prices.tolist(),
        initial_stock=min(stock, LARGEST_AMOUNT),
        earliest_order=None,
    )


def _limits(project: Project, material: Material) -> list[Material | Resource]:
    """Before each arrival, only what came earlier can be used. And in no period more than is fresh then."""
    first, horizon, stock = first_delivery(project, material), project.horizon, material.initial_stock
    if not material.on_order or first <= 1:
        return []
    lots = [lot for lot in material.on_order if lot.period < min(first, horizon + 1)]
    limits: list[Material | Resource] = [
        Material("-", earliest_order=due, initial_stock=stock + sum(q for period, q in lots if period < due))
        for due in sorted({first, *(lot.period for lot in lots)} - {1})
    ]
    lasts = [expiry(project, material, lot.period, horizon) for lot in lots]
    if any(last < min(first - 1, horizon) for last in lasts):
        fresh = [
            stock
            + sum(lot.quantity for lot, last in zip(lots, lasts, strict=True) if lot.period <= t <= last)
            if t < first
            else LARGEST_AMOUNT
            for t in range(1, horizon + 1)
        ]
        limits.append(Resource("-", capacity=fresh, calendar=ELAPSED if clocks(project).several else None))
    return limits
