"""Carry an earlier schedule over: each activity as near to where it was as its links and window allow."""

from collections.abc import Mapping
from dataclasses import replace

from levelot._solving.replanning._matching import Runs
from levelot.checking._check import check
from levelot.model._cpm import ties_of
from levelot.model._items import Activity
from levelot.model._modes import in_modes, nearest_modes
from levelot.model._plan import Plan, Schedule, Segment, with_modes
from levelot.model._project import Project, clocks, has_modes


def carried_over(project: Project, wanted: Mapping[int, Runs], modes: Mapping[str, int]) -> Schedule:
    """Work that is not `wanted` anywhere starts as soon as it can. Capacities are not looked at.

    No activity ends after its late finish, so each leaves its successors room.
    """
    if has_modes(project):
        modes = nearest_modes(project, {a.id: modes.get(a.id, 0) for a in project.activities if a.modes})
        return with_modes(project, carried_over(in_modes(project, modes), wanted, {}), modes)
    cpm, ties = project.cpm, ties_of(project.activities, clocks(project))
    ends: dict[int, dict[str, int]] = {}
    schedule: list[list[Segment]] = [[] for _ in project.activities]
    for place in cpm.link_order:
        activity = project.activities[place]
        least = dict.fromkeys("SF", cpm.early_marks[place])
        for link, tie in zip(activity.predecessors, ties[place], strict=True):
            bound = tie.rule.earliest(ends[tie.before][link.type[0]])
            least[link.type[1]] = max(least[link.type[1]], bound)
        runs = _placed(activity, wanted.get(place), least, cpm.late_marks[place])
        ends[place] = {"S": runs[0][0], "F": runs[-1][1]}
        if activity.duration:
            schedule[place] = [clocks(project).of_activity(activity).segment(*run) for run in runs]
    return schedule


def _placed(activity: Activity, wanted: Runs | None, least: Mapping[str, int], late_start: int) -> Runs:
    duration = activity.duration
    if wanted and (runs := _with_its_splits(activity, wanted)):
        push = max(0, least["S"] - runs[0][0], least["F"] - runs[-1][1])
        if runs[-1][1] + push <= late_start + duration:
            return [(begin + push, end + push) for begin, end in runs]
    start = max(least["S"], least["F"] - duration)
    start = max(start, min(wanted[0][0], late_start)) if wanted else start
    return [(start, start + duration)]


def _with_its_splits(activity: Activity, wanted: Runs) -> Runs | None:
    """The last segment takes up a change of duration. None if the activity may not be split like that."""
    left = activity.duration - sum(end - begin for begin, end in wanted[:-1])
    runs = [*wanted[:-1], (wanted[-1][0], wanted[-1][0] + left)]
    is_allowed = (
        not activity.progress
        and 1 < len(runs) <= activity.most_segments
        and all(end - begin >= activity.min_segment for begin, end in runs)
        and all(runs[n][1] < runs[n + 1][0] for n in range(len(runs) - 1))
    )
    return runs if is_allowed else None


def with_crew_links_of(earlier: Plan, project: Project, plan: Plan) -> Plan:
    """The plan with those of the earlier plan's crew links that its schedule keeps."""
    placed = {name: segments for name, segments in plan.segments.items() if segments}
    gaps = {
        name: {b: placed[name][0][0] - placed[b][-1][1] - 1 for b in befores if b in placed}
        for name, befores in earlier.follows.items()
        if name in placed
    }
    follows = {name: kept for name, own in gaps.items() if (kept := [b for b in own if own[b] >= 0])}
    held = {name: False for name in follows if not earlier.held.get(name, True) and 0 in gaps[name].values()}
    linked = replace(plan, follows=follows, held=held)
    return plan if check(project, linked).faults else linked
