"""Hammocks and priorities, put as the plain capacities and windows that a search knows."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from levelot.evaluation._plans import build_plan
from levelot.model._items import Hammock
from levelot.model._plan import Schedule, Segment, early_start_schedule, finish_periods
from levelot.model._project import Project, has_modes, pinned_by_progress
from levelot.model._site_limits import capacities, hammock_spans

# After so many tries at how long the hammocks last, their crews are set aside from first to last.
_TRIES = 4


def has_binding_hammocks(project: Project) -> bool:
    limited = {resource.id for resource in project.resources if resource.capacity is not None}
    return any(limited & hammock.uses.keys() for hammock in project.hammocks)


def beside_hammocks(project: Project, search: Callable[[Project, float], Schedule | None]) -> Schedule | None:
    """`search` gets a project without hammocks, and its part of the time.

    How long a hammock lasts depends on the schedule, so ever more is set aside for it until one fits.
    """
    if not has_binding_hammocks(project):
        return search(project, 1.0)
    spans = hammock_spans(project, early_start_schedule(project))
    for turn in range(_TRIES):
        schedule = search(_reserved(project, spans), 1 / _TRIES)
        if schedule is None or build_plan(project, schedule).status != "overloaded":
            return schedule
        spans = [
            (first, last if end <= last else min(end + turn * (end - last), project.horizon))
            for (first, last), (_, end) in zip(spans, hammock_spans(project, schedule), strict=True)
        ]
    return search(_reserved(project, [(first, project.horizon) for first, _ in spans]), 1 / _TRIES)


def with_hammocks_held(project: Project, schedule: Schedule) -> Project:
    """A project without hammocks that the schedule fits, and whose other plans fit beside them too.

    Where there is room, a hammock's crews are set aside for as long as it could last. Elsewhere the work that
    it spans may not stretch it.
    """
    spans, finishes = hammock_spans(project, schedule), finish_periods(project, schedule)
    widest = [(first, project.horizon) for first, _ in hammock_spans(project, early_start_schedule(project))]
    if build_plan(_reserved(project, widest), schedule).status != "overloaded":
        return _reserved(project, widest)
    places = {activity.id: place for place, activity in enumerate(project.activities)}
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    for number, hammock in enumerate(project.hammocks):
        first, last = spans[number]
        if not _closes(hammock):
            spans[number] = first, project.horizon
        for link in hammock.predecessors:
            place = places[link.id]
            own_start = schedule[place][0][0] if schedule[place] else finishes[place] + 1
            if link.type[1] == "S":
                bound = min(first - link.lag, own_start) if link.type[0] == "S" else own_start
                starts[place] = max(bound, starts.get(place, 1))
            else:
                bound = max(last - link.lag, finishes[place]) if link.type[0] == "F" else finishes[place]
                ends[place] = min(bound, ends.get(place, bound))
    return _within(_reserved(project, spans), starts, ends)


def priority_ranks(project: Project) -> dict[int, int]:
    """By position: how many lower priorities compete with an activity for a limited resource, if any do."""
    limited, past = {r.id for r in project.resources if r.capacity is not None}, pinned_by_progress(project)
    work = {n: a for n, a in enumerate(project.activities) if a.duration and n not in past}
    rivals: dict[str, set[int]] = {name: set() for name in limited}
    for activity in work.values():
        for name in limited & activity.uses.keys():
            rivals[name].add(activity.priority)
    ranks = {
        place: len(
            {other for name in limited & a.uses.keys() for other in rivals[name] if other < a.priority}
        )
        for place, a in work.items()
    }
    return {place: rank for place, rank in ranks.items() if rank}


def with_priorities_held(project: Project, schedule: Schedule) -> Project:
    """Work that outranks other work ends no later than in the schedule."""
    finishes = finish_periods(project, schedule)
    return _within(project, {}, {place: finishes[place] for place in priority_ranks(project)})


def _closes(hammock: Hammock) -> bool:
    return any(link.type[1] == "F" for link in hammock.predecessors)


def _reserved(project: Project, spans: Sequence[Segment]) -> Project:
    used = {name for hammock in project.hammocks for name in hammock.uses}
    resources = [
        replace(r, capacity=capacities(project, r, spans)) if r.id in used and r.capacity is not None else r
        for r in project.resources
    ]
    return replace(project, resources=resources, hammocks=())


def _within(project: Project, starts: dict[int, int], ends: dict[int, int]) -> Project:
    activities, places = list(project.activities), {*starts, *ends} - pinned_by_progress(project)
    for place in places:
        activity, window = activities[place], project.cpm.windows[place]
        es, lf = window.es, window.lf
        if has_modes(project):
            es, lf = activity.earliest_start or 1, activity.latest_finish or project.horizon
        first, last = max(starts.get(place, 1), es), min(ends.get(place, lf), lf)
        activities[place] = replace(activity, earliest_start=first, latest_finish=last)
    # Listed as due, begun work in a tight window is not taken for pinned, which would let it exceed a limit.
    due_dates = dict.fromkeys(activities[place].id for place in places) | dict(project.due_dates)
    return replace(project, activities=activities, due_dates=due_dates, deadline=max(project.horizon, 1))
