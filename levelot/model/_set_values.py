"""`--set ID.FIELD=VALUE`: what can be set, and how it is typed."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from datetime import date
from typing import Any

from levelot.model._calendar import period_from
from levelot.model._errors import InputError, shown, suggestion
from levelot.model._items import Activity, Material, Mode, Resource
from levelot.model._mode_text import modes_from_text
from levelot.model._project import Project, timeline, usable_ids
from levelot.model._terms import deliveries, price_breaks
from levelot.model._values import amount

_FIXED = {"id", "name", "predecessors", "uses", "stated_capacity", "calendar", "wbs", "progress"}
SETTABLE = {
    group: [field.name for field in fields(kind) if field.name not in _FIXED]
    for group, kind in (("activities", Activity), ("resources", Resource), ("materials", Material))
}
# These are set by their name alone.
OF_PROJECT = ("release_at_end", "overhead_cost")
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None, "null": None}
_PAIRS = {
    "price_breaks": (price_breaks, "2880:8%/5000:10%"),
    "on_order": (deliveries, "2027-03-15:3000/16:500, with a date or a period for each quantity"),
}

# For each group of items, the new field values by position.
Edits = dict[str, dict[int, dict[str, Any]]]


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    """Split each `NAME=VALUE` of the command line."""
    values: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = assignment.rpartition("=")
        if not equals or not name.strip():
            raise InputError(f"--set {assignment!r}: write it as ID.FIELD=VALUE, such as R3.holding_cost=50")
        values.pop(name.strip(), None)
        values[name.strip()] = value
    return values


def parse_value(value: Any) -> Any:
    """A number, a word such as `false` or `none`, or a list such as `5/3/8/0`, as plain JSON data."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, str):
        return [parse_value(item) for item in value] if isinstance(value, Sequence) else value
    word = value.strip().lower()
    if word in _WORDS:
        return _WORDS[word]
    if "/" in word:
        return [parse_value(part) for part in word.split("/")]
    try:
        number = float(word)
    except ValueError:
        raise InputError(f"{shown(value)} is not a number, true, false, none or a list like 5/3/8") from None
    return int(number) if number.is_integer() else number


def _pairs(project: Project, field: str, given: Any) -> list[list[float]]:
    """As in a project file, or typed as in `2880:8%/5000:10%` and `2027-03-15:3000`."""
    if isinstance(given, str) and given.lstrip().startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            given = json.loads(given)
    if isinstance(given, str):
        typed = [] if given.strip().lower() in ("", "none", "null") else given.split("/")
        if any(entry.count(":") != 1 for entry in typed):
            raise InputError(f"{shown(given)} is not a list like {_PAIRS[field][1]}")
        given = [[_part_of_pair(project, part.strip()) for part in entry.split(":")] for entry in typed]
    return [list(pair) for pair in _PAIRS[field][0](given or [], field)]


def _part_of_pair(project: Project, text: str) -> Any:
    try:
        day = date.fromisoformat(text if "-" in text else "")
    except ValueError:
        return amount(parse_value(text[:-1]), "a share") / 100 if text.endswith("%") else parse_value(text)
    return max(period_from(day, timeline(project)), 1)


def _modes(given: Any) -> Any:
    """As a project file has them."""
    if given is None or (isinstance(given, str) and given.strip().lower() in ("none", "null")):
        return []
    if isinstance(given, str):
        return modes_from_text(given, parse_value)
    return [asdict(m) if isinstance(m, Mode) else m for m in given] if isinstance(given, Sequence) else given


def note_edit(project: Project, name: str, given: Any, edits: Edits) -> Any:
    """Returns the value as a plan records it."""
    target, field = _split_name(project, name)
    if field in _PAIRS:
        value: Any = _pairs(project, field, given)
    elif field == "modes":
        value = _modes(given)
    else:
        value = given if field == "unit" else parse_value(given)
    group = next((group for group, names in SETTABLE.items() if field in names), "activities")
    items = getattr(project, group)
    places = [place for place, item in enumerate(items) if target in ("*", item.id)]
    if not places:
        ids = [item.id for item in items]
        raise InputError(f"there is no {target!r} among the project's {group}{suggestion(target, ids)}")
    for place in places:
        edit = edits[group].setdefault(place, {})
        if field == "unit" and items[place].unit not in ("", value):
            raise InputError(
                f"{items[place].id!r} is counted in {items[place].unit}; a cost sheet can convert it"
            )
        if field in SETTABLE[group]:
            edit[field] = 0 if (field, value) == ("min_order", None) else value
        else:
            edit["uses"] = {**edit.get("uses", items[place].uses), field: value}
    return value


def _split_name(project: Project, name: str) -> tuple[str, str]:
    """Cut `ID.FIELD` at the dot that leaves a known field. Ids may hold dots themselves."""
    known = [field for names in SETTABLE.values() for field in names]
    known += usable_ids(project)
    for dot in (place for place, letter in enumerate(name) if letter == "."):
        if name[dot + 1 :] in known:
            return name[:dot], name[dot + 1 :]
    if "." not in name:
        raise InputError("write it as ID.FIELD=VALUE, such as R3.holding_cost=50 or '*.split_cost=10'")
    field = name.rpartition(".")[2]
    raise InputError(f"{field!r} is no field that can be set, resource or material{suggestion(field, known)}")


def require_fitting_duration(activity: Activity, edit: Mapping[str, Any]) -> None:
    """A new duration must not leave behind rates or a range that were made for the old one."""
    duration = edit.get("duration")
    if not isinstance(duration, int) or duration < 0:
        return
    place = f"--set {activity.id}.duration={duration}"
    for name, rate in activity.uses.items():
        is_kept = edit.get("uses", activity.uses)[name] is rate
        if is_kept and isinstance(rate, Sequence) and len(rate) != duration:
            raise InputError(
                f"{place}: its use of {name!r} is a list of {len(rate)} rates, one for each period; set that "
                f"too, to {duration} rates with / between them or to one, as in --set {activity.id}.{name}="
                f"{max(rate, default=0):g}"
            )
    if activity.duration_range and "duration_range" not in edit:
        least, most = activity.duration_range
        if not least <= duration <= most:
            raise InputError(
                f"{place}: that is outside its duration_range, {least:g} to {most:g}; set that too, as in "
                f"--set {activity.id}.duration_range={min(least, duration):g}/{max(most, duration):g}, "
                "or to none"
            )
