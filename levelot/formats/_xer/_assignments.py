"""P6's assignments."""

import math

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._parts import Kind, Supply, Task, Use, use_at_rate
from levelot.formats._xer._activities import Tasks
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._curves import Curves
from levelot.formats._xer._options import Options
from levelot.formats._xer._resource_dependent import follow_resources
from levelot.formats._xer._resources import Assignment, Resources
from levelot.formats._xer._tables import Row, Tables


def assign(
    tables: Tables, tasks: Tasks, calendars: Calendars, options: Options, notes: list[str]
) -> list[Supply]:
    """Give each task its uses, and return what they may refer to."""
    resources = Resources(tables, calendars, options)
    rows = [row for row in tables["TASKRSRC"] if row["task_id"] in tasks]
    assignments, unknown = [], []
    for row in rows:
        if supply := resources.assigned_in(row):
            assignments.append(Assignment(row, *tasks[row["task_id"]], supply))
        else:
            unknown.append(tasks[row["task_id"]][1].id)
    resources.complete(assignments, notes)
    follow_resources(assignments, options, notes)
    curves = Curves(tables["RSRCCURVDATA"])
    flattened = [x.task.id for x in assignments if not _add_uses(x, curves)]
    note_on(notes, "Assignments to {} name no resource that is in the file, and are left out.", unknown)
    note_on(
        notes, "Warning: resource curves on {} cannot be read, and are flattened to an even rate.", flattened
    )
    staffed = {row["task_id"] for row in rows}
    unstaffed = [pair for key, pair in tasks.items() if key not in staffed]
    return [*resources.all, *_unassigned_hours(unstaffed, notes)]


def _add_uses(assignment: Assignment, curves: Curves) -> bool:
    """False if it has a curve that could not be followed."""
    row, task_row, task, supply = assignment
    if task.kind is not Kind.WORK:
        quantity, per_hour, _ = assignment.remaining
        task.uses.append(Use(supply, per_hour or quantity * 60 / (task.minutes or math.inf)))
        return True
    planned_hours, hours = task_row.number("target_drtn_hr_cnt"), task.minutes / 60
    if task.actual_start and not supply.is_material:
        quantity, per_hour, lag = assignment.planned
        task.past_uses.append(use_at_rate(supply, quantity, per_hour, lag, planned_hours))
    if task.actual_finish:
        return True
    quantity, per_hour, lag = assignment.remaining
    curve = None
    if has_curve := quantity > 0 and hours > 0 and curves.has_one(row):
        curve = curves.of(
            row, done=1 - hours / planned_hours if task.actual_start and planned_hours > hours else 0
        )
    if curve and curve.hours:
        per_hour = quantity / curve.hours
    even = use_at_rate(supply, quantity, per_hour, lag, hours)
    task.uses += curve.spread(even) if curve else [even]
    return bool(curve) or not has_curve


def _unassigned_hours(tasks: list[tuple[Row, Task]], notes: list[str]) -> list[Supply]:
    supplies = {"work": Supply("Labor"), "equip": Supply("Nonlabor", is_equipment=True)}
    loaded = []
    for kind, supply in supplies.items():
        for row, task in tasks:
            if task.minutes and (hours := row.number(f"remain_{kind}_qty")):
                task.uses.append(Use(supply, hours * 60 / task.minutes))
                task.past_uses.append(task.uses[-1])
                loaded.append(task.id)
    note_on(notes, "Hours on {} have no resource, and count as resource Labor or Nonlabor.", loaded)
    return list(supplies.values())
