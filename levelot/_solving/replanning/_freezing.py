"""Projects in which frozen work cannot move. Only the search sees them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from levelot.model._items import Activity
from levelot.model._plan import Schedule, Segment
from levelot.model._project import Project, clocks
from levelot.model._values import at


def pinned(project: Project, schedule: Schedule, places: Collection[int]) -> Project:
    """The activities at `places` have just the window that they fill in the schedule."""
    activities = list(project.activities)
    for place in places:
        first, last = schedule[place][0][0], schedule[place][-1][1]
        activities[place] = replace(activities[place], earliest_start=first, latest_finish=last)
    return replace(project, activities=activities)


def frozen(project: Project, schedule: Schedule, places: Collection[int]) -> Project:
    """As `pinned`. A split activity could still move within its window, so its gaps become idle work."""
    project = pinned(project, schedule, places)
    split = {place for place in places if len(schedule[place]) > 1}
    rows = enumerate(project.activities)
    activities = [_unsplit(project, a, schedule[place]) if place in split else a for place, a in rows]
    return replace(project, activities=activities) if split else project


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
