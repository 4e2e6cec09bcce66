"""Which calendar each row works on: one that the workbook defines, or a week that names and dates imply."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from levelot.formats._schedule._work_time import Shifts, WorkTime
from levelot.formats._tables._cells._sheet import Table
from levelot.formats._tables._cells._typed import folded, is_blank, key
from levelot.model._calendar import DAY_NAMES, Calendar, Shift, Timeline, WorkingDays
from levelot.model._errors import InputError, shown, some, suggestion
from levelot.model._items import ELAPSED

Dates = list[date | None]

_WEEKS = (DAY_NAMES[:5], DAY_NAMES[:6], ("sun", *DAY_NAMES[:4]), DAY_NAMES)
_DAYS_IN_NAME = re.compile(r"(?<![0-9.])([567]|five|six|seven)\W{0,3}(?:d\b|d/|day|dia|tage|jour|x ?[0-9])")
_EVERY_DAY = re.compile(r"24 ?(?:/ ?7|x ?7|h)|every ?day|all days|continuous|calendar days")
_DAY_COUNTS = {"five": 5, "six": 6, "seven": 7}
_ROWS_SAMPLED = 500
ROUND_THE_CLOCK = "round the clock"


@dataclass
class Calendars:
    """`of_row` has a name of `named` for each row, or None for the `main` one. `implied` are our guesses."""

    main: Calendar
    of_row: list[str | None]
    named: dict[str, Calendar] = field(default_factory=dict)
    implied: set[str] = field(default_factory=set)

    def round_the_clock(self) -> str:
        """The name of the calendar of elapsed durations, which is added when it is first asked for."""
        hours = 24 if self.main.period == "hour" else self.main.hours_per_day
        times = () if self.main.period == "hour" else self.main.work_times
        self.named.setdefault(
            ROUND_THE_CLOCK, Calendar(work_days=DAY_NAMES, hours_per_day=hours, work_times=times)
        )
        self.implied.add(ROUND_THE_CLOCK)
        return ROUND_THE_CLOCK


def work_time(name: str, calendar: Calendar) -> WorkTime:
    def whole(shifts: Sequence[Shift]) -> Shifts:
        return tuple((round(start), round(end)) for start, end in shifts)

    days = WorkingDays(calendar)
    return WorkTime(name, list(map(whole, days.week)), {day: whole(own) for day, own in days.special.items()})


def best_week(
    table: Table, starts: Dates, finishes: Dates, rows: Sequence[int], usual: Sequence[str] = _WEEKS[0]
) -> tuple[int, Sequence[str]]:
    """Of the weeks that have work on the rows' dates, the one that best explains their durations."""
    days = [DAY_NAMES[day.weekday()] for row in rows for day in (starts[row], finishes[row]) if day]
    weeks = [week for week in (usual, *_WEEKS) if sum(day not in week for day in days) <= len(days) / 20]
    texts = table.texts("duration")
    stated = (
        (starts[n], finishes[n], re.match(r"[0-9]{1,6}(?![0-9.,])", texts[n])) for n in rows[:_ROWS_SAMPLED]
    )
    spans = [(start, finish, int(count[0])) for start, finish, count in stated if start and finish and count]

    def agreement(week: Sequence[str]) -> int:
        calendar = Calendar(work_days=week)
        counted = [(Timeline(start, calendar).periods_by(finish), days) for start, finish, days in spans]
        # Some tables give as the finish the day after the last.
        return max(sum(found - extra == days for found, days in counted) for extra in (0, 1))

    return max(((agreement(week), week) for week in dict.fromkeys(weeks)), key=lambda pair: pair[0])


def defined_name(text: str, defined: Mapping[str, Calendar]) -> str | None:
    return text if text in defined else next((n for n in defined if key(text) and key(n) == key(text)), None)


def read_calendars(
    table: Table,
    dates: tuple[Dates, Dates],
    working_rows: Sequence[int],
    main: Calendar | None,
    defined: Mapping[str, Calendar],
    notes: list[str],
) -> Calendars:
    """`working_rows` are those whose durations count working time. `main` is None where no sheet sets it."""
    texts = table.texts("calendar")
    known = {text: defined_name(text, defined) for text in set(texts)}
    groups: dict[str, list[int]] = defaultdict(list)
    for row in working_rows:
        if known[texts[row]] is None:
            groups["" if is_blank(texts[row]) else texts[row]].append(row)
    for name, rows in groups.items():
        if name and (hint := suggestion(name, defined)) and not _week_named(name, _WEEKS[0]):
            raise InputError(f"{table.place(rows[0])}: unknown calendar {shown(name)}{hint}")
    if main is None:
        commonest = max(groups, key=lambda name: (not name, len(groups[name])), default="")
        week = best_week(table, *dates, groups.get(commonest, []))[1]
        main = Calendar(work_days=_week_named(commonest, week) or week)
    found = Calendars(main, [known[text] for text in texts], dict(defined))
    weeks = {}
    for name, rows in groups.items():
        if name:
            week = _week_named(name, main.work_days) or best_week(table, *dates, rows, main.work_days)[1]
            weeks[name] = week
            if set(week) != set(main.work_days) and name != ELAPSED:
                holidays = () if len(week) == len(DAY_NAMES) else main.holidays
                found.named[name] = replace(main, work_days=week, holidays=holidays, other_times={})
                found.implied.add(name)
                for row in rows:
                    found.of_row[row] = name
    if weeks:
        guesses = some((f"{shown(name)} as {len(week)} days" for name, week in weeks.items()), 20)
        notes.append(
            "Warning: the table names calendars without their hours and holidays. Their weeks were read "
            f"from their names and dates: {guesses}. A Calendars sheet defines them."
        )
    return found


def _week_named(name: str, usual: Sequence[str]) -> Sequence[str] | None:
    if found := _DAYS_IN_NAME.search(folded(name)):
        count = _DAY_COUNTS.get(found[1]) or int(found[1])
        return usual if len(usual) == count else DAY_NAMES[:count]
    return DAY_NAMES if _EVERY_DAY.search(folded(name)) else None
