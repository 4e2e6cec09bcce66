"""The data that the HTML report's scripts draw from. Times are periods, which `starts` and `ends` label."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from levelot.model._items import Material, Resource
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._site_limits import keeps_days_off
from levelot.model._values import at
from levelot.report._page_activities import activity_data
from levelot.results._dates import Dates
from levelot.results._plan_view import PlanView
from levelot.results._resource_gains import ResourceGain
from levelot.results._risk import Outcomes
from levelot.results._tables import rate_bounds
from levelot.results._views import MaterialProfile, Purchase, capacity_range, without_noise
from levelot.results._words import printable

Steps = list[tuple[int, float | None]]


def page_data(view: PlanView) -> dict[str, Any]:
    project, dates, risk = view.project, view.dates, view.result.risk
    # Activities and orders name a resource or material by its place in the two lists, taken as one.
    items = {id_: place for place, id_ in enumerate(usable_ids(project))}
    calendars = {name: place for place, name in enumerate((None, *project.calendars))}
    # When durations vary, work goes on past the deadline.
    last = max(
        project.horizon, 1, *(_last_likely(o) for o in ((risk.plan, risk.early_start) if risk else ()))
    )
    periods = range(1, last + 1) if dates else ()
    usual = _usual_calendars(project)
    return {
        "horizon": last,
        "deadline": project.horizon,
        "grain": dates.grain,
        "starts": [dates.start_label(period) for period in periods],
        "ends": [dates.end_label(period) for period in periods],
        "hasDataDate": _has_data_date_in_view(project, dates),
        "peaksLeaveOutPast": bool(view.periods_settled),
        "past": view.periods_past,
        "defaultCosts": project.default_costs,
        "calendars": [_calendar(project, name, last) for name in calendars],
        **activity_data(view, items, calendars),
        "crews": [
            {
                "label": printable(crew.label),
                "items": [items[r.id] for r in crew.resources],
                "work": crew.work,
            }
            for crew in view.crews
        ],
        "resources": [
            {**_resource(view, gain), "calendar": calendars[usual[gain.profile.resource.id]]}
            for gain in view.gains
        ],
        "materials": [_material(profile) for profile in view.materials],
        "orders": [_order(order, dates, items) for order in view.orders],
    }


def _has_data_date_in_view(project: Project, dates: Dates) -> bool:
    if not (project.start and project.data_date):
        return False
    return project.start <= project.data_date and str(project.data_date) <= dates.end_label(project.horizon)


def _last_likely(outcomes: Outcomes) -> int:
    ends = (period for band in outcomes.bands.values() for period, use in enumerate(band.p90, 1) if use)
    return max(outcomes.p80_finish, max(ends, default=0))


def _calendar(project: Project, name: str | None, last: int) -> dict[str, Any]:
    clock, off = clocks(project).of(name), []
    for works, run in groupby(range(1, last + 1) if project.calendars else (), clock.works):
        if not works:
            periods = list(run)
            off.append((periods[0], periods[-1]))
    return {"name": printable(name or "the project's own"), "off": off}


def _usual_calendars(project: Project) -> dict[str, str | None]:
    """For each resource, its own calendar if that binds, or else the one on which it does the most work."""
    work: dict[str, Counter[str | None]] = {name: Counter() for name in usable_ids(project)}
    for activity in project.activities if project.calendars else ():
        for name in activity.uses:
            work[name][activity.calendar] += activity.duration
    return {
        r.id: r.calendar
        if keeps_days_off(project, r)
        else max(work[r.id], key=work[r.id].__getitem__, default=None)
        for r in project.resources
    }


def _resource(view: PlanView, gain: ResourceGain) -> dict[str, Any]:
    profile, risk = gain.profile, view.result.risk
    resource, horizon = profile.resource, view.project.horizon
    is_ignored = resource.capacity is None and resource.stated_capacity is not None
    entry: dict[str, Any] = {
        "label": _label(resource),
        "use": _steps([*profile.use, 0]),
        "early": _steps([*profile.early_use, 0]),
        "peaks": [gain.early_peak, gain.peak],
        "peakPeriods": gain.peak_periods,
        "changes": [gain.early_changes, gain.changes],
        "capacity": _steps(profile.capacity) if profile.capacity else None,
        "limits": capacity_range(view.project, profile),
        "ignoredCapacity": rate_bounds(resource.stated_capacity or 0) if is_ignored else None,
        "level": _steps([at(resource.excess_above, t) for t in range(horizon)])
        if resource.excess_cost
        else None,
    }
    if risk and resource.id in risk.plan.bands:
        bands = (outcomes.bands[resource.id] for outcomes in (risk.early_start, risk.plan))
        entry["bands"] = [
            [_steps([*map(without_noise, map(float, edge)), 0]) for edge in band] for band in bands
        ]
    return entry


def _material(profile: MaterialProfile) -> dict[str, Any]:
    return {
        "label": _label(profile.material),
        "use": _steps([*profile.use, 0]),
        "stock": _steps(profile.stock),
        "unit": printable(profile.material.unit),
        "deliveries": [(period, size) for period, size in enumerate(profile.delivered, 1) if size],
        "limit": profile.material.max_stock,
        "leadTime": profile.material.lead_time,
        "initialStock": profile.material.initial_stock,
    }


def _order(order: Purchase, dates: Dates, items: dict[str, int]) -> dict[str, Any]:
    return {
        "item": items[order.material.id],
        "place": order.place,
        "placeLabel": dates.start_label(order.place),
        "delivery": order.delivery,
        "quantity": order.quantity,
        "cost": order.cost,
    }


def _label(item: Resource | Material) -> str:
    return printable(f"{item.name} ({item.id})" if item.name and item.name != item.id else item.id)


def _steps(values: Sequence[float]) -> Steps:
    """(period, value) for period 1 and for each period in which the value changes. None is no limit."""
    changes = ((t + 1, value) for t, value in enumerate(values) if not t or value != values[t - 1])
    return [(period, None if math.isinf(value) else value) for period, value in changes] or [(1, 0)]
