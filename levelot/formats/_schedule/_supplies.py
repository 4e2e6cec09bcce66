"""Assignments become rates, and what they assign becomes resources and materials."""

import math
from collections.abc import Iterable
from dataclasses import replace

from levelot.formats._schedule._layout import Layout, nearest
from levelot.formats._schedule._parts import Supply, Use
from levelot.formats._schedule._work_time import Moment
from levelot.model._items import Material, Resource
from levelot.model._values import Series


def make_ids_unique(supplies: list[Supply]) -> list[str]:
    """Number the second and later holders of an id, which planning programs allow. Returns the new ids."""
    taken = {supply.id for supply in supplies}
    holders: dict[str, int] = {}
    renamed = []
    for supply in supplies:
        name = supply.id
        holders[name] = holders.get(name, 0) + 1
        if holders[name] > 1:
            while f"{name} ({holders[name]})" in taken:
                holders[name] += 1
            supply.id = f"{name} ({holders[name]})"
            renamed.append(supply.id)
    return renamed


def rates(uses: Iterable[Use], duration: int) -> dict[str, Series]:
    """However the duration was rounded, a crew keeps its size and a material keeps its total."""
    by_supply: dict[Supply, list[Use]] = {}
    for use in uses:
        if duration and use.amount > 0 and use.until > use.since:
            by_supply.setdefault(use.supply, []).append(use)
    return {supply.id: _rate(parts, duration) for supply, parts in by_supply.items()}


def _rate(uses: list[Use], duration: int) -> Series:
    is_material = uses[0].supply.is_material
    # A planning program's crews are worked out from rounded hours.
    digits = 9 if is_material or uses[0].supply.keys is not None else 4
    if all((use.since, use.until) == (0, 1) for use in uses):
        return round(sum(use.amount for use in uses) / (duration if is_material else 1), digits)
    by_unit = [0.0] * duration
    for use in uses:
        first, last = use.since * duration, use.until * duration
        level = use.amount / (last - first) if is_material else use.amount
        for unit in range(math.floor(first), min(duration, math.ceil(last))):
            by_unit[unit] += level * (min(last, unit + 1) - max(first, unit))
    return _collapsed([round(rate, digits) for rate in by_unit])


def _collapsed(values: list[float]) -> Series:
    return values[0] if len(set(values)) == 1 else values


def resource_from(supply: Supply, layout: Layout, horizon: int) -> Resource:
    has_limit = any(amount > 0 for _, amount in supply.limits)
    steps = sorted(supply.limits, key=lambda step: step[0])
    resource = Resource(
        supply.id,
        name=supply.name,
        stated_capacity=_by_period(steps[0][1], steps[1:], layout, horizon) if has_limit else None,
        calendar=layout.crew_calendars.get(supply),
        stated_rate=round(supply.price * layout.calendar.hours_per_period, 6) or None,
        is_equipment=supply.is_equipment,
    )
    return replace(resource, **supply.keys or {})


def material_from(supply: Supply, layout: Layout, horizon: int, first_order: int | None) -> Material:
    """Prices may still change after the horizon, which a run with a later deadline needs."""
    steps = [(moment, round(price, 6)) for moment, price in sorted(supply.prices)]
    price = _by_period(round(supply.price, 6), steps, layout, 2 * horizon)
    material = Material(
        supply.id, name=supply.name, unit=supply.unit, unit_cost=price, earliest_order=first_order
    )
    return replace(material, **supply.keys or {})


def _by_period(first: float, steps: list[tuple[Moment, float]], layout: Layout, periods: int) -> Series:
    values = [first] * max(1, periods if steps else 1)
    for moment, value in steps:
        since = max(0, nearest(layout.at(moment)))
        values[since:] = [value] * (len(values) - since)
    return _collapsed(values)
