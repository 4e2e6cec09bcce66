"""A schedule in periods, with each activity, lag and resource on its own calendar."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial

from levelot.formats._schedule._crew_calendars import crew_calendars
from levelot.formats._schedule._early_dates import Dates, opening
from levelot.formats._schedule._layout import Layout
from levelot.formats._schedule._named_calendars import NamedCalendars, even_calendar
from levelot.formats._schedule._parts import DatedSchedule, Task
from levelot.formats._schedule._periods import Periods
from levelot.formats._schedule._rounding import Rounding
from levelot.formats._schedule._size import check_size
from levelot.formats._schedule._whole_lags import runs_round_the_clock
from levelot.formats._schedule._work_time import DAY, ELAPSED, Moment, WorkTime, day_of
from levelot.model._cpm import critical_path

# How far past the finish calendars are told apart and constraints kept, for a run with a later deadline.
_DAYS_KEPT_AFTER = 3 * 366
_MOST_PASSES = 4


def on_own_calendars(
    schedule: DatedSchedule, dates: Dates, floors: Mapping[Task, Moment], period: str, notes: list[str]
) -> Layout:
    """`dates` are in link order."""
    order = list(dates)
    main = _main_calendar(schedule, order)
    names = NamedCalendars(main, _days(schedule, dates, main, period), period)
    for calendar in schedule.stated_calendars or ():
        names.name_of(calendar)
    for task in order:
        names.name_of(task.calendar)
        for link in task.links:
            if (link.lag or link.type == "SF") and not runs_round_the_clock(link):
                names.name_of(link.calendar)
    crews = crew_calendars(order, names, notes)
    periods = Periods(names)
    rounding = _rounded(order, floors, dates, periods, schedule.must_finish)
    rounding.account(notes)
    if period == "day" and any(calendar.other_times for calendar in (names.own, *names.named.values())):
        notes.append(
            "Some working days are shorter or longer than others. Where short days add up to a day's work "
            "less, one of them is no period of its own; --period hour is exact."
        )
    return Layout(
        start=names.start,
        main=main,
        calendar=names.own,
        calendars=names.named,
        crew_calendars=crews,
        placed=rounding.placed,
        at=partial(_within_reach, periods),
        own_at=rounding.position,
        until=names.days.stop * DAY,
    )


def _within_reach(periods: Periods, moment: Moment) -> float:
    return periods.instant(periods.names.main, min(moment, periods.names.days.stop * DAY))


def _main_calendar(schedule: DatedSchedule, tasks: Sequence[Task]) -> WorkTime:
    """The one that most crews work on, since lead times count its days."""
    if schedule.stated_calendars is not None:
        return schedule.calendar
    work = [task for task in tasks if task.calendar is not ELAPSED]
    staffed = Counter(task.calendar for task in work if task.minutes and _has_crew(task))
    remaining = Counter(task.calendar for task in work if task.minutes)
    users = Counter(task.calendar for task in work)
    return max((schedule.calendar, *users), key=lambda x: (staffed[x], remaining[x], users[x]))


def _has_crew(task: Task) -> bool:
    return any(not use.supply.is_material for use in task.uses)


def _days(schedule: DatedSchedule, dates: Dates, main: WorkTime, period: str) -> range:
    origin = min(opening(schedule), *(start for start, _ in dates.values()))
    finish = max(schedule.must_finish or 0, *(finish for _, finish in dates.values()))
    calendars = {main, *(schedule.stated_calendars or ()), *(task.calendar for task in dates)}
    start = day_of(min(calendar.next_work(origin) for calendar in calendars))
    # Shared periods are laid out one by one, so a slip in a date has to be caught first.
    minutes = {x: even_calendar(x, start, period).hours_per_period * 60 for x in calendars}
    horizon = max(calendar.between(origin, finish) / minutes[calendar] for calendar in calendars)
    durations = {task: math.ceil(task.minutes / minutes[task.calendar]) for task in dates}
    check_size(durations, math.ceil(horizon), period)
    check_size(durations, (finish - origin) // DAY, "day")
    last = max(finish // DAY, start.toordinal()) + _DAYS_KEPT_AFTER
    return range(start.toordinal(), min(last, date.max.toordinal() - 30))


def _rounded(
    order: Sequence[Task], floors: Mapping[Task, Moment], dates: Dates, periods: Periods, due: Moment | None
) -> Rounding:
    """Where days differ in length, durations depend on the float, which depends on the durations."""
    floats: dict[Task, int] = {}
    for _ in range(_MOST_PASSES):
        rounding = Rounding(order, floors, dates, periods, floats)
        if periods.period != "day" or not any(
            periods.calendar(x).other_times for x in periods.names.work_times.values()
        ):
            break
        deadline = max(
            math.floor(_within_reach(periods, due or DAY)), *(x.ends for x in rounding.placed.values())
        )
        cpm = critical_path(
            [rounding.placed[task].timing(task.id) for task in order], deadline, periods.clocks
        )
        found = {
            task: late - early
            for task, early, late in zip(order, cpm.early_marks, cpm.late_marks, strict=True)
        }
        if all(found[task] <= floats.get(task, 0) for task in order):
            break
        floats = {task: max(found[task], floats.get(task, 0)) for task in order}
    return rounding
