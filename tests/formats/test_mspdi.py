from datetime import date

import pytest

from levelot import InputError, Link
from tests.planning_files import early, floats, ms_link, ms_task, mspdi, noted, read_text, tag


def test_nearly_every_field_is_optional(tmp_path):
    project = read_text(tmp_path, mspdi([ms_task(1, 16), ms_task(2, 8, ms_link(1))]))
    assert early(project) == {"1": (1, 2), "2": (3, 3)}
    assert noted(project, "no calendar")


@pytest.mark.parametrize(
    ("fields", "link"),
    [
        ({"Type": 0, "LinkLag": 4800}, Link("1", "FF", 1)),
        ({"Type": 2, "LinkLag": 9600}, Link("1", "SF", 2)),
        ({"Type": 3, "LinkLag": 40, "LagFormat": 19}, Link("1", "SS", 2)),
        ({"LinkLag": -4800, "LagFormat": 7}, Link("1", "FS", -1)),
        # The same 72 hours from Friday evening: nine working days, or three whole days.
        ({"LinkLag": 43200, "LagFormat": 7}, Link("1", "FS", 9)),
        ({"LinkLag": 43200, "LagFormat": 8}, Link("1", "FS", 3, "elapsed")),
    ],
)
def test_link_types_and_lags(tmp_path, fields, link):
    project = read_text(tmp_path, mspdi([ms_task(1, 40), ms_task(2, 8, ms_link(1, **fields))]))
    assert project.activities[1].predecessors == (link,)


def test_an_elapsed_duration_runs_through_the_weekend(tmp_path):
    tasks = [ms_task(1, 32), ms_task(2, 120, ms_link(1), DurationFormat=8), ms_task(3, 8, ms_link(2))]
    assert early(read_text(tmp_path, mspdi(tasks))) == {"1": (1, 4), "2": (5, 9), "3": (10, 10)}


def test_the_calendar_is_never_elapsed_time(tmp_path):
    project = read_text(tmp_path, mspdi([ms_task(1, 168, DurationFormat=8)]))
    assert (project.calendar.hours_per_day, project.horizon) == (8, 7)


def test_links_and_constraints_on_a_summary_pass_down(tmp_path):
    tasks = [
        ms_task(0, 0, OutlineLevel=0),
        ms_task(1, 8),
        ms_task(2, 0, ms_link(1), Deadline="2027-03-08T17:00:00"),
        ms_task(3, 16, OutlineLevel=2),
        ms_task(4, 0, OutlineLevel=2),
        ms_task(5, 8, OutlineLevel=3),
        ms_task(6, 16, ms_link(5), OutlineLevel=3),
        ms_task(7, 8, ms_link(2)),
        ms_task(8, 160),
    ]
    project = read_text(tmp_path, mspdi(tasks))
    assert early(project) == {"1": (1, 1), "3": (2, 3), "5": (2, 2), "6": (3, 4), "7": (5, 5), "8": (1, 20)}
    assert floats(project) == {"1": 2, "3": 3, "5": 2, "6": 2, "7": 15, "8": 0}


def test_blank_and_inactive_rows_are_not_work(tmp_path):
    follower = ms_task(3, 8, ms_link(2), Start="2027-03-03T08:00:00")
    project = read_text(tmp_path, mspdi([ms_task(1, 8, IsNull=1), ms_task(2, 80, Active=0), follower]))
    assert early(project) == {"3": (3, 3)}
    assert noted(project, "Inactive", "(2)")


def test_progress_stays_put(tmp_path):
    tasks = [
        ms_task(1, 8, ActualStart="2027-03-02T08:00:00", ActualFinish="2027-03-02T17:00:00"),
        ms_task(2, 32, ms_link(1), Start="2027-03-04T08:00:00", PercentComplete=50),
        ms_task(3, 160),
    ]
    project = read_text(tmp_path, mspdi(tasks))
    assert early(project) == {"1": (2, 2), "2": (4, 7), "3": (1, 20)}
    assert set(floats(project).values()) == {0}


def test_resources_materials_and_availability(tmp_path):
    until_tuesday = tag("AvailabilityPeriod", AvailableTo="2027-03-02T23:59:00", AvailableUnits=3)
    resources = tag(
        "Resources",
        tag("Resource", tag("AvailabilityPeriods", until_tuesday), UID=1, Name="crew"),
        tag("Resource", UID=2, Name="sand", Type=0, StandardRate=4),
        tag("Resource", UID=3, Name="travel", Type=0, IsCostResource=1),
        tag("Resource", UID=4, Name="crew", MaxUnits=2),
    )
    assignments = tag(
        "Assignments",
        tag("Assignment", TaskUID=1, ResourceUID=1, Units=2, Work="PT32H0M0S", Delay=4800),
        tag("Assignment", TaskUID=1, ResourceUID=2, Units=10, Work="PT10H0M0S"),
        tag("Assignment", TaskUID=1, ResourceUID=3),
        tag("Assignment", TaskUID=1, ResourceUID=4),
    )
    project = read_text(tmp_path, mspdi([ms_task(1, 32)], resources, assignments))
    assert project.activities[0].uses == {"crew": (0, 2, 2, 0), "sand": 2.5, "crew (2)": 1}
    assert [(r.capacity, r.stated_capacity) for r in project.resources] == [(None, (3, 3, 0, 0)), (None, 2)]
    assert project.materials[0].unit_cost == 4


@pytest.mark.parametrize(
    ("rule", "days"),
    [
        ({"Type": 1, "Period": 25}, [(3, 2), (3, 27), (4, 21)]),
        ({"Type": 2, "Month": 3, "MonthDay": 6}, [(4, 6)]),
        ({"Type": 3, "Month": 2, "MonthItem": 4, "MonthPosition": 4}, [(3, 29)]),
        ({"Type": 4, "MonthDay": 10}, [(3, 10), (4, 10)]),
        ({"Type": 5, "MonthItem": 8, "MonthPosition": 1}, [(3, 12), (4, 9)]),
        ({"Type": 6, "DaysOfWeek": 8, "Period": 4}, [(3, 3), (3, 31), (4, 28)]),
    ],
)
def test_recurring_holidays(tmp_path, rule, days):
    period = tag("TimePeriod", FromDate="2027-03-02T00:00:00", ToDate="2027-04-30T23:59:00")
    week = tag("WeekDays", tag("WeekDay", DayType=7, DayWorking=1))
    calendar = tag("Calendar", week, tag("Exceptions", tag("Exception", period, DayWorking=0, **rule)), UID=1)
    project = read_text(tmp_path, mspdi([ms_task(1, 8)], tag("Calendars", calendar)))
    assert project.calendar.holidays == tuple(date(2027, *day) for day in days)


@pytest.mark.parametrize(("declared", "saved"), [("UTF-8", "utf-16"), ("GBK", "gbk"), ("UTF-16", "utf-8")])
def test_encodings(tmp_path, declared, saved):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + mspdi([ms_task(1, 8, Name="基础")])
    assert read_text(tmp_path, text.encode(saved)).activities[0].name == "基础"


def test_a_blank_duration_comes_from_the_dates(tmp_path):
    task = ms_task(1, None, Start="2027-03-01T08:00:00", Finish="2027-03-08T17:00:00")
    assert read_text(tmp_path, mspdi([task])).activities[0].duration == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html/>", "not MS Project or P6 XML"),
        ("<Project>\n<Tasks>", "line 2: the XML is broken"),
        ('<!DOCTYPE p [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><Project>&b;</Project>', "entities"),
        ("<a>" * 200, "deeper than the limit of 100"),
        (mspdi([ms_task(n, 8, OutlineLevel=n) for n in range(1, 200)]), "over 100 levels deep"),
        (mspdi([]), "no activities"),
        (mspdi([ms_task(1, 8), ms_task(1, 8)]), "UID '1': task number 1 .* and task number 2"),
        (mspdi([ms_task(1, 8), ms_task(2, 8, ID=1)]), "id '1': task number 1 .* and task number 2"),
        (mspdi([ms_task(1, None)]), "'Task 1'.*Duration is blank"),
        (mspdi([ms_task(1, 8, Duration="3 days")]), "'3 days'; it must be .* like PT8H"),
        (mspdi([ms_task(1, 8)], StartDate=None), "start date"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_names_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, text)


@pytest.mark.parametrize(("other", "splittable"), [(1, False), (0, True)])
def test_splitting_turned_off_in_every_row_is_an_exporters_default(tmp_path, other, splittable):
    tasks = [ms_task(1, 16, LevelingCanSplit=0), ms_task(2, 16, LevelingCanSplit=other)]
    assert read_text(tmp_path, mspdi(tasks)).activities[0].splittable == splittable


def test_a_crew_that_works_weekends_finishes_when_the_file_says(tmp_path):
    weekend = tag("WeekDays", *(tag("WeekDay", DayType=day, DayWorking=1) for day in (1, 7)))
    calendars = tag("Calendars", tag("Calendar", UID=1), tag("Calendar", weekend, UID=2, BaseCalendarUID=1))
    dates = {"Start": "2027-03-01T08:00:00", "Finish": "2027-03-08T17:00:00"}
    crew = tag("Resources", tag("Resource", UID=1, Name="crew", CalendarUID=2))
    work = tag("Assignments", tag("Assignment", TaskUID=1, ResourceUID=1, Units=2, Work="PT128H", **dates))
    text = mspdi([ms_task(1, 64, **dates)], calendars, crew, work)
    (activity,) = read_text(tmp_path, text, calendars="main").activities
    assert (activity.duration, activity.uses) == (6, {"crew": 2})
