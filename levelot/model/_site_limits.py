"""Capacities, lead times and shelf lives, in the project's periods.

Lead times and shelf lives count the periods of the project's own calendar, so that adding a seven-day
calendar does not shorten them.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from levelot.model._items import ELAPSED, Hammock, Material, Resource
from levelot.model._plan import Schedule, Segment, end_marks
from levelot.model._project import Project, clocks, pinned_by_progress
from levelot.model._values import at, peak_of


def tolerance(capacity: Any) -> Any:
    """Rates are summed in floating point, so a use counts as over a capacity only beyond this."""
    return 1e-7 + 1e-13 * capacity


def keeps_days_off(project: Project, resource: Resource) -> bool:
    """Whether work on the resource's days off is an overload. An imported calendar binds with its limit."""
    named = resource.calendar is not None and resource.stated_capacity is None
    binds = resource.calendar != ELAPSED and (named or resource.capacity is not None)
    return clocks(project).several and binds


def is_limited(project: Project, resource: Resource) -> bool:
    return resource.capacity is not None or keeps_days_off(project, resource)


def given_capacities(project: Project, resource: Resource) -> list[float]:
    """The limit by period, from index 0: nothing on a day off, and infinite where only days off bind."""
    given = math.inf if resource.capacity is None else resource.capacity
    limits = list(given[: project.horizon]) if isinstance(given, Sequence) else [given] * project.horizon
    if not keeps_days_off(project, resource):
        return limits
    clock = clocks(project).of(resource.calendar)
    return [limit if clock.works(period) else 0 for period, limit in enumerate(limits, 1)]


def capacities(project: Project, resource: Resource, spans: Sequence[Segment] = ()) -> list[float] | None:
    """What the activities may use in each period, beside the hammocks if their `spans` are given.

    Work that has begun cannot be moved. Where that alone is over the limit, nothing may come on top of it.
    """
    if not is_limited(project, resource):
        return None
    limits = given_capacities(project, resource)
    for hammock, (first, last) in zip(project.hammocks, spans, strict=False):
        if rate := hammock.uses.get(resource.id):
            limits[first - 1 : last] = [max(limit - rate, 0) for limit in limits[first - 1 : last]]
    for period, use in pinned_use(project, resource).items():
        limits[period - 1] = max(limits[period - 1], use)
    return limits


def pinned_use(project: Project, resource: Resource) -> dict[int, float]:
    """By period, what finished and running work uses."""
    use: dict[int, float] = defaultdict(float)
    for place in sorted(pinned_by_progress(project)):
        activity, window = project.activities[place], project.cpm.windows[place]
        if (rate := activity.uses.get(resource.id)) and activity.duration:
            periods = clocks(project).of_activity(activity).periods([(window.es, window.ef)])
            for unit, period in enumerate(periods):
                use[period] += at(rate, unit)
    return use


def hammock_spans(project: Project, schedule: Schedule) -> list[Segment]:
    """Each hammock's first and last period under the schedule. The stretch may be empty."""
    if not project.hammocks:
        return []
    instants = {}
    for activity, (start, finish) in zip(project.activities, end_marks(project, schedule), strict=True):
        clock = clocks(project).of_activity(activity)
        instants[activity.id] = {"S": clock.begin(start), "F": clock.end(finish)}
    last = max(ends["F"] for ends in instants.values())
    return [hammock_span(hammock, instants, last) for hammock in project.hammocks]


def hammock_span(hammock: Hammock, instants: Mapping[str, Mapping[str, int]], last: int) -> Segment:
    """`instants` has each activity's start ("S") and finish ("F"), and `last` is the project's finish."""
    ends: dict[str, list[int]] = {"S": [], "F": []}
    for link in hammock.predecessors:
        ends[link.type[1]].append(instants[link.id][link.type[0]] + link.lag)
    return max(min(ends["S"], default=0), 0) + 1, min(max(max(ends["F"], default=last), 0), last)


def order_period(project: Project, material: Material, delivery: int) -> int:
    """When to place an order. Below 1, that is before the project starts."""
    if not material.lead_time:
        return delivery
    clock = clocks(project).of(None)
    return clock.begin(clock.count(delivery - 1) - material.lead_time) + 1


def first_delivery(project: Project, material: Material) -> int:
    """The first period in which an order can arrive. Any that is after the horizon stands for never."""
    if material.earliest_order is None or not material.lead_time or not clocks(project).several:
        return material.first_delivery
    clock = clocks(project).of(None)
    return max(1, clock.end(clock.count(material.earliest_order - 1) + material.lead_time) + 1)


def has_supply(project: Project, material: Material) -> bool:
    """Whether it can matter when the material is used, and not only how much of it."""
    costs = material.order_cost, material.unit_cost, material.holding_cost
    return any(map(peak_of, costs)) or material.has_terms or first_delivery(project, material) > 1


def expiry(project: Project | None, material: Material, delivery: int, horizon: int) -> int:
    """The period at whose end a delivery expires. Any that is after the horizon stands for never."""
    if material.shelf_life is None or material.shelf_life >= horizon:
        return horizon + 1
    if project is None:
        return delivery + material.shelf_life
    clock = clocks(project).of(None)
    return max(clock.end(clock.count(delivery) + material.shelf_life), delivery)


def last_use(project: Project, material: Material, delivery: int) -> int:
    """The last period, up to the horizon, in which a delivery can still be used."""
    return min(expiry(project, material, delivery, project.horizon), project.horizon)
