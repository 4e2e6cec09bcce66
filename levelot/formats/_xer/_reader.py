"""One project's schedule, from the tables of an XER file."""

from levelot.formats._schedule._account import chosen_project, note_on
from levelot.formats._schedule._convert import project_from
from levelot.formats._schedule._parts import DatedSchedule
from levelot.formats._source import Source
from levelot.formats._xer._activities import delay_remainders, place_in_wbs, read_tasks
from levelot.formats._xer._assignments import assign
from levelot.formats._xer._calendars import Calendars
from levelot.formats._xer._links import link
from levelot.formats._xer._options import Options, note_unused_options
from levelot.formats._xer._tables import Row, Table, Tables, read_tables
from levelot.model._errors import InputError, shown
from levelot.model._project import Project

_BLANK_ROW = Row(Table(""), 0, [])


def read_project(source: Source) -> Project:
    return project_from(read_schedule(source), source)


def read_schedule(source: Source) -> DatedSchedule:
    return schedule_from(read_tables(source), source)


def schedule_from(tables: Tables, source: Source) -> DatedSchedule:
    notes = source.notes
    key, name = _which_project(tables, source)
    project = next((row for row in tables["PROJECT"] if row["proj_id"] == key), _BLANK_ROW)
    stated = next((row for row in tables["SCHEDOPTIONS"] if row["proj_id"] == key), _BLANK_ROW)
    options = Options(stated, keeps_calendars=source.calendars != "main")
    calendars = Calendars(tables["CALENDAR"], project["clndr_id"], notes)
    data_date = project.moment("last_recalc_date") or project.moment("next_data_date")

    rows = _by_task_id([row for row in tables["TASK"] if row["proj_id"] in (key, "")])
    tasks = read_tasks(rows, calendars, data_date, options, notes)
    place_in_wbs(tasks, tables["PROJWBS"])
    link(tables["TASKPRED"], rows, tasks, calendars, options, notes)
    supplies = assign(tables, tasks, calendars, options, notes)
    delay_remainders(tasks)
    note_unused_options(options, project, len(rows) < len(tables["TASK"]), notes)
    paid = (tasks[row["task_id"]][1].id for row in tables["PROJCOST"] if row["task_id"] in tasks)
    note_on(notes, "Expenses on {} are left out, since no plan changes them.", paid)
    return DatedSchedule(
        name=name or source.path.stem,
        tasks=[task for _, task in tasks.values()],
        supplies=supplies,
        calendar=calendars[""],
        start=project.moment("plan_start_date"),
        data_date=data_date,
        must_finish=project.moment("plan_end_date"),
        retained_logic=options.retained_logic,
        finished_work_frees=options.actual_dates,
        lags_run_out=True,
        start_lag_from_remainder=options.start_lag_from_remainder,
        open_ends_critical=options.open_ends_critical,
        late_dates_in_work_time=True,
    )


def _which_project(tables: Tables, source: Source) -> tuple[str, str]:
    """Its proj_id and its name. Baselines, and stubs of linked projects, are read only when asked for."""
    if not tables["TASK"]:
        raise InputError("the file has no activities: table TASK is missing or empty")
    rows = {row["proj_id"]: row for row in tables["PROJECT"]}
    titles = {
        row["proj_id"]: row["wbs_name"] for row in tables["PROJWBS"] if row.code("proj_node_flag") == "y"
    }
    keys = (
        list(dict.fromkeys(row["proj_id"] for row in tables["TASK"] if row["proj_id"])) or list(rows) or [""]
    )
    projects = {key: rows.get(key, _BLANK_ROW) for key in keys}
    names = {key: (row["proj_short_name"] or key, titles.get(key, "")) for key, row in projects.items()}
    main = [
        key for key, row in projects.items() if row.code("export_flag") != "n" and not row["orig_proj_id"]
    ]
    key = chosen_project(names, main or keys, source.project)
    others = (names[other][0] for other in keys if other != key)
    note_on(source.notes, "The file also holds {}, not read.", others, "other project")
    return key, titles.get(key) or projects[key]["proj_short_name"]


def _by_task_id(rows: list[Row]) -> dict[str, Row]:
    found: dict[str, Row] = {}
    for row in rows:
        if (first := found.setdefault(row["task_id"], row)) is not row:
            raise InputError(f"duplicate task_id {shown(row['task_id'])}: {first.place} and {row.place}")
    return found
