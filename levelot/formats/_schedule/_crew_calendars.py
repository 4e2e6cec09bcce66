"""Each resource's calendar in the project: when its activities work, less its own days off.

The time in which it could work but none of its activities does is left out, since that would add periods.
"""

from collections.abc import Sequence

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._combined_time import CombinedTimes, overlap
from levelot.formats._schedule._named_calendars import NamedCalendars, usual_day
from levelot.formats._schedule._parts import Supply, Task
from levelot.formats._schedule._work_time import DAY, Shifts, WorkTime, length, merged


def crew_calendars(
    tasks: Sequence[Task], names: NamedCalendars, notes: list[str]
) -> dict[Supply, str | None]:
    """Call it once the tasks' calendars are named."""
    worked: dict[Supply, dict[WorkTime, None]] = {}
    for task in tasks:
        for use in task.uses:
            if use.amount > 0 and not use.supply.is_material:
                worked.setdefault(use.supply, {})[task.calendar] = None
    today = max((task.stopped or task.actual_finish or 0 for task in tasks), default=0) // DAY
    fitting = _Fitting(names, range(max(today, names.days.start), names.days.stop))
    found = {crew: fitting.name_for(crew, list(calendars)) for crew, calendars in worked.items()}
    binding = (
        "With --capacities, nothing is planned on the days off of {}, although the activities work then."
    )
    note_on(notes, binding, fitting.bound, "resource")
    note_on(
        notes, "The days off of {} do not bind, since the file sets no limit.", fitting.unbound, "resource"
    )
    shorter = "Working days of {} are shorter than the activities', which only --period hour can follow."
    note_on(notes, shorter, fitting.part_time, "resource")
    return found


class _Fitting:
    """`ahead` are the days still to be planned. What was done on a day off is no overload."""

    def __init__(self, names: NamedCalendars, ahead: range) -> None:
        self.bound: list[str] = []
        self.unbound: list[str] = []
        self.part_time: list[str] = []
        self._names, self._ahead = names, ahead
        self._combined = CombinedTimes()
        self._known: dict[tuple[WorkTime, WorkTime], WorkTime] = {}

    def name_for(self, crew: Supply, calendars: list[WorkTime]) -> str | None:
        work = self._combined.when_any_works(calendars)
        if crew.calendar:
            days = _days(work, crew.calendar, self._ahead)
            if any(self._left(*day) != day[0] for day in days):
                (self.bound if crew.has_limit else self.unbound).append(crew.id)
                if crew.has_limit:
                    return self._names.name_of(
                        self._in_whole_periods(self._available(work, crew.calendar), work)
                    )
            elif crew.has_limit and any(length(own) < length(wanted) for wanted, own in days):
                self.part_time.append(crew.id)
        if len(own := set(map(self._names.name_of, calendars))) == 1:
            return own.pop()
        for name, other in self._names.work_times.items():
            covers = all(self._covers(*day) for day in _days(work, other, self._names.days))
            if covers and self._names.are_alike(other, self._in_whole_periods(other, other)):
                return name
        return self._names.name_of(self._in_whole_periods(work, work))

    def _in_whole_periods(self, calendar: WorkTime, work: WorkTime) -> WorkTime:
        """Parts of periods count by a running total, which could leave the crew off while it has work."""
        period, usual = self._names.period, usual_day(calendar)

        def whole(shifts: Shifts) -> Shifts:
            if period == "hour":
                return merged((start // 60 * 60, -(-end // 60) * 60) for start, end in shifts)
            return usual if shifts else ()

        days = {
            day: whole(shifts)
            for day, shifts in calendar.exceptions.items()
            if period != "week" or shifts or work.shifts_on(day)
        }
        return WorkTime(calendar.name, [whole(shifts) for shifts in calendar.week], days)

    def _covers(self, wanted: Shifts, given: Shifts) -> bool:
        return overlap(wanted, given) == wanted if self._names.period == "hour" else bool(given or not wanted)

    def _left(self, wanted: Shifts, own: Shifts) -> Shifts:
        """A day that is as long as the activities' will do, even if its breaks fall at other times."""
        if self._names.period == "hour" and length(own) < length(wanted):
            return overlap(wanted, own)
        return wanted if own else ()

    def _available(self, work: WorkTime, own: WorkTime) -> WorkTime:
        if (work, own) not in self._known:
            week = [self._left(*day) for day in zip(work.week, own.week, strict=True)]
            dated = work.exceptions.keys() | own.exceptions.keys()
            days = {day: self._left(work.shifts_on(day), own.shifts_on(day)) for day in dated}
            days |= {day: work.shifts_on(day) for day in range(self._names.days.start, self._ahead.start)}
            self._known[work, own] = WorkTime(own.name, week, days) if any(week) else own
        return self._known[work, own]


def _days(first: WorkTime, second: WorkTime, within: range) -> set[tuple[Shifts, Shifts]]:
    """Each way in which a day of one calendar meets the same day of the other."""
    dated = (day for day in first.exceptions.keys() | second.exceptions.keys() if day in within)
    weekly = zip(first.week, second.week, strict=True)
    return {*weekly, *((first.shifts_on(day), second.shifts_on(day)) for day in dated)}
