"""A plan's orders and profiles, as every report sees them."""

import math
from itertools import accumulate
from typing import NamedTuple

from levelot.model._items import Material, Resource
from levelot.model._plan import Plan, Segment, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, clocks, periods_past
from levelot.model._site_limits import capacities, given_capacities, hammock_spans, order_period, tolerance
from levelot.model._values import at


class Purchase(NamedTuple):
    """An order with the period in which to place it. Below 1, that is before the project starts."""

    material: Material
    place: int
    delivery: int
    quantity: float
    cost: float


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
    """`stock` is what is left at the end of each period."""

    material: Material
    use: list[float]
    early_use: list[float]
    delivered: list[float]
    stock: list[float]


def purchases(project: Project, plan: Plan) -> list[Purchase]:
    """The orders in the sequence in which they are placed."""
    materials = {material.id: material for material in project.materials}
    found = []
    for order in plan.orders:
        material, index = materials[order.material], order.period - 1
        cost = at(material.order_cost, index) + at(material.unit_cost, index) * order.quantity
        place = order_period(project, material, order.period)
        found.append(Purchase(material, place, order.period, order.quantity, without_noise(cost)))
    return sorted(found, key=lambda purchase: (purchase.place, purchase.delivery))


def profiles_beside(
    project: Project, plan: Plan, early_start: Plan
) -> tuple[list[ResourceProfile], list[MaterialProfile]]:
    """The plan's profiles, each with the early-start plan's use. Index 0 is period 1."""
    use, early = _use(project, plan), _use(project, early_start)
    delivered = {material.id: [0.0] * project.horizon for material in project.materials}
    for order in plan.orders:
        delivered[order.material][order.period - 1] += order.quantity
    spans = hammock_spans(project, schedule_of(project, plan))
    return (
        [ResourceProfile(r, use[r.id], early[r.id], _binding(project, r, spans)) for r in project.resources],
        [
            MaterialProfile(m, use[m.id], early[m.id], delivered[m.id], _stock(m, delivered[m.id], use[m.id]))
            for m in project.materials
        ],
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


def _stock(material: Material, delivered: list[float], use: list[float]) -> list[float]:
    noise = 1e-9 * (material.initial_stock + sum(delivered))
    changes = (arrives - leaves for arrives, leaves in zip(delivered, use, strict=True))
    levels = list(accumulate(changes, initial=material.initial_stock))[1:]
    return [float(f"{level:.10g}") if level > noise else 0.0 for level in levels]
