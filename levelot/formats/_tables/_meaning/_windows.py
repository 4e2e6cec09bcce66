"""Limits on when a row may run: columns of periods or dates, and the constraints of planning programs."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import partial

from levelot.formats._schedule._parts import Limit, Task, limits_for
from levelot.formats._schedule._work_time import DAY, Moment
from levelot.formats._tables._cells._dates import is_date_as_number, unambiguous_date
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._spans import unit_of_title, units_in, whole_periods
from levelot.formats._tables._cells._typed import is_blank, is_number, key
from levelot.formats._tables._meaning._draft import Draft
from levelot.formats._tables._meaning._progress import day_ends
from levelot.formats._tables._meaning._row_dates import dated
from levelot.formats._tables._meaning._timing import Timing
from levelot.model._calendar import Timeline
from levelot.model._errors import InputError, located, some

_RULES = {
    **dict.fromkeys(("startnoearlierthan", "startonorafter", "snet", "csmsoa"), "S>="),
    **dict.fromkeys(("startnolaterthan", "startonorbefore", "snlt", "csmsob"), "S<="),
    **dict.fromkeys(("muststarton", "starton", "mandatorystart", "mso", "csmso"), "S=="),
    **dict.fromkeys(("finishnoearlierthan", "finishonorafter", "fnet", "csmeoa"), "F>="),
    **dict.fromkeys(("finishnolaterthan", "finishonorbefore", "fnlt", "csmeob"), "F<="),
    **dict.fromkeys(("mustfinishon", "finishon", "mandatoryfinish", "mfo", "csmeo"), "F=="),
}
_SOONEST, _LATEST = ("assoonaspossible", "asap"), ("aslateaspossible", "alap", "csalap")


def is_period(text: str, table: Table, timing: Timing) -> bool:
    """A date that has lost its format is a number too. Only the tables that we write never hold one."""
    may_be_date = timing.start if not table.is_ours else None
    return is_number(text) and not (may_be_date and is_date_as_number(text, may_be_date))


def typed_periods(table: Table, timing: Timing) -> tuple[list[int | None], list[int | None]]:
    """Each row's earliest start and latest finish, where that is a number and not a date."""

    def parse(text: str, field: str) -> int | None:
        if not is_period(text, table, timing):
            return None
        count, unit = table.numbers.whole(text), unit_of_title(table.header(field))
        if unit is None:
            return count
        hours = timing.clock.hours_in(unit)
        if field == "earliest_start":
            return whole_periods((count - 1) * hours, timing.calendar) + 1
        return -whole_periods(-count * hours, timing.calendar)

    first, last = (table.parsed(x, partial(parse, field=x)) for x in ("earliest_start", "latest_finish"))
    return first, last


def add_limits(rows: Sequence[Task], draft: Draft, timeline: Timeline, notes: list[str]) -> None:
    """A latest finish that is typed as a period is the user's own, and never gives way."""
    table, timing = draft.table, draft.timing
    for task, first, last in zip(rows, *typed_periods(table, timing), strict=True):
        with located(task.place):
            task.limits += limits_for("S>=", first and _moment(timeline.start_of(max(first, 1))))
            task.limits += (
                [] if last is None else [Limit("F", True, end_of_period(timeline, last), is_hard=True)]
            )
    for field, rule in (("earliest_start", "S>="), ("latest_finish", "F<=")):
        days = table.parsed(field, partial(_date_in, table=table, timing=timing))
        for task, day in zip(rows, days, strict=True):
            _limit(task, rule, day)
    if not any(draft.links) and any(timing.dates.starts):
        notes.append("The table has no links, so no activity may start before its own start date.")
        for task in rows:
            task.hold_at_file_start()
    for field in ("constraint", "second_constraint"):
        _constrain(rows, table, field, timing, notes)


def end_of_period(timeline: Timeline, period: int) -> Moment:
    return _moment(timeline.end_of(period))


def _moment(when: datetime) -> Moment:
    return when.toordinal() * DAY + when.hour * 60 + when.minute


def _date_in(text: str, table: Table, timing: Timing) -> date | None:
    day = None if is_period(text, table, timing) else dated(text, timing.dates.orders)
    if day and not timing.start:
        raise _undated(day)
    return day


def _undated(day: date) -> InputError:
    return InputError(f"{day} is a date, but the project has no start date; give a period")


def _limit(task: Task, rule: str, day: date | None) -> None:
    """A start counts from the morning of its day, and a finish to the evening."""
    if day:
        task.limits += limits_for(rule, day_ends(task.calendar, day)[rule[0] == "F"])


def _constrain(rows: Sequence[Task], table: Table, field: str, timing: Timing, notes: list[str]) -> None:
    days = table.parsed(f"{field}_date" if timing.start else None, partial(dated, orders=timing.dates.orders))
    skipped = []
    for row, (task, kind, day) in enumerate(zip(rows, table.texts(field), days, strict=True)):
        if key(kind) in _LATEST:
            task.as_late_as_possible = True
        elif key(kind) in _RULES and day:
            _limit(task, _RULES[key(kind)], day)
        elif (day or not is_blank(kind)) and key(kind) not in _SOONEST:
            skipped.append(table.rows[row].number)
    if skipped:
        notes.append(
            f"Warning: the constraint in row {some(skipped)} has no known kind or no date, and was left out."
        )


def deadline_of(text: str | None, timing: Timing) -> int | None:
    """A number of periods, a span such as "8 weeks", or a date."""
    if text is None or is_blank(text):
        return None
    with located("the deadline on the Project sheet"):
        if is_number(text):
            return timing.clock.numbers.whole(text)
        if units_in(text) and not re.search("[0-9]{4}", text):
            own = -whole_periods(-timing.clock.hours(text, timing.unit), timing.calendar)
            return timing.clocks.of(None).end(own)
        day = unambiguous_date(text)
        if (timeline := timing.clocks.timeline) is None:
            raise _undated(day)
        return timeline.periods_by(day)
