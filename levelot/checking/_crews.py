"""What a plan asks of its resources: their use, what that costs, and where it is over their capacity."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from levelot.model._errors import some
from levelot.model._head_counts import idle_clock
from levelot.model._items import Resource
from levelot.model._plan import Plan, Segment
from levelot.model._project import Project, clocks, usable_ids
from levelot.model._site_limits import capacities, keeps_days_off, tolerance
from levelot.model._values import at

Use = dict[str, list[float]]


def use_by_period(project: Project, plan: Plan, over_days_off: bool = False) -> Use:
    """With `over_days_off`, an activity keeps what it last used until its calendar works again."""
    use = {name: [0.0] * project.horizon for name in usable_ids(project)}
    for activity in project.activities:
        clock, unit = clocks(project).of(activity.calendar), -1
        units = {}
        for first, last in plan.segments.get(activity.id, ()) if activity.uses else ():
            for period in range(first, last + 1):
                works = clock.works(period)
                unit += works
                if works or over_days_off:
                    units[period] = unit
            while over_days_off and last < project.horizon and not clock.works(last + 1):
                last += 1
                units[last] = unit
        for name, rate in activity.uses.items():
            rates, profile = rate if isinstance(rate, Sequence) else [rate] * activity.duration, use[name]
            for period, unit in units.items():
                profile[period - 1] += rates[unit]
    return use


def add_leveling_cost(
    project: Project, resource: Resource, held: list[float], cost: dict[str, float]
) -> None:
    periods: Sequence[int] = range(1, project.horizon + 1)
    if keeps_days_off(project, resource):
        periods = list(filter(clocks(project).of(resource.calendar).works, periods))
        held = [held[period - 1] for period in periods]
    if resource.idle_cost is not None:
        wages = [resource.idle_cost * idle_clock(project, resource).works(period) for period in periods]
        needed, held = held, _on_site(resource, held, wages, project.release_at_end)
        cost["idle"] += sum(wage * (n - busy) for wage, n, busy in zip(wages, held, needed, strict=True))
    for before, now in pairwise([0, *held, *[0] * project.release_at_end]):
        if now > before:
            cost["acquire"] += resource.acquire_cost * (now - before)
        elif now < before:
            cost["release"] += resource.release_cost * (before - now)


def _on_site(
    resource: Resource, needed: list[float], wages: list[float], release_at_end: bool
) -> list[float]:
    """From each fall in use, look ahead for as long as waiting is cheaper than leaving and coming back."""
    heads, turnover = list(needed), resource.acquire_cost + resource.release_cost
    for first in (t for t in range(1, len(needed)) if needed[t] < needed[t - 1]):
        waiting, end = 0.0, first
        while end < len(needed) and needed[end] < needed[first - 1] and waiting + wages[end] < turnover:
            waiting, end = waiting + wages[end], end + 1
        if end < len(needed):
            wanted = needed[end]
        else:
            wanted = math.inf if waiting < resource.release_cost and not release_at_end else 0
        for t in reversed(range(first, end)):
            wanted = max(wanted, needed[t])
            heads[t] = max(heads[t], min(wanted, needed[first - 1]))
    return heads


def add_shape_cost(resource: Resource, use: list[float], cost: dict[str, float]) -> None:
    if resource.use_cost:
        cost["use"] += resource.use_cost * sum(use)
    if resource.peak_cost:
        cost["peak"] += resource.peak_cost * max(use, default=0)
    if resource.square_cost:
        cost["square"] += resource.square_cost * sum(level * level for level in use)
    if resource.excess_cost:
        above = (level - at(resource.excess_above, index) for index, level in enumerate(use))
        cost["excess"] += resource.excess_cost * sum(excess for excess in above if excess > 0)


def users(project: Project, plan: Plan, name: str, periods: set[int]) -> str:
    return some(
        (
            repr(a.id)
            for a in project.activities
            if a.uses.get(name)
            and not periods.isdisjoint(clocks(project).of(a.calendar).periods(plan.segments.get(a.id, ())))
        ),
        most=12,
    )


def overloads(
    project: Project, plan: Plan, resource: Resource, use: list[float], spans: Sequence[Segment]
) -> Iterator[str]:
    limits = capacities(project, resource, spans) or []
    over = [t for t, limit in enumerate(limits, 1) if use[t - 1] > limit + tolerance(limit)]
    if not over:
        return
    runs = [[t for _, t in run] for _, run in groupby(enumerate(over), lambda pair: pair[1] - pair[0])]
    stretches = some((f"{run[0]}..{run[-1]}" if len(run) > 1 else run[0] for run in runs), most=12)
    worst = max(over, key=lambda t: use[t - 1] - limits[t - 1])
    remark = "" if clocks(project).of(resource.calendar).works(worst) else ", on its day off"
    beside = (
        repr(hammock.id)
        for hammock, (first, last) in zip(project.hammocks, spans, strict=True)
        if hammock.uses.get(resource.id) and first <= worst <= last
    )
    remark += f", after the crews of {names}" if (names := some(beside)) else ""
    yield (
        f"resource {resource.id!r} is over its capacity in period{'s' * (len(over) > 1)} {stretches} "
        f"(at worst {use[worst - 1]:g} against {limits[worst - 1]:g}{remark}), "
        f"used by {users(project, plan, resource.id, set(over))}"
    )
