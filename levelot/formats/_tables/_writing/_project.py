"""A project as a workbook to fill in, which holds all of it, or as a CSV table of its activities."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Any

from levelot.formats._tables._cells._excel import MOST_CELL_LETTERS
from levelot.formats._tables._cells._typed import trimmed
from levelot.formats._tables._layout._lists import ACTIVITY_FIELDS, MATERIAL_FIELDS, RESOURCE_FIELDS
from levelot.formats._tables._meaning._settings import CALENDAR_COLUMNS, SETTINGS_HEADER
from levelot.formats._tables._writing._files import Table, write_csv, write_workbook
from levelot.model._calendar import Calendar
from levelot.model._errors import InputError, some
from levelot.model._items import USUAL_PRIORITY, Activity, Link, Material, Mode, Resource
from levelot.model._mode_text import modes_as_text
from levelot.model._project import Project
from levelot.model._stand_ins import has_stand_ins
from levelot.model._terms import Delivery, PriceBreak

# These are written only where an activity has one.
_RARE_COLUMNS = ("modes", "calendar", "waits_for_calendar", "progress")
_ACTIVITY_COLUMNS = (
    *(n for n in ACTIVITY_FIELDS if n not in _RARE_COLUMNS),
    "earliest_start",
    "latest_finish",
)
_DAYS_IN_A_CELL = 200
_SIMPLE_NAME = r"\w(?:[\w .,&/\-]*\w)?"
_MEANINGS = {
    "name": "The project's name",
    "deadline": "The number of periods, or a date. Blank: the shortest that the links allow",
    "release_at_end": "yes: also pay to release the crews of the last period",
    "overhead_cost": "For each period up to the last finish",
    "currency": "What the costs are counted in",
    "default_costs": "yes: some costs are levelot's stand-ins, and no money until they are changed",
    "must_finish": "The period by which a planning file wants the project to end",
    "data_date": "The day as of which progress is recorded",
    "other_times": "A short or long day, as in fri 08:00-12:00 or 2027-12-24 08:00-11:00. Add a row for each",
    "start": "The first day, as in 2027-03-31. Blank: no dates",
    "period": "What durations and lags count: hour, day or week",
    "work_days": "Blank: mon, tue, wed, thu, fri",
    "hours_per_day": "Blank: 8",
    "work_times": "As in 08:00-12:00, 13:00-17:00. Blank: from 08:00, with no break",
    "holiday": "A day off. Add a row for each",
    "extra_day": "A day that is worked although its weekday is not. Add a row for each",
}


def write_project(project: Project, path: Path) -> list[str]:
    """Returns notes on what the file does not hold."""
    items: list[Activity | Resource | Material] = [
        *project.activities,
        *project.resources,
        *project.materials,
    ]
    padded = [
        repr(item.id) for item in items if (trimmed(item.id), trimmed(item.name)) != (item.id, item.name)
    ]
    padded += [repr(name) for name in project.calendars if trimmed(name) != name]
    notes = [f"A table does not keep the spaces around the id or name of {some(padded)}."] if padded else []
    if path.suffix.lower() == ".csv":
        write_csv(
            path, *_fitting(path, _activities([_on_one_calendar(a) for a in project.activities], project))
        )
        return notes + _lost_in_csv(project)
    sheets = {
        "Activities": _activities(project.activities, project),
        "Resources": item_table(
            project.resources, (*RESOURCE_FIELDS, "stated_capacity", *["calendar"] * bool(project.calendars))
        ),
        "Materials": item_table(project.materials, MATERIAL_FIELDS),
        "Project": (SETTINGS_HEADER, list(_settings(project))),
    }
    if project.calendars:
        rows = [row for name, own in project.calendars.items() for row in _calendar_rows(name, own)]
        sheets["Calendars"] = (("id", *CALENDAR_COLUMNS), rows)
    write_workbook(path, {title: _fitting(path, table) for title, table in sheets.items()})
    return notes


def cell(value: Any) -> Any:
    """A field's value as it is read back."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, tuple):
        return value
    if value and isinstance(value[0], Mode):
        return modes_as_text(value)
    if value and isinstance(value[0], PriceBreak):
        return "; ".join(f"{100 * discount:.13g}% from {least}" for least, discount in value)
    if value and isinstance(value[0], Delivery):
        return "; ".join(f"{quantity} in period {period}" for period, quantity in value)
    runs = [(item, len(list(run))) for item, run in groupby(value)]
    return "[" + "; ".join(f"{item}x{n}" if n > 3 else "; ".join([str(item)] * n) for item, n in runs) + "]"


def item_table(items: Sequence[object], fields: Sequence[str]) -> Table:
    header = ("id", "name", *fields)
    return header, [
        [None if (value := getattr(item, name, None)) == () else cell(value) for name in header]
        for item in items
    ]


def _fitting(path: Path, table: Table) -> Table:
    for row in table[1]:
        if any(isinstance(value, str) and len(value) > MOST_CELL_LETTERS for value in row):
            raise InputError(
                f"{path}: the row of {row[0][:50]!r} has a value too long for a cell; write .json"
            )
    return table


def _on_one_calendar(activity: Activity) -> Activity:
    if not (activity.calendar or any(link.calendar for link in activity.predecessors)):
        return activity
    links = [replace(link, calendar=None) for link in activity.predecessors]
    return replace(activity, calendar=None, predecessors=links)


def _activities(activities: Sequence[Activity], project: Project) -> Table:
    spanning = (
        Activity(x.id, 0, name=x.name, predecessors=x.predecessors, uses=x.uses) for x in project.hammocks
    )
    activities = [*activities, *spanning]
    links = [_link_cells(activity.predecessors) for activity in activities]
    columns = [
        *_ACTIVITY_COLUMNS,
        *(name for name in _RARE_COLUMNS if any(getattr(a, name) for a in activities)),
    ]
    extras = {
        title: cells
        for title, cells in _extra_columns(activities, project).items()
        if any(c is not None for c in cells)
    }
    width = max(map(len, links))
    period = (project.calendar or Calendar()).period
    usable: list[Resource | Material] = [*project.resources, *project.materials]
    header = [
        *("id", "name", "duration" if period == "day" else f"duration ({period}s)", "predecessors"),
        *(f"predecessors {number}" for number in range(2, width + 1)),
        *(f"resource: {resource.id}" for resource in project.resources),
        *(f"material: {material.id}" for material in project.materials),
        *columns,
        *extras,
    ]
    return header, [
        [
            *(activity.id, activity.name, activity.duration, *cells, *[None] * (width - len(cells))),
            *(cell(activity.uses.get(item.id)) for item in usable),
            *(None if (value := getattr(activity, name)) == () else cell(value) for name in columns),
            *(column[row] for column in extras.values()),
        ]
        for row, (activity, cells) in enumerate(zip(activities, links, strict=True))
    ]


def _extra_columns(activities: Sequence[Activity], project: Project) -> dict[str, list[Any]]:
    """The keys that have another title or form in a table."""
    own, dues = project.own_latest_finishes, project.due_dates
    paths = (" > ".join(_quoted(name, _SIMPLE_NAME) for name in activity.wbs) for activity in activities)
    return {
        "wbs_path": [path or None for path in paths],
        "likely_duration": [activity.likely_duration for activity in activities],
        "exact_hours": [activity.hours for activity in activities],
        "priority": [None if a.priority == USUAL_PRIORITY else a.priority for a in activities],
        "due_period": ["none" if dues.get(a.id, 0) is None else dues.get(a.id) for a in activities],
        "type": [None] * len(project.activities) + ["hammock"] * len(project.hammocks),
        "own_latest_finish": ["none" if own.get(a.id, 0) is None else own.get(a.id) for a in activities],
    }


def _link_cells(links: Sequence[Link]) -> list[str]:
    """The links, in as many cells as their length needs."""
    cells = [""]
    for text in map(_link_text, links):
        if len(cells[-1]) + len(text) + 2 > MOST_CELL_LETTERS:
            cells.append("")
        cells[-1] += f"; {text}" if cells[-1] else text
    return cells


def _link_text(link: Link) -> str:
    text = _quoted(link.id)
    if (link.type, link.lag) != ("FS", 0):
        text += f" {link.type}{link.lag:+}" if link.lag else f" {link.type}"
    return f"{text} @{_quoted(trimmed(link.calendar))}" if link.calendar else text


def _quoted(name: str, simple: str = r"\w[\w.\-]*") -> str:
    return name if re.fullmatch(simple, name) else '"' + name.replace('"', '""') + '"'


def _settings(project: Project) -> Iterator[tuple[str, Any, str]]:
    calendar = project.calendar
    values = [
        (name, cell(has_stand_ins(project) if name == "default_costs" else getattr(project, name)))
        for name in ("name", "deadline", "release_at_end", "default_costs", "start", "data_date")
    ]
    values += [("overhead_cost", project.overhead_cost or None), ("currency", project.currency or None)]
    values += [("must_finish", project.must_finish)] * (project.must_finish is not None)
    values += [
        ("period", calendar and calendar.period),
        ("work_days", calendar and ", ".join(calendar.work_days)),
        ("hours_per_day", calendar and calendar.hours_per_day),
        ("work_times", calendar and ", ".join(calendar.work_times)),
    ]
    for name in ("holiday", "extra_day"):
        values += [(name, day) for day in getattr(calendar, f"{name}s", ()) or [None]]
    values += [("other_times", text) for text in _other_times(calendar or Calendar())] or [
        ("other_times", None)
    ]
    return ((name, value, _MEANINGS[name]) for name, value in values)


def _other_times(calendar: Calendar) -> list[str]:
    return [f"{day} {', '.join(times)}" for day, times in calendar.other_times.items()]


def _calendar_rows(name: str, calendar: Calendar) -> Iterator[list[Any]]:
    """Long lists of days go on in further rows."""
    lists = (
        list(map(str, days)) for days in (calendar.holidays, calendar.extra_days, _other_times(calendar))
    )
    cells = (
        ["; ".join(days[n : n + _DAYS_IN_A_CELL]) for n in range(0, len(days) or 1, _DAYS_IN_A_CELL)]
        for days in lists
    )
    week = [", ".join(calendar.work_days), calendar.hours_per_day, ", ".join(calendar.work_times)]
    for number, days in enumerate(zip_longest(*cells)):
        yield [name, *([None] * len(week) if number else week), *days]


def _lost_in_csv(project: Project) -> list[str]:
    calendar = project.calendar or Calendar()
    usable: list[Resource | Material] = [*project.resources, *project.materials]
    lost = {
        "the costs and limits of resources and materials (`levelot costs` writes those)": bool(usable),
        "their names": any(item.name for item in usable),
        "the project's name": True,
        "the deadline": project.deadline is not None,
        "release_at_end": project.release_at_end,
        "overhead_cost": project.overhead_cost,
        "the start date": project.start is not None,
        "the calendar": calendar != Calendar(period=calendar.period),
        "the must-finish date": project.must_finish is not None,
        "the data date": project.data_date is not None,
        "other calendars and elapsed lags, so its dates will differ": bool(project.calendars)
        or any(link.calendar for activity in project.activities for link in activity.predecessors),
    }
    listed = ", ".join(what for what, is_lost in lost.items() if is_lost)
    return [
        f"A CSV file holds only the activities, and not {listed}. An .xlsx or .json file holds everything."
    ]
