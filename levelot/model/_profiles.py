"""What a schedule uses, period by period."""

from collections.abc import Mapping, Sequence
from typing import Any

from levelot.model._items import Activity, Resource
from levelot.model._plan import Schedule, Segment, as_worked
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._site_limits import keeps_days_off


def profiles(project: Project, schedule: Schedule, over_days_off: bool = False) -> dict[str, list[float]]:
    """Each resource's use and each material's demand, by id. Index 0 is period 1.

    With `over_days_off`, a period of work reaches over the activity's days off that follow it.
    """
    use: dict[str, list[float]] = {name: [0] * project.horizon for name in usable_ids(project)}
    for activity, segments in zip(as_worked(project, schedule), schedule, strict=True):
        if activity.uses:
            add_use(use, project, activity, segments, over_days_off)
    return use


def add_use(
    use: Mapping[str, Any],
    project: Project,
    activity: Activity,
    segments: Sequence[Segment],
    over_days_off: bool,
    sign: int = 1,
) -> None:
    """Add one activity's work to the profiles, or with a `sign` of -1 take it out."""
    horizon, clock = project.horizon, clocks(project).of_activity(activity)
    periods, units = clock.periods(segments), None
    if over_days_off and clocks(project).several:
        reaches = [range(first, min(clock.begin(clock.count(first)), horizon) + 1) for first in periods]
        periods = [period for reach in reaches for period in reach]
        units = [unit for unit, reach in enumerate(reaches) for _ in reach]
    for name, rate in activity.uses.items():
        profile = use[name]
        if isinstance(rate, (int, float)):
            rate *= sign
            for period in periods:
                profile[period - 1] += rate
        else:
            for period, own in zip(periods, [rate[unit] for unit in units] if units else rate, strict=False):
                profile[period - 1] += sign * own


def levelled_periods(project: Project, resource: Resource) -> list[int] | range:
    """The periods between which the resource is acquired and released: all, or those that it may work."""
    if not keeps_days_off(project, resource):
        return range(1, project.horizon + 1)
    return clocks(project).of(resource.calendar).periods([(1, project.horizon)])


def crew_levels(project: Project, schedule: Schedule) -> dict[str, list[float]]:
    """How much of each resource is on the job in each of its `levelled_periods`. Days off release nobody."""
    held = profiles(project, schedule, over_days_off=True)
    if not clocks(project).several:
        return {r.id: held[r.id] for r in project.resources}
    return {r.id: [held[r.id][t - 1] for t in levelled_periods(project, r)] for r in project.resources}
