"""No activity gets float that it does not have to the minute.

Whole periods can add float along a path. So can a date that the links rule out: it still binds every other
path to it, so that recovering the path that misses it recovers the date.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levelot.formats._schedule._early_dates import Dates
from levelot.formats._schedule._late_dates import late_starts
from levelot.formats._schedule._layout import Layout
from levelot.formats._schedule._parts import DatedSchedule, Task
from levelot.formats._schedule._work_time import Moment
from levelot.model._cpm import ties_of
from levelot.model._deadlines import with_latest_finishes
from levelot.model._project import Project, clocks


def with_true_float(project: Project, schedule: DatedSchedule, dates: Dates, layout: Layout) -> Project:
    """What the finish takes away, a run's deadline gives back. What constraints take, only limits do."""

    def marks(finishes: Mapping[Task, Moment]) -> dict[str, int]:
        starts = late_starts(dates, finishes, layout.until, in_work_time=schedule.late_dates_in_work_time)
        found = {}
        for task, moment in starts.items():
            late = layout.own_at(task, max(moment, dates[task][0]))
            room = math.floor(late - layout.own_at(task, dates[task][0]) + 1e-9)
            found[task.id] = max(math.floor(late), layout.placed[task].start + room)
        return found

    finishes = _tighter_finishes(project, marks({}))
    hard = {task.id for task in dates if any(limit.is_hard for limit in task.limits)}
    leading = {name: None for name in finishes if name not in hard}
    project = _limited(project, finishes, due_dates=leading | dict(project.due_dates))
    finishes = _tighter_finishes(project, marks(_project_finishes(schedule, dates)))
    own = {a.id: a.latest_finish for a in project.activities if a.id in finishes}
    return _limited(project, finishes, own_latest_finishes=own)


def _project_finishes(schedule: DatedSchedule, dates: Dates) -> dict[Task, Moment]:
    """When each task's own project has to end."""
    finishes: dict[Task, Moment] = {}
    for tasks, due in schedule.projects or [(schedule.tasks, schedule.must_finish)]:
        finishes |= dict.fromkeys(tasks, due or max((dates[task][1] for task in tasks), default=0))
    return finishes


def _tighter_finishes(project: Project, latest_starts: Mapping[str, int]) -> dict[str, int]:
    """The fewest values of `latest_finish` that keep work to these marks, or else to its early dates."""
    if not latest_starts:
        return {}
    cpm, ties = project.cpm, ties_of(project.activities, clocks(project))
    late, finishes = list(cpm.late_marks), {}
    for place in reversed(cpm.link_order):
        activity = project.activities[place]
        start = max(latest_starts.get(activity.id, late[place]), cpm.early_marks[place])
        if start < late[place]:
            late[place] = start
            finishes[activity.id] = clocks(project).of_activity(activity).end(start + activity.duration)
        for before, lead_in, lead_out, rule in ties[place] if late[place] < cpm.late_marks[place] else ():
            ends = cpm.early_marks[before] + lead_in, late[before] + lead_in
            late[before] = rule.latest(late[place] + lead_out, *ends) - lead_in
    return finishes


def _limited(project: Project, finishes: Mapping[str, int], **records: Any) -> Project:
    if not finishes:
        return project
    return replace(project, activities=with_latest_finishes(project.activities, finishes), **records)
