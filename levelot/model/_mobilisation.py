"""`--mobilisation`: the costs of crews in the file's own money, from its rates."""

from dataclasses import replace
from statistics import median
from typing import Any

from levelot.model._calendar import Calendar
from levelot.model._errors import InputError, some
from levelot.model._items import Resource
from levelot.model._project import Project

_STOOD_IN = "Warning: the file has no rate for"


def has_rates(project: Project) -> bool:
    return any(resource.stated_rate for resource in project.resources)


def with_crews_priced(project: Project, days: float) -> Project:
    """A resource with no rate gets the median of its kind, and what it costs is then no money."""
    if not has_rates(project):
        raise InputError(
            "--mobilisation prices crews by their rates, but no resource has one; give them in the file, in "
            "the cost sheet's stated_rate, or as in --set 'Carpenters.stated_rate=400'"
        )
    calendar = project.calendar or Calendar()
    periods = days * calendar.hours_per_day / calendar.hours_per_period
    rates = {
        r.id: _usual_rate(project, r) if r.stated_rate is None else r.stated_rate for r in project.resources
    }
    factors = {"use_cost": 1, "idle_cost": 1, "acquire_cost": periods, "release_cost": periods}
    costs: dict[str, dict[str, Any]] = {
        name: {id_: round(factor * rate, 6) for id_, rate in rates.items()}
        for name, factor in factors.items()
    }
    stated = project.options.get("set", {})
    resources = []
    for resource in project.resources:
        unset = (name for name in costs if stated.keys().isdisjoint([f"{resource.id}.{name}", f"*.{name}"]))
        resources.append(replace(resource, **{name: costs[name][resource.id] for name in unset}))
    unrated = [resource.id for resource in project.resources if resource.stated_rate is None]
    notes = [note for note in project.notes if not note.startswith(_STOOD_IN)]
    if unrated:
        listed = some((f"{id_!r} ({rates[id_]:,.2f} a {calendar.period})" for id_ in unrated), len(unrated))
        notes.append(f"{_STOOD_IN} {listed}. The median of the others stands in, and is not in the saving.")
    stand_ins = {name: {id_: own[id_] for id_ in unrated} for name, own in costs.items()}
    return replace(
        project,
        resources=resources,
        default_costs=False,
        stand_ins={**project.stand_ins, **stand_ins},
        notes=notes,
    )


def _usual_rate(project: Project, resource: Resource) -> float:
    rated = [other for other in project.resources if other.stated_rate]
    alike = [other for other in rated if other.is_equipment == resource.is_equipment]
    return median(other.stated_rate or 0 for other in alike or rated)
