"""The durations and crews of a plan's modes: how a mark records them, and how they are lifted again."""

import math
from collections.abc import Mapping

from levelot.formats._marks import Resizing
from levelot.formats._mspdi._contours import Stretch
from levelot.formats._schedule._parts import Supply, Task, Use
from levelot.formats._source import Source
from levelot.formats._write_back._planning_file import PlanningFile, Work


def resizing_between(before: Task, after: Task) -> Resizing | None:
    """None unless it has the same resources and amounts of material, as only then can it be lifted."""
    was, now = _hours(before), _hours(after)
    old, new = (_amounts(task, of_materials=True) for task in (before, after))
    if [supply.key for supply in (*was, *old)] != [supply.key for supply in (*now, *new)]:
        return None
    if not all(map(_is_near, old.values(), new.values())) or before.actual_start:
        return None
    return Resizing(before.minutes, after.minutes, tuple(was.values()), sum(now.values()))


def lift_resizings(file: PlanningFile, source: Source, resizings: Mapping[str, Resizing]) -> list[str]:
    """Returns the keys of those that stay, since the work has begun or was edited."""
    tasks = {task.key: task for task in file.schedule(source).tasks} if resizings else {}
    staying = []
    for key, (minutes, minutes_now, hours, hours_now) in resizings.items():
        task = tasks.get(key)
        now = _hours(task) if task and not task.actual_start and task.minutes == minutes_now else None
        if not task or now is None or len(now) != len(hours) or not _is_near(sum(now.values()), hours_now):
            staying.append(key)
            continue
        factors = {supply: own / now[supply] for supply, own in zip(now, hours, strict=True)}
        stretches: dict[Supply, list[Stretch]] = {}
        for use in sorted((use for use in task.uses if _amount(task, use) > 0), key=lambda use: use.since):
            amount = _amount(task, use) * factors.get(use.supply, 1)
            stretches.setdefault(use.supply, []).append(
                Stretch(use.since * minutes, use.until * minutes, amount)
            )
        file.set_work(task, Work(minutes, stretches))
    return staying


def _amount(task: Task, use: Use) -> float:
    return use.amount * (1 if use.supply.is_material else (use.until - use.since) * task.minutes / 60)


def _amounts(task: Task, of_materials: bool) -> dict[Supply, float]:
    amounts: dict[Supply, float] = {}
    for use in sorted(task.uses, key=lambda use: use.supply.id):
        if use.supply.is_material == of_materials and _amount(task, use) > 0:
            amounts[use.supply] = amounts.get(use.supply, 0) + _amount(task, use)
    return amounts


def _hours(task: Task) -> dict[Supply, float]:
    return _amounts(task, of_materials=False)


def _is_near(one: float, other: float) -> bool:
    """Planning programs round what they store."""
    return math.isclose(one, other, rel_tol=1e-3, abs_tol=0.02)
