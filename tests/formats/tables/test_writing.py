"""What we write as a table reads back the same, and text in it stays text."""

import csv
from dataclasses import MISSING, fields, replace
from datetime import date, timedelta

import openpyxl
import pytest

import levelot
from levelot import Activity, Calendar, Link, Project
from levelot.formats._convert import write_project
from levelot.formats._tables._writing import write_csv, write_workbook
from tests.formats.samples import dated_project, full_project, odd_project, priced_project, quoted_project


def test_the_sample_sets_every_field_of_the_model():
    """So that a new field cannot be added without the round trips below covering it."""
    projects = [quoted_project(), priced_project(), *map(dated_project, range(15))]
    activities = [activity for project in projects for activity in project.activities]
    for items in (
        projects,
        activities,
        [link for activity in activities for link in activity.predecessors],
        [calendar for project in projects for calendar in project.calendars.values()],
        [resource for project in projects for resource in project.resources],
        [material for project in projects for material in project.materials],
    ):
        for field in fields(items[0]):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            assert not field.compare or any(getattr(item, field.name) != default for item in items), (
                field.name
            )


@pytest.mark.parametrize("extension", [".xlsx", ".json"])
@pytest.mark.parametrize(
    "project",
    [
        quoted_project(),
        priced_project(),
        levelot.example("irlls-v"),
        *map(odd_project, range(15)),
        *map(dated_project, range(15)),
    ],
)
def test_a_project_survives_whole(tmp_path, project, extension):
    assert write_project(project, tmp_path / f"site{extension}") == []
    assert levelot.read(tmp_path / f"site{extension}") == project


@pytest.mark.parametrize("project", [full_project(), *map(odd_project, range(40))])
def test_a_csv_file_keeps_the_activities_and_says_what_it_loses(tmp_path, project):
    (note,) = write_project(project, tmp_path / "site.csv")
    back = levelot.read(tmp_path / "site.csv")
    assert back.activities == project.activities
    assert [material.id for material in back.materials] == [material.id for material in project.materials]
    assert ("the deadline" in note) == bool(project.deadline)


@pytest.mark.parametrize("project", list(map(dated_project, range(10))))
def test_a_csv_file_keeps_all_but_the_calendars(tmp_path, project):
    (note,) = write_project(project, tmp_path / "site.csv")
    assert "other calendars" in note
    for own, back in zip(project.activities, levelot.read(tmp_path / "site.csv").activities, strict=True):
        links = [replace(link, calendar=None) for link in own.predecessors]
        assert back == replace(own, calendar=None, predecessors=links)


def test_a_calendar_with_more_holidays_than_a_cell_holds(tmp_path):
    leave = Calendar(holidays=[date(2028, 1, 1) + timedelta(day) for day in range(3000)])
    project = Project(
        [Activity("A", 1, calendar="leave")], start=date(2027, 3, 1), calendars={"leave": leave}
    )
    write_project(project, tmp_path / "site.xlsx")
    assert levelot.read(tmp_path / "site.xlsx") == project


def test_more_links_than_a_cell_holds(tmp_path):
    work = [Activity(f"activity-with-a-long-id-{number}", 1) for number in range(1300)]
    project = Project([*work, Activity("end", 0, predecessors=[Link(a.id) for a in work])])
    write_project(project, tmp_path / "site.xlsx")
    assert levelot.read(tmp_path / "site.xlsx") == project


def test_a_workbook_in_periods_cannot_be_read_at_another_grain(tmp_path):
    write_project(replace(full_project(), calendar=None), tmp_path / "site.xlsx")
    with pytest.raises(levelot.InputError, match="counts in days"):
        levelot.read(tmp_path / "site.xlsx", period="hour")


def test_cells_of_a_workbook_keep_their_kind(tmp_path):
    row = ["=1+1", "#REF!", "bell\x07", date(2027, 3, 1), -2.5]
    write_workbook(tmp_path / "t.xlsx", {"Plan": (["=a", "b", "c", "d", "e"], [row])})
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["Plan"]
    assert [cell.data_type for cell in sheet[2]] == ["s", "s", "s", "d", "n"]
    assert [cell.value for cell in sheet[2]][:3] == ["=1+1", "#REF!", "bell_x0007_"]
    assert (sheet["A1"].data_type, sheet["A1"].font.bold, sheet.freeze_panes) == ("s", True, "A2")


def test_a_csv_cell_cannot_become_a_formula(tmp_path):
    write_csv(tmp_path / "t.csv", ["a"], [["=1+1", "@x", "-A1", -2, 3.0, date(2027, 3, 1), None]])
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert rows[1] == ["'=1+1", "'@x", "'-A1", "-2", "3", "2027-03-01", ""]
