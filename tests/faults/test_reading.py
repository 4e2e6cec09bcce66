"""Small files that were once read wrong. Dates are in March 2027."""

import json
from datetime import date, timedelta
from pathlib import Path

import pytest

import levelot
from levelot.report._cpm_table import cpm_lines
from tests.planning_files import march, noted, read_text
from tests.running_sites import FORMATS, TODAY, Job, as_csv

FAULTS = Path(__file__).parent
QUICK = {"iterations": 300, "jobs": 1}


def read(name, **options):
    return levelot.read(FAULTS / name, **options)


def shown_dates(project, id_):
    """The early and late start and finish that `cpm` prints, as days of the month."""
    row = next(line.split() for line in cpm_lines(project, 200) if line.startswith(f"{id_} "))
    return [date.fromisoformat(text).day for text in row[-5:-1]]


@pytest.mark.parametrize("form", ["csv", "xml"])
def test_a_link_from_a_summary_to_its_own_row_is_left_out(form):
    project = read(f"live/own-child.{form}")
    assert march(project) == {"2": (1, 3), "3": (4, 5)} and noted(project, "a summary and a row below it")


@pytest.mark.parametrize("form", ["csv", "xml"])
def test_a_summary_starts_with_its_first_row(form):
    project = read(f"live/summary-start.{form}")
    assert (march(project)["5"], project.cpm.length) == ((1, 5), 6)


@pytest.mark.parametrize("form", ["csv", "xml"])
def test_work_that_could_keep_a_missed_deadline_still_has_to(form):
    assert march(read(f"live/missed-finish.{form}"), "ls", "lf")["2"] == (3, 3)


def test_a_milestone_is_at_the_latest_on_the_last_day():
    assert shown_dates(read("live/first-milestone.csv"), "1") == [1, 1, 3, 3]


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("week", [5, 7])
def test_a_milestone_is_at_the_latest_on_the_last_day_in_any_format(tmp_path, form, week):
    jobs = [Job("A", 24), Job("M", 0, links=(("A", "SS", 8),), week=week)]
    project = read_text(tmp_path, FORMATS[form](jobs))
    assert shown_dates(project, project.activities[1].id)[2:] == [10, 10]


def test_a_start_milestone_that_is_reached_leaves_its_day_free():
    project = read("live/first-milestone-done.csv")
    assert (project.data_date, march(project)["2"]) == (date(2027, 3, 1), (1, 3))


def test_a_rounded_percentage_adds_no_day():
    assert march(read("live/third-done.csv")) == {"B": (1, 19)}


def test_overdue_work_goes_after_the_status_date():
    project = read("live/overdue-work.xml")
    assert march(project) == {"1 (done)": (1, 2), "1": (15, 17), "2": (18, 22)}
    assert noted(project, "Warning", "(1, 2) is overdue")


def test_finished_work_stays_whatever_is_set():
    result = levelot.solve(read("live/lifted-finishes.xer"), set={"*.latest_finish": None}, **QUICK)
    assert result.plan.segments["A"] == ((1, 2),) and "no better than" in result.summary()


def test_one_project_warns_of_a_crew_that_another_uses():
    assert noted(read("live/two-projects.xer", project="NORTH"), "Warning", "SOUTH also uses Crane")
    with pytest.raises(levelot.InputError, match="'NORTH', 'SOUTH'; choose one with --project, or 'all'"):
        read("live/two-projects.xer")


def test_all_projects_share_their_crane():
    result = levelot.solve(read("live/two-projects.xer", project="all"), deadline="shortest", **QUICK)
    assert sorted(result.plan.segments.values()) == [((1, 3),), ((4, 6),)]


@pytest.mark.parametrize("form", ["xer", "p6-xml"])
def test_all_projects_keep_their_links_to_each_other(tmp_path, form):
    jobs = [Job("A", 16), Job("B", 8, links=(("A", "FS", 8),), project=2)]
    project = read_text(tmp_path, FORMATS[form](jobs, (TODAY, TODAY)), project="all")
    assert march(project) == {"A": (8, 9), "B": (11, 11)}


def test_a_crew_on_a_level_of_effort_row_is_a_hammock(tmp_path):
    jobs = [Job("A", 16, (("Crew", 1),)), Job("L", 16, (("Crew", 2),), (("A", "SS", 0), ("A", "FF", 0)))]
    header, first, second = as_csv(jobs).splitlines()
    (tmp_path / "site.csv").write_text(f"{header},Activity Type\n{first},Task\n{second},Level of Effort\n")
    (hammock,) = levelot.read(tmp_path / "site.csv").hammocks
    assert (hammock.uses, [x.type for x in hammock.predecessors]) == ({"Crew": 2}, ["SS", "FF"])


def test_the_likely_estimate_is_kept_beside_the_mean():
    first = read("live/three-point.csv").activities[0]
    assert (first.duration, first.duration_range, first.likely_duration) == (20, (8, 72), 10)


def test_a_m_and_b_beside_a_duration_are_estimates():
    project = read("live/three-point-letters.csv")
    assert not project.resources and project.activities[0].duration_range == (8, 72)


def test_a_choice_of_crews_is_warned_of():
    assert noted(read("live/either-crew.csv"), "Warning", "'Crew A or Crew B'")


def test_a_row_that_names_the_project_is_no_activity():
    assert march(read("other/project-row.xlsx")) == {"1": (1, 3), "2": (4, 5)}


def test_a_material_has_its_column_beside_a_list_of_resources():
    project = read("other/material-beside-list.csv")
    (concrete,) = project.materials
    assert [activity.uses[concrete.id] for activity in project.activities] == [20, 30]


def test_too_many_periods_of_calendars_are_refused(tmp_path):
    days = [date(2027, 3, 1) + timedelta(n) for n in range(100)]
    document = {
        "start": "2027-03-01",
        "deadline": 200_000,
        "calendars": {str(day): {"holidays": [str(day)]} for day in days},
        "activities": [{"id": str(day), "duration": 3, "calendar": str(day)} for day in days],
    }
    (tmp_path / "site.json").write_text(json.dumps(document))
    with pytest.raises(levelot.InputError, match="periods times calendars; the limit is 10,000,000"):
        levelot.read(tmp_path / "site.json")


@pytest.mark.parametrize(
    ("cell", "crews"),
    [
        ("Gang[300%],Crane[200%]", {"Gang": 3, "Crane": 2}),
        ("Gang[3], Crane", {"Gang": 3, "Crane": 1}),
        ("Gang,Crane[2],Hoist", {"Gang": 1, "Crane": 2, "Hoist": 1}),
    ],
)
def test_commas_part_a_list_that_begins_with_a_known_crew(tmp_path, cell, crews):
    (tmp_path / "site.csv").write_text(f'ID,Duration,Resources\nA,1,Gang[2]\nB,1,"{cell}"\n')
    assert levelot.read(tmp_path / "site.csv").activities[1].uses == crews


@pytest.mark.parametrize("cell", ["Gang[3] Crane[2]", "Gang[3] + Crane[2]", "Gang[3] and Crane: 2"])
def test_crews_with_nothing_to_part_them_are_not_one_crew(tmp_path, cell):
    (tmp_path / "site.csv").write_text(f"ID,Duration,Resources\nA,1,{cell}\n")
    with pytest.raises(levelot.InputError, match=r"row 2.*a list such as Gang\[3\]; Crane\[2\]"):
        levelot.read(tmp_path / "site.csv")


def dated_table(folder, header, cell):
    rows = f"ID,Duration,Predecessors,Start,{header}\nA,2,,2027-03-01,{cell}\nB,9,,2027-03-01,\nC,1,B,,\n"
    (folder / "site.csv").write_text(rows)
    return levelot.read(folder / "site.csv")


@pytest.mark.parametrize("cell", ["2027-03-04", "46450", "20270304", "4"])
def test_a_limit_may_be_a_date_that_has_lost_its_format(tmp_path, cell):
    assert dated_table(tmp_path, "Deadline", cell).activities[0].latest_finish == 4
    assert dated_table(tmp_path, "Not Before", cell).activities[0].earliest_start == 4


def test_a_priority_may_have_a_decimal_point(tmp_path):
    assert dated_table(tmp_path, "Priority", "900.0").activities[0].priority == 900


def test_a_constraint_date_without_a_kind_is_warned_of(tmp_path):
    project = dated_table(tmp_path, "Constraint Type,Constraint Date", ",2027-03-04")
    assert noted(project, "Warning", "constraint in row 2")
