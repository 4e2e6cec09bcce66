"""The sheets about a whole project: Project, Calendars, Holidays, and the Agenda of a DSLIB workbook."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from levelot.formats._tables._cells._dates import possible_orders, read_date, unambiguous_date, undecided
from levelot.formats._tables._cells._sheet import Sheet
from levelot.formats._tables._cells._typed import Numbers, is_yes, key, plain, trimmed, yes_or_no
from levelot.formats._tables._layout._lists import listed_table, spellings
from levelot.formats._tables._meaning._row_dates import dated
from levelot.formats._tables._meaning._unused import unused_columns
from levelot.model._calendar import DAY_NAMES, Calendar
from levelot.model._errors import InputError, located, shown, suggestion

SETTINGS_HEADER = ("setting", "value", "meaning")
CALENDAR_COLUMNS = ("work_days", "hours_per_day", "work_times", "holidays", "extra_days", "other_times")
# These may be set on several rows.
_LISTS = ("holidays", "extra_days", "other_times")
_MOST_DAYS_OFF = 3660


def _days(text: str) -> list[date]:
    return [unambiguous_date(day.strip()) for day in re.split(r"[;\n]|(?<=-..), ?", text) if day.strip()]


def _work_days(text: str) -> list[str]:
    """As in "mon, wed" or "Sun-Thu"."""
    days: list[str] = []
    for first, last in re.findall(r"([^\s,;-]+)(?:\s*(?:-|\bto\b)\s*([^\s,;]+))?", plain(text).lower()):
        if last and first[:3] in DAY_NAMES and last[:3] in DAY_NAMES:
            week = (DAY_NAMES * 2)[DAY_NAMES.index(first[:3]) :]
            days += week[: week.index(last[:3]) + 1]
        else:
            days += filter(None, (first, last))
    return days


def _other_times(text: str) -> list[tuple[str, list[str]]]:
    """As in "fri 08:00-12:00; 2027-12-24 08:00-10:00, 10:30-12:00"."""
    entries = (entry.strip().partition(" ") for entry in re.split("[;\n]", text) if entry.strip())
    return [(day.rstrip(":"), times.split(",")) for day, _, times in entries]


_NUMBERS = Numbers(tuple, "")
_PARSERS: dict[str, Callable[[str], Any]] = {
    "name": str,
    "deadline": str,
    "release_at_end": yes_or_no,
    "default_costs": lambda text: bool(yes_or_no(text)),
    "overhead_cost": _NUMBERS.amount,
    "currency": str,
    "start": unambiguous_date,
    "data_date": unambiguous_date,
    "must_finish": _NUMBERS.whole,
    "period": lambda text: text.lower().removesuffix("s"),
    "work_days": _work_days,
    "hours_per_day": _NUMBERS.amount,
    "work_times": lambda text: re.split("[,;]", text),
    "holidays": _days,
    "extra_days": _days,
    "other_times": _other_times,
}
_CALENDAR_HEADERS = spellings(("id", *CALENDAR_COLUMNS), id="name calendar calendarname")


@dataclass(frozen=True)
class Settings:
    """`in_periods` marks a workbook in our own layout, whose bare numbers all count its periods.

    `holidays` are those of a sheet of their own, which go with whatever week the table proves to have.
    """

    name: str | None = None
    deadline: str | None = None
    release_at_end: bool | None = None
    default_costs: bool = False
    overhead_cost: float = 0
    currency: str = ""
    start: date | None = None
    data_date: date | None = None
    must_finish: int | None = None
    calendar: Calendar | None = None
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    holidays: Sequence[date] = ()
    in_periods: bool = False

    def names_a_calendar(self, found: Calendar) -> bool:
        """Whether a project with no dates needs the calendar that was `found` for its table."""
        return bool(self.calendar or self.holidays or (not self.in_periods and found.period != "day"))


def _note(values: dict[str, Any], name: str, text: str) -> None:
    if name in values and name not in _LISTS:
        raise InputError(f"{name} is set twice")
    value = _PARSERS[name](text)
    values[name] = values.get(name, []) + value if name in _LISTS else value


def _calendar(values: Mapping[str, Any]) -> Calendar:
    return Calendar(**{**values, "other_times": dict(values.get("other_times", ()))})


def named_calendars(sheet: Sheet, notes: list[str]) -> dict[str, Calendar] | None:
    """None when the sheet is not a list of calendars. Further rows of a name add to its days."""
    table = listed_table(sheet, _CALENDAR_HEADERS)
    if table is None or "id" not in table.fields or len(table.fields) < 2:
        return None
    settings: dict[str, dict[str, Any]] = {}
    for row, name in enumerate(table.texts("id")):
        if not name:
            raise InputError(f"{table.place(row)}: the calendar's id is blank")
        values = settings.setdefault(name, {})
        for column in CALENDAR_COLUMNS:
            if text := table.texts(column)[row]:
                with located(table.place(row, table.column(column))):
                    _note(values, column, text)
    notes.extend(unused_columns(table, table.spare_columns()))
    calendars = {}
    for name, values in settings.items():
        with located(f"sheet {sheet.title!r}, {shown(name)}"):
            calendars[name] = _calendar(values)
    return calendars


def listed_holidays(sheet: Sheet) -> list[date]:
    """Each row has a date, or the first and the last of several, beside any words."""
    rows = {number: [cell for cell in map(trimmed, cells) if _is_date(cell)] for number, cells in sheet.rows}
    orders = possible_orders(text for texts in rows.values() for text in texts)
    holidays = []
    for number, texts in rows.items():
        with located(f"sheet {sheet.title!r}, row {number}"):
            days = [day for text in texts if (day := dated(text, orders))]
            if len(days) == 2 and 0 < (length := (days[1] - days[0]).days) < _MOST_DAYS_OFF:
                days += [days[0] + timedelta(day) for day in range(length)]
            holidays += days
    return holidays


def _is_date(text: str) -> bool:
    try:
        return bool(read_date(text, possible_orders([text])[0]))
    except InputError:
        return False


def project_settings(sheet: Sheet) -> Settings | None:
    """None when the sheet is not a list of settings."""
    rows = [(number, [*map(trimmed, cells), ""]) for number, cells in sheet.rows]
    header = next((n for n, (_, cells) in enumerate(rows) if "settingvalue" in key("".join(cells[:9]))), None)
    if header is None:
        return None
    at = next((column for column, cell in enumerate(rows[header][1]) if key(cell) == "setting"), 0)
    names = {key(name): name for name in _PARSERS} | {"holiday": "holidays", "extraday": "extra_days"}
    values: dict[str, Any] = {}
    for number, cells in rows[header + 1 :]:
        setting, text = [*cells[at:], "", ""][:2]
        if not text:
            continue
        with located(f"sheet {sheet.title!r}, row {number}"):
            if (name := names.get(key(setting))) is None:
                raise InputError(f"unknown setting {shown(setting)}{suggestion(setting, _PARSERS)}")
            _note(values, name, text)
    own = {name: values.pop(name) for name in ("period", *CALENDAR_COLUMNS) if name in values}
    with located(f"sheet {sheet.title!r}"):
        return Settings(**values, calendar=_calendar(own) if own else None, in_periods=True)


def agenda_settings(sheet: Sheet) -> Settings | None:
    """Each hour and each weekday stands beside a Yes or a No, and the holidays in a column of their own."""
    hours: set[int] = set()
    days: list[str] = []
    holidays: list[str] = []
    holiday_column = None
    for _, raw in sheet.rows:
        cells = [trimmed(cell) for cell in raw]
        if holiday_column is not None:
            holidays += filter(None, cells[holiday_column : holiday_column + 1])
        for column, (cell, answer) in enumerate(zip(cells, [*cells[1:], ""], strict=True)):
            if key(cell).startswith("holiday"):
                holiday_column = column
            elif is_yes(answer) and (hour := re.fullmatch(r"(\d\d?):00 ?- ?\d\d?:00", cell)):
                hours.add(int(hour[1]))
            elif is_yes(answer) and key(cell)[:3] in DAY_NAMES:
                days.append(cell)
    if not hours or not days:
        return None
    with located(f"sheet {sheet.title!r}"):
        orders = possible_orders(holidays)
        if len(orders) > 1:
            raise undecided(holidays[0])
        days_off = [read_date(text, orders[0]) for text in holidays]
        begins = sorted(hour for hour in hours if hour - 1 not in hours)
        ends = sorted(hour + 1 for hour in hours if hour + 1 not in hours)
        times = [f"{begin}:00-{end}:00" for begin, end in zip(begins, ends, strict=True)]
        return Settings(
            calendar=Calendar(work_days=days, hours_per_day=len(hours), work_times=times, holidays=days_off)
        )
