"""What the second release wrote, in second/, still opens whole, and its plans still hold."""

from pathlib import Path

import pytest

import levelot

FILES = Path(__file__).parent / "second"
PLANNED = sorted(path.name.removesuffix(".plan.json") for path in FILES.glob("*.plan.json"))


@pytest.mark.parametrize("name", PLANNED)
def test_a_stored_plan_passes_the_check(name):
    verdict = levelot.check(levelot.read(FILES / name), levelot.read_plan(FILES / f"{name}.plan.json"))
    assert verdict.ok, verdict.faults


def test_a_workbook_and_a_cost_sheet_open_whole():
    assert levelot.read(FILES / "running.xlsx") == levelot.read(FILES / "running.json")
    priced = levelot.read(FILES / "running.json", costs=FILES / "costs.xlsx")
    assert priced == levelot.read(FILES / "priced.json")


def test_a_converted_late_project_takes_a_later_deadline():
    plan = levelot.read_plan(FILES / "late-project.xer.plan.json")
    assert levelot.check(levelot.read(FILES / "late-project.json"), plan).ok


@pytest.mark.parametrize(("marked", "original"), [("marked.xer", "week1.xer"), ("marked.xml", "site.xml")])
def test_the_marks_in_a_file_that_was_written_back_are_lifted(marked, original):
    project = levelot.read(FILES / marked)
    assert "earlier plan in it" in "".join(project.notes)
    assert project.activities == levelot.read(FILES / original).activities
