"""Work that is "as late as possible".

P6 moves it up to its successors, so a plan for P6 has it there too. MS Project moves it to its late dates.
"""

from collections.abc import Container
from dataclasses import replace

from levelot.checking._check import check
from levelot.formats._mspdi._write_dates import period_begin
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._work_time import Moment
from levelot.model._cpm import Tie, critical_path, ties_of
from levelot.model._modes import in_modes
from levelot.model._plan import Plan, Schedule, end_marks, schedule_of
from levelot.model._project import Project, clocks
from levelot.results._result import Result


def late_starts(project: Project, plan: Plan) -> dict[str, Moment]:
    """How late each activity could start, if the project is to end when the plan does."""
    all_clocks = clocks(project)
    assert all_clocks.timeline is not None
    finish = max([project.cpm.length, *(last for segments in plan.segments.values() for _, last in segments)])
    marks = critical_path(project.activities, finish, all_clocks).late_marks
    return {
        activity.id: period_begin(all_clocks.timeline, all_clocks.of_activity(activity).begin(mark) + 1)
        for activity, mark in zip(project.activities, marks, strict=True)
    }


def with_late_work_moved(result: Result, late: Container[str]) -> Result:
    from levelot.evaluation._plans import build_plan

    project, plan, notes = in_modes(result.project, result.plan.modes), result.plan, list(result.notes)
    before = schedule_of(project, plan)
    after = _moved_up(project, before, late)
    moved = [
        a.id for a, old, new in zip(project.activities, before, after, strict=True) if list(old) != list(new)
    ]
    if not moved:
        return result
    subject = "P6 puts {}, set 'as late as possible', just before the next work"
    priced = build_plan(project, after)
    verdict = check(result.project, replace(priced, modes=plan.modes))
    # Figures for durations that vary were measured on the plan as it is.
    if plan.follows or plan.held or verdict.faults or priced.status == "overloaded":
        note_on(
            notes,
            f"Warning: {subject}, which the plan does not. Remove that constraint to keep to the plan.",
            moved,
        )
        return replace(result, notes=notes)
    change = priced.cost.total - plan.cost.total
    note_on(notes, f"{subject}, and so does the plan. That changes its cost by {change:+,.2f}.", moved)
    status = plan.status if plan.status == "optimal" and change <= 0 else priced.status
    plan = replace(plan, segments=priced.segments, orders=priced.orders, cost=priced.cost, status=status)
    return replace(result, plan=plan, notes=notes)


def _moved_up(project: Project, schedule: Schedule, late: Container[str]) -> Schedule:
    """The schedule has no splits, so a start tells the finish."""
    activities, all_clocks = project.activities, clocks(project)
    own = [all_clocks.of_activity(activity) for activity in activities]
    ends = end_marks(project, schedule)
    starts = [start for start, _ in ends]
    finish = max(clock.end(mark) for clock, (_, mark) in zip(own, ends, strict=True))
    successors: list[list[tuple[int, Tie]]] = [[] for _ in activities]
    for after, ties in enumerate(ties_of(activities, all_clocks)):
        for tie in ties:
            successors[tie.before].append((after, tie))
    moved = list(schedule)
    for place in reversed(project.cpm.link_order):
        activity = activities[place]
        if activity.id in late:
            latest = min(own[place].last_ending_by(finish) - activity.duration, project.cpm.late_marks[place])
            for after, (_, lead_in, lead_out, rule) in successors[place]:
                latest = (
                    rule.latest(starts[after] + lead_out, starts[place] + lead_in, latest + lead_in) - lead_in
                )
            starts[place] = start = max(starts[place], latest)
            moved[place] = [own[place].segment(start, start + activity.duration)] if activity.duration else []
    return moved
