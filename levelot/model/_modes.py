"""From a project with modes, and a choice of them, to a plain project."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levelot.model._deadlines import with_deadline, with_latest_finishes
from levelot.model._items import Activity
from levelot.model._mode_windows import ModeWindow, Windows
from levelot.model._project import (
    Project,
    first_modes,
    has_modes,
    keeps_dates_as_given,
    length_bound,
    mode_network,
)
from levelot.model._values import peak_of


def in_modes(project: Project, modes: Mapping[str, int]) -> Project:
    """Each activity as it runs in its mode, which is 0 unless given. Plans cost there what they cost here.

    Raises InputError if the dates cannot be kept in these modes.
    """
    if not has_modes(project):
        return project
    activities = [a.in_mode(modes.get(a.id, 0)) if a.modes else a for a in project.activities]
    # Listed as due, begun work whose mode fills its window is not taken for pinned.
    due_dates = {a.id: None for a in project.activities if a.progress and a.modes} | dict(project.due_dates)
    return replace(
        project, activities=activities, deadline=project.horizon, due_dates=due_dates, chosen_from=project
    )


def with_room_as_given(project: Project) -> Project:
    """The project that the early-start plan is for: the dates that mode 0 misses are put off."""
    if keeps_dates_as_given(project):
        return project
    rows = zip(project.activities, project.cpm.windows, strict=True)
    missed = {a.id: w.ef for a, w in rows if a.latest_finish is not None and a.latest_finish < w.ef}
    horizon = max(project.horizon, project.cpm.length)
    # A list by period may end with the deadline.
    resources = [
        replace(r, capacity=_padded(r.capacity, horizon), excess_above=_padded(r.excess_above, horizon))
        for r in project.resources
    ]
    activities = with_latest_finishes(project.activities, missed)
    return with_deadline(
        replace(project, activities=activities, resources=resources, own_latest_finishes={}), horizon
    )


def _padded(values: Any, periods: int) -> Any:
    return values + values[-1:] * (periods - len(values)) if isinstance(values, tuple) else values


def mode_windows(project: Project) -> Windows:
    """For each activity, the modes that the dates leave open. Without modes, these are the CPM's windows."""
    if has_modes(project):
        windows = mode_network(project).windows(project.horizon)
        assert windows is not None
        return windows
    rows = zip(project.activities, project.cpm.early_marks, project.cpm.late_marks, strict=True)
    return [[ModeWindow(0, activity.duration, early, late)] for activity, early, late in rows]


def nearest_modes(project: Project, wanted: Mapping[str, int]) -> Mapping[str, int]:
    """A choice that keeps the dates, with the wanted modes as far as they do."""
    modes = [wanted.get(activity.id, 0) for activity in project.activities]
    network = mode_network(project)
    if network.windows(project.horizon, network.only(modes)):
        return wanted
    found = network.choice(project.horizon, modes)[0]
    return (
        dict(zip((a.id for a in project.activities), found, strict=True)) if found else first_modes(project)
    )


def shadowed_ends(project: Project) -> list[str]:
    """The ends at which split work could keep its links, and yet leave the window that the modes give it."""
    if not has_modes(project):
        return []
    split = {a.id for a in project.activities if a.splittable and a.max_splits != 0 and max(a.durations) > 1}
    links = [(link, activity.id) for activity in project.activities for link in activity.predecessors]
    early = any(link.type[1] == "F" and after in split for link, after in links)
    late = any(link.type[0] == "S" and link.id in split for link, _ in links)
    return ["S"] * early + ["F"] * late


def least_peak(activity: Activity, name: str) -> float:
    """The highest rate of a resource that the activity has, in the mode where that is lowest."""
    return min(peak_of(uses.get(name, 0)) for uses in activity.all_uses)


def mode_prices(project: Project, activity: Activity) -> list[float]:
    """What each mode costs whenever it runs: its direct cost and its wages."""
    prices = [activity.direct_cost, *(mode.direct_cost for mode in activity.modes)]
    used = {name for uses in activity.all_uses for name in uses}
    for resource in (r for r in project.resources if r.use_cost and r.id in used):
        totals = activity.totals(resource.id)
        prices = [price + resource.use_cost * total for price, total in zip(prices, totals, strict=True)]
    return prices


def least_length(project: Project) -> int:
    """The shortest deadline for which modes are found that keep the links and dates."""
    if not has_modes(project):
        return project.cpm.length
    network, deadlines = mode_network(project), range(length_bound(project), project.horizon)
    if deadlines and network.choice(deadlines.start)[0]:
        return deadlines.start
    return deadlines.start + bisect_left(deadlines, True, key=lambda end: bool(network.choice(end)[0]))
