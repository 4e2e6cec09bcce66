"""Changes that a run makes to a project, such as `--set` and `--deadline`, and that a check repeats."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from fractions import Fraction
from typing import Any

from levelot.model._default_delay import default_delay_cost
from levelot.model._errors import InputError, located, shown, suggestion
from levelot.model._items import Activity, Material, Resource
from levelot.model._kept_float import float_to_keep, with_float_kept
from levelot.model._project import Project, timeline, usable_ids
from levelot.model._readings import as_plan_implies, copied_options
from levelot.model._validation import MOST_PERIODS
from levelot.model._values import whole

_FIXED = {"id", "name", "predecessors", "uses", "stated_capacity", "calendar", "wbs", "progress"}
_SETTABLE = {
    group: [field.name for field in fields(kind) if field.name not in _FIXED]
    for group, kind in (("activities", Activity), ("resources", Resource), ("materials", Material))
}
_WORDS = {"true": True, "yes": True, "false": False, "no": False, "none": None, "null": None}
# The cost of a resource that each objective sets to 1.
_OBJECTIVES = {"peak": "peak_cost", "squares": "square_cost"}
# A file's capacities by period are made to last so many times its horizon, for the search for a deadline.
_ROOM = 4
_RECORDED = ("set", "deadline", "no_split", "capacities", "objective", "keep_float")

# For each group of items, the new field values by position.
_Edits = dict[str, dict[int, dict[str, Any]]]


def changed(
    project: Project,
    *,
    values: Mapping[str, Any] | None = None,
    deadline: int | str | date | None = None,
    no_split: bool = False,
    capacities: bool = False,
    objective: str | None = None,
    keep_float: int | str | None = None,
) -> Project:
    """The project with the changes made and recorded in its `options`. Making them twice changes nothing.

    `keep_float` is only recorded, so that reports show the whole float. `with_float_kept` applies it.
    """
    if not (values or no_split or capacities) and (deadline, objective, keep_float) == (None, None, None):
        return project
    options = copied_options(project)
    edits: _Edits = {group: {} for group in _SETTABLE}
    own: dict[str, Any] = {}
    if project.own_latest_finishes:
        own["own_latest_finishes"] = _note_lifted_finishes(project, values or {}, deadline is not None, edits)
    if keep_float is not None:
        options["keep_float"] = float_to_keep(keep_float)
    if objective is not None:
        _note_objective(project, objective, edits)
        options["objective"] = objective
        own["default_costs"] = project.default_costs and bool(project.materials)
        # What was set has the last word, as it will have when a check repeats both.
        earlier = {name: v for name, v in options.get("set", {}).items() if name not in (values or {})}
        values = earlier | dict(values or {})
    if capacities:
        options["capacities"] = True
        for place, resource in enumerate(project.resources):
            if resource.capacity is None and resource.stated_capacity is not None:
                edits["resources"].setdefault(place, {})["capacity"] = resource.stated_capacity
    for name, given in (values or {}).items():
        with located(f"--set {name}"):
            value = parse_value(given)
            if name == "release_at_end":
                own[name] = value
            else:
                _note_edit(project, name, value, edits)
        # A name that is set again moves to the end, as the last word on it.
        options["set"] = {key: old for key, old in options.get("set", {}).items() if key != name} | {
            name: value
        }
    if no_split:
        options["no_split"] = True
        for place in range(len(project.activities)):
            edits["activities"].setdefault(place, {})["splittable"] = False
    for place, edit in edits["activities"].items():
        _require_fitting_duration(project.activities[place], edit)
        if edit.get("duration_range", ()) is None:
            edit.setdefault("likely_duration", None)
    for group, by_place in edits.items():
        items = enumerate(getattr(project, group))
        own[group] = [
            replace(item, **by_place[place]) if place in by_place else item for place, item in items
        ]
    if deadline is not None:
        # A relative deadline counts from the CPM length, which the other changes may have moved.
        basis = replace(project, deadline=None, **own) if _is_relative(deadline) and values else project
        options["deadline"] = own["deadline"] = deadline_in_periods(basis, deadline)
    if options.get("capacities"):
        reach = max(own.get("deadline", 0), min(_ROOM * project.horizon, MOST_PERIODS))
        own["resources"] = [_with_capacity_up_to(resource, reach) for resource in own["resources"]]
    return replace(project, options=options, **own)


def changed_as_recorded(project: Project, options: Mapping[str, Any]) -> Project:
    """Repeat the changes that a plan records."""
    project = as_plan_implies(project, options)
    if any(project.options.get(key) != options.get(key) for key in _RECORDED):
        project = changed(
            project,
            values=options.get("set"),
            deadline=options.get("deadline"),
            no_split=options.get("no_split", False),
            capacities=options.get("capacities", False),
            objective=options.get("objective"),
            keep_float=options.get("keep_float"),
        )
    return with_float_kept(project)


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


def deadline_in_periods(project: Project, deadline: int | str | date) -> int:
    """Read `40`, a date, or `+5` or `+10%` on top of the CPM length. A percentage is rounded up."""
    if not isinstance(deadline, str | date):
        return whole(deadline, "the deadline", least=1)
    text = str(deadline).replace(" ", "") if isinstance(deadline, str) else deadline.isoformat()[:10]
    if re.fullmatch(r"[0-9]{1,9}", text):
        return whole(int(text), "the deadline", least=1)
    if re.fullmatch(r"\+[0-9]{1,9}", text):
        return project.cpm.length + int(text)
    if re.fullmatch(r"\+[0-9]{1,6}(\.[0-9]{1,6})?%", text):
        return math.ceil(project.cpm.length * (1 + Fraction(text[1:-1]) / 100))
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(
            f"the deadline is {shown(deadline)}; it must be a number of periods, shortest, +5, +10% "
            "or a date like 2027-03-31"
        ) from None
    dates = timeline(project)
    if dates is None:
        raise InputError(f"the deadline {day} is a date, but the project has no start date")
    if dates.periods_by(day) < project.cpm.length:
        finish = dates.end_of(project.cpm.length).date()
        raise InputError(f"the deadline {day} is before the earliest finish, {finish}")
    return dates.periods_by(day)


def _note_lifted_finishes(
    project: Project, values: Mapping[str, Any], new_deadline: bool, edits: _Edits
) -> dict[str, int | None]:
    """A reader tightens latest finishes to the file's late dates, now out of date. Returns those left."""
    own = project.own_latest_finishes
    if not new_deadline and not any(name.endswith((".duration", ".earliest_start")) for name in values):
        all_set = "*.latest_finish" in values
        return {
            name: last for name, last in own.items() if not (all_set or f"{name}.latest_finish" in values)
        }
    for place, activity in enumerate(project.activities):
        if activity.id in own:
            edits["activities"][place] = {"latest_finish": own[activity.id]}
    return {}


def _with_capacity_up_to(resource: Resource, periods: int) -> Resource:
    """A file states capacities as far as its own horizon. After that the last one holds."""
    stated, capacity = resource.stated_capacity, resource.capacity
    if not (isinstance(stated, Sequence) and isinstance(capacity, Sequence) and stated):
        return resource
    if capacity[: len(stated)] != stated or len(capacity) >= periods:
        return resource
    return replace(resource, capacity=[*capacity, *[capacity[-1]] * (periods - len(capacity))])


def _note_objective(project: Project, objective: str, edits: _Edits) -> None:
    if not isinstance(objective, str) or objective not in _OBJECTIVES:
        raise InputError(f"--objective is {shown(objective)}; it must be {' or '.join(_OBJECTIVES)}")
    if not project.resources:
        raise InputError(f"--objective {objective} prices the use of resources, but the project has none")
    costs = {"acquire_cost": 0, "release_cost": 0}
    if earlier := project.options.get("objective"):
        costs[_OBJECTIVES[earlier]] = 0
    for place in range(len(project.resources)):
        edits["resources"][place] = costs | {_OBJECTIVES[objective]: 1}
    if project.default_costs:
        # Ours is in proportion to the default crew costs, and would outweigh a cost of 1.
        ours = default_delay_cost(project)
        for place, activity in enumerate(project.activities):
            if activity.delay_cost == ours:
                edits["activities"].setdefault(place, {})["delay_cost"] = 0


def _require_fitting_duration(activity: Activity, edit: Mapping[str, Any]) -> None:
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


def _is_relative(deadline: object) -> bool:
    return isinstance(deadline, str) and not deadline.strip().isdigit()


def _note_edit(project: Project, name: str, value: Any, edits: _Edits) -> None:
    target, field = _split_name(project, name)
    group = next((group for group, names in _SETTABLE.items() if field in names), "activities")
    items = getattr(project, group)
    places = [place for place, item in enumerate(items) if target in ("*", item.id)]
    if not places:
        ids = [item.id for item in items]
        raise InputError(f"there is no {target!r} among the project's {group}{suggestion(target, ids)}")
    for place in places:
        edit = edits[group].setdefault(place, {})
        if field in _SETTABLE[group]:
            edit[field] = value
        else:
            edit["uses"] = {**edit.get("uses", items[place].uses), field: value}


def _split_name(project: Project, name: str) -> tuple[str, str]:
    """Cut `ID.FIELD` at the dot that leaves a known field. Ids may hold dots themselves."""
    known = [field for names in _SETTABLE.values() for field in names]
    known += usable_ids(project)
    for dot in (place for place, letter in enumerate(name) if letter == "."):
        if name[dot + 1 :] in known:
            return name[:dot], name[dot + 1 :]
    if "." not in name:
        raise InputError("write it as ID.FIELD=VALUE, such as R3.holding_cost=50 or '*.split_cost=10'")
    field = name.rpartition(".")[2]
    raise InputError(f"{field!r} is no field that can be set, resource or material{suggestion(field, known)}")
