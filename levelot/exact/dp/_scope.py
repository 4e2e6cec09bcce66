"""The projects that the programme takes. A key that is not listed here is refused, unless it is left out."""

from dataclasses import MISSING, Field, fields
from typing import Any

from levelot.model._items import Activity, Link, Material, Resource
from levelot.model._project import Project

# Each either is modelled, or acts only through the windows and capacities, or has no part in a plan's cost.
_TAKEN = {
    Project: "activities resources materials name deadline release_at_end start calendar calendars data_date "
    "own_latest_finishes due_dates must_finish default_costs stand_ins notes options currency chosen_from",
    Activity: "id duration name predecessors uses split_cost splittable earliest_start latest_finish "
    "max_splits min_segment delay_cost duration_range likely_duration calendar waits_for_calendar hours wbs "
    "progress priority",
    Link: "id type lag calendar",
    Resource: "id name acquire_cost release_cost capacity stated_capacity square_cost excess_cost "
    "excess_above calendar stated_rate is_equipment",
    Material: "id name unit order_cost unit_cost holding_cost lead_time earliest_order initial_stock "
    "shelf_life",
}


def refused_key(project: Project) -> str | None:
    """The first, as in "peak_cost of resource 'crane'"."""
    links = (link for activity in project.activities for link in activity.predecessors)
    items: list[Any] = [project, *project.resources, *project.materials, *project.activities, *links]
    for item in items:
        kind = next(kind for kind in _TAKEN if isinstance(item, kind))
        for key in fields(item):
            if key.name not in _TAKEN[kind].split() and getattr(item, key.name) != _default(key):
                return key.name if item is project else f"{key.name} of {kind.__name__.lower()} {item.id!r}"
    return None


def _default(key: Field[Any]) -> object:
    return key.default if key.default_factory is MISSING else key.default_factory()
