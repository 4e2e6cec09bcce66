"""Whatever in MS Project XML changes a date, a rate, a limit or a price is honoured, or named in a note."""

from datetime import date

import pytest

from levelot import Link
from levelot.model._project import timeline
from tests.planning_files import early, floats, ms_link, ms_task, mspdi, noted, read_text, tag

WEEK_ONE = {"Start": "2027-03-01T08:00:00", "Finish": "2027-03-05T17:00:00"}


def staffed(task, assignment, resource=(), *parts, **fields):
    """One task, with one resource on it."""
    inner = [part for part in parts if not part.startswith("<Calendars")]
    resources = tag("Resources", tag("Resource", *inner, **{"UID": 1, "Name": "crew"} | dict(resource)))
    work = tag("Assignments", tag("Assignment", TaskUID=1, ResourceUID=1, **assignment))
    return mspdi([task], resources, work, *(part for part in parts if part not in inner), **fields)


def exception(first, last, works=0, **rule):
    period = tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")
    return tag("Exception", period, DayWorking=works, **rule)


def test_overtime_makes_a_crew_no_larger(tmp_path):
    text = staffed(ms_task(1, 40, **WEEK_ONE), {"Units": 1, "Work": "PT50H", "OvertimeWork": "PT10H"})
    project = read_text(tmp_path, text)
    assert project.activities[0].uses == {"crew": 1}
    assert noted(project, "Overtime")


@pytest.mark.parametrize(
    ("contour", "hours", "rates"),
    [
        (1, 48, (0.1, 0.15, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1)),
        (2, 48, (1, 1, 1, 0.75, 0.75, 0.5, 0.5, 0.25, 0.15, 0.1)),
        (6, 40, (0.1, 0.2, 0.4, 0.8, 1, 1, 0.8, 0.4, 0.2, 0.1)),
        (7, 56, (0.25, 0.5, 0.75, 1, 1, 1, 1, 0.75, 0.5, 0.25)),
    ],
)
@pytest.mark.parametrize("dates", [{}, {"Start": "2027-03-01T08:00:00", "Finish": "2027-03-12T17:00:00"}])
def test_a_built_in_contour_needs_no_day_by_day_work(tmp_path, contour, hours, rates, dates):
    text = staffed(
        ms_task(1, 80, **dates), {"Units": 1, "Work": f"PT{hours}H", "WorkContour": contour, **dates}
    )
    assert read_text(tmp_path, text).activities[0].uses == {"crew": rates}


def test_a_hand_made_contour_that_the_file_lacks_is_named(tmp_path):
    text = staffed(ms_task(1, 40, **WEEK_ONE), {"Units": 2, "Work": "PT40H", "WorkContour": 8, **WEEK_ONE})
    assert noted(read_text(tmp_path, text), "Warning", "even rate")


def test_a_fixed_duration_spreads_work_whatever_units_says(tmp_path):
    text = staffed(ms_task(1, 40, Type=1, **WEEK_ONE), {"Units": 1, "Work": "PT20H", **WEEK_ONE})
    assert read_text(tmp_path, text).activities[0].uses == {"crew": 0.5}


def test_an_assignments_leveling_delay_shifts_its_work(tmp_path):
    text = staffed(ms_task(1, 24), {"Units": 1, "Work": "PT16H", "LevelingDelay": 4800})
    assert read_text(tmp_path, text).activities[0].uses == {"crew": (0, 1, 1)}


def test_a_material_by_the_day(tmp_path):
    text = staffed(ms_task(1, 40), {"Units": 3, "RateScale": 3}, {"Type": 0})
    assert read_text(tmp_path, text).activities[0].uses == {"crew": 3}


def test_a_material_is_priced_by_its_assignments_rate_table(tmp_path):
    rates = tag(
        "Rates",
        tag("Rate", RateTable=0, StandardRate=4),
        tag("Rate", RateTable=1, StandardRate=7),
        tag("Rate", RateTable=1, StandardRate=9, RatesFrom="2027-03-04T08:00:00"),
    )
    text = staffed(ms_task(1, 40), {"Units": 5, "CostRateTable": 1}, {"Type": 0, "StandardRate": 4}, rates)
    assert read_text(tmp_path, text).materials[0].unit_cost[:5] == (7, 7, 7, 9, 9)


def test_a_resource_may_state_its_own_availability(tmp_path):
    text = staffed(ms_task(1, 32), {}, {"MaxUnits": 2, "AvailableFrom": "2027-03-03T00:00:00"})
    assert read_text(tmp_path, text).resources[0].stated_capacity == (0, 0, 2, 2)


@pytest.mark.parametrize(("starts", "link"), [("2027-03-04", (Link("1"),)), ("2027-03-01", ())])
def test_links_run_through_inactive_tasks_where_the_dates_show_it(tmp_path, starts, link):
    tasks = [
        ms_task(1, 24, Finish="2027-03-03T17:00:00"),
        ms_task(2, 16, ms_link(1), Active=0),
        ms_task(3, 16, ms_link(2), ms_link(3), Active=0),
        ms_task(4, 16, ms_link(3), Start=f"{starts}T08:00:00"),
    ]
    follower = read_text(tmp_path, mspdi(tasks)).activities[1]
    assert (follower.predecessors, follower.earliest_start) == (link, None)


def test_a_link_to_another_project_limits_the_finish(tmp_path):
    outside = ms_task(2, 8, ms_link(1, CrossProject=1), ExternalTask=1)
    tasks = [ms_task(1, 8, LateFinish="2027-03-03T17:00:00"), outside, ms_task(3, 80)]
    assert floats(read_text(tmp_path, mspdi(tasks)))["1"] == 2


@pytest.mark.parametrize("progress", [{}, {"ActualStart": "2027-03-01T08:00:00", "PercentComplete": 20}])
def test_an_inserted_project_is_named(tmp_path, progress):
    inserted = ms_task(
        1, 40, tag("Project", tag("Tasks", ms_task(1, 16))), IsSubproject=1, Summary=1, **progress
    )
    assert noted(read_text(tmp_path, mspdi([inserted])), "Warning: inserted projects", "(1)")


@pytest.mark.parametrize("order", [1, -1])
def test_a_yearly_holiday_beats_weekly_work(tmp_path, order):
    christmas = exception("2027-12-25", "2031-12-25", Type=2, Month=11, MonthDay=25)
    saturdays = exception("2027-12-01", "2028-01-31", 1, Type=6, DaysOfWeek=64)
    calendars = tag("Calendars", tag("Calendar", tag("Exceptions", *[christmas, saturdays][::order]), UID=1))
    project = read_text(tmp_path, mspdi([ms_task(1, 16)], calendars, StartDate="2027-12-24T08:00:00"))
    assert date(2027, 12, 25) not in project.calendar.extra_days
    assert date(2028, 1, 1) in project.calendar.extra_days


def test_an_exception_on_every_third_weekday(tmp_path):
    exceptions = tag("Exceptions", exception("2027-03-03", "2027-03-12", Type=8, Period=3))
    project = read_text(
        tmp_path, mspdi([ms_task(1, 80)], tag("Calendars", tag("Calendar", exceptions, UID=1)))
    )
    assert [day.day for day in project.calendar.holidays] == [3, 8, 11]


def test_the_minute_that_project_2007_writes_as_minus_nought(tmp_path):
    task = ms_task(1, None, Start="2027-03-01T08:00:00", Finish="2027-03-02T17:-0:00")
    assert read_text(tmp_path, mspdi([task])).activities[0].duration == 2


def test_a_schedule_from_the_finish_has_that_as_its_deadline(tmp_path):
    project = read_text(
        tmp_path, mspdi([ms_task(1, 8)], ScheduleFromStart=0, FinishDate="2027-03-05T17:00:00")
    )
    assert project.deadline == 5


def test_a_remaining_duration_that_was_edited(tmp_path):
    task = ms_task(1, 40, ActualStart=WEEK_ONE["Start"], ActualDuration="PT16H", RemainingDuration="PT48H")
    assert early(read_text(tmp_path, mspdi([task]))) == {"1": (1, 8)}


@pytest.mark.parametrize(("splits", "finish"), [(1, 7), (0, 3)])
def test_the_rest_of_work_out_of_sequence_waits_if_the_file_says_so(tmp_path, splits, finish):
    ahead = ms_task(2, 24, ms_link(1), ActualStart=WEEK_ONE["Start"], ActualDuration="PT8H")
    project = read_text(tmp_path, mspdi([ms_task(1, 40), ahead], SplitsInProgressTasks=splits))
    assert early(project)["2"][1] == finish


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (mspdi([ms_task(1, 8, ConstraintType=4)]), "has no date"),
        (mspdi([ms_task(1, 8, CalendarUID=7)]), "is not in the file"),
        (mspdi([ms_task(1, 8)], MultipleCriticalPaths=1), "Multiple critical paths"),
        (
            mspdi(
                [ms_task(1, 8)], tag("Calendars", tag("Calendar", tag("Exceptions", tag("Exception")), UID=1))
            ),
            "lacks a date",
        ),
        (staffed(ms_task(1, 8), {}, {"BookingType": 1}), "Proposed bookings"),
        (staffed(ms_task(1, 8), {}, {"Type": 0, "CostPerUse": 5}), "cost per use"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_left_out_is_named(tmp_path, text, words):
    assert noted(read_text(tmp_path, text), words)


def test_the_outline_is_the_wbs(tmp_path):
    levels = [0, 1, 2, 3, 2, 1]
    project = read_text(tmp_path, mspdi([ms_task(n, 8, OutlineLevel=x) for n, x in enumerate(levels)]))
    assert [activity.wbs for activity in project.activities] == [("Task 1", "Task 2"), ("Task 1",), ()]


LEAVE = tag("Exceptions", exception("2027-03-03", "2027-03-04"))
WEEKEND = tag("WeekDays", *(tag("WeekDay", DayType=day, DayWorking=1) for day in (1, 7)))
CALENDARS = tag(
    "Calendars",
    tag("Calendar", UID=1, Name="Standard"),
    tag("Calendar", LEAVE, UID=2, Name="On leave", BaseCalendarUID=1),
    tag("Calendar", WEEKEND, UID=3, Name="Seven days", BaseCalendarUID=1),
)


def last_day(project, name="1"):
    return timeline(project).end_of(early(project)[name][1]).day


@pytest.mark.parametrize(
    ("task", "crew_calendar", "day"),
    [
        ({}, 2, 10),
        ({}, 3, 6),
        ({"CalendarUID": 1}, 3, 8),
        ({"CalendarUID": 3}, 2, 10),
        ({"CalendarUID": 3, "IgnoreResourceCalendar": 1}, 2, 6),
        ({"IgnoreResourceCalendar": 1}, 2, 10),
        ({"Type": 1}, 2, 8),
    ],
)
def test_a_task_works_when_its_calendar_and_its_crew_do(tmp_path, task, crew_calendar, day):
    text = staffed(ms_task(1, 48, **task), {"Work": "PT48H"}, {"CalendarUID": crew_calendar}, CALENDARS)
    project = read_text(tmp_path, text)
    assert (last_day(project), project.activities[0].uses) == (day, {"crew": 1})


def test_the_crew_with_leave_sets_the_finish(tmp_path):
    crews = tag("Resources", *(tag("Resource", UID=n, Name=f"crew {n}", CalendarUID=n) for n in (1, 2)))
    work = tag("Assignments", *(tag("Assignment", TaskUID=1, ResourceUID=n, Work="PT24H") for n in (1, 2)))
    # MS Project counts the days on which either of them works, or waits to.
    project = read_text(tmp_path, mspdi([ms_task(1, 40)], CALENDARS, crews, work))
    assert (last_day(project), project.activities[0].uses) == (5, {"crew 1": 1, "crew 2": 1})
    assert noted(project, "different calendars")


def test_a_crew_on_half_days_sets_the_finish_and_the_other_keeps_its_size(tmp_path):
    morning = tag("WorkingTimes", tag("WorkingTime", FromTime="08:00:00", ToTime="12:00:00"))
    week = tag("WeekDays", *(tag("WeekDay", morning, DayType=day, DayWorking=1) for day in range(2, 7)))
    calendars = tag("Calendars", tag("Calendar", UID=1), tag("Calendar", week, UID=2, BaseCalendarUID=1))
    crews = tag("Resources", *(tag("Resource", UID=n, Name=f"crew {n}", CalendarUID=n) for n in (1, 2)))
    work = (
        tag("Assignment", TaskUID=1, ResourceUID=n, Work=f"PT{hours}H") for n, hours in ((1, 32), (2, 20))
    )
    project = read_text(tmp_path, mspdi([ms_task(1, 36)], calendars, crews, tag("Assignments", *work)))
    assert (last_day(project), project.activities[0].uses) == (5, {"crew 1": 1, "crew 2": 1})


def test_curing_takes_its_72_hours_wherever_the_pour_falls(tmp_path):
    for hours, strips_on in ((40, 9), (8, 5), (16, 8)):
        tasks = [ms_task(1, hours), ms_task(2, 8, ms_link(1, LinkLag=43200, LagFormat=8))]
        project = read_text(tmp_path, mspdi(tasks))
        assert project.activities[1].predecessors == (Link("1", "FS", 3, "elapsed"),)
        assert last_day(project, "2") == strips_on
