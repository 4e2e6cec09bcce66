"""The tasks of an MSPDI file, with their progress and constraints."""

from xml.etree.ElementTree import Element

from levelot.formats._mspdi._assignments import add_uses
from levelot.formats._mspdi._calendars import Calendars
from levelot.formats._mspdi._fields import (
    ACTIVITY_ID,
    AS_LATE_AS_POSSIBLE,
    DATED_CONSTRAINTS,
    DO_NOT_LEVEL,
    FIXED_DURATION,
    flag,
    hours,
    is_elapsed,
    moment,
    number,
    own_ids,
    stated_hours,
    text,
)
from levelot.formats._mspdi._outline import Node, link, set_parents
from levelot.formats._mspdi._resource_calendars import Following, follow_resources, measure_on_own_calendars
from levelot.formats._mspdi._resources import read_resources
from levelot.formats._mspdi._settings import note_settings
from levelot.formats._schedule._convert import project_from
from levelot.formats._schedule._outline import flattened, nest, summaries_above
from levelot.formats._schedule._parts import (
    DatedSchedule,
    Kind,
    Limit,
    Task,
    limits_for,
    minutes_done,
    whole_minutes,
)
from levelot.formats._schedule._work_time import ELAPSED, Moment
from levelot.formats._source import Source
from levelot.model._errors import InputError, located, shown
from levelot.model._items import USUAL_PRIORITY
from levelot.model._project import Project


def read_tree(root: Element, source: Source) -> Project:
    return project_from(schedule_from(root, source), source)


def schedule_from(root: Element, source: Source) -> DatedSchedule:
    if root.tag != "Project":
        raise InputError(f"this is not MS Project or P6 XML: it opens with {shown(root.tag)}, not 'Project'")
    notes, has_one_calendar = source.notes, source.calendars == "main"
    calendars = Calendars(root, notes)
    nodes = _nodes(root, calendars)
    work = [node for node in nodes.values() if node.task.kind is Kind.WORK]
    for node, name in zip(work, own_ids(root, [n.element for n in work], ACTIVITY_ID[1]) or (), strict=False):
        node.task.id = name
    supplies, staffing = read_resources(root, nodes, calendars, notes)
    lengths, measured = (
        Following({}, set()) if has_one_calendar else follow_resources(staffing, calendars, notes)
    )
    rows = [node for node in nodes.values() if node.work]
    for node in rows:
        with located(node.task.place):
            _read_task(node, lengths.get(node.task))
    for node in rows:
        with located(node.task.place):
            _read_limits(node)
    _read_splitting(root, work, notes)
    link(nodes, notes)
    outline = flattened([node.task for node in nodes.values()], notes)
    if has_one_calendar:
        measured = measure_on_own_calendars(staffing, calendars.default, notes)
    add_uses(root, staffing, measured, notes)
    note_settings(root, work, calendars, notes)
    return DatedSchedule(
        name=text(root, "Title") or source.path.stem,
        tasks=outline.work,
        hammocks=outline.hammocks,
        supplies=supplies,
        currency=text(root, "CurrencyCode"),
        calendar=calendars.default,
        start=moment(root, "StartDate"),
        data_date=moment(root, "StatusDate"),
        must_finish=_must_finish(root, nodes),
        retained_logic=flag(root, "SplitsInProgressTasks"),
        finished_work_frees=True,
    )


def _must_finish(root: Element, nodes: dict[str, Node]) -> Moment | None:
    dates = [moment(node.element, "Deadline") for node in nodes.values() if _is_whole_project(node)]
    if not flag(root, "ScheduleFromStart", default=True):
        dates.append(moment(root, "FinishDate"))
    return min(filter(None, dates), default=None)


def _nodes(root: Element, calendars: Calendars) -> dict[str, Node]:
    """Every row that is not blank, by UID. A task's id is its row number, which is what a planner sees."""
    nodes: dict[str, Node] = {}
    for count, element in enumerate(root.iterfind("Tasks/Task"), 1):
        key, name = text(element, "UID"), text(element, "Name")
        place = f"task number {count}" + (f" ({shown(name)})" if name else "")
        with located(place):
            is_blank = not any(text(element, x) for x in ("Name", "Duration", "Start", "Summary"))
            if is_blank or flag(element, "IsNull"):
                continue
            calendar = calendars[text(element, "CalendarUID")]
            runs_on = ELAPSED if is_elapsed(element, "DurationFormat") else calendar
            task = Task(text(element, "ID") or key or str(count), name, place, runs_on, key=key)
            node = Node(element, task, number(element, "OutlineLevel", 1), calendar)
            task.kind = _kind(element, node.level)
        if (first := nodes.setdefault(key or place, node)) is not node:
            raise InputError(f"duplicate task UID {shown(key)}: {first.task.place} and {place}")
    set_parents(nodes.values())
    nest([node.task for node in nodes.values()])
    whole = {node.task for node in nodes.values() if _is_whole_project(node)}
    for node in nodes.values():
        node.task.wbs = tuple(x.name or x.id for x in reversed(summaries_above(node.task)) if x not in whole)
    return nodes


def _kind(element: Element, level: float) -> Kind:
    if text(element, "UID") == "0" and (flag(element, "Summary") or not level):
        return Kind.SUMMARY
    if not flag(element, "Active", default=True):
        return Kind.INACTIVE
    return Kind.EXTERNAL if flag(element, "ExternalTask") else Kind.WORK


def _is_whole_project(node: Node) -> bool:
    return node.is_summary and text(node.element, "UID") == "0"


def _read_task(node: Node, minutes: int | None) -> None:
    element, task = node.element, node.task
    task.start = moment(element, "Start") or moment(element, "ManualStart")
    task.finish = moment(element, "Finish") or moment(element, "ManualFinish")
    if node.is_summary:
        task.minutes = whole_minutes(hours(element, "Duration") or 0)
    else:
        task.minutes = minutes or _minutes(element, task)
        task.as_late_as_possible = number(element, "ConstraintType") == AS_LATE_AS_POSSIBLE
        task.priority = max(round(number(element, "Priority", USUAL_PRIORITY)), 0)
        _read_progress(element, task)


def _read_limits(node: Node) -> None:
    if _is_whole_project(node):
        return
    element, task = node.element, node.task
    stated, own_dates = _stated_limits(element), _limits_from_dates(element, task)
    own = stated if node.is_summary else stated + own_dates
    task.limits += (limit for limit in own if limit.end == "F" or not task.actual_start)
    for below in task.members if own_dates else ():
        # MS Project only warns of a subtask that lies outside a manual summary's dates.
        below.limits += (limit for limit in own_dates if not _lies_outside(below, limit))


def _lies_outside(task: Task, limit: Limit) -> bool:
    if limit.is_latest:
        return bool(task.finish and task.finish > limit.moment)
    return bool(task.start and task.start < limit.moment)


def _minutes(element: Element, task: Task) -> int:
    duration = stated_hours(element)
    if duration is None:
        return 0 if flag(element, "Milestone") else task.minutes_from_dates("Duration")
    if duration < 0:
        raise InputError(f"Duration is {shown(text(element, 'Duration'))}; it must not be negative")
    return whole_minutes(duration)


def _read_progress(element: Element, task: Task) -> None:
    percent = min(100, max(0, number(element, "PercentComplete")))
    task.actual_finish = moment(element, "ActualFinish") or (task.finish if percent == 100 else None)
    task.actual_start = moment(element, "ActualStart") or (
        task.start if percent or task.actual_finish else None
    )
    if task.actual_finish:
        task.actual_start = task.actual_start or task.calendar.add(task.actual_finish, -task.minutes)
        task.minutes = 0
    elif task.actual_start:
        done = round((hours(element, "ActualDuration") or 0) * 60) or minutes_done(task, percent / 100)
        done = min(max(0, done), task.minutes)
        task.minutes -= done
        if hours(element, "ActualDuration"):
            task.minutes = max(0, whole_minutes(hours(element, "RemainingDuration") or 0)) or task.minutes
        _read_pause(element, task, task.calendar.add(task.actual_start, done))


def _read_pause(element: Element, task: Task, counted_stop: Moment) -> None:
    """Work may have been done on days off, so the file's dates beat `counted_stop`, from the calendar."""
    began = task.actual_start or 0
    stop, resume = (when if (when := moment(element, x) or 0) > began else 0 for x in ("Stop", "Resume"))
    task.stopped = stop or min(counted_stop, resume or counted_stop)
    task.resume = max(task.stopped, resume)
    if number(element, "Type") == FIXED_DURATION and task.finish and task.finish > task.resume:
        counts_the_pause = task.calendar.between(task.stopped, task.finish) == task.minutes
        task.minutes -= counts_the_pause * task.calendar.between(task.stopped, task.resume)


def _stated_limits(element: Element) -> list[Limit]:
    kind = number(element, "ConstraintType")
    if kind not in range(8):
        raise InputError(f"ConstraintType is {kind:g}; it must be a whole number from 0 to 7")
    limits = limits_for("F<=", moment(element, "Deadline"))
    if kind in DATED_CONSTRAINTS:
        limits += limits_for(DATED_CONSTRAINTS[int(kind)], moment(element, "ConstraintDate"))
    return limits


def _limits_from_dates(element: Element, task: Task) -> list[Limit]:
    if number(element, "Priority") == DO_NOT_LEVEL:
        return limits_for("S>=", task.start) + limits_for("F<=", task.finish)
    return limits_for("S>=", task.start) if flag(element, "Manual") else []


def _read_splitting(root: Element, work: list[Node], notes: list[str]) -> None:
    """MS Project leaves 'leveling can split' on in row 0. Other programs turn it off in every row unasked."""
    settings = {(x.text or "").strip().lower() for x in root.iterfind("Tasks/Task/LevelingCanSplit")}
    is_meant = not settings or not settings <= {"0", "false"}
    if not is_meant:
        notes.append(
            "'Leveling can split' is off in every row, which is taken as unset; --no-split keeps to it."
        )
    for node in work:
        with located(node.task.place):
            can_split = flag(node.element, "LevelingCanSplit", default=True) or not is_meant
        node.task.splittable &= can_split and node.task.calendar is not ELAPSED
