"""The JSON project file."""

from collections.abc import Iterator
from dataclasses import MISSING, fields
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from levelot.formats._default_costs import with_defaults_recognised
from levelot.formats._files import write_text
from levelot.formats._json import FORMAT, dump, entry, listed, parse
from levelot.formats._source import Source
from levelot.formats._text import decode
from levelot.model._calendar import Calendar
from levelot.model._errors import InputError, located, shown, some
from levelot.model._items import Activity, Hammock, Link, Material, Mode, Resource
from levelot.model._project import Project
from levelot.model._stand_ins import has_stand_ins
from levelot.model._terms import KEYS, Delivery, PriceBreak
from levelot.model._values import identifier

_PROJECT_KEYS = (
    *(
        "format",
        "name",
        "deadline",
        "release_at_end",
        "overhead_cost",
        "currency",
        "default_costs",
        "start",
        "data_date",
        "calendar",
        "calendars",
    ),
    *("resources", "materials", "activities", "hammocks", "own_latest_finishes", "due_dates", "must_finish"),
)
_COSTS = {
    "resources": ("acquire_cost", "release_cost"),
    "materials": ("order_cost", "unit_cost", "holding_cost"),
    "activities": ("split_cost",),
}
_SHAPE_COSTS = {"peak_cost", "square_cost", "excess_cost"}
_ALWAYS_WRITTEN = {"type", "lag", *(name for names in _COSTS.values() for name in names)}


def read_project(source: Source) -> Project:
    document = parse(decode(source.data, source.encoding, source.notes))
    if "cost" in document and "status" in document:
        raise InputError("this is a plan; a project file is needed here")
    document.setdefault("name", source.path.stem)
    project = project_from(document)
    source.notes.extend(_missing_costs(document, project))
    return with_defaults_recognised(project) if project.default_costs else project


def project_from(document: dict[str, Any]) -> Project:
    given = entry(document, "the project", _PROJECT_KEYS, ["activities"])
    given.pop("format", None)
    given["resources"] = [Resource(**item) for item in _entries(given, "resources", Resource)]
    given["materials"] = [Material(**item) for item in _entries(given, "materials", Material)]
    for group, kind in (("activities", Activity), ("hammocks", Hammock)):
        given[group] = [kind(**_with_links(item)) for item in _entries(given, group, kind)]
    for key in given.keys() & {"start", "data_date"}:
        given[key] = _date(given[key], key)
    if "calendar" in given:
        given["calendar"] = _calendar(given["calendar"])
    if "calendars" in given:
        given["calendars"] = _calendars(given["calendars"])
    return Project(**given)


def project_text(project: Project) -> str:
    document = {"format": FORMAT, "name": project.name}
    for key in _PROJECT_KEYS[2:]:
        value = has_stand_ins(project) if key == "default_costs" else getattr(project, key)
        if value or (key == "must_finish" and value == 0):
            document[key] = _plain(value)
    return dump(document)


def write_project(project: Project, path: Path) -> list[str]:
    write_text(path, project_text(project))
    return []


@cache
def _defaults(kind: type) -> dict[str, Any]:
    return {field.name: field.default for field in fields(kind)}


def _entries(document: dict[str, Any], group: str, kind: type) -> Iterator[dict[str, Any]]:
    required = ("id", "duration") if kind is Activity else ("id",)
    for number, item in enumerate(listed(document.get(group, []), group), 1):
        named = isinstance(item, dict) and "id" in item
        place = f"{kind.__name__.lower()} {shown(item['id']) if named else f'number {number}'}"
        values = entry(item, place, _defaults(kind), required)
        yield values | {"id": _id(values["id"])}


def _id(value: Any) -> Any:
    """People number their activities, and leave the quotes off."""
    return str(value) if type(value) is int else value


def _with_links(values: dict[str, Any]) -> dict[str, Any]:
    with located(f"activity {shown(values['id'])}"):
        links = [_link(link) for link in listed(values.get("predecessors", []), "predecessors")]
    return {**values, "predecessors": links}


def _link(value: Any) -> Link:
    if not isinstance(value, dict):
        return Link(_id(value))
    values = entry(value, "a link", _defaults(Link), ["id"])
    return Link(**values | {"id": _id(values["id"])})


def _calendar(value: object) -> Calendar:
    values = entry(value, "calendar", _defaults(Calendar))
    for key in ("work_days", "work_times"):
        listed(values.get(key, []), f"calendar: {key}")
    for key, one in (("holidays", "a holiday"), ("extra_days", "an extra day")):
        days = listed(values.get(key, []), f"calendar: {key}")
        values[key] = [_date(day, f"calendar: {one}") for day in days]
    return Calendar(**values)


def _calendars(value: object) -> dict[str, Calendar]:
    """By name, or listed with an id each as the resources are."""
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        pairs = [(dict(item), "id" if "id" in item else "name") for item in value]
        named = [(identifier(item.pop(key, ""), "a calendar's id"), item) for item, key in pairs]
        if len(value := dict(named)) < len(named):
            raise InputError("calendars: two have the same id")
    if not isinstance(value, dict):
        raise InputError(f"calendars is {shown(value)}; it must be an object that maps names to calendars")
    calendars = {}
    for name, item in value.items():
        with located(f"calendars: {shown(name)}"):
            calendars[name] = _calendar(item)
    return calendars


def _date(value: Any, place: str) -> date:
    try:
        return date.fromisoformat(value.strip())
    except (AttributeError, ValueError):
        raise InputError(f"{place} is {shown(value)}; it must be a date like 2027-03-31") from None


def _missing_costs(document: dict[str, Any], project: Project) -> list[str]:
    notes = []
    for group, names in _COSTS.items():
        items = zip(document.get(group) or [], getattr(project, group), strict=True)
        charged = [(raw, item.id) for raw, item in items if group != "activities" or item.most_segments > 1]
        # A resource that is priced by its peak, squares or excess needs no cost for acquiring.
        charged = [(raw, id_) for raw, id_ in charged if not _SHAPE_COSTS & raw.keys()]
        for name in names:
            if missing := [repr(id_) for raw, id_ in charged if raw.get(name) is None]:
                notes.append(f"No {name} is given for {some(missing)}, so it is 0.")
    return notes


def _plain(value: Any) -> Any:
    """JSON data for a part of a project. The basic costs are always written; other defaults are left out."""
    if isinstance(value, Link) and (value.type, value.lag) == ("FS", 0) and not value.calendar:
        return value.id
    if isinstance(value, Activity | Hammock | Resource | Material | Link | Mode | Calendar):
        written = {}
        kind: type = type(value)
        for name, default in _defaults(kind).items():
            item = getattr(value, name)
            always = name in _ALWAYS_WRITTEN
            if always or item != ({} if default is MISSING else default):
                written[name] = _plain(item)
        return written
    if isinstance(value, PriceBreak | Delivery):
        return dict(zip(KEYS[type(value)], value, strict=True))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value
