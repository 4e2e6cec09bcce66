from datetime import date

import pytest

from levelot import InputError, Link
from tests.planning_files import (
    early,
    floats,
    noted,
    p6_calendar,
    p6_link,
    p6_task,
    read_text,
    staffed_xer,
    xer,
)

PAIR = [p6_task("A", 16), p6_task("B", 24)]


def test_a_file_with_something_of_everything(tmp_path):
    project = read_text(tmp_path, staffed_xer(), calendars="main")
    assert (project.name, project.start, project.deadline) == ("DEPOT", date(2027, 3, 1), 14)
    assert project.calendar.holidays == (date(2027, 3, 8),)
    assert project.calendar.work_times == ("08:00-12:00", "13:00-17:00")
    assert early(project) == {"A": (1, 2), "B": (4, 6), "C": (5, 5), "D": (7, 6)}
    assert project.activities[1].uses == {"crew": 2, "steel": 10}
    (crew,), (steel,) = project.resources, project.materials
    assert (crew.capacity, crew.stated_capacity, steel.unit_cost, steel.earliest_order) == (None, 4, 7.5, 3)
    assert noted(project, "Read 4 activities, 4 links")
    assert noted(project, "another calendar", "Calendar 2")


@pytest.mark.parametrize(("kind", "start"), [("FS", 7), ("SS", 5), ("FF", 4), ("SF", 2), ("FF1", 4)])
def test_link_types_and_lags(tmp_path, kind, start):
    project = read_text(tmp_path, xer(PAIR, [p6_link("A", "B", kind, 32)]))
    assert project.activities[1].predecessors == (Link("A", kind[:2], 4),)
    assert early(project)["B"][0] == start


@pytest.mark.parametrize(
    ("rule", "lag", "calendar", "on_main"),
    [
        ("rcal_Predecessor", 6, "Calendar 2", 4),
        ("rcal_Successor", 6, None, 6),
        ("rcal_ProjDefault", 6, None, 6),
        ("rcal_24Hour", 2, "elapsed", 2),
    ],
)
def test_a_lag_runs_on_the_calendar_that_the_file_chooses(tmp_path, rule, lag, calendar, on_main):
    text = xer(
        [p6_task("B", 8), p6_task("C", 8), p6_task("A", 8, clndr_id=2)],
        [p6_link("A", "B", lag=48)],
        CALENDAR=[p6_calendar(), p6_calendar(2, "1234567")],
        SCHEDOPTIONS=[{"proj_id": 1, "sched_calendar_on_relationship_lag": rule}],
    )
    assert read_text(tmp_path, text).activities[0].predecessors == (Link("A", "FS", lag, calendar),)
    assert read_text(tmp_path, text, calendars="main").activities[0].predecessors == (
        Link("A", "FS", on_main),
    )


@pytest.mark.parametrize(
    ("kind", "when", "window"),
    [
        ("CS_MSOA", "03 08:00", (3, 10)),
        ("CS_MSOB", "03 08:00", (1, 4)),
        ("CS_MSO", "03 08:00", (3, 4)),
        ("CS_MANDSTART", "03 08:00", (3, 4)),
        ("CS_MEOA", "04 17:00", (3, 10)),
        ("CS_MEOB", "04 17:00", (1, 4)),
        ("CS_MEO", "04 17:00", (3, 4)),
        ("CS_ALAP", "04 17:00", (1, 10)),
    ],
)
def test_constraints_bound_the_window(tmp_path, kind, when, window):
    tasks = [p6_task("A", 16, cstr_type=kind, cstr_date=f"2027-03-{when}"), p6_task("B", 80)]
    found = read_text(tmp_path, xer(tasks)).cpm.windows[0]
    assert (found.es, found.lf) == window


def test_negative_float_is_relaxed_with_a_warning(tmp_path):
    tasks = [p6_task("A", 40, cstr_type="CS_MEOB", cstr_date="2027-03-02 17:00")]
    project = read_text(tmp_path, xer(tasks, project={"plan_end_date": "2027-03-04 00:00"}))
    assert (project.horizon, project.activities[0].latest_finish) == (5, 5)
    assert noted(project, "Warning", "missed by 2 working days")
    assert noted(project, "Warning", "constraints on 1 activity (A by 3 working days on 2027-03-02)")


def test_summaries_and_level_of_effort_are_not_work(tmp_path):
    tasks = [*PAIR, p6_task("L", 400, task_type="TT_LOE"), p6_task("W", 400, task_type="TT_WBS")]
    project = read_text(tmp_path, xer(tasks, [p6_link("A", "L", "SS"), p6_link("L", "B", "FF")]))
    assert floats(project) == {"A": 1, "B": 0}
    assert noted(project, "not work", "(L)") and noted(project, "not work", "(W)")


def test_a_calendar_inherits_holidays_and_can_work_a_saturday(tmp_path):
    saturday = "(0||0(d|46452)((0||0(f|4:00 PM|s|8:00 AM)())))"
    calendars = [
        p6_calendar(exceptions=saturday, base_clndr_id=2),
        p6_calendar(2, exceptions="(0||0(d|46448)())"),
    ]
    calendar = read_text(tmp_path, xer(PAIR, CALENDAR=calendars)).calendar
    assert (calendar.holidays, calendar.extra_days) == ((date(2027, 3, 2),), (date(2027, 3, 6),))


def test_an_assignment_with_a_lag_covers_part_of_the_activity(tmp_path):
    late = {
        "task_id": ord("A"),
        "role_id": 5,
        "target_qty": 48,
        "target_qty_per_hr": 3,
        "target_lag_drtn_hr_cnt": 8,
    }
    text = xer([p6_task("A", 32)], ROLES=[{"role_id": 5, "role_short_name": "fitter"}], TASKRSRC=[late])
    assert read_text(tmp_path, text).activities[0].uses == {"fitter": (0, 3, 3, 0)}


@pytest.mark.parametrize(
    ("declared", "other", "hours", "expected"),
    [
        (",", "8,5", "1,500", 1.5),
        (".", "8.5", "1,500", 1500),
        (",", "8", "1.500", 1500),
        (",", "8.5", "1.500", 1.5),
    ],
)
def test_the_declared_decimal_mark_holds_unless_the_numbers_disprove_it(
    tmp_path, declared, other, hours, expected
):
    currencies = [
        {"curr_short_name": "USD", "decimal_symbol": "."},
        {"curr_short_name": "EUR", "decimal_symbol": declared},
    ]
    text = xer(
        [p6_task("A", 1, remain_work_qty=hours), p6_task("B", other)], currency="EUR", CURRTYPE=currencies
    )
    assert read_text(tmp_path, text).activities[0].uses == {"Labor": expected}


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("cp1252"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("Béton coulé", '"Béton coulé"').encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\r\n", "\r").encode(),
        lambda text: text.replace("\r\n", "\t\n\n").encode(),
        lambda text: text.replace("Béton ", "Béton\r\n").encode(),
        lambda text: text.encode().replace(b"%E", b"%T\tPOBS\n%R\t\x81\xff\x00\nrubbish\n%E"),
        lambda text: text.encode("cp1252").replace(b"%E", "%T\tTASKMEMO\n%R\téééééééé\n%E".encode()),
    ],
)
def test_a_file_saved_another_way_gives_the_same_project(tmp_path, saved):
    assert read_text(tmp_path, saved(staffed_xer())) == read_text(tmp_path, staffed_xer())


def test_the_encoding_can_be_named(tmp_path):
    data = xer([p6_task("A", 8, task_name="Ж")]).encode("cp1251")
    assert read_text(tmp_path, data, encoding="cp1251").activities[0].name == "Ж"


def two_projects(**second):
    start = {"plan_start_date": "2027-03-01"}
    projects = [
        {"proj_id": 1, "proj_short_name": "NORTH"} | start,
        {"proj_id": 2, "proj_short_name": "SOUTH"} | start | second,
    ]
    tasks = [p6_task("A", 16), p6_task("B", 8, proj_id=2, early_start_date="2027-03-03 08:00")]
    return xer(tasks, [p6_link("A", "B")], PROJECT=projects)


def test_several_projects_ask_which(tmp_path):
    with pytest.raises(InputError, match=r"'NORTH', 'SOUTH'.*--project"):
        read_text(tmp_path, two_projects())
    with pytest.raises(InputError, match="did you mean 'SOUTH'"):
        read_text(tmp_path, two_projects(), project="suoth")
    assert early(read_text(tmp_path, two_projects(), project="south")) == {"B": (3, 3)}


def test_a_baseline_is_not_a_second_project(tmp_path):
    assert read_text(tmp_path, two_projects(orig_proj_id=1)).name == "NORTH"


def test_a_blank_duration_comes_from_the_dates(tmp_path):
    task = p6_task("A", "", target_start_date="2027-03-04 08:00", target_end_date="2027-03-08 17:00")
    assert read_text(tmp_path, xer([task])).activities[0].duration == 3


def test_a_file_that_is_cut_short_gets_a_warning(tmp_path):
    assert noted(read_text(tmp_path, xer(PAIR).replace("%E", "")), "Warning", "cut short")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,duration\nA,2", "not an XER file"),
        (xer([]), "no activities"),
        (xer([p6_task("A", 8), p6_task("A", 8, task_id=2)]), "'A': line 10 and line 11"),
        (xer([p6_task("A", "")]), "line 10: activity 'A': the duration is blank"),
        (xer([p6_task("A", "soon")]), "line 10: remain_drtn_hr_cnt is 'soon'"),
        (xer([p6_task("A", -8)]), "must not be negative"),
        (xer([p6_task("A", 1e12)]), "line 10: .* outside the years"),
        (xer([p6_task("A", 9e6)]), "limits are 1,000,000"),
        (xer([p6_task("A", 8, task_name="a\tb")]), "stray tab"),
        (xer([p6_task("A", 8, act_start_date="01/02/2027")]), "'01/02/2027'; it must be a date like"),
        (xer(PAIR, [p6_link("A", "B"), p6_link("B", "A")]), "cycle: . -> . -> ."),
    ],
    ids=lambda value: value[:40],
)
def test_bad_input_names_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, text)
