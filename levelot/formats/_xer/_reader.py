"""The schedule of one project, or of all as one, from the tables of an XER file."""

from collections import Counter
from typing import NamedTuple

from levelot.formats._schedule._account import chosen_projects, note_on
from levelot.formats._schedule._convert import project_from
from levelot.formats._schedule._outline import flattened
from levelot.formats._schedule._parts import DatedSchedule, Kind, Task, limits_for
from levelot.formats._schedule._work_time import Moment
from levelot.formats._source import Source
from levelot.formats._xer._activities import (
    Tasks,
    delay_remainders,
    place_in_wbs,
    read_tasks,
    span_wbs_summaries,
)
from levelot.formats._xer._assignments import assign
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._links import link
from levelot.formats._xer._options import Options, note_unused_options
from levelot.formats._xer._tables import Row, Table, Tables, read_tables
from levelot.model._errors import InputError, shown, some
from levelot.model._project import Project

_BLANK_ROW = Row(Table(""), 0, [])


def read_project(source: Source) -> Project:
    return project_from(read_schedule(source), source)


def read_schedule(source: Source) -> DatedSchedule:
    return schedule_from(read_tables(source), source)


class _Project(NamedTuple):
    """`row` is its row of the table PROJECT, and `id` what a planner calls it."""

    row: Row
    id: str
    title: str

    @property
    def data_date(self) -> Moment | None:
        return self.row.moment("last_recalc_date") or self.row.moment("next_data_date")

    @property
    def start(self) -> Moment | None:
        return self.row.moment("plan_start_date")

    @property
    def must_finish(self) -> Moment | None:
        return self.row.moment("plan_end_date")


def schedule_from(tables: Tables, source: Source) -> DatedSchedule:
    """As in P6, the first project's scheduling options hold for all that are read together."""
    notes = source.notes
    projects, others = _which_projects(tables, source)
    key, first = next(iter(projects.items()))
    stated = next((row for row in tables["SCHEDOPTIONS"] if row["proj_id"] == key), _BLANK_ROW)
    options = Options(stated, keeps_calendars=source.calendars != "main")
    calendars = Calendars(tables["CALENDAR"], first.row["clndr_id"], notes)
    rows = _by_task_id([row for row in tables["TASK"] if (row["proj_id"] or key) in projects])
    parts: list[tuple[_Project, Tasks]] = []
    for own_key, project in projects.items():
        own = {name: row for name, row in rows.items() if (row["proj_id"] or key) == own_key}
        parts.append((project, read_tasks(own, calendars, project.data_date, options, notes)))
        place_in_wbs(parts[-1][1], tables["PROJWBS"])
    if len(parts) > 1:
        _tell_apart(parts, notes)
    tasks = {name: pair for _, own_tasks in parts for name, pair in own_tasks.items()}
    link(tables["TASKPRED"], tasks, calendars, options, notes)
    supplies = assign(tables, tasks, calendars, options, notes)
    span_wbs_summaries(tasks)
    delay_remainders(tasks)
    note_unused_options(options, first.row, len(rows) < len(tables["TASK"]), notes)
    _note_shared_resources(tables, tasks, others, notes)
    paid = (tasks[row["task_id"]][1].id for row in tables["PROJCOST"] if row["task_id"] in tasks)
    note_on(notes, "Expenses on {} are left out, since no plan changes them.", paid)
    outline = flattened([task for _, task in tasks.values()], notes)
    is_one = len(parts) == 1
    return DatedSchedule(
        name=(is_one and (first.title or first.row["proj_short_name"])) or source.path.stem,
        tasks=outline.work,
        hammocks=outline.hammocks,
        supplies=supplies,
        currency=next((row["curr_short_name"] for row in tables.get("CURRTYPE", ())), ""),
        calendar=calendars[""],
        start=min(filter(None, (project.start for project in projects.values())), default=None),
        data_date=min(filter(None, (project.data_date for project in projects.values())), default=None),
        must_finish=first.must_finish if is_one else None,
        projects=[] if is_one else [(_held_to_its_dates(*part), part[0].must_finish) for part in parts],
        retained_logic=options.retained_logic,
        finished_work_frees=options.actual_dates,
        lags_run_out=True,
        start_lag_from_remainder=options.start_lag_from_remainder,
        open_ends_critical=options.open_ends_critical,
        late_dates_in_work_time=True,
    )


def _which_projects(tables: Tables, source: Source) -> tuple[dict[str, _Project], dict[str, _Project]]:
    """Those to read and the others, by proj_id. Baselines and stubs of linked projects must be asked for."""
    if not tables["TASK"]:
        raise InputError("the file has no activities: table TASK is missing or empty")
    rows = {row["proj_id"]: row for row in tables["PROJECT"]}
    titles = {
        row["proj_id"]: row["wbs_name"] for row in tables["PROJWBS"] if row.code("proj_node_flag") == "y"
    }
    keys = (
        list(dict.fromkeys(row["proj_id"] for row in tables["TASK"] if row["proj_id"])) or list(rows) or [""]
    )
    found = {}
    for key in keys:
        row = rows.get(key, _BLANK_ROW)
        found[key] = _Project(row, row["proj_short_name"] or key, titles.get(key, ""))
    main = [key for key, x in found.items() if x.row.code("export_flag") != "n" and not x.row["orig_proj_id"]]
    chosen = chosen_projects({key: (x.id, x.title) for key, x in found.items()}, main or keys, source.project)
    unread = (project.id for key, project in found.items() if key not in chosen)
    note_on(source.notes, "The file also holds {}, not read.", unread, "other project")
    return {key: found[key] for key in chosen}, {key: found[key] for key in main if key not in chosen}


def _tell_apart(parts: list[tuple[_Project, Tasks]], notes: list[str]) -> None:
    holders = Counter(task.id for _, tasks in parts for _, task in tasks.values())
    for project, tasks in parts:
        for _, task in tasks.values():
            task.wbs = (project.id, *task.wbs)
            if holders[task.id] > 1:
                task.id = f"{project.id}/{task.id}"
    names = some(project.id for project, _ in parts)
    notes.append(f"The projects {names} are read as one. Each keeps its own data date, start and finish.")
    shared = (name for name, count in holders.items() if count > 1)
    note_on(
        notes, "Several projects have {}, so the project's id and a slash go in front.", shared, "activity id"
    )


def _held_to_its_dates(project: _Project, tasks: Tasks) -> list[Task]:
    """The project's work, which gets its start and must-finish date as dates of its own."""
    work = [task for _, task in tasks.values() if task.kind is Kind.WORK]
    followed = {x.task for task in work for x in task.links if x.type[0] == "F" and x.lag >= 0}
    for task in work:
        if not task.actual_start:
            task.resume = max(project.start or 0, project.data_date or 0) or None
        if task not in followed:
            task.limits += limits_for("F<=", project.must_finish)
    return work


def _note_shared_resources(
    tables: Tables, tasks: Tasks, others: dict[str, _Project], notes: list[str]
) -> None:
    crews = {
        r["rsrc_id"]: r["rsrc_short_name"] or r["rsrc_name"]
        for r in tables["RSRC"]
        if r.code("rsrc_type") != "rt_mat"
    }
    ours = {row["rsrc_id"] for row in tables["TASKRSRC"] if row["task_id"] in tasks} & crews.keys()
    for key, project in others.items():
        left = {row["task_id"] for row in tables["TASK"] if row["proj_id"] == key and not row["act_end_date"]}
        shared = (
            crews[x["rsrc_id"]] for x in tables["TASKRSRC"] if x["task_id"] in left and x["rsrc_id"] in ours
        )
        if names := some(dict.fromkeys(shared)):
            notes.append(
                f"Warning: project {project.id} also uses {names}, which this plan does not count. "
                "--project all levels the projects together."
            )


def _by_task_id(rows: list[Row]) -> dict[str, Row]:
    found: dict[str, Row] = {}
    for row in rows:
        if (first := found.setdefault(row["task_id"], row)) is not row:
            raise InputError(f"duplicate task_id {shown(row['task_id'])}: {first.place} and {row.place}")
    return found
