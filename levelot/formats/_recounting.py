"""Count a project's materials in other units."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levelot.formats._amend import amended
from levelot.formats._default_costs import default_costs_of
from levelot.formats._tables._meaning._items import scaled
from levelot.model._items import Activity, Material
from levelot.model._project import Project
from levelot.model._terms import QUANTITIES
from levelot.model._validation import check_demand
from levelot.model._values import Series


def recounted(project: Project, units: Mapping[str, tuple[str, float]]) -> Project:
    """`units` has, by id, the new unit and how many of it make one of the old."""
    factors = {name: factor for name, (_, factor) in units.items() if factor != 1}
    materials = tuple(_recounted(m, *units[m.id]) if m.id in units else m for m in project.materials)
    activities = tuple(with_uses_scaled(activity, factors) for activity in project.activities)
    result = amended(project, activities=activities, materials=materials)
    check_demand(result.activities, materials)
    # A default holding cost is rounded, and is known again only if it is worked out afresh.
    ours = project.stand_ins.get("holding_cost", {})
    if not (
        stale := [m.id for m in project.materials if m.id in factors and ours.get(m.id) == m.holding_cost]
    ):
        return result
    fresh = {name: costs["holding_cost"] for name, costs in default_costs_of(result).items() if name in stale}
    return amended(
        result,
        materials=tuple(replace(m, holding_cost=fresh.get(m.id, m.holding_cost)) for m in materials),
        stand_ins={**project.stand_ins, "holding_cost": {**ours, **fresh}},
    )


def with_uses_scaled(activity: Activity, factors: Mapping[str, float]) -> Activity:
    def rates(uses: Mapping[str, Series]) -> dict[str, Series]:
        return {name: scaled(rate, factors.get(name, 1)) for name, rate in uses.items()}

    if all(factors.keys().isdisjoint(uses) for uses in activity.all_uses):
        return activity
    modes = [replace(mode, uses=mode.uses and rates(mode.uses)) for mode in activity.modes]
    return replace(activity, uses=rates(activity.uses), modes=modes)


def _recounted(material: Material, unit: str, factor: float) -> Material:
    sizes = {key: scaled(size, factor) for key in QUANTITIES if (size := getattr(material, key))}
    prices = {key: scaled(getattr(material, key), 1 / factor) for key in ("unit_cost", "holding_cost")}
    lists = {
        "price_breaks": [(scaled(least, factor), discount) for least, discount in material.price_breaks],
        "on_order": [(period, scaled(quantity, factor)) for period, quantity in material.on_order],
    }
    values: dict[str, Any] = {**sizes, **prices, **lists}
    return replace(material, unit=unit, **values)
