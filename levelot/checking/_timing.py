"""The rules of a plan's segments: their shape, their windows, the links, and the crew links."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from levelot.model._clocks import Clock
from levelot.model._errors import InputError, some
from levelot.model._items import Activity
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, Segment
from levelot.model._project import Project, clocks

# An activity's start ("S") and finish ("F"), as marks of its own clock.
Ends = dict[str, dict[str, int]]


def in_its_modes(project: Project, plan: Plan) -> tuple[Project, list[str]]:
    """The plain project that the plan's modes make of this one, or why they make none."""
    counts = {a.id: len(a.modes) for a in (project.chosen_from or project).activities} if plan.modes else {}
    faults = [
        f"activity {name!r} has no mode {mode}"
        for name, mode in plan.modes.items()
        if name in counts and not 0 <= mode <= counts[name]
    ]
    try:
        return project if faults else in_modes(project, plan.modes), faults
    except InputError as error:
        return project, [f"in the plan's modes, {error}"]


def unknown_activities(project: Project, plan: Plan) -> list[str]:
    known = {activity.id for activity in project.activities}
    named = dict.fromkeys([*plan.segments, *plan.follows, *plan.held, *plan.modes])
    faults = [f"the project has no activity {name!r}" for name in named if name not in known]
    return faults + [
        f"activity {name!r} follows {before!r}, which the project does not have"
        for name, befores in plan.follows.items()
        for before in befores
        if before not in known
    ]


def shape_faults(project: Project, plan: Plan) -> list[str]:
    return [
        fault
        for a in project.activities
        for fault in _shape_faults(
            a, plan.segments.get(a.id, ()), project.horizon, clocks(project).of(a.calendar)
        )
    ]


def _shape_faults(
    activity: Activity, segments: Sequence[Segment], horizon: int, clock: Clock
) -> Iterator[str]:
    name = f"activity {activity.id!r}"
    if outside := [(first, last) for first, last in segments if not 1 <= first <= last <= horizon]:
        for first, last in outside:
            yield f"{name} has the segment {first}..{last}, which is not a stretch of periods 1..{horizon}"
        return
    for period in sorted({end for segment in segments for end in segment if not clock.works(end)}):
        yield f"{name} starts or stops in period {period}, in which its calendar does not work"
    lengths = [end - begin for begin, end in clock.runs(segments)]
    if sum(lengths) != activity.duration:
        yield f"{name} runs for {sum(lengths)} periods, but its duration is {activity.duration}"
    if any(earlier[1] + 1 >= later[0] for earlier, later in pairwise(segments)):
        yield f"{name} has segments that touch, overlap or are out of order"
    if len(lengths) > 1:
        if not activity.splittable:
            yield f"{name} is split, but may not be"
        if activity.max_splits is not None and len(lengths) - 1 > activity.max_splits:
            yield f"{name} is split {len(lengths) - 1} times, but max_splits is {activity.max_splits}"
        if min(lengths) < activity.min_segment:
            yield f"{name} has a segment of {min(lengths)} periods, but min_segment is {activity.min_segment}"


def timing_faults(project: Project, plan: Plan) -> tuple[list[str], Ends]:
    """For a plan whose segments have a valid shape. A milestone falls as soon as its links allow."""
    by_id, cpm = {activity.id: activity for activity in project.activities}, project.cpm
    faults: list[str] = []
    ends: Ends = {}
    for position in cpm.link_order:
        activity, window = project.activities[position], cpm.windows[position]
        clock = clocks(project).of_activity(activity)
        bounds = [
            (link, clocks(project).rule(by_id[link.id], link, activity).earliest(ends[link.id][link.type[0]]))
            for link in activity.predecessors
        ]
        if activity.duration:
            segments = plan.segments[activity.id]
            start, finish = clock.count(segments[0][0] - 1), clock.count(segments[-1][1])
        else:
            start = finish = max([cpm.early_marks[position], *(bound for _, bound in bounds)])
        ends[activity.id] = {"S": start, "F": finish}
        first, last = clock.segment(start, finish)
        if first < window.es or last > window.lf:
            faults.append(
                f"activity {activity.id!r} runs in periods {first}..{last}, "
                f"outside its window {window.es}..{window.lf}"
            )
        for link, bound in bounds:
            if (short := bound - ends[activity.id][link.type[1]]) > 0:
                faults.append(
                    f"the {link.type} link {link.id!r} -> {activity.id!r} is broken by {short} periods"
                )
    return faults, ends


def crew_link_faults(project: Project, plan: Plan, ends: Ends) -> Iterator[str]:
    """With the planned durations, carrying the plan out by its `follows` and `held` must give the plan."""
    if not plan.follows and all(plan.held.values()):
        return
    by_id = {activity.id: activity for activity in project.activities}
    graph = {a.id: [*(x.id for x in a.predecessors), *plan.follows.get(a.id, ())] for a in project.activities}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield f"the links and `follows` form a cycle: {some(error.args[1], 40).replace(', ', ' -> ')}"
        return
    for activity in project.activities:
        clock, start = clocks(project).of_activity(activity), ends[activity.id]["S"]
        bounds = [clock.count((activity.earliest_start or 1) - 1)]
        for before in plan.follows.get(activity.id, ()):
            bounds.append(clock.count(clocks(project).of_activity(by_id[before]).end(ends[before]["F"])))
            if bounds[-1] > start:
                yield f"activity {activity.id!r} follows {before!r}, but starts before that has finished"
        if activity.duration and not plan.held.get(activity.id, True):
            extent = ends[activity.id]["F"] - start
            for link in activity.predecessors:
                rule = clocks(project).rule(by_id[link.id], link, activity)
                bounds.append(rule.earliest(ends[link.id][link.type[0]]) - extent * (link.type[1] == "F"))
            if max(bounds) < start:
                yield f"activity {activity.id!r} is not held, so it would start sooner than planned"
