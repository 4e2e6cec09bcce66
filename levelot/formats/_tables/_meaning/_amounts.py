"""How much of a resource or material a row uses, from an amount and its unit."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from levelot.formats._tables._cells._spans import Clock
from levelot.formats._tables._cells._units import Unit
from levelot.formats._tables._meaning._catalog import Item
from levelot.formats._tables._meaning._items import scaled
from levelot.model._values import Series


class Demand(NamedTuple):
    """`amount` is a rate, unless it is used up in every `hours` of work, or is the activity's `total`.

    A resource's total is its hours of work.
    """

    item: Item
    amount: Series
    total: bool = False
    hours: float | None = None


def demand_of(
    item: Item, amount: Series, unit: Unit, clock: Clock, is_total: bool, place: Callable[[], str]
) -> Demand:
    """`is_total` tells what a material's quantity is where the unit names no time. `place` finds the cell."""
    amount = scaled(amount, unit.scale or 1)
    per = clock.hours_in(unit.per_time) if unit.per_time else None
    if item.is_material:
        amount = scaled(amount, item.worth_of(unit.measure, place, clock.assumed))
        return Demand(item, amount, is_total and not per, per)
    if unit.time and not per:
        return Demand(item, scaled(amount, clock.hours_in(unit.time)), total=True)
    return Demand(item, scaled(amount, clock.hours_in(unit.time) / per) if unit.time and per else amount)


def rates_of(demands: Sequence[Demand], duration: int, hours: float, assumed: set[str]) -> dict[str, Series]:
    """The rates of an activity that takes `hours` of work, in `duration` periods."""
    uses: dict[str, Series] = {}
    for item, rate, total, per in demands:
        if (total or per) and not isinstance(rate, Sequence):
            if not duration:
                what = "Materials" if item.is_material else "Hours of work"
                assumed.add(f"{what} on milestones were left out, since a milestone uses nothing.")
                continue
            rate = rate * (hours / per if per else 1) / duration if item.is_material else rate / hours
        uses[item.id] = _added(uses[item.id], rate) if item.id in uses else rate
    return uses


def _added(first: Series, second: Series) -> Series:
    if not isinstance(first, Sequence) and not isinstance(second, Sequence):
        return first + second
    length = max(len(rate) for rate in (first, second) if isinstance(rate, Sequence))
    lists = (rate if isinstance(rate, Sequence) else [rate] * length for rate in (first, second))
    return [a + b for a, b in zip_longest(*lists, fillvalue=0)]
