"""Projects in which frozen work cannot move. Only the search sees them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from levelot.model._cpm import critical_path
from levelot.model._deadlines import with_latest_finishes
from levelot.model._items import Activity
from levelot.model._plan import Schedule, Segment, mode_of
from levelot.model._project import Project, clocks
from levelot.model._values import at


def pinned(project: Project, schedule: Schedule, places: Collection[int]) -> Project:
    """The activities at `places` have just the mode and the window that they fill in the schedule.

    Windows count unsplit work. Where a start that is held would so rule out a split, only finishes are held.
    """
    activities = _pinned_activities(project, schedule, places)
    windows = critical_path(
        with_latest_finishes(activities, {a.id: None for a in activities}), None, clocks(project)
    ).windows
    if any(own and window.es > own[0][0] for own, window in zip(schedule, windows, strict=True)):
        rows = zip(activities, project.activities, strict=True)
        activities = [replace(held, earliest_start=free.earliest_start) for held, free in rows]
    return replace(project, activities=activities)


def _pinned_activities(project: Project, schedule: Schedule, places: Collection[int]) -> list[Activity]:
    activities = list(project.activities)
    for place in places:
        first, last = schedule[place][0][0], schedule[place][-1][1]
        activity = activities[place].in_mode(mode_of(schedule[place]))
        activities[place] = replace(activity, earliest_start=first, latest_finish=last)
    return activities


def frozen(project: Project, schedule: Schedule, places: Collection[int]) -> Project:
    """As `pinned`. A split activity could still move within its window, so its gaps become idle work."""
    split = {place for place in places if len(schedule[place]) > 1}
    rows = enumerate(_pinned_activities(project, schedule, places))
    activities = [_unsplit(project, a, schedule[place]) if place in split else a for place, a in rows]
    return replace(project, activities=activities)


def joined(schedule: Schedule, places: Collection[int]) -> Schedule:
    """The schedule as the `frozen` project has it."""
    return [[(own[0][0], own[-1][1])] if place in places else own for place, own in enumerate(schedule)]


def _unsplit(project: Project, activity: Activity, segments: Sequence[Segment]) -> Activity:
    runs = clocks(project).of_activity(activity).runs(segments)
    units = {mark: unit for unit, mark in enumerate(mark for run in runs for mark in range(*run))}
    marks = range(runs[0][0], runs[-1][1])
    uses = {
        name: [at(rate, units[mark]) if mark in units else 0 for mark in marks]
        for name, rate in activity.uses.items()
    }
    return replace(activity, duration=len(marks), uses=uses, duration_range=None, likely_duration=None)
