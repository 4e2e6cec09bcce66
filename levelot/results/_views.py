"""A plan's orders and profiles, as every report sees them."""

import math
from typing import NamedTuple

from levelot.model._items import Material, Resource
from levelot.model._modes import with_room_as_given
from levelot.model._plan import Plan, Segment, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, clocks, periods_past
from levelot.model._site_limits import capacities, given_capacities, hammock_spans, order_period, tolerance
from levelot.model._stock import Quote, quote, stock_under
from levelot.model._terms import Delivery


class Purchase(NamedTuple):
    """An order with the period in which to place it. Below 1, that is before the project starts."""

    material: Material
    place: int
    delivery: int
    quantity: float
    cost: float
    quote: Quote
    # How much of it is never used.
    waste: float


class ResourceProfile(NamedTuple):
    """`capacity` is 0 on the resource's days off, and infinite in the past or where only those bind."""

    resource: Resource
    use: list[float]
    early_use: list[float]
    capacity: list[float] | None

    def limits(self) -> list[float] | None:
        """The capacity for a table, where no limit is NaN."""
        return self.capacity and [math.nan if math.isinf(limit) else limit for limit in self.capacity]

    def overloaded(self) -> list[Segment]:
        """The stretches of periods in which the plan's use is above the capacity."""
        stretches: list[Segment] = []
        for period, (use, limit) in enumerate(zip(self.use, self.capacity or (), strict=False), 1):
            if use > limit + tolerance(limit):
                goes_on = stretches and stretches[-1][1] == period - 1
                stretches.append((stretches.pop()[0] if goes_on else period, period))
        return stretches


class MaterialProfile(NamedTuple):
    """`stock` is what is left at the end of each period. `unused` is by the period of a delivery."""

    material: Material
    use: list[float]
    early_use: list[float]
    delivered: list[float]
    stock: list[float]
    unused: dict[int, float]


def purchases(project: Project, plan: Plan) -> list[Purchase]:
    """The orders in the sequence in which they are placed."""
    materials = {material.id: material for material in project.materials}
    wasteful = [material for material in project.materials if material.allows_surplus]
    use = profiles(project, schedule_of(project, plan)) if wasteful else {}
    unused = {m.id: stock_under(project, m, use[m.id], plan.orders).unused for m in wasteful}
    found = []
    for order in plan.orders:
        material = materials[order.material]
        charged = quote(material, Delivery(order.period, order.quantity))
        cost, place = (
            without_noise(charged.delivery + charged.purchase),
            order_period(project, material, order.period),
        )
        waste = _plainly(min(unused.get(material.id, {}).get(order.period, 0), order.quantity))
        found.append(Purchase(material, place, order.period, order.quantity, cost, charged, waste))
    return sorted(found, key=lambda purchase: (purchase.place, purchase.delivery))


def profiles_beside(
    project: Project, plan: Plan, early_start: Plan
) -> tuple[list[ResourceProfile], list[MaterialProfile]]:
    """The plan's profiles, each with the early-start plan's use. Index 0 is period 1."""
    use, early = _use(project, plan), _use(with_room_as_given(project), early_start)
    early = {name: values[: project.horizon] for name, values in early.items()}
    spans = hammock_spans(project, schedule_of(project, plan))
    return (
        [ResourceProfile(r, use[r.id], early[r.id], _binding(project, r, spans)) for r in project.resources],
        [_material(project, m, plan, use[m.id], early[m.id]) for m in project.materials],
    )


def _binding(project: Project, resource: Resource, spans: list[Segment]) -> list[float] | None:
    """No limit is shown for the past, unless a plan can still put work there."""
    limits, past = capacities(project, resource, spans), periods_past(project)
    work = zip(project.activities, project.cpm.windows, strict=True)
    if limits and past and all(a.progress or w.es > past for a, w in work if resource.id in a.uses):
        limits[:past] = [math.inf] * past
    return limits


def capacity_range(project: Project, profile: ResourceProfile) -> list[float]:
    """The one capacity of the resource's working periods, or the lowest and the highest. Empty if none."""
    if profile.resource.capacity is None or not profile.capacity:
        return []
    periods = clocks(project).of(profile.resource.calendar).periods([(1, project.horizon)])
    given, past = given_capacities(project, profile.resource), periods_past(project)
    limits = [given[period - 1] for period in periods if period > past] or given[-1:]
    return sorted({min(limits), max(limits)})


def without_noise(value: float) -> float:
    """Drop the last digits that sums of fractions leave, so that 0.1 + 0.2 is shown as 0.3."""
    return value if value % 1 == 0 else float(f"{value:.12g}")


def _use(project: Project, plan: Plan) -> dict[str, list[float]]:
    use = profiles(project, schedule_of(project, plan))
    return {name: list(map(without_noise, values)) for name, values in use.items()}


def _material(
    project: Project, material: Material, plan: Plan, use: list[float], early_use: list[float]
) -> MaterialProfile:
    stock = stock_under(project, material, use, plan.orders)
    levels = [_plainly(level) if level > 0 else 0.0 for level in stock.levels]
    unused = {period: _plainly(quantity) for period, quantity in stock.unused.items()}
    return MaterialProfile(material, use, early_use, stock.delivered, levels, unused)


def _plainly(quantity: float) -> float:
    return float(f"{quantity:.10g}")
