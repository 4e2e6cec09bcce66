"""How late the project and its dated activities are, at the early start and in the plan."""

from typing import NamedTuple

from levelot.model._project import clocks
from levelot.results._plan_view import PlanView
from levelot.results._words import counted, labelled, printable

# The summary lists them all.
_MOST_WARNINGS = 3


class Lateness(NamedTuple):
    """`due` is the period that the file asks for. The two amounts are working periods after it."""

    subject: str
    due: int
    early: int
    plan: int


def lateness(view: PlanView) -> list[Lateness]:
    """The project's must-finish date first, and then each other date, the latest first."""
    project, found = view.project, []
    for one in view.placed if project.due_dates else ():
        if (due := project.due_dates.get(one.activity.id)) is not None and not one.is_finished:
            late = (one.calendar.count(end) - one.calendar.count(due) for end in (one.window.ef, one.finish))
            found.append(Lateness(printable(labelled(one.activity.id, one.activity.name)), due, *late))
    found.sort(key=lambda each: -each.plan)
    if (due := project.must_finish) is not None:
        count, ends = (
            clocks(project).of(None).count,
            (project.cpm.length, max(one.finish for one in view.placed)),
        )
        found.insert(0, Lateness("the project", due, *(count(end) - count(due) for end in ends)))
    return found


def lateness_findings(view: PlanView) -> list[tuple[str, str]]:
    dated = lateness(view)
    found = [("Late", _sentence(view, each)) for each in dated if each.plan > 0]
    if kept := len(dated) - len(found):
        dates = (
            f"the other {counted(kept, 'finish date')}" if found else f"all {counted(kept, 'finish date')}"
        )
        found.append(
            (
                "On time",
                f"{dates} of the file"
                if kept > 1
                else _sentence(view, dated[0 if dated[0].plan <= 0 else -1]),
            )
        )
    return found


def lateness_warnings(view: PlanView) -> list[str]:
    """For the dates that gave way to the limits."""
    if not any(key in view.project.options for key in ("slipped", "deadline")):
        return []
    later = [_sentence(view, each) for each in lateness(view) if each.plan > max(each.early, 0)]
    return [f"Warning: {sentence}." for sentence in later[:_MOST_WARNINGS]]


def _sentence(view: PlanView, late: Lateness) -> str:
    dates = view.dates
    unit, due = (
        (f"working {dates.grain}", dates.end_label(late.due)) if dates else ("period", f"period {late.due}")
    )
    if late.plan <= 0:
        return f"{late.subject} ends by {due}"
    before = (
        "on time" if late.early <= 0 else "the same" if late.early == late.plan else f"{late.early:,} late"
    )
    return f"{late.subject} ends {counted(late.plan, unit)} after {due}; {before} before leveling"
