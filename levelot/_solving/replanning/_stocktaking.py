"""What has become of an earlier plan's orders by the data date: some are stock, and some on order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from levelot.formats._tables._cells._measures import Measure, converted
from levelot.model._items import Material
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, StockRecord, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, periods_past
from levelot.model._site_limits import expiry, order_period
from levelot.model._stock import stock_under
from levelot.model._supplies import data_period
from levelot.model._terms import Delivery
from levelot.results._words import amount_of


def stock_records(stated: Project) -> dict[str, StockRecord]:
    """For the project before a run has worked out its supplies."""
    needs = _needs(stated)
    return {
        m.id: StockRecord(m.unit, m.lead_time, m.initial_stock, m.on_order, needs[m.id])
        for m in stated.materials
        if stated.start or m.allows_surplus
    }


def with_needs_and_waste(project: Project, plan: Plan) -> Plan:
    records = dict(plan.materials)
    if plan.modes:
        needs = _needs(in_modes(project, plan.modes))
        records = {name: record._replace(needs=needs[name]) for name, record in records.items()}
    if wasteful := [m for m in project.materials if m.allows_surplus and m.id in records]:
        use = profiles(project, schedule_of(project, plan))
        for material in wasteful:
            waste = stock_under(project, material, use[material.id], plan.orders).waste
            records[material.id] = records[material.id]._replace(waste=_rounded(waste))
    return replace(plan, materials=records)


def _needs(project: Project) -> dict[str, dict[str, float]]:
    needs: dict[str, dict[str, float]] = {material.id: {} for material in project.materials}
    for activity in project.activities if needs else ():
        for name, rate in activity.uses.items():
            if name in needs and (
                total := sum(rate) if isinstance(rate, Sequence) else rate * activity.duration
            ):
                needs[name][activity.id] = _rounded(total)
    return needs


def _rounded(quantity: float) -> float:
    rounded = float(f"{quantity:.10g}")
    return int(rounded) if rounded.is_integer() else rounded


class Stocktaking:
    """`now` turns a period of the earlier plan into one of the project's."""

    def __init__(self, project: Project, earlier: Plan, now: Callable[[int], int]) -> None:
        self._project, self._earlier, self._now = project, earlier, now
        self._needs, self._past = _needs(project), periods_past(project)
        self._begun = {activity.id for activity in project.activities if activity.progress}
        self._known = {activity.id for activity in project.activities}
        self.notes: list[str] = []

    def orders(self, material: Material, placed: bool) -> list[Delivery]:
        """The earlier plan's orders that were to be placed before the data date, or the others."""
        then = replace(material, lead_time=self._record(material).lead_time)
        own = self._moved(
            material, [(o.period, o.quantity) for o in self._earlier.orders if o.material == material.id]
        )
        today = data_period(self._project)
        return [
            o
            for o in own
            if placed == (today is not None and order_period(self._project, then, o.period) < today)
        ]

    def carried(self, material: Material) -> dict[str, Any]:
        """Its `initial_stock` and `on_order`. What the user gives replaces them, if it is news."""
        record, taken = self._record(material), self._earlier.options.get("supplies", {}).get(material.id, {})
        stock = taken.get("initial_stock", record.initial_stock) * self._factor(material)
        lots = sorted(
            [*self._moved(material, taken.get("on_order", record.on_order)), *self.orders(material, True)]
        )
        is_counted = self._is_new(material, "initial_stock", record.initial_stock * self._factor(material))
        is_listed = self._is_new(material, "on_order", tuple(self._moved(material, record.on_order)))
        if is_listed:
            lots = self._as_listed(material, lots, is_counted)
        used = self._used(material, stock + sum(lot.quantity for lot in lots))
        if is_counted:
            stock, lots = material.initial_stock, [lot for lot in lots if lot.period > self._past]
        else:
            stock, lots = self._left(material, stock, lots, used, may_come_early=not is_listed)
        return {"initial_stock": _rounded(stock), "on_order": [[t, _rounded(size)] for t, size in lots]}

    def _record(self, material: Material) -> StockRecord:
        """A plan that has none is taken to have had the material as it is now."""
        present = StockRecord(material.unit, material.lead_time, 0, (), {})
        return self._earlier.materials.get(material.id, present)

    def _factor(self, material: Material) -> float:
        if not (unit := self._record(material).unit) or not material.unit:
            return 1
        return converted(
            Measure(unit, "the earlier plan"), Measure(material.unit, "the project"), material.id
        )

    def _moved(self, material: Material, lots: Sequence[Sequence[Any]]) -> list[Delivery]:
        return [Delivery(self._now(period), _rounded(size * self._factor(material))) for period, size in lots]

    def _is_new(self, material: Material, key: str, then: object) -> bool:
        def is_set(options: Mapping[str, Any]) -> bool:
            return any(f"{name}.{key}" in options.get("set", {}) for name in (material.id, "*"))

        value = getattr(material, key)
        if value and value == then:
            self.notes.append(
                f"The {key} of {material.id!r} is the same as for the earlier plan, "
                "so it is taken to be as of then."
            )
        if value == then:
            return is_set(self._project.options) and not is_set(self._earlier.options)
        return bool(value) or is_set(self._project.options)

    def _as_listed(self, material: Material, lots: list[Delivery], is_counted: bool) -> list[Delivery]:
        """What has arrived, and what the user lists. A listed lot may be one that should have arrived."""
        arrived = [lot for lot in lots if lot.period <= self._past]
        awaited = [lot.quantity for lot in lots if lot.period > self._past]
        for listed in material.on_order:
            same = [lot for lot in arrived if lot.quantity == listed.quantity]
            if listed.period > self._past and listed.quantity in awaited:
                awaited.remove(listed.quantity)
            elif same:
                arrived.remove(listed if listed in same else same[-1])
                if listed.period > self._past and not is_counted:
                    self.notes.append(
                        f"The {amount_of(listed.quantity, material.unit)} of {material.id!r} on order "
                        "are taken to be the delivery that should have come by now, and not to be in stock."
                    )
        return sorted([*arrived, *material.on_order])

    def _used(self, material: Material, supplied: float) -> float:
        """What the work that has begun needed then, and no longer does."""
        needs = self._needs[material.id]
        if material.id not in self._earlier.materials:
            # Such a plan bought just what was needed.
            ordered = sum(order.quantity for order in self._earlier.orders if order.material == material.id)
            return min(max(ordered - sum(needs.values()), 0), supplied)
        then = self._record(material).needs
        return sum(
            max(quantity * self._factor(material) - needs.get(name, 0), 0)
            for name, quantity in then.items()
            if name in self._begun or (name not in self._known and self._was_due(name))
        )

    def _was_due(self, name: str) -> bool:
        """People take finished work out of their lists."""
        return any(self._now(first) <= self._past for first, _ in self._earlier.segments.get(name, ()))

    def _left(
        self, material: Material, stock: float, lots: list[Delivery], used: float, may_come_early: bool
    ) -> tuple[float, list[Delivery]]:
        """The oldest was used first. A lot that can expire stays apart from the stock, with its date."""
        speck = 1e-7 * used
        stock, used = max(stock - used, 0), max(used - stock, 0)
        left = []
        for period, quantity in lots:
            has_come = period <= self._past
            if has_come or (may_come_early and material.shelf_life is None):
                quantity, used = max(quantity - used, 0), max(used - quantity, 0)
            if quantity <= speck:
                continue
            if has_come and material.shelf_life is None:
                stock += quantity
            elif not has_come or expiry(self._project, material, period, 10**9) > self._past:
                left.append(Delivery(max(period, 1), quantity))
        return stock if stock > speck else 0, left
