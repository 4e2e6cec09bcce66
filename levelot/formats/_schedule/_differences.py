"""Warnings that our dates are not the file's, each with its own cause."""

from collections.abc import Sequence

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._early_dates import Dates
from levelot.formats._schedule._layout import Layout, nearest
from levelot.formats._schedule._named_calendars import even_calendar
from levelot.formats._schedule._parts import Task
from levelot.formats._schedule._work_time import DAY, day_of
from levelot.results._words import counted


def note_file_differences(dates: Dates, layout: Layout, in_whole_days: bool, notes: list[str]) -> None:
    """Compare before rounding, so that rounding is never taken for a fault of the file."""
    period = "day" if in_whole_days and layout.calendar.period == "hour" else layout.calendar.period
    free = [task for task in dates if not task.fixed and task.finish and not task.as_late_as_possible]
    hours = {
        x: even_calendar(x, layout.start, period).hours_per_period for x in {task.calendar for task in free}
    }
    gaps = {
        task: task.calendar.between(task.finish or 0, dates[task][1]) / 60 / hours[task.calendar]
        for task in free
    }
    if differing := [task for task in free if abs(gaps[task]) >= 1]:
        worst = max(differing, key=lambda task: abs(gaps[task]))
        notes.append(
            f"Warning: the early finish of {counted(len(differing), 'activity')} differs from the file's "
            f"own, most for {worst.id}: {_by(gaps[worst], period)} than {day_of(worst.finish or 0)}. "
            + _likely_cause(differing)
        )


def note_rounding_drift(dates: Dates, layout: Layout, notes: list[str]) -> None:
    period = layout.calendar.period
    gaps = {
        task: layout.placed[task].finish - layout.own_at(task, finish)
        for task, (_, finish) in dates.items()
        if task.minutes and not task.fixed
    }
    if drifted := [task for task, gap in gaps.items() if abs(gap) > 1]:
        worst = max(drifted, key=lambda task: abs(gaps[task]))
        finer = "" if period == "hour" else " --period hour is finer."
        note_on(
            notes,
            f"Warning: rounding moves the early finish of {{}}, most for {worst.id}: "
            f"{_by(gaps[worst], period)}. Any work takes a whole {period}, which it cannot share with its "
            f"successor.{finer}",
            (task.id for task in drifted),
        )


def _by(gap: float, period: str) -> str:
    return f"{counted(nearest(abs(gap)), f'working {period}')} {'later' if gap > 0 else 'earlier'}"


def _likely_cause(tasks: Sequence[Task]) -> str:
    """The tasks come in link order. A difference begins at one that follows no other that differs."""
    differing = set(tasks)
    firsts = [task for task in tasks if not any(link.task in differing for link in task.links)]
    for task in firsts:
        for cause in (task, *(link.task for link in task.links)):
            if cause.caveat:
                return f"It begins at {cause.id}: {cause.caveat}."
    for task in firsts:
        held = task.calendar.between(task.start, task.finish) if task.start and task.finish else 0
        if held and not task.actual_start and abs(held - task.minutes) >= 60:
            return (
                f"The file's dates for {task.id} hold {round(held / 60, 1):g} working hours, but its "
                f"duration is {round(task.minutes / 60, 1):g}, so it may not have been rescheduled since "
                "that or its calendar changed."
            )
    for task in tasks:
        if task.minutes and task.start and not task.calendar.shifts_on(task.start // DAY):
            return (
                f"The file starts {task.id} on {day_of(task.start)}, a day off in its own calendar, so it "
                "may not have been rescheduled since that calendar changed."
            )
    return (
        f"It begins at {firsts[0].id}. If no other note gives the cause, the file was levelled or not "
        "rescheduled after a change, or its program follows a rule that levelot does not."
    )
