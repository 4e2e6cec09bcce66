"""A schedule in dates and hours becomes a project in periods, with an account of what that changed."""

import math
from collections.abc import Sequence
from datetime import timedelta

from levelot.formats._default_costs import SPLIT_COST
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._differences import note_file_differences, note_rounding_drift
from levelot.formats._schedule._early_dates import Dates, early_dates, missed_limits, prepared
from levelot.formats._schedule._layout import Layout, Placed, nearest
from levelot.formats._schedule._main_calendar import on_main_calendar
from levelot.formats._schedule._own_calendars import on_own_calendars
from levelot.formats._schedule._parts import DatedSchedule, Supply, Task, limits_for
from levelot.formats._schedule._size import check_size
from levelot.formats._schedule._supplies import make_ids_unique, material_from, rates, resource_from
from levelot.formats._schedule._true_float import with_true_float
from levelot.formats._schedule._work_time import SLACK_MINUTES, day_of
from levelot.formats._source import Source
from levelot.model._clocks import Clocks
from levelot.model._errors import InputError, shown, some
from levelot.model._items import Activity
from levelot.model._project import Project, timeline
from levelot.results._words import counted


def project_from(schedule: DatedSchedule, source: Source) -> Project:
    notes = source.notes
    _check_ids(schedule.tasks)
    tasks, order, floors = prepared(schedule, notes)
    dates = early_dates(order, floors)
    if schedule.open_ends_critical:
        _hold_open_ends(dates, notes)
    lay_out = on_main_calendar if source.calendars == "main" else on_own_calendars
    layout = lay_out(schedule, dates, floors, source.period or "day", notes)
    project = _assemble(schedule, tasks, layout, _deadline(schedule, dates, layout, notes), notes)

    missed = [task.id for task in tasks if not task.actual_finish and missed_limits(task, dates)]
    late = "Warning: date constraints on {} cannot be met, and are relaxed to the earliest finish."
    if source.calendars != "main" or missed or _misses_finish(schedule, dates):
        project = with_true_float(project, schedule, dates, layout)
        late += " Other work that leads to them still keeps to their dates."
    note_on(notes, late, missed)
    latest = (task.id for task in tasks if task.as_late_as_possible and not task.fixed)
    note_on(
        notes, "'As late as possible' on {} is taken as a preference, and does not limit leveling.", latest
    )
    if not source.holds_lifted:
        note_file_differences(dates, layout, notes)
    note_rounding_drift(dates, layout, notes)
    notes.insert(0, _summary(project, layout))
    return project


def _check_ids(tasks: list[Task]) -> None:
    if not tasks:
        raise InputError("the file has no activities")
    first: dict[str, Task] = {}
    for task in tasks:
        if first.setdefault(task.id, task) is not task:
            raise InputError(
                f"duplicate activity id {shown(task.id)}: {first[task.id].place} and {task.place}"
            )


def _hold_open_ends(dates: Dates, notes: list[str]) -> None:
    followed = {link.task for task in dates for link in task.links}
    open_ends = [task for task in dates if task not in followed and not task.fixed]
    for task in open_ends:
        task.limits += limits_for("F<=", dates[task][1])
    sentence = "Nothing follows {}, which the scheduling options make critical: they keep their early dates."
    note_on(notes, sentence, (task.id for task in open_ends))


def _misses_finish(schedule: DatedSchedule, dates: Dates) -> bool:
    due = schedule.must_finish
    return bool(
        due and any(task.calendar.between(due, end) > SLACK_MINUTES for task, (_, end) in dates.items())
    )


def _deadline(schedule: DatedSchedule, dates: Dates, layout: Layout, notes: list[str]) -> int | None:
    if not schedule.must_finish:
        return None
    deadline, length, period = (
        math.floor(layout.at(schedule.must_finish)),
        layout.length,
        layout.calendar.period,
    )
    subject = f"must-finish date, {day_of(schedule.must_finish)},"
    gap = counted(abs(deadline - length), f"working {period}")
    if deadline >= length:
        spare = f", {gap} after the earliest finish" if deadline > length else ""
        notes.append(f"The {subject} is the deadline{spare}.")
        return deadline or None
    if not _misses_finish(schedule, dates):
        notes.append(
            f"The {subject} can be met, but rounding to whole {period}s ends the plan {gap} after it."
        )
        return None
    notes.append(
        f"Warning: the {subject} is missed by {gap}. Work that could meet it still keeps to it, and the rest "
        "has no float; with --deadline +0, float counts to the earliest finish instead."
    )
    return None


def _assemble(
    schedule: DatedSchedule, tasks: list[Task], layout: Layout, deadline: int | None, notes: list[str]
) -> Project:
    placed = {task: layout.placed[task] for task in tasks}
    horizon = deadline or layout.length
    check_size({task: place.duration for task, place in placed.items()}, horizon, layout.calendar.period)
    supplies = _used_supplies(schedule, placed, notes)
    activities = [_activity(task, place) for task, place in placed.items()]
    first_order = _first_order(schedule, layout, activities, {s.id for s in supplies if s.is_material})
    today = schedule.data_date or schedule.status_date
    return Project(
        activities,
        name=schedule.name,
        resources=[resource_from(s, layout, horizon) for s in supplies if not s.is_material],
        materials=[material_from(s, layout, horizon, first_order) for s in supplies if s.is_material],
        deadline=deadline,
        start=layout.start,
        calendar=layout.calendar,
        calendars=layout.calendars,
        data_date=day_of(today) if today else None,
    )


def _activity(task: Task, place: Placed) -> Activity:
    return Activity(
        task.id,
        place.duration,
        name=task.name,
        predecessors=list(dict.fromkeys(place.links)),
        uses=rates(task.uses, place.duration),
        split_cost=SPLIT_COST,
        splittable=task.splittable and place.may_split,
        earliest_start=place.earliest + 1 if place.earliest else None,
        latest_finish=place.latest,
        calendar=place.calendar,
        waits_for_calendar=place.waits,
        hours=place.hours,
        wbs=task.wbs,
        progress="finished" if task.actual_finish else "started" if task.actual_start else "",
    )


def _used_supplies(schedule: DatedSchedule, placed: dict[Task, Placed], notes: list[str]) -> list[Supply]:
    assigned = [(task, use) for task in placed for use in task.uses if use.amount]
    used = {use.supply for task, use in assigned if use.amount > 0 and placed[task].duration}
    supplies = [supply for supply in schedule.supplies if supply in used]
    instant = (task.id for task, _ in assigned if not placed[task].duration)
    note_on(notes, "Assignments to {} are left out, since they take no time.", instant, "milestone")
    note_on(notes, "Negative quantities on {} are left out.", (t.id for t, use in assigned if use.amount < 0))
    note_on(notes, "Shared ids are numbered to tell {} apart.", make_ids_unique(supplies), "resource")
    return supplies


def _first_order(
    schedule: DatedSchedule, layout: Layout, activities: list[Activity], materials: set[str]
) -> int | None:
    """Nothing can be ordered in the past. Rounding may put a running activity's next use just before it."""
    first = nearest(layout.at(schedule.data_date)) + 1 if schedule.data_date else 1
    clocks = Clocks(layout.start, layout.calendar, layout.calendars)
    for activity in activities if first > 1 else ():
        clock = clocks.of(activity.calendar)
        for name in activity.uses.keys() & materials:
            rate = activity.uses[name]
            idle = next((n for n, x in enumerate(rate) if x), 0) if isinstance(rate, Sequence) else 0
            first = min(first, clock.begin(clock.count((activity.earliest_start or 1) - 1) + idle) + 1)
    return first if first > 1 else None


def _summary(project: Project, layout: Layout) -> str:
    links = sum(len(activity.predecessors) for activity in project.activities)
    length, dates = project.cpm.length, timeline(project)
    assert dates is not None
    # A day that ends at midnight belongs to the date before.
    last = (dates.end_of(length) - timedelta(seconds=1)).date() if length else layout.start
    others = counted(len(project.calendars), "other")
    also = f" and {others} ({some(map(shown, project.calendars), 4)})" if project.calendars else ""
    return (
        f"Read {counted(len(project.activities), 'activity')}, {counted(links, 'link')}, "
        f"{counted(len(project.resources), 'resource')} and {counted(len(project.materials), 'material')}: "
        f"{counted(length, f'working {layout.calendar.period}')} from {layout.start} to {last}, "
        f"on calendar {shown(layout.main.name)}{also}."
    )
