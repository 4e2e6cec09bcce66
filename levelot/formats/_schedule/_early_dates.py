"""The forward pass to the minute, with each task and lag on its own calendar."""

from levelot.formats._schedule._parts import DatedSchedule, Limit, Task, TaskLink
from levelot.formats._schedule._progress import in_link_order, settle_progress
from levelot.formats._schedule._work_time import SLACK_MINUTES, Moment
from levelot.model._errors import InputError, located

Dates = dict[Task, tuple[Moment, Moment]]


def prepared(schedule: DatedSchedule, notes: list[str]) -> tuple[list[Task], list[Task], dict[Task, Moment]]:
    """The tasks to plan in the file's order, the same in link order, and when each may start."""
    tasks = settle_progress(schedule, notes)
    opens = opening(schedule)
    return tasks, in_link_order(tasks), {task: not_before(task, schedule, opens) for task in tasks}


def opening(schedule: DatedSchedule) -> Moment:
    """When work that has not started may begin."""
    stated = [moment for moment in (schedule.start, schedule.data_date) if moment]
    found = [moment for task in schedule.tasks if (moment := task.actual_start or task.start)]
    if not stated and not found:
        raise InputError("neither the project nor any activity has a start date; set the project's start")
    return max(stated) if stated else min(found)


def not_before(task: Task, schedule: DatedSchedule, opens: Moment) -> Moment:
    """Only a data date binds every task: MS Project lets one begin before the project does."""
    return max(task.resume or min(opens, task.start or opens), schedule.data_date or 0)


def early_dates(order: list[Task], floors: dict[Task, Moment]) -> Dates:
    dates: Dates = {}
    for task in order:
        with located(task.place):
            dates[task] = task.fixed or earliest_dates(task, floors[task], dates)
    return dates


def lag_dates(link: TaskLink, dates: Dates) -> tuple[Moment, Moment]:
    """When the link's lag begins and ends."""
    begins = dates[link.task][link.type[0] == "F"]
    return begins, link.calendar.add(begins, link.lag)


def earliest_dates(task: Task, start: Moment, dates: Dates) -> tuple[Moment, Moment]:
    bounds = [(link.type[1], lag_dates(link, dates)[1]) for link in task.links]
    bounds += [(limit.end, limit.moment) for limit in task.limits if not limit.is_latest]
    for end, moment in bounds:
        start = max(start, moment if end == "S" else task.calendar.add(moment, -task.minutes))
    if task.minutes or task.is_start_milestone:
        start = task.calendar.next_work(start)
    return start, task.calendar.add(start, task.minutes)


def missed_limits(task: Task, dates: Dates) -> list[Limit]:
    """The task's latest dates that its exact early dates are already past."""
    return [
        limit
        for limit in task.limits
        if limit.is_latest
        and task.calendar.between(limit.moment, dates[task][limit.end == "F"]) > SLACK_MINUTES
    ]
