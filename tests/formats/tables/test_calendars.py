"""Elapsed time runs round the clock, and a row works on its own calendar."""

from datetime import date, timedelta

import pytest

import levelot
from levelot import InputError
from levelot.model._project import timeline
from tests.formats.tables.typed import account, network, read_text, workbook

HEADER = "id,duration,predecessors,start,resources\nPour,2d,,2027-03-01,Gang\n"


def march_days(project):
    """The first and last day of each activity at the earliest."""
    dates = timeline(project)
    return {
        w.id: (dates.start_of(w.es).day, (dates.end_of(w.ef) - timedelta(minutes=1)).day)
        for w in project.cpm.windows
    }


@pytest.mark.parametrize("lag", ["3ed", "3 edays", "72 ehrs", "e3d", "3 calendar days", "3 fTage"])
@pytest.mark.parametrize(("pour", "strip"), [(1, 5), (5, 9)])
def test_an_elapsed_lag_counts_every_day(tmp_path, lag, pour, strip):
    text = HEADER.replace("2d", f"{pour}d") + f"Strip,1d,Pour FS+{lag},,\n"
    assert march_days(read_text(tmp_path, text))["Strip"] == (strip, strip)


@pytest.mark.parametrize("period", ["day", "hour"])
def test_an_elapsed_duration_runs_over_the_weekend(tmp_path, period):
    project = read_text(tmp_path, f"{HEADER}Cure,6ed,Pour,,Gang\nStrip,4d,Cure,,\n", period=period)
    assert march_days(project)["Strip"] == (9, 12)
    assert project.resources[0].calendar == project.activities[1].calendar


def test_on_the_main_calendar_or_without_dates_elapsed_time_is_averaged(tmp_path):
    text = f"{HEADER}Cure,7ed,Pour FS+14ed,,\n"
    for project in (
        read_text(tmp_path, text, calendars="main"),
        read_text(tmp_path, text.replace("2027-03-01", "")),
    ):
        assert (network(project), project.calendars) == ("Pour:2 Cure:5<PourFS+10", {})
        assert "Warning: elapsed time was turned into" in account(project)


def test_durations_in_calendar_days_make_a_seven_day_week(tmp_path):
    project = read_text(tmp_path, "id,Duration (calendar days),start\nA,10,2027-03-01\n")
    assert march_days(project) == {"A": (1, 10)}


def test_a_calendars_name_or_dates_tell_its_week(tmp_path):
    project = read_text(
        tmp_path,
        "id,duration,predecessors,start,finish,calendar,constraint,constraint date\n"
        "A,5,,2027-03-01,2027-03-05,Standard,,\nB,3,A,2027-03-06,2027-03-08,7 Day Workweek,,\n"
        "C,6,B,2027-03-09,2027-03-15,Site,,\nD,5,,2027-03-09,2027-03-15,Standard,Must Finish On,2027-03-15\n",
    )
    assert march_days(project) == {"A": (1, 5), "B": (6, 8), "C": (9, 15), "D": (9, 15)}
    assert "'7 Day Workweek' as 7 days, 'Site' as 6 days" in account(project)
    assert "differs" not in account(project)


def sheets(calendar):
    return {
        "Tasks": [
            ["id", "duration", "start", "calendar"],
            ["A", 6, "2027-03-01"],
            ["B", "40h", "2027-03-01", calendar],
        ],
        "Calendars": [["Name", "Work days", "Hours per day"], ["Long days", "Sun-Tue", 10]],
        "Holidays": [["Holiday", "From", "To"], ["Fair", date(2027, 3, 2), date(2027, 3, 4)]],
    }


def test_sheets_of_calendars_and_holidays(tmp_path):
    project = levelot.read(workbook(tmp_path, sheets("long days")))
    assert march_days(project) == {"A": (1, 11), "B": (1, 8)}
    with pytest.raises(InputError, match="row 3: unknown calendar 'Long dais'; did you mean 'Long days'"):
        levelot.read(workbook(tmp_path, sheets("Long dais")))
