"""Small files that each show one habit of P6 or MS Project. Dates are in March 2027."""

from datetime import datetime
from pathlib import Path

import pytest

import levelot
from levelot.model._project import timeline
from tests.planning_files import march, noted, read_text

FAULTS = Path(__file__).parent


def edited(name, *changes):
    """The file's text, with the first of each pair of `changes` replaced once by the second."""
    text = (FAULTS / name).read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def test_p6_xml_may_have_decimal_commas(tmp_path):
    project = read_text(tmp_path, edited("live/decimal-comma.xml", ("Dig", "1,5")))
    assert [a.name for a in project.activities] == ["1,5", "Drains"]
    assert march(project)["B"][1] == 5 and noted(project, "decimal mark")


def test_ms_project_xml_may_have_decimal_commas_that_cannot_group_thousands(tmp_path):
    def with_limit(text):
        return read_text(tmp_path, edited("live/manual-summary.xml", ("<MaxUnits>1", f"<MaxUnits>{text}")))

    assert with_limit("2,5").resources[0].stated_capacity == 2.5
    with pytest.raises(levelot.InputError, match="MaxUnits is '2,500'"):
        with_limit("2,500")


@pytest.mark.parametrize("left_out", ["", "<Stop>2027-03-06T17:00:00</Stop>"])
def test_work_done_on_a_day_off_is_not_planned_again(tmp_path, left_out):
    dates = march(read_text(tmp_path, edited("live/worked-day-off.xml", (left_out, ""))))
    assert (dates["1"][1], dates["2"]) == (8, (9, 10))


def test_an_actual_finish_without_progress_is_warned_of(tmp_path):
    done = ("<PercentComplete>0", "<PercentComplete>100")
    assert noted(levelot.read(FAULTS / "live/actuals-at-zero.xml"), "Warning", "(1, 2) contradicts")
    assert not noted(read_text(tmp_path, edited("live/actuals-at-zero.xml", done, done)), "contradicts")


def test_a_manual_summary_holds_only_the_subtasks_that_the_file_has_within_it(tmp_path):
    assert march(levelot.read(FAULTS / "live/manual-summary.xml")) == {"2": (1, 2)}
    within = edited("live/manual-summary.xml", ("<Start>2027-03-01", "<Start>2027-03-15"))
    assert march(read_text(tmp_path, within)) == {"2": (15, 16)}


def test_a_fixed_duration_keeps_its_gap():
    project = levelot.read(FAULTS / "outside/fixed-duration-has-split.xml")
    assert project.activities[0].uses == {"Gang": (4, 4, 0, 0, 4, 4)}
    assert levelot.solve(project, capacities=True, iterations=1, jobs=1).plan.status != "overloaded"


@pytest.mark.parametrize(("kind", "finish"), [(1, 10), (0, 12)])
def test_a_fixed_duration_counts_the_pause_of_running_work(tmp_path, kind, finish):
    text = edited(
        "live/worked-day-off.xml",
        ("<Name>Dig</Name>", f"<Name>Dig</Name><Type>{kind}</Type>"),
        ("<Finish>2027-03-08", "<Finish>2027-03-10"),
        ("<Resume>2027-03-08", "<Resume>2027-03-10"),
        ("<RemainingDuration>PT8H", "<RemainingDuration>PT24H"),
    )
    assert march(read_text(tmp_path, text))["1"] == (10, finish)


def test_a_base_calendars_holiday_beats_a_resources_work_week():
    path = FAULTS / "outside/workweek-hides-holiday.xml"
    assert march(levelot.read(path)) == {"1": (1, 16)}
    by_hour = levelot.read(path, period="hour")
    assert timeline(by_hour).end_of(by_hour.cpm.length) == datetime(2027, 3, 17, 8)


def test_a_base_calendars_holiday_holds_on_a_weekday_that_only_the_resource_works(tmp_path):
    saturdays = "<WeekDays><WeekDay><DayType>7</DayType><DayWorking>1</DayWorking></WeekDay></WeekDays>"
    text = edited("outside/workweek-hides-holiday.xml", ("<WorkWeeks>", f"{saturdays}<WorkWeeks>"))
    assert march(read_text(tmp_path, text)) == {"1": (1, 16)}
