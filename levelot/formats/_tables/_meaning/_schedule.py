"""The rows of a table as a dated schedule, which then becomes a project as any planning file's does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from levelot.formats._schedule._convert import project_from
from levelot.formats._schedule._outline import flattened, nest
from levelot.formats._schedule._parts import DatedSchedule, Kind, Supply, Task, TaskLink, Use
from levelot.formats._schedule._work_time import DAY, ELAPSED, WorkTime
from levelot.formats._source import Source
from levelot.formats._tables._cells._spans import REAL_HOURS
from levelot.formats._tables._meaning._calendars import ROUND_THE_CLOCK, work_time
from levelot.formats._tables._meaning._catalog import Catalog, Item
from levelot.formats._tables._meaning._draft import Draft
from levelot.formats._tables._meaning._link_cells import RowLink
from levelot.formats._tables._meaning._progress import day_ends, read_progress
from levelot.formats._tables._meaning._settings import Settings
from levelot.formats._tables._meaning._timing import rounded_up
from levelot.formats._tables._meaning._windows import add_limits, deadline_of, end_of_period
from levelot.model import _items
from levelot.model._calendar import Calendar, Timeline
from levelot.model._errors import InputError, located
from levelot.model._project import Project
from levelot.model._values import Series

# A table with no dates is planned from here, and loses the dates again.
_SOME_MONDAY = date(2001, 1, 1)


def scheduled_project(
    draft: Draft, catalog: Catalog, settings: Settings, name: str, source: Source
) -> Project:
    timing = draft.timing
    schedule = _Rows(draft, catalog).schedule(settings, name, source.notes)
    calendars = "all" if timing.calendars.named or not timing.start else source.calendars
    project = project_from(schedule, replace(source, period=timing.calendar.period, calendars=calendars))
    if timing.start:
        return project
    calendar = timing.calendar if settings.names_a_calendar(timing.calendar) else None
    return replace(project, start=None, data_date=settings.data_date, calendar=calendar)


class _Rows:
    def __init__(self, draft: Draft, catalog: Catalog) -> None:
        self._draft, self._timing = draft, draft.timing
        own = self._timing.calendar
        if not self._timing.start:
            own = Calendar(work_days=own.work_days, hours_per_day=own.hours_per_day, period=own.period)
        self._start = self._timing.start or _SOME_MONDAY
        self._timeline = self._timing.clocks.timeline or Timeline(self._start, own)
        named = {name: x for name, x in self._timing.calendars.named.items() if name != ROUND_THE_CLOCK}
        self._stated = {name: work_time(name, calendar) for name, calendar in named.items()}
        self._main = work_time("of the table", own)
        self._supplies = {item.id: self._supply(item) for item in catalog.items.values()}

    def schedule(self, settings: Settings, name: str, notes: list[str]) -> DatedSchedule:
        draft, opens = self._draft, self._start.toordinal() * DAY
        rows = [self._task(row) for row in range(len(draft.ids))]
        for task, parent, into in zip(rows, draft.parents, draft.links, strict=True):
            task.parent = None if parent is None else rows[parent]
            with located(task.place):
                task.links = [self._link(link, rows[link.other]) for link in into]
        nest(rows)
        add_limits(rows, draft, self._timeline, notes)
        outline = flattened(rows, notes)
        data_date = read_progress(draft, rows, opens, settings.data_date, notes)
        deadline = deadline_of(settings.deadline, self._timing)
        return DatedSchedule(
            name=name,
            tasks=outline.work,
            hammocks=outline.hammocks,
            supplies=list(self._supplies.values()),
            calendar=self._main,
            stated_calendars=list(self._stated.values()),
            start=opens,
            data_date=data_date,
            must_finish=end_of_period(self._timeline, deadline) if deadline else None,
            retained_logic=True,
            in_whole_days=True,
        )

    def _supply(self, item: Item) -> Supply:
        keys = {name: value for name, value in item.values.items() if name != "calendar"}
        calendar = self._stated.get(item.values.get("calendar") or "")
        return Supply(item.id, is_material=item.is_material, calendar=calendar, keys=keys)

    def _calendar(self, name: str | None) -> WorkTime:
        if name in (ROUND_THE_CLOCK, _items.ELAPSED):
            return ELAPSED
        if name is not None and name not in self._stated:
            raise InputError(f"unknown calendar {name!r}; a Calendars sheet must define it")
        return self._main if name is None else self._stated[name]

    def _minutes(self, periods: float, calendar: str | None) -> int:
        """Without dates to keep to, time is rounded up, as in any table that has none."""
        timing = self._timing
        periods = periods if timing.start else rounded_up(periods)
        if self._calendar(calendar) is ELAPSED:
            return round(periods * REAL_HOURS[timing.calendar.period] * 60)
        return round(periods * timing.counted_in(calendar).hours_per_period * 60)

    def _task(self, row: int) -> Task:
        draft, timing = self._draft, self._timing
        calendar, kind = timing.calendars.of_row[row], draft.kinds[row]
        name, place = draft.table.texts("name")[row], draft.table.place(row)
        task = Task(draft.ids[row], name, place, self._calendar(calendar), kind=kind, wbs=draft.wbs[row])
        with located(place):
            if kind is Kind.WORK:
                draft.require_id_and_duration(row)
            task.minutes = self._minutes(timing.lengths[row], calendar) or int(timing.durations[row] > 0)
            task.uses = [
                use for name, rate in draft.rates(row).items() for use in self._uses(name, rate, row)
            ]
        task.keys, task.splittable = draft.keys[row], task.calendar is not ELAPSED
        start, finish = timing.dates.starts[row], timing.dates.finishes[row]
        task.start = day_ends(task.calendar, start)[0] if start else None
        if finish and task.minutes:
            task.finish = day_ends(task.calendar, finish)[1]
        elif task.start and task.minutes:
            with located(place):
                task.finish = task.calendar.add(task.start, task.minutes)
        return task

    def _uses(self, name: str, rate: Series, row: int) -> Iterator[Use]:
        supply, duration = self._supplies[name], self._timing.durations[row]
        if not isinstance(rate, Sequence):
            yield Use(supply, rate * duration if supply.is_material else rate)
        elif len(rate) == duration:
            yield from (Use(supply, own, n / duration, (n + 1) / duration) for n, own in enumerate(rate))
        else:
            raise InputError(
                f"the rate list of {name!r} has {len(rate)} values, but the duration is {duration}; give one "
                "number, or one for each period of the duration"
            )

    def _link(self, link: RowLink, before: Task) -> TaskLink:
        """A share of a duration counts the same days as that duration."""
        timing = self._timing
        calendar = link.calendar or (timing.calendars.of_row[link.other] if link.share else None)
        if link.elapsed and timing.keeps_elapsed:
            calendar = _items.ELAPSED
        lag = self._minutes(self._draft.lag(link), calendar)
        return TaskLink(before, link.type or "FS", lag, self._calendar(calendar))
