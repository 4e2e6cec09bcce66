"""The periods of a project with several calendars: those in which any of them works."""

import math
import threading
from bisect import bisect_right
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any

from levelot.model._calendar import Calendar, Shift, Timeline, WorkingDays
from levelot.model._errors import InputError
from levelot.model._validation import check_calendar_size

_LAST_DAY = date.max.toordinal() - 7


class SharedTimeline(Timeline):
    """A period is a clock hour, a date, or seven days counted from the start.

    A calendar that works only part of a period is credited with one whenever its running total rounds to one
    more, so two half days make one. Periods below 1 are those of the project's own calendar, whose name is
    None.
    """

    def __init__(self, start: date, calendar: Calendar, named: Mapping[str, Calendar]) -> None:
        super().__init__(start, calendar)
        self._arguments = (start, calendar, dict(named))
        self._days: dict[str | None, WorkingDays] = {None: WorkingDays(calendar)}
        self._days.update((name, WorkingDays(each)) for name, each in named.items())
        self._next_day = start.toordinal()
        self._worked = dict.fromkeys(self._days, 0.0)
        self._starts: list[datetime] = []
        self._ends: list[datetime] = []
        # For each calendar: the instants at which its periods begin, and how many are over at each instant.
        self.begins: dict[str | None, list[int]] = {name: [] for name in self._days}
        self.counts: dict[str | None, list[int]] = {name: [0] for name in self._days}
        self._growing = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return SharedTimeline, self._arguments

    def start_of(self, period: int) -> datetime:
        self.reach(period)
        return self._starts[period - 1] if period > 0 else super().start_of(period)

    def end_of(self, period: int) -> datetime:
        self.reach(period)
        return self._ends[period - 1] if period > 0 else super().end_of(period)

    def periods_by(self, day: date) -> int:
        if day < self._arguments[0]:
            return super().periods_by(day)
        while self._next_day <= min(day.toordinal(), _LAST_DAY - 7):
            self.grow()
        return bisect_right(self._ends, day, key=lambda end: (end - timedelta(seconds=1)).date())

    def reach(self, period: int) -> None:
        if len(self._ends) < period:
            check_calendar_size(len(self._days), period)
        while len(self._ends) < period:
            self.grow()

    def grow(self) -> None:
        """Lay out the periods of one more day, or week."""
        with self._growing:
            first, grain = self._next_day, self.calendar.period
            if first > _LAST_DAY:
                raise InputError(f"period {len(self._ends) + 1:,} of the project falls after the year 9999")
            check_calendar_size(len(self._days), len(self._ends))
            self._next_day += 7 if grain == "week" else 1
            if grain == "hour":
                self._add_hours(first)
            else:
                self._add_days(range(first, self._next_day))

    def _add_hours(self, day: int) -> None:
        shifts = {name: days.shifts_on(day) for name, days in self._days.items()}
        for hour in range(0, 24 * 60, 60):
            shares = {name: _minutes_within(own, hour, hour + 60) / 60 for name, own in shifts.items()}
            self._add(shares, _moment(day, hour), _moment(day, hour + 60))

    def _add_days(self, ordinals: range) -> None:
        shares, edges = {}, []
        for name, days in self._days.items():
            worked = [(day, shifts) for day in ordinals if (shifts := days.shifts_on(day))]
            is_week = len(ordinals) > 1
            shares[name] = (
                len(worked) / len(days.calendar.work_days) if is_week else days.share_of_day(ordinals[0])
            )
            edges += [(day, minute) for day, shifts in worked for minute in (shifts[0][0], shifts[-1][1])]
        if edges:
            self._add(shares, _moment(*min(edges)), _moment(*max(edges)))

    def _add(self, shares: Mapping[str | None, float], start: datetime, end: datetime) -> None:
        working = set()
        for name, share in shares.items():
            self._worked[name] += share
            if share and math.floor(self._worked[name] + 0.5 + 1e-9) > len(self.begins[name]):
                working.add(name)
        if working:
            for name, begins in self.begins.items():
                begins += [len(self._ends)] * (name in working)
                self.counts[name].append(len(begins))
            self._starts.append(start)
            self._ends.append(end)


def _minutes_within(shifts: list[Shift], begin: float, end: float) -> float:
    return sum(max(min(last, end) - max(first, begin), 0) for first, last in shifts)


def _moment(day: int, minute: float) -> datetime:
    return datetime.fromordinal(day) + timedelta(minutes=minute)
