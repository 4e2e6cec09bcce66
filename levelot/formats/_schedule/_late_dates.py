"""The backward pass to the minute. Float may be negative."""

from collections.abc import Mapping

from levelot.formats._schedule._early_dates import Dates
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import Moment
from levelot.model._errors import located


def late_starts(
    dates: Dates, finishes: Mapping[Task, Moment], until: Moment, *, in_work_time: bool
) -> dict[Task, Moment]:
    """For work that can move and that something binds: its project's finish, or a limit before `until`.

    With `in_work_time`, a finish milestone goes back to where its calendar last works, as other work does.
    """
    bounds = {
        task: [(x.end, x.moment) for x in task.limits if x.is_latest and x.moment < until] for task in dates
    }
    starts = {}
    for task in reversed(dates):
        own = bounds[task] + ([("F", finishes[task])] if task in finishes else [])
        if task.fixed or not own:
            continue
        with located(task.place):
            start = starts[task] = min(_latest_start(task, end, moment, in_work_time) for end, moment in own)
            ends = {"S": start, "F": task.calendar.add(start, task.minutes)}
            for link in task.links:
                bounds[link.task].append((link.type[0], link.calendar.add(ends[link.type[1]], -link.lag)))
    return starts


def _latest_start(task: Task, end: str, moment: Moment, in_work_time: bool) -> Moment:
    if task.minutes:
        return task.calendar.add(moment, -task.minutes) if end == "F" else moment
    return task.calendar.last_work(moment) if in_work_time and not task.is_start_milestone else moment
