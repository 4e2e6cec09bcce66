"""Notes on the settings of a project and its tasks that a plan reads differently from MS Project."""

from xml.etree.ElementTree import Element

from levelot.formats._mspdi._calendars import Calendars
from levelot.formats._mspdi._fields import (
    DATED_CONSTRAINTS,
    DO_NOT_LEVEL,
    flag,
    moment,
    number,
    stated_hours,
    text,
)
from levelot.formats._mspdi._outline import Node
from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._work_time import day_of
from levelot.model._errors import located


def note_settings(root: Element, work: list[Node], calendars: Calendars, notes: list[str]) -> None:
    found: dict[str, list[str]] = {}
    for node in work:
        with located(node.task.place):
            for sentence in _sentences(node, calendars):
                found.setdefault(sentence, []).append(node.task.id)
    for sentence, names in found.items():
        note_on(notes, sentence, names)
    if status := moment(root, "StatusDate"):
        left = (node.task for node in work if not node.task.actual_finish)
        overdue = (x.id for x in left if x.calendar.between(x.resume or x.start or status, status) > 0)
        sentence = f"Warning: work on {{}} is overdue, and goes after the status date, {day_of(status)}."
        note_on(notes, sentence, overdue)
    if not flag(root, "ScheduleFromStart", default=True):
        notes.append("The file is scheduled back from its finish. The plan runs forward from its start date.")
    if flag(root, "MultipleCriticalPaths"):
        notes.append(
            "'Multiple critical paths' is not followed: open ends have float up to the project's end."
        )


def _sentences(node: Node, calendars: Calendars) -> list[str]:
    element, task = node.element, node.task
    calendar = text(element, "CalendarUID")
    at_any_stage = {
        "Warning: inserted projects are not opened, so each of {} is one activity, without the crews and "
        "materials of its tasks. To level those, insert it with 'Link to project' off.": (
            flag(element, "IsSubproject") or element.find("Project") is not None
        ),
        "Warning: the calendar of {} is not in the file, so the project's stands in.": (
            calendar not in ("", "-1", "0") and not calendars.named(calendar)
        ),
        "Warning: the actual finish of {} contradicts a progress under 100%. The work counts as finished, so "
        "it is not levelled and gets no materials; if it is still to be done, clear its actual dates.": (
            moment(element, "ActualFinish") and number(element, "PercentComplete", 100) < 100
        ),
    }
    before_the_start = {
        "Durations of {} are blank, and come from the dates.": task.minutes and stated_hours(element) is None,
        "Manual scheduling of {} is read as 'start no earlier than' the file's start.": flag(
            element, "Manual"
        ),
        "Priority 1000, 'do not level', keeps {} on the file's dates.": (
            number(element, "Priority") == DO_NOT_LEVEL
        ),
        "Leveling delays on {} are cleared.": number(element, "LevelingDelay"),
        "'Leveling can split' is off, or the duration is elapsed or has gaps, so {} will not be split.": (
            task.minutes and not task.splittable and not task.caveat
        ),
        "Warning: the constraint on {} has no date, and is left out.": (
            number(element, "ConstraintType") in DATED_CONSTRAINTS and not moment(element, "ConstraintDate")
        ),
    }
    applying = at_any_stage | ({} if task.actual_start else before_the_start)
    return [sentence for sentence, applies in applying.items() if applies]
