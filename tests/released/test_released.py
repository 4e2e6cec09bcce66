"""What the first release wrote still opens whole, and its plans still hold.

In files/, that release wrote the plans, the workbooks, the cost sheets, the JSON projects and site.xml.
"""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import levelot
from levelot.cli._app import run
from tests.formats.samples import full_project

FILES = Path(__file__).parent / "files"
# That release read no progress in tables, and so moved finished work.
MISREAD = {"site.csv"}
PLANNED = sorted({path.name.removesuffix(".plan.json") for path in FILES.glob("*.plan.json")} - MISREAD)


def stored(name):
    return levelot.read(FILES / name), levelot.read_plan(FILES / f"{name}.plan.json")


@pytest.mark.parametrize("name", PLANNED)
def test_a_stored_plan_passes_the_check(name):
    project, plan = stored(name)
    verdict = levelot.check(project, plan)
    assert verdict.ok, verdict.faults
    assert verdict.cost.total == pytest.approx(plan.cost.total)
    assert run(["check", str(FILES / name), str(FILES / f"{name}.plan.json")]) == 0


def test_a_plan_with_work_before_the_data_date_opens_and_the_check_says_so():
    faults = levelot.check(*stored("site.csv")).faults
    assert "activity '2' runs for 5 periods, but its duration is 6" in faults


@pytest.mark.parametrize("name", ["site.xml", "weather.xer", "cure-lag.xml"])
def test_a_stored_plan_starts_a_search(name, tmp_path):
    project, plan = stored(name)
    deadline = plan.options.get("deadline")
    result = levelot.solve(project, start_from=plan, deadline=deadline, iterations=1, jobs=1)
    assert result.plan.cost.total <= plan.cost.total
    assert (result.plan.options["calendars"], result.plan.options["defaults"]) == ("main", 1)
    assert levelot.check(project, result.plan).ok

    flags = ["--start-from", str(FILES / f"{name}.plan.json"), "--iterations", "1", "--jobs", "1"]
    flags += ["--deadline", str(deadline)] if deadline else []
    assert run(["solve", str(FILES / name), *flags, "--out", str(tmp_path / "plan.json")]) == 0
    assert levelot.read_plan(tmp_path / "plan.json").cost.total <= plan.cost.total
    assert run(["check", str(FILES / name), str(tmp_path / "plan.json")]) == 0


def test_an_option_that_the_user_gave_is_not_overridden():
    assert not levelot.check(levelot.read(FILES / "site.xml", defaults=2), stored("site.xml")[1]).ok


def test_edits_to_a_project_outlive_its_being_read_again():
    project, plan = stored("site.xml")
    assert levelot.check(pickle.loads(pickle.dumps(replace(project, name="Yard"))), plan).ok
    first = project.activities[0].id
    longer = [replace(a, duration=a.duration - (a.id == first), uses={}) for a in project.activities]
    assert f"{first!r} runs for" in levelot.check(replace(project, activities=longer), plan).faults[0]


@pytest.mark.parametrize("name", ["depot.json", "depot.xlsx"])
def test_a_project_opens_whole(name):
    assert levelot.read(FILES / name) == full_project()


def test_a_workbook_keeps_the_default_costs_that_it_was_written_with():
    assert levelot.read(FILES / "site.xlsx") == levelot.read(FILES / "site.json")


@pytest.mark.parametrize("sheet", ["costs.csv", "costs.xlsx"])
def test_a_cost_sheet_opens_whole_and_gains_no_cost(sheet):
    priced = levelot.read(FILES / "priced.json")
    assert levelot.read(FILES / "site.xlsx", costs=FILES / sheet) == priced
    project = levelot.read(FILES / "site.csv", costs=FILES / sheet)
    assert project.resources == priced.resources
    assert [replace(material, earliest_order=None, unit="") for material in project.materials] == list(
        priced.materials
    )
    assert {(a.split_cost, a.min_segment, a.delay_cost) for a in project.activities} == {(15, 2, 0)}
    assert not project.release_at_end and not project.default_costs


def test_a_plan_records_the_release_that_made_it_and_an_older_one_is_not_relabelled(tmp_path):
    path = tmp_path / "plan.json"
    levelot.write(levelot.solve(levelot.example("leveling"), iterations=1), path)
    document = json.loads(path.read_text())
    assert document.pop("version") == levelot.read_plan(path).version == levelot.__version__
    path.write_text(json.dumps(document))
    levelot.write(levelot.read_plan(path), path)
    assert json.loads(path.read_text()) == document
