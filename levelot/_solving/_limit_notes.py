"""What a planner has to know of the limits: those that are not kept, and what would make a plan fit."""

import math
import shlex
from collections.abc import Iterator, Mapping

import numpy as np

from levelot._solving._fitting import Fit, Leeway
from levelot._solving._searcher import Searcher
from levelot.evaluation._plans import build_plan
from levelot.model._changes import changed
from levelot.model._errors import some
from levelot.model._items import Resource
from levelot.model._narrowing import NARROWING, with_windows_narrowed
from levelot.model._plan import Plan, Schedule, schedule_of
from levelot.model._profiles import profiles
from levelot.model._project import Project, periods_past, pinned_by_progress
from levelot.model._site_limits import capacities, given_capacities, hammock_spans, pinned_use, tolerance
from levelot.model._values import at
from levelot.results._dates import Dates
from levelot.results._words import quantity

# Tries at a lower limit than one that is known to work, for each resource that is overloaded.
_TRIES = 4


def limit_notes(project: Project, plan: Plan) -> list[str]:
    notes, past, dates = [], periods_past(project), Dates(project)
    for resource in (r for r in project.resources if r.capacity is not None):
        limits, use = given_capacities(project, resource), pinned_use(project, resource)
        if over := [t for t in use if t > past and use[t] > limits[t - 1] + tolerance(limits[t - 1])]:
            worst = max(over, key=lambda t: use[t] - limits[t - 1])
            notes.append(
                f"Warning: work that has begun alone needs {quantity(use[worst])} of {resource.id!r} "
                f"against a limit of {quantity(limits[worst - 1])}, and is over it until "
                f"{'period ' * (not dates)}{dates.end_label(max(over))}. Nothing is planned on top of it."
            )
    if ignored := [r for r in project.resources if r.capacity is None and r.stated_capacity is not None]:
        names = some(repr(resource.id) for resource in ignored)
        notes.append(f"The file's capacities for {names} are ignored; --capacities makes them bind.")
        use_of = profiles(project, schedule_of(project, plan))
        if exceeded := some(text for r in ignored if (text := _excess(r, use_of[r.id], past))):
            notes[-1] += f" The plan exceeds the limit of {exceeded}."
    if plan.status == "overloaded":
        flags = (
            f"--{name.replace('_', '-')}" for name in NARROWING if project.options.get(name, "none") != "none"
        )
        notes += [f"{flag} leaves less room; a plan may fit without it." for flag in flags]
    return notes


def _excess(resource: Resource, use: list[float], past: int) -> str:
    stated = resource.stated_capacity or 0
    limits = stated if isinstance(stated, float | int) else [*stated, *[stated[-1]] * len(use)]
    pairs = [(level, at(limits, index)) for index, level in enumerate(use) if index >= past]
    level, limit = max(pairs, key=lambda pair: pair[0] - pair[1], default=(0, 0))
    is_over = level > limit + tolerance(limit)
    return f"{resource.id!r} ({quantity(level)} against {quantity(limit)})" if is_over else ""


def remedies(
    project: Project, plan: Plan, fit: Fit | None, searcher: Searcher, leeway: Leeway
) -> Iterator[str]:
    """For an overloaded plan: sentences with options under which a plan was seen to fit."""
    if fit and not fit.needs_no_change:
        yield _later_dates(project, fit)
    if limits := _nearest_limits(project, schedule_of(project, plan), searcher, leeway):
        flags = (
            _flag("--limit", name, most)
            if _is_limit(project, name)
            else _flag("--set", f"{name}.capacity", most)
            for name, most in limits.items()
        )
        yield f"A plan fits with {' '.join(flags)}."


def _later_dates(project: Project, fit: Fit) -> str:
    dates, deadline = Dates(project), fit.deadline or project.horizon
    ending = f", which ends on {dates.end_label(deadline)}" if dates else ""
    if fit.slipped is not None and "limit" not in project.options and not fit.finishes:
        missed = f" of {some(map(repr, fit.slipped))}" if fit.slipped else ""
        return (
            f"A plan fits if the file's finish dates{missed} give way{ending.replace('which', 'and then')}. "
            "They do under --deadline shortest or --limit."
        )
    # Only this form puts off the dates that are missed already.
    is_relative = "slipped" in project.options and "limit" not in project.options
    flags = [f"--deadline {f'+{deadline - project.cpm.length}' if is_relative else deadline}"]
    finishes: dict[str, object] = dict(fit.finishes)
    if fit.slipped is not None and "limit" not in project.options:
        finishes |= {name: "none" for name, due in project.due_dates.items() if due is None} | dict(
            fit.slipped
        )
    flags += [_flag("--set", f"{name}.latest_finish", last) for name, last in finishes.items()]
    return f"A plan fits with {' '.join(flags)}{ending}."


def _flag(option: str, name: str, value: object) -> str:
    return f"{option} {shlex.quote(f'{name}={value}')}"


def _is_limit(project: Project, name: str) -> bool:
    is_set = any(key in (f"{name}.capacity", "*.capacity") for key in project.options.get("set", {}))
    return name in project.options.get("limit", {}) and not is_set


def _nearest_limits(
    project: Project, schedule: Schedule, searcher: Searcher, leeway: Leeway
) -> dict[str, float]:
    """The overloaded schedule shows limits that work. Each is then halved towards the one that was given."""

    def with_limits(limits: Mapping[str, float]) -> Project:
        return changed(project, set={f"{name}.capacity": most for name, most in limits.items()})

    needed = _needed(with_windows_narrowed(project), schedule)
    limits = {name: most for name, (_, most) in needed.items()}
    if not limits or build_plan(with_windows_narrowed(with_limits(limits)), schedule).status == "overloaded":
        return {}
    tries, past = _TRIES * len(limits), pinned_by_progress(project)
    open_work = [a for place, a in enumerate(project.activities) if a.duration and place not in past]
    for name, (fails, _) in needed.items():
        most = max(float(np.max(a.uses.get(name, 0))) for a in open_work) if open_work else 0
        for _ in range(_TRIES):
            middle = (fails + limits[name]) / 2
            middle = math.floor(middle) if limits[name] % 1 == 0 else round(middle, 2)
            # No less than one activity needs will do, and that may if the finish can give way.
            middle = _rounded_up(most) if fails < most and (leeway.deadline or middle < most) else middle
            if not fails < middle < limits[name] or searcher.control.must_stop:
                break
            with searcher.share(1 / tries):
                fit = searcher.fit(with_limits(limits | {name: middle}), leeway)
            tries -= 1
            works = fit and fit.is_within(leeway)
            fails, limits[name] = (fails, middle) if works else (middle, limits[name])
    return limits


def _needed(project: Project, schedule: Schedule) -> dict[str, tuple[float, float]]:
    """For each resource that is overloaded: the least limit that it is over, and the one that it needs."""
    use, spans, needed = profiles(project, schedule), hammock_spans(project, schedule), {}
    for resource in (r for r in project.resources if r.capacity is not None):
        own, room = np.array(use[resource.id], float), np.array(capacities(project, resource, spans), float)
        if (over := own > room + tolerance(room)).any():
            begun = pinned_use(project, resource)
            is_open = own > [begun.get(t, 0) + tolerance(0) for t in range(1, len(own) + 1)]
            for hammock, (first, last) in zip(project.hammocks, spans, strict=True):
                own[first - 1 : last] += hammock.uses.get(resource.id, 0)
            fails = float(np.array(given_capacities(project, resource))[over].min())
            needed[resource.id] = fails, _rounded_up(own[is_open].max(initial=0))
    return needed


def _rounded_up(amount: float) -> float:
    rounded = math.ceil(round(100 * amount, 6)) / 100
    return int(rounded) if rounded.is_integer() else rounded
