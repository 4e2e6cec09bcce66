"""A schedule in the periods of one calendar, on which all else is measured at the early dates.

A duration or lag that is not whole goes up or down, whichever lands nearer to the exact date. Stored plans
depend on every figure that this gives.
"""

import math
from collections import Counter
from collections.abc import Mapping

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._early_dates import Dates, lag_dates, opening
from levelot.formats._schedule._grid import Grid
from levelot.formats._schedule._layout import Layout, Placed, nearest
from levelot.formats._schedule._parts import DatedSchedule, Task, TaskLink
from levelot.formats._schedule._work_time import ELAPSED, Moment, WorkTime
from levelot.model._errors import shown
from levelot.model._items import Link


def on_main_calendar(
    schedule: DatedSchedule, dates: Dates, floors: Mapping[Task, Moment], period: str, notes: list[str]
) -> Layout:
    """`dates` are in link order."""
    origin = min(opening(schedule), *(start for start, _ in dates.values()))
    grid = Grid(_main_calendar(schedule), origin, period)
    rounding = _Rounding(grid, dates)
    for task in dates:
        rounding.place(task, floors[task])
    _note_calendars(list(floors), grid, dates, notes)
    rounding.account(notes)
    return Layout(
        start=grid.start,
        main=grid.work_time,
        calendar=grid.calendar,
        placed=rounding.placed,
        at=grid.at,
        own_at=lambda _, moment: grid.at(moment),
    )


def _main_calendar(schedule: DatedSchedule) -> WorkTime:
    """The one that most of the remaining work follows, which need not be the project's default."""
    if schedule.stated_calendars is not None:
        return schedule.calendar
    users = Counter(task.calendar for task in schedule.tasks if task.minutes and task.calendar is not ELAPSED)
    return max((schedule.calendar, *users), key=lambda calendar: users[calendar])


def _note_calendars(tasks: list[Task], grid: Grid, dates: Dates, notes: list[str]) -> None:
    main = grid.work_time
    in_use = {task.calendar for task in tasks} | {link.calendar for task in tasks for link in task.links}
    others = {calendar for calendar in in_use if not calendar.works_like(main)}
    elsewhere = [task for task in tasks if task.calendar in others and task.minutes]
    names = ", ".join(list(dict.fromkeys(shown(task.calendar.name) for task in elsewhere))[:4])
    measured = (
        f"measured on calendar {shown(main.name)} at the early dates, so they are approximate once work moves"
    )
    note_on(
        notes,
        f"Durations of {{}} run on another calendar ({names}). They are {measured}.",
        (t.id for t in elsewhere),
    )
    lagged = (task.id for task in tasks for link in task.links if link.lag and link.calendar in others)
    note_on(notes, f"Lags into {{}} run in elapsed time or on another calendar. They are {measured}.", lagged)
    if grid.has_uneven_days(max(finish for _, finish in dates.values())):
        notes.append(
            f"Calendar {shown(main.name)} has days of different lengths. Each counts as one day of "
            f"{grid.calendar.hours_per_day:g} hours, and durations are measured at the early dates."
        )


def _whole(exact: float, wanted: float) -> int:
    return min(max(nearest(wanted), math.floor(exact)), math.ceil(exact))


class _Rounding:
    """Places tasks one by one, each after its predecessors, and remembers what had to give."""

    def __init__(self, grid: Grid, dates: Dates) -> None:
        self.placed: dict[Task, Placed] = {}
        self._grid, self._dates = grid, dates
        self._durations: list[str] = []
        self._lags: list[str] = []
        self._contradicted: list[str] = []

    def place(self, task: Task, not_before: Moment) -> None:
        self.placed[task] = self._fixed(task) if task.fixed else self._free(task, not_before)

    def account(self, notes: list[str]) -> None:
        period = self._grid.calendar.period
        finer = "" if period == "hour" else "; --period hour is finer"
        note_on(
            notes,
            f"Durations of {{}} are rounded up or down to whole {period}s, to keep to the dates{finer}.",
            self._durations,
        )
        note_on(notes, f"Lags into {{}} are rounded to whole {period}s.", self._lags)
        note_on(notes, "Links into {} are dropped, since the actual dates break them.", self._contradicted)

    def _fixed(self, task: Task) -> Placed:
        began, ended = self._dates[task]
        first, last = self._grid.at(began), self._grid.at(ended)
        start, finish = max(0, nearest(first)), max(0, nearest(last))
        if start == finish and ended > began:
            start = max(0, math.floor((first + last) / 2))
            finish = start + 1
        links = []
        for link in task.links:
            rounded, bound = self._link(task, link)
            if bound <= (finish if link.type[1] == "F" else start):
                links.append(rounded)
            else:
                self._contradicted.append(task.id)
        return Placed(start, finish - start, links, start, finish, finish)

    def _free(self, task: Task, not_before: Moment) -> Placed:
        own = {"S": max(0, nearest(self._grid.at(not_before))), "F": 0}
        for limit in task.limits:
            if not limit.is_latest:
                own[limit.end] = max(own[limit.end], math.ceil(self._grid.at(limit.moment)))
        bounds, links = dict(own), []
        for link in task.links:
            rounded, bound = self._link(task, link)
            links.append(rounded)
            bounds[link.type[1]] = max(bounds[link.type[1]], bound)
        duration = self._duration(task, bounds)
        start = max(bounds["S"], bounds["F"] - duration)
        earliest = max(own["S"], own["F"] - duration)
        place = Placed(start, duration, links, earliest, None, start + duration)
        self._limit(task, place)
        return place

    def _duration(self, task: Task, bounds: dict[str, int]) -> int:
        if not task.minutes:
            return 0
        start, finish = self._dates[task]
        exact = self._grid.span(start, finish)
        # The links set one end, so the duration places the other.
        if bounds["F"] - exact > bounds["S"]:
            wanted = bounds["F"] - self._grid.at(start)
        else:
            wanted = self._grid.at(finish) - bounds["S"]
        duration = max(1, _whole(exact, wanted))
        if duration != exact:
            self._durations.append(task.id)
        return duration

    def _link(self, task: Task, link: TaskLink) -> tuple[Link, int]:
        """The link in periods, and the bound that it sets at the early dates."""
        before = self.placed[link.task]
        anchor = before.finish if link.type[0] == "F" else before.start
        lag = 0
        if link.lag:
            begins, ends = lag_dates(link, self._dates)
            exact = self._grid.span(begins, ends)
            lag = _whole(exact, self._grid.at(ends) - anchor)
            if lag != exact:
                self._lags.append(task.id)
        return Link(link.task.id, link.type, lag), anchor + lag

    def _limit(self, task: Task, place: Placed) -> None:
        finishes = [
            math.floor(self._grid.at(limit.moment)) + (place.duration if limit.end == "S" else 0)
            for limit in task.limits
            if limit.is_latest
        ]
        if finishes:
            place.due, place.latest = min(finishes), max(min(finishes), place.finish)
