"""P6's calendars. The data nests records of the form (0||name(key|value|...)(children))."""

import re
from datetime import date

from levelot.formats._schedule._work_time import (
    DAY,
    OFFICE_WEEK,
    Shifts,
    WorkTime,
    day_of,
    office_hours,
    parse_clock,
    shifts_from,
)
from levelot.formats._xer._tables import Row
from levelot.model._errors import located, shown

_RECORD = re.compile(r"\|\|(\w*)\(([^()]*)\)")
DAY_ZERO = date(1899, 12, 30).toordinal()
# P6 counts the days of the week from Sunday.
_WEEKDAYS = {str(number): (number - 2) % 7 for number in range(1, 8)}

_DAYS_OFF_BEFORE = 5 * 366

_Times = dict[int, list[tuple[int, int]]]


class Calendars:
    """Reads a calendar when it is first asked for, so that a broken one that nothing uses does no harm."""

    def __init__(self, rows: list[Row], project_calendar: str, notes: list[str]) -> None:
        self._rows = {row["clndr_id"]: row for row in reversed(rows)}
        self._notes = notes
        self._read: dict[str, WorkTime] = {}
        by_default = sorted(rows, key=lambda row: row.code("default_flag") != "y")
        keys = (project_calendar, *(row["clndr_id"] for row in by_default))
        self._default = next((key for key in keys if key in self._rows), "")

    def __getitem__(self, key: str) -> WorkTime:
        """A blank key gives the project's calendar."""
        key = key or self._default
        if key not in self._read:
            self._read[key] = self._work_time(self._rows[key]) if key in self._rows else self._stand_in(key)
        return self._read[key]

    def get(self, key: str) -> WorkTime | None:
        return self[key] if key in self._rows else None

    def _stand_in(self, key: str) -> WorkTime:
        if not key:
            self._notes.append("The file has no calendar, so work runs Monday to Friday, 8 hours a day.")
            return office_hours()
        self._notes.append(f"Calendar {shown(key)} is not in the file, so the project's calendar stands in.")
        return self[""]

    def _work_time(self, row: Row) -> WorkTime:
        name = row["clndr_name"] or row["clndr_id"]
        week, exceptions = self._parsed(row)
        if base := self._rows.get(row["base_clndr_id"]):
            base_week, base_exceptions = self._parsed(base)
            week, exceptions = base_week | week, base_exceptions | exceptions
        if any(week.values()):
            return WorkTime(name, [week.get(weekday, ()) for weekday in range(7)], exceptions)
        worked = [day for day, shifts in exceptions.items() if shifts]
        if not worked:
            self._notes.append(f"Calendar {shown(name)} has no working week, so Monday to Friday stands in.")
            return WorkTime(name, OFFICE_WEEK, exceptions)
        self._notes.append(
            f"Calendar {shown(name)} works only on set dates. After the last, {day_of(max(worked) * DAY)}, "
            "Monday to Friday stands in."
        )
        days_off: dict[int, Shifts] = dict.fromkeys(range(min(worked) - _DAYS_OFF_BEFORE, max(worked)), ())
        return WorkTime(name, OFFICE_WEEK, days_off | exceptions)

    def _parsed(self, row: Row) -> tuple[dict[int, Shifts], dict[int, Shifts]]:
        """Shifts by weekday and by date. Each follows its day, so the brackets need not even balance."""
        week: _Times = {}
        exceptions: _Times = {}
        section, place = "", f"calendar {shown(row['clndr_name'])}"
        times: list[tuple[int, int]] = []
        for name, body in _RECORD.findall(re.sub(r"[\s\x7f]", "", row.code("clndr_data"))):
            words = body.split("|")
            values = dict(zip(words[::2], words[1::2], strict=False))
            if name and not name.isdigit():
                section, times = name, []
            elif values.get("s") and values.get("f"):
                with located(f"{row.place}: {place}"):
                    start = parse_clock(values["s"], "a shift's start")
                    times.append((start, parse_clock(values["f"], "a shift's end")))
            elif section == "daysofweek" and not body and name in _WEEKDAYS:
                times = week[_WEEKDAYS[name]] = []
            elif re.fullmatch(r"[0-9]{1,6}", values.get("d", "")):
                times = exceptions[DAY_ZERO + int(values["d"])] = []
            elif "d" in values or (section == "exceptions" and not body):
                times = []
                warning = f"Warning: {place}, {row.place}, has an exception with no date, which is left out."
                self._notes += [warning] * (warning not in self._notes)
        return _as_shifts(week), _as_shifts(exceptions)


def _as_shifts(times: _Times) -> dict[int, Shifts]:
    return {day: shifts_from(stretches) for day, stretches in times.items()}
