"""A schedule in dates and hours becomes a project in periods, with an account of what that changed."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from levelot.formats._default_costs import SPLIT_COST
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._differences import note_file_differences, note_rounding_drift
from levelot.formats._schedule._early_dates import Dates, early_dates, missed_limits, prepared
from levelot.formats._schedule._layout import Layout, Placed, nearest
from levelot.formats._schedule._main_calendar import on_main_calendar
from levelot.formats._schedule._named_calendars import usual_day
from levelot.formats._schedule._own_calendars import on_own_calendars
from levelot.formats._schedule._parts import DatedSchedule, Supply, Task, limits_for
from levelot.formats._schedule._size import check_size
from levelot.formats._schedule._supplies import make_ids_unique, material_from, rates, resource_from
from levelot.formats._schedule._true_float import with_true_float
from levelot.formats._schedule._work_time import SLACK_MINUTES, day_of, length
from levelot.formats._source import Source
from levelot.model._clocks import Clocks
from levelot.model._errors import InputError, shown, some
from levelot.model._items import Activity, Hammock, Link
from levelot.model._project import Project, timeline
from levelot.results._words import counted


def project_from(schedule: DatedSchedule, source: Source) -> Project:
    notes = source.notes
    _check_ids(schedule.tasks)
    tasks, order, floors = prepared(schedule, notes)
    dates = early_dates(order, floors)
    dated = [task for task in tasks if not task.fixed and any(limit.is_latest for limit in task.limits)]
    if schedule.open_ends_critical:
        _hold_open_ends(dates, notes)
    lay_out = on_main_calendar if source.calendars == "main" else on_own_calendars
    layout = lay_out(schedule, dates, floors, source.period or "day", notes)
    project = _assemble(schedule, tasks, dates, layout, _due_dates(dates, set(dated), layout), notes)

    missed = [task for task in tasks if not task.actual_finish and missed_limits(task, dates)]
    if source.calendars != "main" or missed or schedule.projects or _misses_finish(schedule, dates):
        project = with_true_float(project, schedule, dates, layout)
    note_on(
        notes,
        "Warning: date constraints on {} cannot be met, and are relaxed to the earliest finish. Other work "
        "that leads to them still keeps to their dates.",
        (_lateness(task, dates) for task in missed),
    )
    latest = (task.id for task in tasks if task.as_late_as_possible and not task.fixed)
    note_on(
        notes, "'As late as possible' on {} is taken as a preference, and does not limit leveling.", latest
    )
    if not source.holds_lifted:
        note_file_differences(dates, layout, schedule.in_whole_days, notes)
    note_rounding_drift(dates, layout, notes)
    if schedule.stated_calendars is None:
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


def _lateness(task: Task, dates: Dates) -> str:
    limit = min(missed_limits(task, dates), key=lambda limit: limit.moment)
    minutes = task.calendar.between(limit.moment, dates[task][limit.end == "F"])
    days = counted(math.ceil(minutes / length(usual_day(task.calendar))), "working day")
    return f"{task.id} by {days} on {day_of(limit.moment - (limit.end == 'F'))}"


def _due_dates(dates: Dates, dated: set[Task], layout: Layout) -> dict[str, int | None]:
    """A date that only rounding misses is due when the links allow."""
    return {
        task.id: None if task not in dated else place.due if missed_limits(task, dates) else place.latest
        for task, place in layout.placed.items()
        if place.due is not None and not any(limit.is_hard for limit in task.limits)
    }


def _misses_finish(schedule: DatedSchedule, dates: Dates) -> bool:
    due = schedule.must_finish
    return bool(
        due and any(task.calendar.between(due, end) > SLACK_MINUTES for task, (_, end) in dates.items())
    )


def _must_finish(schedule: DatedSchedule, dates: Dates, layout: Layout, notes: list[str]) -> int | None:
    if not schedule.must_finish:
        return None
    deadline, finish = math.floor(layout.at(schedule.must_finish)), layout.length
    period = layout.calendar.period
    subject = f"must-finish date, {day_of(schedule.must_finish)},"
    gap = counted(abs(deadline - finish), f"working {period}")
    if deadline >= finish:
        spare = f", {gap} after the earliest finish" if deadline > finish else ""
        notes.append(f"The {subject} is the deadline{spare}.")
        return deadline
    if not _misses_finish(schedule, dates):
        notes.append(
            f"The {subject} can be met, but rounding to whole {period}s ends the plan {gap} after it."
        )
        return finish
    notes.append(
        f"Warning: the {subject} is missed by {gap}. Work that could meet it still keeps to it, and the rest "
        "has no float; with --deadline +0, float counts to the earliest finish instead."
    )
    return deadline


def _assemble(
    schedule: DatedSchedule,
    tasks: list[Task],
    dates: Dates,
    layout: Layout,
    due_dates: dict[str, int | None],
    notes: list[str],
) -> Project:
    placed = {task: layout.placed[task] for task in tasks}
    due = _must_finish(schedule, dates, layout, notes)
    deadline = due if due and due >= layout.length else None
    horizon = deadline or layout.length
    check_size({task: place.duration for task, place in placed.items()}, horizon, layout.calendar.period)
    supplies = _used_supplies(schedule, placed, notes)
    activities = [_activity(task, place) for task, place in placed.items()]
    first_order = _first_order(schedule, layout, activities, {s.id for s in supplies if s.is_material})
    return Project(
        activities,
        name=schedule.name,
        resources=[resource_from(s, layout, horizon) for s in supplies if not s.is_material],
        materials=[material_from(s, layout, horizon, first_order) for s in supplies if s.is_material],
        deadline=deadline,
        start=layout.start,
        calendar=layout.calendar,
        calendars=layout.calendars,
        data_date=day_of(schedule.data_date) if schedule.data_date else None,
        due_dates=due_dates,
        must_finish=due,
        currency=schedule.currency if any(supply.price for supply in supplies) else "",
        hammocks=_hammocks(schedule.hammocks, set(supplies), layout, notes),
    )


def _activity(task: Task, place: Placed) -> Activity:
    activity = Activity(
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
        priority=task.priority,
    )
    return replace(activity, **_fitting_keys(task, place)) if task.keys else activity


def _fitting_keys(task: Task, place: Placed) -> dict[str, Any]:
    """A range of durations has to take in the one that rounding or progress gave. Begun work has its mode."""
    keys = dict(task.keys or {})
    keys["splittable"] = keys.get("splittable", True) and task.splittable and place.may_split
    if task.actual_start or not place.duration:
        keys.pop("modes", None)
    if span := keys.pop("duration_range", None):
        if place.duration and not task.actual_finish and (task.fixed or not task.actual_start):
            keys["duration_range"] = (min(span[0], place.duration), max(span[1], place.duration))
        else:
            keys.pop("likely_duration", None)
    return keys


def _hammocks(tasks: list[Task], supplies: set[Supply], layout: Layout, notes: list[str]) -> list[Hammock]:
    """Only crews that an activity also needs can make any work wait."""
    ids = {task.id for task in layout.placed}
    hammocks, period = [], layout.calendar.hours_per_period * 60
    for task in tasks:
        crews: dict[str, float] = defaultdict(float)
        for use in task.uses:
            if use.supply in supplies and use.amount > 0 and not use.supply.is_material:
                crews[use.supply.id] += round(use.amount * (use.until - use.since), 4)
        links = (Link(x.task.id, x.type, round(x.lag / period)) for x in task.links)
        if crews:
            name = task.id or task.name or task.place
            name += " (summary)" * (name in ids)
            hammocks.append(
                Hammock(name, name=task.name, predecessors=list(dict.fromkeys(links)), uses=crews)
            )
    sentence = "The crews on {} count against limits while the work lasts, but in no cost or peak."
    note_on(notes, sentence, (hammock.id for hammock in hammocks), "summary or level of effort row")
    unused = (t.id for t in tasks for use in t.uses if use.supply.is_material or use.supply not in supplies)
    sentence = "Materials on {} are left out, as are crews that no activity needs."
    note_on(notes, sentence, unused, "summary or level of effort row")
    return hammocks


def _used_supplies(schedule: DatedSchedule, placed: dict[Task, Placed], notes: list[str]) -> list[Supply]:
    assigned = [(task, use) for task in placed for use in task.uses if use.amount]
    used = {use.supply for task, use in assigned if use.amount > 0 and placed[task].duration}
    supplies = [supply for supply in schedule.supplies if supply in used or supply.keys is not None]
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
    periods, dates = project.cpm.length, timeline(project)
    assert dates is not None
    # A day that ends at midnight belongs to the date before.
    last = (dates.end_of(periods) - timedelta(seconds=1)).date() if periods else layout.start
    others = counted(len(project.calendars), "other")
    also = f" and {others} ({some(map(shown, project.calendars), 4)})" if project.calendars else ""
    return (
        f"Read {counted(len(project.activities), 'activity')}, {counted(links, 'link')}, "
        f"{counted(len(project.resources), 'resource')} and {counted(len(project.materials), 'material')}: "
        f"{counted(periods, f'working {layout.calendar.period}')} from {layout.start} to {last}, "
        f"on calendar {shown(layout.main.name)}{also}."
    )
