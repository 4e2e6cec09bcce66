"""A project or a plan as MSPDI, to open in MS Project or import into P6, and notes on what that loses."""

from collections.abc import Sequence
from dataclasses import fields, replace
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path

from levelot.formats._files import write_text
from levelot.formats._marks import FIELD_NAME
from levelot.formats._mspdi._markup import LONGEST_NAME, NOT_XML
from levelot.formats._mspdi._write_calendar import MOST_SHIFTS
from levelot.formats._mspdi._write_dates import Dating
from levelot.formats._mspdi._write_document import MOST_RATES, Document, resource_name
from levelot.formats._schedule._account import note_on
from levelot.model._errors import located
from levelot.model._items import ELAPSED, Activity, Material, Resource
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, early_start_schedule, schedule_of
from levelot.model._project import Project, first_modes
from levelot.model._terms import TERMS

_FIRST_YEAR, _LAST_YEAR = 1984, 2149
_NOT_HELD = (
    *("acquire_cost", "release_cost", "peak_cost", "square_cost", "excess_cost", "split_cost", "delay_cost"),
    *("max_splits", "min_segment", "duration_range", "likely_duration", "hours", "waits_for_calendar"),
    *("order_cost", "holding_cost", "lead_time", "earliest_order", "initial_stock", "shelf_life"),
    *TERMS,
    *("modes", "direct_cost", "use_cost", "idle_cost", "stated_rate", "is_equipment", "total_limit"),
    *("release_at_end", "overhead_cost"),
)


def write_project(project: Project, path: Path) -> list[str]:
    """Write the project at its early dates. Returns notes on what the format cannot hold."""
    return [*_write(project, None, path), *_lost_settings(project)]


def write_plan(project: Project, plan: Plan, path: Path) -> list[str]:
    """Write the plan, with its splits. Returns notes on what the format cannot hold."""
    notes = _write(project, plan, path)
    split = (name for name, segments in plan.segments.items() if len(segments) > 1)
    note_on(notes, "The splits of {} are stored as MS Project stores them; P6 may close them up.", split)
    if plan.orders:
        notes.append("MS Project XML has no place for orders; the .xlsx and .html outputs list them.")
    return notes


def _write(project: Project, plan: Plan | None, path: Path) -> list[str]:
    notes = []
    project = in_modes(project, plan.modes if plan else first_modes(project))
    if project.start is None:
        monday = date.today() + timedelta(days=7 - date.today().weekday())
        project = replace(project, start=monday)
        notes.append(f"The project has no start date, so the XML file starts next Monday, {monday}.")
    with located(path):
        dating = Dating(project, schedule_of(project, plan) if plan else early_start_schedule(project))
        document = Document(dating, plan)
        text = "".join(document.parts())
        dates = dating.timeline
        if dates.start_of(1).year < _FIRST_YEAR or dates.end_of(project.horizon).year > _LAST_YEAR:
            notes.append(f"MS Project opens only dates from {_FIRST_YEAR} to {_LAST_YEAR}.")
    write_text(path, text)
    if document.tasks.has_marks:
        notes.append(f"In the XML file, the field '{FIELD_NAME}' marks the plan's crew links and holds.")
    elif plan:
        notes.append("In the XML file, 'start no earlier than' holds each activity on its planned start.")
    sentence = "The file has no room for a crew link into {}, so a date holds it instead."
    note_on(notes, sentence, document.tasks.unlinked)
    _note_changes(dating, notes)
    return notes


def _note_changes(dating: Dating, notes: list[str]) -> None:
    project, activities = dating.project, dating.project.activities
    doubled = (a.id for a in activities if len({x.id for x in a.predecessors}) < len(a.predecessors))
    note_on(notes, "MS Project allows one link between two tasks, and may drop a second into {}.", doubled)
    lagged = (
        a.id for a in activities for x in a.predecessors if x.lag and x.calendar not in (ELAPSED, a.calendar)
    )
    sentence = (
        "MS Project counts a lag on its successor's calendar, so lags into {} are right only at these dates."
    )
    note_on(notes, sentence, lagged)
    unrecorded = (
        a.id for a, row in zip(activities, dating.rows, strict=True) if a.progress and row.done is None
    )
    note_on(notes, "Progress on {} is written as dates alone, not as actual work.", unrecorded)
    spanning = (hammock.id for hammock in project.hammocks)
    note_on(
        notes, "The crews on {} are left out of the XML file.", spanning, "summary or level of effort row"
    )
    if project.deadline and project.must_finish not in (None, project.deadline):
        notes.append("The XML file has the deadline in place of the project's must-finish date.")
    crowded = (
        dating.work_times[name].name
        for name, calendar in dating.calendars.items()
        if max(map(len, (calendar.work_times, *calendar.other_times.values()))) > MOST_SHIFTS
    )
    sentence = f"A day may have {MOST_SHIFTS} working times, so the shortest breaks in {{}} are closed up."
    note_on(notes, sentence, crowded, "calendar")

    garbled = (repr(item.id) for item in _items(project) if NOT_XML.search(item.id + item.name))
    note_on(notes, "XML cannot hold control characters, so they are replaced in {}.", garbled, "name")
    names = [
        project.name,
        *(x.name or x.id for x in _items(project)),
        *(n for a in activities for n in a.wbs),
    ]
    long = (f"{name[:20]!r}..." for name in names if len(name) > LONGEST_NAME)
    note_on(
        notes, f"MS Project XML allows {LONGEST_NAME} letters, so the rest is cut from {{}}.", long, "name"
    )
    supplies: list[Resource | Material] = [*project.resources, *project.materials]
    renamed = (x.id for x in supplies if resource_name(x) != (x.name or x.id)[:LONGEST_NAME].strip())
    note_on(
        notes, "MS Project rejects , ; [ and ], so they are replaced in the names of {}.", renamed, "resource"
    )


def _items(project: Project) -> list[Activity | Resource | Material]:
    return [*project.activities, *project.resources, *project.materials]


def _lost_settings(project: Project) -> list[str]:
    parts: list[Project | Activity | Resource | Material] = [project, *_items(project)]
    in_use = {
        field.name
        for part in parts
        for field in fields(part)
        if field.name in _NOT_HELD and getattr(part, field.name) != field.default
    }
    lost = ", ".join(name for name in _NOT_HELD if name in in_use)
    notes = [f"MS Project XML has no place for {lost}."] if lost else []
    prices = {m.id: m.unit_cost for m in project.materials if isinstance(m.unit_cost, Sequence)}
    changing = (name for name, by_period in prices.items() if len(list(groupby(by_period))) > MOST_RATES)
    note_on(
        notes,
        f"MS Project holds {MOST_RATES} prices, so later ones of {{}} are left out.",
        changing,
        "material",
    )
    limited = (resource.id for resource in project.resources if resource.capacity is not None)
    note_on(
        notes,
        "The capacity of {} becomes Max Units, which reads back as stated_capacity.",
        limited,
        "resource",
    )
    return notes
