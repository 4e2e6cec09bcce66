"""Small files whose plans once came back wrong. Dates are in March 2027."""

from pathlib import Path

import pytest

import levelot
from levelot.cli._app import run
from tests.formats.test_write_back import Site, elements, rows
from tests.planning_files import march, ms_link, ms_task, mspdi
from tests.running_sites import FORMATS, TODAY, Job

FAULTS = Path(__file__).parent


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """Runs `solve` on a file, and returns what it wrote back and what it printed."""
    monkeypatch.chdir(tmp_path)

    def command(name, options="", write_back=True):
        out = Path("out").with_suffix(Path(name).suffix)
        line = ["solve", str(FAULTS / name), "--iterations", "300", "--jobs", "1", *options.split()]
        assert run(line + ["--write-back", str(out)] * write_back) == 0
        return out.read_bytes(), " ".join("".join(capsys.readouterr()).split())

    return command


def test_what_is_set_is_written(solve):
    written, said = solve("live/set-write-back.xer", "--set A.duration=1 --set B.Crew=3")
    assert [task["remain_drtn_hr_cnt"] for task in rows(written, "TASK")] == ["8", "16"]
    assignments = [(x["remain_qty"], x["remain_qty_per_hr"]) for x in rows(written, "TASKRSRC")]
    assert assignments == [("16", "2"), ("48", "3")]
    assert "later than planned" not in said


@pytest.mark.parametrize("given", ["", "--no-split"])
def test_a_replan_warns_only_of_a_no_split_that_was_given(solve, given):
    solve("live/set-write-back.xer", f"--out plan.json {given}")
    assert levelot.read_plan("plan.json").options["no_split"]
    _, said = solve("live/set-write-back.xer", "--replan plan.json", write_back=False)
    assert ("--no-split" in said) == bool(given)


def test_a_night_shift_that_does_not_move_is_not_held(solve):
    assert solve("live/night-shift.xer")[0] == (FAULTS / "live/night-shift.xer").read_bytes()


def test_a_night_shift_is_held_from_its_evening(tmp_path):
    site = Site(tmp_path, (FAULTS / "live/night-shift.xer").read_bytes())
    assert rows(site.write({"B": [(4, 5)]}), "TASK")[1]["cstr_date"] == "2027-03-04 22:00"


def test_a_project_that_ignores_external_dates_gets_the_secondary_constraint(solve):
    kerbs = elements(solve("outside/p6-ignores-external.xml")[0], "Project/Activity")[2]
    assert kerbs["SecondaryConstraintType"] == "Start On or After" and "ExternalEarlyStartDate" not in kerbs


def test_two_shifts_are_held_from_the_first_hour_of_either(solve):
    assert rows(solve("outside/two-shifts.xer")[0], "TASK")[2]["cstr_date"] == "2027-03-04 08:00"


def test_each_crew_moves_on_its_own_calendar(solve):
    _, day, late = elements(solve("outside/two-shifts.xml")[0], "Assignments/Assignment")
    assert (day["Start"], day["Finish"]) == ("2027-03-04T08:00:00", "2027-03-05T17:00:00")
    assert (late["Start"], late["Finish"]) == ("2027-03-04T14:00:00", "2027-03-05T22:00:00")


def test_a_fixed_duration_takes_in_its_gap_until_the_next_import(solve):
    name = "outside/fixed-duration-gets-split.xml"
    kerbs = elements(solve(name)[0], "Tasks/Task")[2]
    assert (kerbs["Finish"], kerbs["Duration"]) == ("2027-03-08T17:00:00", "PT48H0M0S")
    assert levelot.read("out.xml") == levelot.read(FAULTS / name)


def test_what_follows_late_work_is_named_as_not_held(solve):
    assert "Warning: 2 activities (2, 3) cannot be held" in solve("outside/alap-successor.xml", "--quiet")[1]


def test_the_rest_of_overdue_work_resumes_after_the_status_date(solve):
    dig, drains = elements(solve("live/overdue-work.xml")[0], "Tasks/Task")
    assert (dig["Stop"], dig["Resume"]) == ("2027-03-02T17:00:00", "2027-03-15T08:00:00")
    assert (dig["Finish"], drains["ConstraintDate"]) == ("2027-03-17T17:00:00", "2027-03-18T08:00:00")
    assert levelot.read("out.xml") == levelot.read(FAULTS / "live/overdue-work.xml")


@pytest.mark.parametrize("held", [True, False])
def test_overdue_work_and_milestones_are_held_at_the_status_date(tmp_path, held):
    tasks = [ms_task(1, 16), ms_task(2, 8, ms_link(1)), ms_task(3, 0)]
    site = Site(tmp_path, mspdi(tasks, StatusDate="2027-03-03T17:00:00"))
    written = elements(site.write({}, held={"1": held}), "Tasks/Task")
    assert [x.get("ConstraintDate") for x in written] == ["2027-03-04T08:00:00", None, "2027-03-03T17:00:00"]
    assert site.read_back() == site.project


def test_projects_that_share_a_crane_are_written_back_together(solve):
    written, _ = solve("live/two-projects.xer", "--project all --deadline shortest")
    assert sorted(x.get("cstr_date", "") for x in rows(written, "TASK")) == ["", "2027-03-04 08:00"]
    assert levelot.read("out.xer", project="all").activities == (
        levelot.read(FAULTS / "live/two-projects.xer", project="all").activities
    )


@pytest.mark.parametrize("form", ["xer", "p6-xml"])
def test_each_project_keeps_its_own_data_date_and_ids(tmp_path, form):
    jobs = [Job("A", 16), Job("Z", 160), Job("B", 16, project=2), Job("C", 16, project=2)]
    text = FORMATS[form](jobs, (TODAY, "2027-03-10T08:00:00"))
    site = Site(tmp_path, text.replace("\tB\t", "\tA\t").replace("<Id>B", "<Id>A"), project="all")
    assert march(site.project)["P2/A"] == (10, 11)
    site.write({})
    assert site.notes[0].startswith("Written back with no holds")
    first = site.plan({}).segments["C"][0][0]
    moves = {"P2/A": [(first + 2, first + 3)], "C": [(first + 4, first + 5)]}
    site.write(moves, follows={"C": ["P2/A"]}, held={"C": False})
    assert site.notes[0].startswith("Written back with 1 hold, 1 crew link")
    assert site.read_back() == site.project
