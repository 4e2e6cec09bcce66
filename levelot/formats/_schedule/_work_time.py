"""A planning program's calendar, exact to the minute."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache
from itertools import accumulate

from levelot.model._errors import InputError, shown

DAY = 24 * 60
# P6 moves a date by a minute to mark which side of a break it is on. That is no part of a period.
SLACK_MINUTES = 2

# A date and time as its ordinal times DAY, plus the minutes since midnight. It is never 0.
Moment = int
# One day's stretches of work, in order, in minutes after midnight.
Shifts = tuple[tuple[int, int], ...]

OFFICE_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
OFFICE_WEEK: tuple[Shifts, ...] = (OFFICE_DAY,) * 5 + ((), ())

_ORDINALS = range(1, date.max.toordinal())
_OUT_OF_RANGE = "its duration or lag leads to a date outside the years 1 to 9999"
_DATE = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]+(.+))?", re.IGNORECASE)
_CLOCK = re.compile(r"(\d\d?)[:.]([0-5]\d)(?::\d\d(?:\.\d+)?)?\s*(?:([ap])m)?(?:z|[+-]\d\d:?\d\d)?")


def parse_clock(text: str, what: str) -> int:
    """Minutes after midnight. Seconds and time zones are dropped, as planning programs drop them."""
    found = _CLOCK.fullmatch(text.strip().lower())
    if not found or int(found[1]) * 60 + int(found[2]) > DAY:
        raise InputError(f"{what} is {shown(text)}; it must be a time like 08:00")
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return hour * 60 + int(found[2])


# Day-by-day work names the same few dates over and over.
@lru_cache(maxsize=1 << 14)
def parse_moment(text: str, what: str) -> Moment | None:
    """None for a blank, and for the dates before 1900 that stand for one."""
    if not text or text == "NA":
        return None
    if found := _DATE.fullmatch(text):
        try:
            day = date(int(found[1]), int(found[2]), int(found[3]))
            minutes = parse_clock(found[4] or "0:00", what)
            return day.toordinal() * DAY + minutes if day.year >= 1900 else None
        except ValueError:
            pass
    raise InputError(f"{what} is {shown(text)}; it must be a date like 2027-03-31 08:00")


def day_of(moment: Moment) -> date:
    return datetime.fromordinal(min(moment // DAY, _ORDINALS[-1])).date()


def merged(stretches: Iterable[tuple[int, int]]) -> Shifts:
    """The same time, as stretches that are in order and do not touch."""
    joined: list[tuple[int, int]] = []
    for start, end in sorted(stretches):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        elif start < end:
            joined.append((start, end))
    return tuple(joined)


def shifts_from(times: Iterable[tuple[int, int]]) -> Shifts:
    """A shift that ends at or before its start runs over midnight."""
    stretches = []
    for start, end in times:
        stretches += [(start, end)] if start < end else [(start, DAY), (0, end)]
    return merged(stretches)


def length(shifts: Shifts) -> int:
    return sum(end - start for start, end in shifts)


def covered(shifts: Shifts, until: int) -> int:
    """How much of `shifts` lies before `until`."""
    return sum(min(end, until) - start for start, end in shifts if start < until)


class WorkTime:
    """`week` starts on Monday and has some work in it. `exceptions` are keyed by the date's ordinal."""

    def __init__(self, name: str, week: Sequence[Shifts], exceptions: Mapping[int, Shifts]) -> None:
        self.name = name
        self.week = tuple(week)
        self.exceptions = {
            day: exceptions[day] for day in sorted(exceptions) if exceptions[day] != self._usual(day)
        }
        self._into_week = list(accumulate(map(length, self.week), initial=0))
        self._exception_days = list(self.exceptions)
        gains = (length(shifts) - length(self._usual(day)) for day, shifts in self.exceptions.items())
        self._gained = list(accumulate(gains, initial=0))
        self._moments: dict[tuple[int, bool], Moment] = {}
        self._worked_by: dict[Moment, int] = {}

    def works_like(self, other: "WorkTime") -> bool:
        return self is other or (self.week, self.exceptions) == (other.week, other.exceptions)

    def shifts_on(self, ordinal: int) -> Shifts:
        return self.exceptions.get(ordinal, self._usual(ordinal))

    def between(self, start: Moment, finish: Moment) -> int:
        """The working minutes from `start` to `finish`."""
        return self._worked(finish) - self._worked(start)

    def add(self, moment: Moment, minutes: int) -> Moment:
        """The nearest moment that lies so many working minutes later, or earlier if they are negative."""
        return self._when(self._worked(moment) + minutes, ending=minutes > 0) if minutes else moment

    def next_work(self, moment: Moment) -> Moment:
        return self._when(self._worked(moment), ending=False)

    def last_work(self, moment: Moment) -> Moment:
        """The end of the last working minute up to `moment`."""
        return self._when(self._worked(moment), ending=True)

    def _usual(self, ordinal: int) -> Shifts:
        return self.week[(ordinal - 1) % 7]

    def _worked_before(self, ordinal: int) -> int:
        weeks, weekday = divmod(ordinal - 1, 7)
        gained = self._gained[bisect_left(self._exception_days, ordinal)]
        return weeks * self._into_week[7] + self._into_week[weekday] + gained

    def _worked(self, moment: Moment) -> int:
        if moment not in self._worked_by:
            ordinal, clock = divmod(moment, DAY)
            self._worked_by[moment] = self._worked_before(ordinal) + covered(self.shifts_on(ordinal), clock)
        return self._worked_by[moment]

    def _when(self, worked: int, *, ending: bool) -> Moment:
        """The end of working minute number `worked`, or else the start of the next one."""
        if (worked, ending) not in self._moments:
            ordinal = bisect_right(_ORDINALS, worked - ending, key=self._worked_before)
            if not 0 < ordinal < len(_ORDINALS):
                raise InputError(_OUT_OF_RANGE)
            left = worked - self._worked_before(ordinal)
            for start, end in self.shifts_on(ordinal):
                if left - ending < end - start:
                    break
                left -= end - start
            self._moments[worked, ending] = ordinal * DAY + start + left
        return self._moments[worked, ending]


def office_hours() -> WorkTime:
    return WorkTime("Monday to Friday", OFFICE_WEEK, {})


class _ElapsedTime(WorkTime):
    """Every minute counts, so there is nothing to search for or remember."""

    def _when(self, worked: int, *, ending: bool) -> Moment:
        if not 0 <= worked < len(_ORDINALS) * DAY:
            raise InputError(_OUT_OF_RANGE)
        return DAY + worked


ELAPSED: WorkTime = _ElapsedTime("elapsed time", (((0, DAY),),) * 7, {})
