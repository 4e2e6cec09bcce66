"""MS Project's calendars: a week, other weeks for a time, and exceptions that may recur."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element

from levelot.formats._mspdi._fields import flag, moment, number, text
from levelot.formats._schedule._work_time import (
    DAY,
    OFFICE_DAY,
    OFFICE_WEEK,
    Shifts,
    WorkTime,
    office_hours,
    parse_clock,
    shifts_from,
)
from levelot.model._errors import InputError, located, shown

_MOST_BASES = 20
_MOST_EXCEPTION_DAYS = 2_000_000
_YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY = 2, 3, 4, 5, 6
_BY_WEEKDAY_COUNT = 8
_LAST_POSITION = 4
# Where recurring exceptions meet, the later kind here wins. Daily ones beat them all.
_PRECEDENCE = {_WEEKLY: 0, _MONTHLY: 1, _MONTHLY_BY_POSITION: 1, _YEARLY: 2, _YEARLY_BY_POSITION: 2}


class _Layers(NamedTuple):
    """What a calendar hands down. Any exception, its base's too, beats any of the other weeks."""

    work_time: WorkTime
    other_weeks: dict[int, Shifts]
    exceptions: dict[int, Shifts]


class Calendars:
    """Reads a calendar when it is first asked for, so that a broken one that nothing uses does no harm."""

    def __init__(self, root: Element, notes: list[str]) -> None:
        self._elements = {text(element, "UID"): element for element in root.iterfind("Calendars/Calendar")}
        self._read: dict[str, _Layers] = {}
        self._notes = notes
        self._days_seen = 0
        key = next(
            (key for key in (text(root, "CalendarUID"), *self._elements) if key in self._elements), None
        )
        if key is None:
            notes.append("The file has no calendar, so work runs Monday to Friday, 8 hours a day.")
        self.default = office_hours() if key is None else self._layers(key, 0).work_time

    def __getitem__(self, key: str) -> WorkTime:
        """A key that names no calendar, such as -1, gives the project's."""
        return self.named(key) or self.default

    def named(self, key: str) -> WorkTime | None:
        return self._layers(key, 0).work_time if key and key in self._elements else None

    def _layers(self, key: str, depth: int) -> _Layers:
        if key not in self._read:
            element = self._elements[key]
            name, base_key = text(element, "Name") or key, text(element, "BaseCalendarUID")
            if depth > _MOST_BASES:
                raise InputError(
                    f"calendar {shown(name)} is based on itself, or on over {_MOST_BASES} others"
                )
            has_base = base_key not in ("", key) and base_key in self._elements
            base = self._layers(base_key, depth + 1) if has_base else None
            with located(f"calendar {shown(name)}"):
                self._read[key] = self._derived(element, name, base)
        return self._read[key]

    def _derived(self, element: Element, name: str, base: _Layers | None) -> _Layers:
        own_week, other_weeks, exceptions = (
            _week(element),
            self._other_weeks(element),
            self._exceptions(element),
        )
        if base and not (own_week or other_weeks or exceptions):
            return base
        usual = base.work_time.week if base else OFFICE_WEEK
        week = [own_week.get(day, shifts) for day, shifts in enumerate(usual)]
        if not any(week):
            self._notes.append(f"Calendar {shown(name)} has no working week, so Monday to Friday stands in.")
            week = list(OFFICE_WEEK)
        if base:
            other_weeks, exceptions = base.other_weeks | other_weeks, base.exceptions | exceptions
        return _Layers(WorkTime(name, week, other_weeks | exceptions), other_weeks, exceptions)

    def _other_weeks(self, element: Element) -> dict[int, Shifts]:
        found: dict[int, Shifts] = {}
        for other in element.iterfind("WorkWeeks/WorkWeek"):
            week = _week(other)
            found |= {day: week[(day - 1) % 7] for day in self._days(other) if (day - 1) % 7 in week}
        return found

    def _exceptions(self, element: Element) -> dict[int, Shifts]:
        """A single date beats a recurring one."""
        found: dict[int, Shifts] = {}
        old_style = [day for day in element.iterfind("WeekDays/WeekDay") if text(day, "DayType") == "0"]
        exceptions = element.findall("Exceptions/Exception") or old_style
        ranked = []
        for exception in exceptions:
            if span := self._days(exception):
                applies = _recurrence(exception, date.fromordinal(span[0]))
                days = [day for day in span if applies(date.fromordinal(day))]
                ranked.append((_rank(exception, days, span), dict.fromkeys(days, _shifts(exception))))
        for _, shifts in sorted(ranked, key=lambda entry: entry[0]):
            found |= shifts
        return found

    def _days(self, element: Element) -> range:
        first, last = moment(element, "TimePeriod/FromDate"), moment(element, "TimePeriod/ToDate")
        if not first or not last:
            name = shown(text(element, "Name"))
            self._notes.append(f"Warning: the calendar exception {name} lacks a date, and is left out.")
            return range(0)
        days = range(first // DAY, min(last // DAY + 1, date.max.toordinal()))
        self._days_seen += len(days)
        if self._days_seen > _MOST_EXCEPTION_DAYS:
            raise InputError(f"the exceptions span more than the limit of {_MOST_EXCEPTION_DAYS:,} days")
        return days


def _rank(exception: Element, days: list[int], span: range) -> int:
    kind = int(number(exception, "Type", 1))
    is_plain = len(days) == 1 or (kind not in _PRECEDENCE and len(days) == len(span))
    return 4 if is_plain else _PRECEDENCE.get(kind, 3)


def _week(element: Element) -> dict[int, Shifts]:
    """Shifts by weekday from Monday. MS Project counts from Sunday, as 1."""
    days = (*element.iterfind("WeekDays/WeekDay"), *element.iterfind("WeekDay"))
    return {(int(kind) - 2) % 7: _shifts(day) for day in days if 1 <= (kind := number(day, "DayType")) <= 7}


def _shifts(day: Element) -> Shifts:
    times = [
        (parse_clock(text(time, "FromTime"), "FromTime"), parse_clock(text(time, "ToTime"), "ToTime"))
        for time in day.iterfind("WorkingTimes/WorkingTime")
        if text(time, "FromTime") and text(time, "ToTime")
    ]
    return (shifts_from(times) or OFFICE_DAY) if flag(day, "DayWorking", default=bool(times)) else ()


def _recurrence(exception: Element, first: date) -> Callable[[date], bool]:
    """Which days of its time period an exception applies to."""
    names = ("Type", "Period", "DaysOfWeek", "Month", "MonthDay", "MonthItem", "MonthPosition")
    kind, every, weekdays, month, month_day, item, position = (int(number(exception, name)) for name in names)
    every = max(1, every)

    def applies(day: date) -> bool:
        if kind == _WEEKLY:
            weeks = day.toordinal() // 7 - first.toordinal() // 7
            return weeks % every == 0 and bool(weekdays & (1 << (day.isoweekday() % 7)))
        if kind == _BY_WEEKDAY_COUNT:
            return day.weekday() < 5 and (_weekdays_before(day) - _weekdays_before(first)) % every == 0
        if kind in (_YEARLY, _YEARLY_BY_POSITION):
            in_month = day.month == month + 1
        elif kind in (_MONTHLY, _MONTHLY_BY_POSITION):
            in_month = ((day.year - first.year) * 12 + day.month - first.month) % every == 0
        else:
            return (day - first).days % every == 0
        if kind in (_YEARLY, _MONTHLY):
            return in_month and day.day == min(month_day, monthrange(day.year, day.month)[1])
        return in_month and day.day == _day_by_position(day, item, position)

    return applies


def _weekdays_before(day: date) -> int:
    return (day.toordinal() - 1) // 7 * 5 + min(day.weekday(), 5)


def _day_by_position(month: date, item: int, position: int) -> int:
    """`item` is 0 for any day, 1 for a weekday, 2 for a weekend day, and 3 to 9 for Sunday to Saturday."""
    weekdays = {0: range(7), 1: range(5), 2: (5, 6)}.get(item, ((item - 4) % 7,))
    opens_on, days = monthrange(month.year, month.month)
    matching = [day for day in range(1, days + 1) if (opens_on + day - 1) % 7 in weekdays]
    return matching[position if 0 <= position < _LAST_POSITION else -1]
