"""P6's activities, with their progress, constraints and place in the WBS."""

from collections import Counter

from levelot.formats._schedule._account import note_on
from levelot.formats._schedule._outline import MOST_LEVELS
from levelot.formats._schedule._parts import Kind, Task, limits_for, whole_minutes
from levelot.formats._schedule._work_time import Moment
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._options import Options
from levelot.formats._xer._tables import Row
from levelot.model._errors import InputError, located, shown
from levelot.model._items import USUAL_PRIORITY

_NOT_WORK = ("tt_wbs", "tt_loe")
_MILESTONES = ("tt_mile", "tt_finmile")
_CONSTRAINTS = {
    "cs_mso": "S==",
    "cs_msoa": "S>=",
    "cs_msob": "S<=",
    "cs_mandstart": "S==",
    "cs_meo": "F==",
    "cs_meoa": "F>=",
    "cs_meob": "F<=",
    "cs_mandfin": "F==",
}
_PRIORITIES = {"pt_top": 900, "pt_high": 700, "pt_low": 300, "pt_lowest": 100}

# The project's rows by task_id, each task with the row that it came from.
Tasks = dict[str, tuple[Row, Task]]


def read_tasks(
    rows: dict[str, Row], calendars: Calendars, data_date: Moment | None, options: Options, notes: list[str]
) -> Tasks:
    tasks = {key: (row, _task(row, calendars, data_date, options)) for key, row in rows.items()}
    work = [(row, task) for row, task in tasks.values() if task.kind is Kind.WORK]
    note_on(
        notes,
        "Durations of {} are blank, and come from the dates.",
        (task.id for row, task in work if task.minutes and not _duration_field(row)),
    )
    _note_left_out([(row, task) for row, task in work if not task.actual_finish], options, notes)
    return tasks


def _note_left_out(open_work: list[tuple[Row, Task]], options: Options, notes: list[str]) -> None:
    expected = [task for row, task in open_work if row["expect_end_date"] and options.uses_expected_finish]
    for task in expected:
        task.caveat = task.caveat or "P6 fits its duration to its expected finish"
    note_on(
        notes,
        "Warning: the expected finish of {} is left out. The duration that P6 last gave it is used.",
        (task.id for task in expected),
    )
    note_on(
        notes,
        "Warning: mandatory constraints on {} override links in P6. Here the links hold too.",
        (task.id for row, task in open_work if _is_mandatory(row) and task.limits),
    )
    delayed = (
        task.id
        for row, task in open_work
        if not task.actual_start
        and task.start
        and task.calendar.between(task.start, row.moment("restart_date") or task.start) > 60
    )
    note_on(notes, "Leveling delays on {} are cleared.", delayed)


def _is_mandatory(row: Row) -> bool:
    return row.code("cstr_type").startswith("cs_mand")


def place_in_wbs(tasks: Tasks, nodes: list[Row]) -> None:
    """The project's own node is left out. Namesakes under one parent are told apart by their codes."""
    below = {row["wbs_id"]: row for row in nodes if row.code("proj_node_flag") != "y"}
    holders = Counter((row["parent_wbs_id"], row["wbs_name"]) for row in below.values())

    def name(node: Row) -> str:
        is_clear = node["wbs_name"] and holders[node["parent_wbs_id"], node["wbs_name"]] == 1
        return node["wbs_name"] if is_clear else f"{node['wbs_short_name']} {node['wbs_name']}".strip()

    paths: dict[str, tuple[str, ...]] = {}
    for row, task in tasks.values():
        if (own := row["wbs_id"]) not in paths:
            key = own
            above: dict[str, str] = {}
            while key in below and key not in above and len(above) < MOST_LEVELS:
                above[key] = name(below[key])
                key = below[key]["parent_wbs_id"]
            paths[own] = tuple(filter(None, reversed(above.values())))
        task.wbs = paths[own]


def span_wbs_summaries(tasks: Tasks) -> None:
    """P6 ignores the links of a WBS summary. It lasts as long as the work in its part of the WBS."""
    work = [task for _, task in tasks.values() if task.kind is Kind.WORK]
    for row, summary in tasks.values():
        if row.code("task_type") == "tt_wbs":
            summary.kind, summary.links = Kind.SUMMARY, []
            summary.members = [task for task in work if task.wbs[: len(summary.wbs)] == summary.wbs]


def delay_remainders(tasks: Tasks) -> None:
    """A "no earlier than" date on running work moves what remains of it."""
    for _, task in tasks.values():
        for limit in task.limits if task.resume and task.minutes else ():
            if not limit.is_latest:
                start = limit.moment if limit.end == "S" else task.calendar.add(limit.moment, -task.minutes)
                task.resume = max(task.resume or 0, start)


def _task(row: Row, calendars: Calendars, data_date: Moment | None, options: Options) -> Task:
    if not row["task_code"]:
        raise InputError(f"{row.place}: task_code is blank; every activity needs an id")
    task = Task(row["task_code"], row["task_name"], row.place, calendars[row["clndr_id"]], key=row["task_id"])
    task.start = (
        row.moment("early_start_date") or row.moment("restart_date") or row.moment("target_start_date")
    )
    task.finish = row.moment("early_end_date") or row.moment("reend_date") or row.moment("target_end_date")
    _read_progress(row, task, data_date)
    if row.code("task_type") in _NOT_WORK:
        task.kind, task.minutes = Kind.EFFORT, whole_minutes(max(row.number(_duration_field(row) or ""), 0))
        return task
    task.priority = _PRIORITIES.get(row.code("priority_type"), USUAL_PRIORITY)
    _read_constraints(row, task, options)
    if row.code("task_type") in _MILESTONES:
        task.actual_start = task.actual_finish = task.actual_finish or task.actual_start
        task.is_start_milestone = row.code("task_type") == "tt_mile" and options.keeps_calendars
    elif not task.actual_finish:
        task.minutes = _minutes(row, task)
    return task


def _duration_field(row: Row) -> str | None:
    """Programs other than P6 may leave the remainder of unstarted work blank, or 0."""
    if row["remain_drtn_hr_cnt"] and (row.number("remain_drtn_hr_cnt") or row["act_start_date"]):
        return "remain_drtn_hr_cnt"
    return next((name for name in ("target_drtn_hr_cnt", "remain_drtn_hr_cnt") if row[name]), None)


def _minutes(row: Row, task: Task) -> int:
    name = _duration_field(row)
    hours = row.number(name) if name else 0
    with located(f"{row.place}: activity {shown(task.id)}"):
        if hours < 0:
            raise InputError(f"{name} is {hours:g}; it must not be negative")
        return whole_minutes(hours) if name else task.minutes_from_dates("the duration")


def _read_progress(row: Row, task: Task, data_date: Moment | None) -> None:
    task.actual_finish = row.moment("act_end_date")
    task.actual_start = row.moment("act_start_date")
    if row.code("status_code") == "tk_complete":
        task.actual_finish = task.actual_finish or row.moment("target_end_date") or task.finish
    if task.actual_finish:
        planned_start = row.moment("target_start_date") or task.actual_finish
        task.actual_start = task.actual_start or min(planned_start, task.actual_finish)
    elif task.actual_start:
        now = max(task.actual_start, data_date or row.moment("restart_date") or 0)
        suspended, resumed = row.moment("suspend_date"), row.moment("resume_date")
        is_paused = not resumed or resumed > now
        task.stopped = max(task.actual_start, min(suspended, now)) if suspended and is_paused else now
        task.resume = max(now, resumed or 0)


def _read_constraints(row: Row, task: Task, options: Options) -> None:
    rules = []
    for suffix in ("", "2"):
        kind = row.code(f"cstr_type{suffix}")
        if kind == "cs_alap":
            task.as_late_as_possible = True
        elif kind in _CONSTRAINTS:
            rules.append((_CONSTRAINTS[kind], f"cstr_date{suffix}"))
        elif kind:
            raise InputError(
                f"{row.place}: cstr_type{suffix} is {shown(row[f'cstr_type{suffix}'])}; it must be CS_ALAP "
                f"or one of {', '.join(_CONSTRAINTS).upper()}"
            )
    for rule, name in rules:
        if rule[0] == "F" or not task.actual_start:
            task.limits += limits_for(rule, row.moment(name))
    if _is_mandatory(row):
        task.caveat = "its mandatory constraint overrides links in P6, and here they hold"
    if not options.ignores_other_projects:
        task.limits += limits_for("S>=", row.moment("external_early_start_date"))
        task.limits += limits_for("F<=", row.moment("external_late_end_date"))
