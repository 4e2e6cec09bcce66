"""A table's time: its period, its calendars, and each row's duration."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from levelot.formats._source import Source
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import (
    AVERAGED,
    REAL_HOURS,
    Clock,
    Span,
    unit_named,
    unit_of_title,
    units_in,
)
from levelot.formats._tables._cells._typed import is_blank, is_number, is_yes, key
from levelot.formats._tables._cells._units import unit_of_header
from levelot.formats._tables._meaning._calendars import Calendars, best_week, read_calendars
from levelot.formats._tables._meaning._row_dates import RowDates, read_row_dates
from levelot.formats._tables._meaning._settings import Settings
from levelot.model import _clocks
from levelot.model._calendar import DAY_NAMES, Calendar, Timeline
from levelot.model._errors import InputError, shown

ESTIMATES = ("optimistic", "likely", "pessimistic")


@dataclass(frozen=True)
class Timing:
    """`unit` is what a bare number counts, and `units` what it counts in each row's duration.

    `hours` is None for a row that has no duration. Elapsed time stays so where `keeps_elapsed`.
    """

    clock: Clock
    unit: str
    units: list[str | None]
    hours: list[float | None]
    start: date | None
    dates: RowDates
    calendars: Calendars
    keeps_elapsed: bool

    @property
    def calendar(self) -> Calendar:
        return self.clock.calendar

    @cached_property
    def clocks(self) -> _clocks.Clocks:
        named = {n: replace(own, period=self.calendar.period) for n, own in self.calendars.named.items()}
        return _clocks.Clocks(self.start, self.calendar, named)

    @cached_property
    def lengths(self) -> list[float]:
        """Each row's duration in periods, before it is rounded."""
        per_period = {name: self.counted_in(name).hours_per_period for name in set(self.calendars.of_row)}
        return [
            (h or 0) / per_period[name] for h, name in zip(self.hours, self.calendars.of_row, strict=True)
        ]

    @cached_property
    def durations(self) -> list[int]:
        return list(map(rounded_up, self.lengths))

    def counted_in(self, name: str | None) -> Calendar:
        """The calendar that tells how long a day and a week are. One that we guessed does not."""
        if name is None or name in self.calendars.implied:
            return self.calendar
        return replace(self.calendars.named[name], period=self.calendar.period)

    def periods(self, span: Span) -> float:
        if span.elapsed and self.keeps_elapsed:
            return span.elapsed / REAL_HOURS[self.calendar.period]
        if span.elapsed:
            self.clock.assumed.add(f"Warning: {AVERAGED[0].lower()}{AVERAGED[1:]} {self._why_averaged}")
        return span.hours / self.calendar.hours_per_period

    @property
    def _why_averaged(self) -> str:
        return "--calendars all keeps it." if self.start else "A table with a start date keeps it."


def rounded_up(periods: float) -> int:
    """So that work is never given less time than it needs, nor a lag less than its wait."""
    return math.ceil(periods - 1e-6)


def read_timing(table: Table, settings: Settings, source: Source, notes: list[str]) -> Timing:
    dates = read_row_dates(table)
    start = settings.start or dates.first
    title = table.header("duration") or table.header("likely")
    all_elapsed = unit_of_header(title).elapsed
    main = settings.calendar
    if main is None and all_elapsed:
        main, all_elapsed = Calendar(work_days=DAY_NAMES), False
    keeps_elapsed = bool(start) and source.calendars == "all"
    calendars = _calendars(table, dates, replace(settings, calendar=main), keeps_elapsed, notes)
    unit, grain = _unit_and_grain(table, settings, source.period, dated=bool(dates.first))
    calendars.main = replace(calendars.main, period=grain)
    units = [unit_named(text) for text in table.texts("unit")]
    clock = Clock(calendars.main, table.numbers)
    timing = Timing(clock, unit, units, [], start, dates, calendars, keeps_elapsed)
    timing.hours.extend(_stated_hours(table, timing, all_elapsed))
    if from_dates := _fill_from_dates(table, timing):
        notes.append(f"The durations of {from_dates:,} rows were counted from their start and finish dates.")
    return timing


def _calendars(
    table: Table, dates: RowDates, settings: Settings, several: bool, notes: list[str]
) -> Calendars:
    rows: Sequence[int] = range(len(table.rows))
    starts, finishes = map(list, zip(*map(dates.evidence, rows), strict=True))
    if several or settings.calendars:
        elapsed = {text for text in table.distinct("duration") if _is_elapsed(table, text)}
        rows = [row for row, text in enumerate(table.texts("duration")) if text not in elapsed]
        found = read_calendars(table, (starts, finishes), rows, settings.calendar, settings.calendars, notes)
    else:
        table.fields.pop("calendar", None)
        main = settings.calendar or Calendar(work_days=best_week(table, starts, finishes, rows)[1])
        found = Calendars(main, [None] * len(rows))
    if settings.holidays:
        holidays = {*found.main.holidays, *settings.holidays} - set(found.main.extra_days)
        found.main = replace(found.main, holidays=sorted(holidays))
        for name in found.implied:
            if len(found.named[name].work_days) < len(DAY_NAMES):
                found.named[name] = replace(found.named[name], holidays=found.main.holidays)
    return found


def _is_elapsed(table: Table, text: str) -> bool:
    try:
        return not is_number(text) and bool(Clock(Calendar(), table.numbers).span(text, "day").elapsed)
    except InputError:
        return False


def _unit_and_grain(table: Table, settings: Settings, period: str | None, dated: bool) -> tuple[str, str]:
    """A bare number counts what its header says, else days where the table speaks of time, else periods."""
    column = table.column("duration") if table.column("duration") is not None else table.column("likely")
    titled = None if column is None else unit_of_title(table.title(column))
    if settings.in_periods:
        own = (settings.calendar or Calendar()).period
        if period not in (None, own):
            raise InputError(
                f"--period is {period}, but the workbook counts in {own}s; change its Project sheet"
            )
        return titled or own, own
    cells = table.distinct(column)
    named = {unit for text in (*cells, *table.distinct("unit")) for unit in units_in(text)}
    unit = titled or ("day" if named or dated or not period else period)
    bare = any(is_number(text) and text != "0" for text in cells) and table.column("unit") is None
    used = named | {unit} if bare or not named else named
    if used <= {"hour", "minute"}:
        return unit, period or "hour"
    weekly = titled == "week" and all(text.isdecimal() for text in cells)
    return unit, period or ("week" if weekly else "day")


def _stated_hours(table: Table, timing: Timing, all_elapsed: bool) -> list[float | None]:
    calendars = timing.calendars
    clocks = {
        name: replace(timing.clock, calendar=timing.counted_in(name), _known={})
        for name in set(calendars.of_row)
    }
    names = list(calendars.of_row)

    def hours(field: str, row: int, text: str, unit: str) -> float | None:
        if is_blank(text):
            return None
        try:
            span = clocks[names[row]].span(text, timing.units[row] or unit, all_elapsed)
            if span.hours < 0:
                raise InputError(f"the duration is {shown(text)}; it must not be negative")
        except InputError as error:
            raise InputError(f"{table.place(row, table.column(field))}: {error}") from None
        if not span.elapsed:
            return span.hours
        if timing.keeps_elapsed:
            # A week holds a weekend on any calendar.
            calendars.of_row[row] = None if timing.calendar.period == "week" else calendars.round_the_clock()
        return timing.periods(span) * timing.calendar.hours_per_period

    def column(field: str) -> list[float | None]:
        unit = (field != "duration" and unit_of_title(table.header(field))) or timing.unit
        return [hours(field, row, text, unit) for row, text in enumerate(table.texts(field))]

    if is_mean(table):
        timing.clock.assumed.add("Each duration is the PERT mean of its estimates, (a + 4m + b) / 6.")
        estimates = zip(*map(column, ESTIMATES), strict=True)
        return [m if a is None or m is None or b is None else (a + 4 * m + b) / 6 for a, m, b in estimates]
    found = column("duration")
    for index, (flag, kind) in enumerate(zip(table.texts("milestone"), table.texts("type"), strict=True)):
        if found[index] is None and (is_yes(flag) or key(kind).endswith("milestone")):
            found[index] = 0
    return found


def is_mean(table: Table) -> bool:
    return table.column("duration") is None and table.column("likely") is not None


def _fill_from_dates(table: Table, timing: Timing) -> int:
    timelines: dict[str | None, Timeline] = {}
    filled = 0
    for row, name in enumerate(timing.calendars.of_row):
        start, finish = timing.dates.span(row)
        if timing.hours[row] is None and start and finish:
            if name not in timelines:
                own = timing.calendars.named[name] if name else timing.calendar
                timelines[name] = Timeline(start, replace(own, period="day"))
            days = timelines[name].periods_by(finish) - timelines[name].periods_by(start - timedelta(1))
            if finish < start or not days:
                raise InputError(f"{table.place(row)}: there is no working day from {start} to {finish}")
            timing.hours[row] = days * timing.counted_in(name).hours_per_day
            filled += 1
    return filled
