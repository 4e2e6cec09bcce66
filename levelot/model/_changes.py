"""Changes that a run makes to a project, such as `--set` and `--deadline`, and that a check repeats."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from levelot.model._deadlines import deadline_in_periods
from levelot.model._default_delay import default_delay_cost
from levelot.model._errors import InputError, located, shown
from levelot.model._items import Resource
from levelot.model._kept_float import float_to_keep, with_float_kept
from levelot.model._project import Project
from levelot.model._readings import as_plan_implies, copied_options
from levelot.model._set_values import SETTABLE, Edits, note_edit, parse_value, require_fitting_duration
from levelot.model._validation import MOST_PERIODS

# The cost of a resource that each objective sets to 1.
_OBJECTIVES = {"peak": "peak_cost", "squares": "square_cost"}
# A file's capacities by period are made to last so many times its horizon, for the search for a deadline.
_ROOM = 4
_RECORDED = ("set", "deadline", "no_split", "capacities", "objective", "keep_float")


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
    edits: Edits = {group: {} for group in SETTABLE}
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
                note_edit(project, name, value, edits)
        # A name that is set again moves to the end, as the last word on it.
        options["set"] = {key: old for key, old in options.get("set", {}).items() if key != name} | {
            name: value
        }
    if no_split:
        options["no_split"] = True
        for place in range(len(project.activities)):
            edits["activities"].setdefault(place, {})["splittable"] = False
    for place, edit in edits["activities"].items():
        require_fitting_duration(project.activities[place], edit)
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


def changed_as_recorded(project: Project, options: Mapping[str, Any], narrowed: bool = True) -> Project:
    """Repeat the changes that a plan records. Unless `narrowed`, the windows keep their whole float."""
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
    return with_float_kept(project) if narrowed else project


def _note_lifted_finishes(
    project: Project, values: Mapping[str, Any], new_deadline: bool, edits: Edits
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


def _note_objective(project: Project, objective: str, edits: Edits) -> None:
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


def _is_relative(deadline: object) -> bool:
    return isinstance(deadline, str) and not deadline.strip().isdigit()
