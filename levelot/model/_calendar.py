"""Working time, and the dates that periods fall on."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from levelot.model._errors import InputError, shown
from levelot.model._values import amount

DAY_NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
GRAINS = ("hour", "day", "week")

# The start and end of a stretch of work, in minutes after midnight.
Shift = tuple[float, float]

_WORK_TIME = re.compile(r"\s*(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)\s*")


@dataclass(frozen=True, kw_only=True)
class Calendar:
    """When work happens. A period is one working hour, one working day, or one week's worth of them.

    `extra_days` are worked although their weekday is not. `work_times`, such as "08:00-12:00", add up to
    `hours_per_day`; without them a day starts at 08:00 and has no break. `other_times` gives the work times
    of short or long days, by weekday or date, as in {"fri": ["08:00-12:00"], "2027-12-24": ["08:00-11:00"]}.
    """

    work_days: Sequence[str] = DAY_NAMES[:5]
    holidays: Sequence[date] = ()
    hours_per_day: float = 8
    period: str = "day"
    extra_days: Sequence[date] = ()
    work_times: Sequence[str] = ()
    other_times: Mapping[str, Sequence[str]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        days = {str(day).strip().lower()[:3] for day in self.work_days}
        if not days or not days <= set(DAY_NAMES):
            raise InputError(
                f"calendar: work_days is {shown(self.work_days)}; it must list some of {', '.join(DAY_NAMES)}"
            )
        if not 0 < amount(self.hours_per_day, "calendar: hours_per_day") <= 24:
            raise InputError(f"calendar: hours_per_day is {self.hours_per_day}; it must be above 0, up to 24")
        if self.period not in GRAINS:
            raise InputError(f"calendar: period is {shown(self.period)}; it must be hour, day or week")
        object.__setattr__(self, "work_days", tuple(day for day in DAY_NAMES if day in days))
        object.__setattr__(self, "holidays", _dates(self.holidays, "holidays"))
        object.__setattr__(self, "extra_days", _dates(self.extra_days, "extra_days"))
        if both := set(self.holidays) & set(self.extra_days):
            raise InputError(f"calendar: {min(both)} is in both holidays and extra_days; keep one of them")
        object.__setattr__(self, "work_times", tuple(map(work_time_text, _shifts(self.work_times))))
        hours = sum(end - start for start, end in shifts_of(self)) / 60
        if abs(hours - self.hours_per_day) > 1e-6:
            raise InputError(
                f"calendar: work_times add up to {hours:g} hours, but hours_per_day is "
                f"{self.hours_per_day:g}; they must agree"
            )
        object.__setattr__(self, "other_times", _other_times(self))

    @property
    def hours_per_period(self) -> float:
        day = self.hours_per_day
        return {"hour": 1, "day": day, "week": day * len(self.work_days)}[self.period]


class WorkingDays:
    """A calendar's shifts: in the `week` from Monday, and on the `special` dates, by their ordinals."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        usual, others = shifts_of(calendar), calendar.other_times
        times = [_shifts(others[day]) if day in others else usual for day in DAY_NAMES]
        self.week = [times[n] if day in calendar.work_days else [] for n, day in enumerate(DAY_NAMES)]
        self.special = {day.toordinal(): times[day.weekday()] for day in calendar.extra_days}
        self.special |= {day.toordinal(): [] for day in calendar.holidays}
        for day in others.keys() - set(DAY_NAMES):
            self.special[date.fromisoformat(day).toordinal()] = _shifts(others[day])
        # Short weekdays count as whole days, unless between them they lack a day's work in each week.
        full = _minutes(usual)
        lacking = sum(max(full - _minutes(shifts), 0) for shifts in self.week if shifts)
        self._whole = [
            min(_minutes(shifts) or full, full) if lacking < full else full for shifts in self.week
        ]

    def shifts_on(self, ordinal: int) -> list[Shift]:
        return self.special.get(ordinal, self.week[(ordinal - 1) % 7])

    def share_of_day(self, ordinal: int) -> float:
        """How much of a day's period the date is worth, from 0 to 1."""
        return min(_minutes(self.shifts_on(ordinal)) / self._whole[(ordinal - 1) % 7], 1)


def _minutes(shifts: list[Shift]) -> float:
    return sum(end - start for start, end in shifts)


def shifts_of(calendar: Calendar) -> list[Shift]:
    """The stretches of work in each working day."""
    start = min(8, 24 - calendar.hours_per_day) * 60
    return _shifts(calendar.work_times) or [(start, start + calendar.hours_per_day * 60)]


def work_time_text(shift: Shift) -> str:
    return "-".join(f"{round(minutes) // 60:02}:{round(minutes) % 60:02}" for minutes in shift)


def _shifts(work_times: Sequence[str]) -> list[Shift]:
    shifts: list[Shift] = []
    for text in work_times:
        found = _WORK_TIME.fullmatch(str(text))
        start, end = (int(found[n]) * 60 + int(found[n + 1]) for n in (1, 3)) if found else (0, 0)
        if not (shifts[-1][1] if shifts else 0) <= start < end <= 24 * 60:
            raise InputError(
                f"calendar: work_times is {shown(work_times)}; it must list times of one day in order, "
                'like ["08:00-12:00", "13:00-17:00"]'
            )
        shifts.append((start, end))
    return shifts


def _other_times(calendar: Calendar) -> dict[str, tuple[str, ...]]:
    if not isinstance(calendar.other_times, Mapping):
        raise InputError(f"calendar: other_times is {shown(calendar.other_times)}; it must map days to times")
    found = {}
    holidays, extra_days = set(calendar.holidays), set(calendar.extra_days)
    for given, times in calendar.other_times.items():
        key = str(given).strip().lower()
        try:
            day = date.fromisoformat(key)
            key = day.isoformat()
            works = day in extra_days or (
                DAY_NAMES[day.weekday()] in calendar.work_days and day not in holidays
            )
        except ValueError:
            key = key[:3]
            works = key in calendar.work_days
        if not works:
            raise InputError(f"calendar: other_times has {shown(given)}, which is no working weekday or date")
        if isinstance(times, str) or not isinstance(times, Sequence) or not times:
            raise InputError(
                f'calendar: other_times of {key} is {shown(times)}; it must be like ["08:00-12:00"]'
            )
        found[key] = tuple(map(work_time_text, _shifts(times)))
    return found


def _dates(days: Sequence[date], what: str) -> tuple[date, ...]:
    for day in days:
        if not isinstance(day, date) or isinstance(day, datetime):
            raise InputError(f"calendar: {what} has {shown(day)}; each must be a date with no time of day")
    return tuple(sorted(set(days)))


class Timeline:
    """Period 1 begins on the first working day from `start`. Periods below 1 lie before it."""

    def __init__(self, start: date, calendar: Calendar) -> None:
        self.calendar = calendar
        self._weekdays = [DAY_NAMES.index(day) for day in calendar.work_days]
        self._holidays = [day.toordinal() for day in calendar.holidays if day.weekday() in self._weekdays]
        self._extras = [day.toordinal() for day in calendar.extra_days if day.weekday() not in self._weekdays]
        self._origin = self._working_days_before(start.toordinal())
        self._shifts = shifts_of(calendar)
        self._midnights: dict[int, datetime] = {}

    def start_of(self, period: int) -> datetime:
        return self.start_after((period - 1) * self.calendar.hours_per_period)

    def end_of(self, period: int) -> datetime:
        return self.end_after(period * self.calendar.hours_per_period)

    def start_after(self, hours: float) -> datetime:
        """When work goes on, once so many working hours are over."""
        day = math.floor(round(hours / self.calendar.hours_per_day, 9))
        return self._moment(day, hours, ending=False)

    def end_after(self, hours: float) -> datetime:
        """When the last of so many working hours ends."""
        day = math.ceil(round(hours / self.calendar.hours_per_day, 9)) - 1
        return self._moment(day, hours, ending=True)

    def periods_by(self, day: date) -> int:
        """How many periods are over by the end of `day`."""
        hours = self.days_before(day.toordinal() + 1) * self.calendar.hours_per_day
        return math.floor(hours / self.calendar.hours_per_period + 1e-9)

    def days_before(self, ordinal: int) -> int:
        """The working days from the start up to the date with this ordinal, which is left out."""
        return self._working_days_before(ordinal) - self._origin

    def _moment(self, day: int, hours: float, *, ending: bool) -> datetime:
        left = (hours - day * self.calendar.hours_per_day) * 60
        for start, end in self._shifts:
            clock = start + left
            if clock < end + (1e-4 if ending else -1e-4):
                break
            left -= end - start
        return self._midnight(day) + timedelta(seconds=round(clock * 60))

    def _midnight(self, day: int) -> datetime:
        if day not in self._midnights:
            ordinals = range(1, date.max.toordinal() + 1)
            ordinal = bisect_right(ordinals, day, key=self.days_before)
            if not 0 < ordinal < len(ordinals):
                raise InputError(f"working day {day + 1:,} of the project falls outside the years 1 to 9999")
            self._midnights[day] = datetime.fromordinal(ordinal)
        return self._midnights[day]

    def _working_days_before(self, ordinal: int) -> int:
        weeks, weekday = divmod(ordinal - 1, 7)
        in_weeks = weeks * len(self._weekdays) + bisect_left(self._weekdays, weekday)
        return in_weeks - bisect_left(self._holidays, ordinal) + bisect_left(self._extras, ordinal)


def period_from(day: date, dates: Timeline | None) -> int:
    """The first period that is not over before the day."""
    if dates is None:
        raise InputError(f"{day} is a date, but the project has no start date; give a period")
    return dates.periods_by(day - timedelta(1)) + 1
