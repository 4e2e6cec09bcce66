"""Durations and crews that were planned with other values than the file has, by `--set` or by a mode."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from levelot.formats._mspdi._contours import Stretch
from levelot.formats._recounting import with_uses_scaled
from levelot.formats._schedule._parts import DatedSchedule, Supply, Task
from levelot.formats._schedule._supplies import make_ids_unique
from levelot.formats._source import Source
from levelot.formats._tables._cells._measures import Measure, converted
from levelot.formats._write_back._planning_file import PlanningFile, Work
from levelot.model._items import Activity
from levelot.model._project import Project, timeline
from levelot.model._values import Series


class ChangedWork(NamedTuple):
    """By key, each task that was changed, as it was and as it is. `left_out` are ids that could not be."""

    tasks: dict[str, tuple[Task, Task]]
    left_out: list[str]


def put_changed_work(file: PlanningFile, source: Source, as_read: Project, planned: Project) -> ChangedWork:
    """Give the file the durations and rates of the project that was `planned`."""
    before = {activity.id: activity for activity in as_read.activities}
    changed = [
        (old, new)
        for new in planned.activities
        if (old := before.get(new.id)) and (old.duration, old.uses) != (new.duration, new.uses)
    ]
    if not changed:
        return ChangedWork({}, [])
    schedule, dates = file.schedule(source), timeline(planned)
    factors = _in_the_files_units(planned, _supplies_by_id(schedule))
    changed = [(with_uses_scaled(old, factors), with_uses_scaled(new, factors)) for old, new in changed]
    assert dates is not None
    supplies, written, left_out = _supplies_by_id(schedule), {}, []
    unfinished = {task.id: task for task in schedule.tasks if not task.actual_finish}
    for old, new in changed:
        if not (task := unfinished.get(new.id)):
            left_out.append(new.id)
            continue
        left_out += [task.id] * any(name not in supplies for name in new.uses)
        period = (planned.calendars[new.calendar] if new.calendar else dates.calendar).hours_per_period * 60
        has_done_part = f"{task.id} (done)" in before
        work = _work(
            task, old, new, period, supplies, includes_past=bool(task.actual_start) and not has_done_part
        )
        if work.minutes != task.minutes or work.stretches:
            file.set_work(task, work)
            written[task.key] = work
    again = [task for task in file.schedule(source).tasks if task.key in written]
    left_out += (task.id for task in again if not _has(task, written[task.key]))
    was = {task.key: task for task in schedule.tasks}
    return ChangedWork({task.key: (was[task.key], task) for task in again}, left_out)


def _in_the_files_units(planned: Project, supplies: dict[str, Supply]) -> dict[str, float]:
    """A cost sheet may have had a material counted in another unit."""
    return {
        m.id: converted(Measure(m.unit, "the plan"), Measure(supplies[m.id].unit, "the file"), m.id)
        for m in planned.materials
        if m.unit and m.id in supplies and supplies[m.id].unit
    }


def _supplies_by_id(schedule: DatedSchedule) -> dict[str, Supply]:
    """Under the ids that the project has for them."""
    used = {use.supply for task in schedule.tasks for use in (*task.uses, *task.past_uses) if use.amount > 0}
    supplies = [supply for supply in schedule.supplies if supply in used]
    make_ids_unique(supplies)
    return {supply.id: supply for supply in supplies}


def _work(
    task: Task,
    old: Activity,
    new: Activity,
    period: float,
    supplies: dict[str, Supply],
    *,
    includes_past: bool,
) -> Work:
    """`period` is in minutes. With `includes_past`, the activity's first periods are work that is done."""
    done, minutes = 0, task.minutes
    if includes_past:
        done = task.calendar.between(task.actual_start or 0, task.stopped or 0)
        minutes = max(0, minutes + round((new.duration - old.duration) * period))
    elif new.duration != old.duration:
        minutes = round(new.duration * period)
    stretches = {}
    for name in (name for name in {**old.uses, **new.uses} if name in supplies):
        was, now = (
            _stretches(activity.uses.get(name, 0), activity.duration, done, left, supplies[name].is_material)
            for activity, left in ((old, task.minutes), (new, minutes))
        )
        if was != now:
            stretches[supplies[name]] = now
    return Work(minutes, stretches)


def _stretches(rate: Series, duration: int, done: int, left: int, is_material: bool) -> list[Stretch]:
    """The rates of an activity's periods, spread over its minutes, in the `left` that follow those `done`."""
    stretches, reached = [], 0
    for level, alike in groupby(rate if isinstance(rate, Sequence) else [rate] * duration):
        ends = reached, (reached := reached + len(list(alike)))
        first, last = (max(0, round(end * (done + left) / duration) - done) for end in ends)
        if level and first < last:
            per_minute = level * duration / (done + left) if is_material else level / 60
            stretches.append(Stretch(first, last, per_minute * (last - first)))
    return stretches


def _has(task: Task, work: Work) -> bool:
    """Whether a task that was read again has the work that it was given."""
    for supply, stretches in work.stretches.items():
        uses = [use for use in task.uses if use.supply.key == supply.key]
        hours = [1 if supply.is_material else (use.until - use.since) * task.minutes / 60 for use in uses]
        total = sum(use.amount * time for use, time in zip(uses, hours, strict=True))
        if not math.isclose(total, sum(s.amount for s in stretches), rel_tol=0.01, abs_tol=0.01):
            return False
    return task.minutes == work.minutes
