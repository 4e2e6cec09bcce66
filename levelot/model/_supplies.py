"""What a run takes to be in stock and on order on the data date, as a plan records it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levelot.model._calendar import period_from
from levelot.model._errors import InputError, shown
from levelot.model._project import Project, timeline
from levelot.model._readings import copied_options

SUPPLY_KEYS = ("earliest_order", "initial_stock", "on_order")

# By material, new values for some of those keys.
Supplies = Mapping[str, Mapping[str, Any]]


def data_period(project: Project) -> int | None:
    """The first period in which an order can still be placed, if there is a data date."""
    dates = timeline(project)
    return period_from(project.data_date, dates) if dates and project.data_date else None


def with_supplies(project: Project, supplies: Supplies) -> Project:
    if not supplies:
        return project
    known = {material.id for material in project.materials}
    for name in (name for name in supplies if name not in known):
        raise InputError(f"the plan records supplies of {shown(name)}, but the project has no such material")
    options = copied_options(project)
    options["supplies"] = earlier = dict(options.get("supplies", {}))
    earlier |= {name: {**earlier.get(name, {}), **values} for name, values in supplies.items()}
    materials = [replace(m, **supplies[m.id]) if m.id in supplies else m for m in project.materials]
    is_done = options == project.options and tuple(materials) == project.materials
    return project if is_done else replace(project, materials=materials, options=options)
