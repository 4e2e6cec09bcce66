"""Planning files keep their calendars, and plans are true on them."""

import random
from dataclasses import replace
from datetime import date, timedelta

import pytest

from levelot.checking._short_work import short_work_notes
from levelot.evaluation._plans import build_plan
from levelot.model._calendar import GRAINS
from levelot.model._changes import changed
from levelot.model._items import LINK_TYPES
from levelot.model._project import clocks, timeline
from levelot.model._site_limits import capacities
from tests.planning_files import (
    floats,
    march,
    noted,
    p6_assignment,
    p6_calendar,
    p6_crew,
    p6_exceptions,
    p6_link,
    p6_shifts,
    p6_task,
    read_text,
    xer,
)

FIVE_DAYS, SEVEN_DAYS = p6_calendar(), p6_calendar(2, "1234567")
AWAY_SECOND_WEEK = p6_calendar(3, exceptions=p6_exceptions(range(8, 13)))
HALF_DAYS = p6_calendar(exceptions=p6_exceptions([4, 5], p6_shifts("08:00-12:00")))


def days_off(project, resource):
    dates = timeline(project)
    return [dates.start_of(t).day for t, limit in enumerate(capacities(project, resource), 1) if not limit]


def test_each_activity_works_on_its_own_calendar(tmp_path):
    tasks = [p6_task("A", 40), p6_task("B", 24, clndr_id=2), p6_task("C", 16, clndr_id=3), p6_task("D", 8)]
    text = xer(
        tasks, [p6_link("A", "B"), p6_link("B", "C")], CALENDAR=[FIVE_DAYS, SEVEN_DAYS, AWAY_SECOND_WEEK]
    )
    project = read_text(tmp_path, text)
    assert march(project) == {"A": (1, 5), "B": (6, 8), "C": (15, 16), "D": (1, 1)}
    assert floats(project) == {"A": 4, "B": 6, "C": 0, "D": 11}


def test_unused_and_equal_calendars_leave_a_project_with_one(tmp_path):
    no_lunch = p6_calendar(4, shifts=p6_shifts("07:00-15:00"), exceptions=p6_exceptions([-400]))
    text = xer(
        [p6_task("A", 8), p6_task("B", 8, clndr_id=4)],
        CALENDAR=[FIVE_DAYS, SEVEN_DAYS, AWAY_SECOND_WEEK, no_lunch],
        RSRC=[p6_crew(1, "crew", clndr_id=2)],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 1}],
        TASKRSRC=[p6_assignment("A", 1, 8, 1)],
    )
    assert not read_text(tmp_path, text).calendars
    assert list(read_text(tmp_path, text, period="hour").calendars) == ["Calendar 4"]


def test_calendars_that_share_a_name_are_told_apart(tmp_path):
    calendars = [
        FIVE_DAYS,
        *(calendar | {"clndr_name": "elapsed"} for calendar in (SEVEN_DAYS, AWAY_SECOND_WEEK)),
    ]
    tasks = [p6_task(code, 8, clndr_id=key) for key, code in enumerate("ABC", 1)]
    assert set(read_text(tmp_path, xer(tasks, CALENDAR=calendars)).calendars) == {
        "elapsed (2)",
        "elapsed (3)",
    }


@pytest.mark.parametrize(("kind", "start"), [("TT_Mile", 8), ("TT_FinMile", 6)])
def test_only_a_start_milestone_waits_for_its_calendar(tmp_path, kind, start):
    tasks = [p6_task("A", 40), p6_task("M", 0, task_type=kind), p6_task("B", 8, clndr_id=2)]
    text = xer(tasks, [p6_link("A", "M"), p6_link("M", "B")], CALENDAR=[FIVE_DAYS, SEVEN_DAYS])
    assert march(read_text(tmp_path, text))["B"] == (start, start)


def test_leave_binds_only_with_capacities(tmp_path):
    text = xer(
        [p6_task("A", 24), p6_task("B", 120)],
        CALENDAR=[FIVE_DAYS, AWAY_SECOND_WEEK],
        RSRC=[p6_crew(1, "fitter", clndr_id=3)],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 1}],
        TASKRSRC=[p6_assignment("A", 1, 24, 1)],
    )
    project = read_text(tmp_path, text)
    assert capacities(project, project.resources[0]) is None
    project = changed(project, capacities=True)
    assert days_off(project, project.resources[0]) == [8, 9, 10, 11, 12]


def test_a_resource_with_no_calendar_works_when_its_activities_do(tmp_path):
    text = xer(
        [p6_task("A", 8), p6_task("B", 8), p6_task("C", 80, clndr_id=2)],
        CALENDAR=[FIVE_DAYS, SEVEN_DAYS],
        RSRC=[p6_crew(1, "crew")],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 3}],
        TASKRSRC=[p6_assignment(code, 1, 8, 1) for code in "ABC"],
    )
    project = changed(read_text(tmp_path, text), capacities=True)
    assert days_off(project, project.resources[0]) == []


@pytest.mark.parametrize(
    ("kind", "crews", "dates"),
    [
        ("TT_Task", [2], (1, 10)),
        ("TT_Rsrc", [2], (1, 8)),
        ("TT_Rsrc", [3], (1, 17)),
        ("TT_Rsrc", [2, 3], (1, 17)),
    ],
)
def test_a_resource_dependent_activity_follows_its_resources(tmp_path, kind, crews, dates):
    text = xer(
        [p6_task("A", 64, task_type=kind)],
        CALENDAR=[
            FIVE_DAYS,
            SEVEN_DAYS,
            p6_calendar(3, shifts=p6_shifts("07:00-15:00"), exceptions=p6_exceptions(range(8, 13))),
        ],
        RSRC=[p6_crew(key, f"crew {key}", clndr_id=key) for key in crews],
        TASKRSRC=[p6_assignment("A", key, 128, 2) for key in crews],
    )
    project = read_text(tmp_path, text)
    assert march(project) == {"A": dates}
    assert set(project.activities[0].uses.values()) == {2}


@pytest.mark.parametrize(("period", "durations"), [("day", [3, 2, 4]), ("hour", [24, 16, 32])])
def test_two_half_days_hold_one_days_work(tmp_path, period, durations):
    tasks = [p6_task("A", 24), p6_task("B", 16), p6_task("C", 32)]
    project = read_text(tmp_path, xer(tasks, CALENDAR=[HALF_DAYS]), period=period)
    assert [activity.duration for activity in project.activities] == durations
    assert timeline(project).periods_by(date(2027, 3, 5)) == durations[2]


def test_work_that_a_plan_leaves_short_is_named(tmp_path):
    project = read_text(tmp_path, xer([p6_task("A", 16), p6_task("B", 8)], CALENDAR=[HALF_DAYS]))
    project = replace(project, activities=[replace(project.activities[0], hours=20)], deadline=4)
    assert short_work_notes(project, build_plan(project, [((1, 2),)])) == []
    assert "A by 8 hours" in short_work_notes(project, build_plan(project, [((3, 4),)]))[0]


def test_a_missed_constraint_still_binds_other_paths(tmp_path):
    handover = p6_task("M", 0, task_type="TT_FinMile", cstr_type="CS_MEOB", cstr_date="2027-03-26 17:00")
    tasks = [p6_task("A", 320), p6_task("B", 24), p6_task("C", 8), p6_task("D", 8), handover]
    links = [p6_link("A", "M"), p6_link("B", "M"), p6_link("C", "A", "FF")]
    project = read_text(tmp_path, xer(tasks, links))

    def late_finishes(deadline):
        windows = march(changed(project, deadline=deadline), "ls", "lf")
        return {name: finish for name, (_, finish) in windows.items()}

    assert late_finishes(project.horizon + 5) == {"A": 54, "B": 26, "C": 26, "D": 61, "M": 54}
    assert late_finishes("+5") == dict.fromkeys("ABCDM", 61)


def test_a_missed_finish_date_binds_until_a_run_sets_a_deadline(tmp_path):
    text = xer([p6_task("A", 80), p6_task("B", 16)], project={"plan_end_date": "2027-03-05 17:00"})
    project = read_text(tmp_path, text)
    assert floats(project) == {"A": 0, "B": 3}
    assert noted(project, "Warning", "--deadline +0")
    assert floats(changed(project, deadline="+0")) == {"A": 0, "B": 8}


# Each is the times of the weekdays from Monday, and those of some days of March.
DAY, HALF, NIGHT = ["08:00-12:00", "13:00-17:00"], ["08:00-12:00"], ["00:00-06:00", "20:00-24:00"]
SITES = [
    ([DAY] * 5 + [[], []], {10: [], 17: HALF, 18: HALF, 27: HALF}),
    (
        [["08:00-16:00"]] * 4 + [[]] + [["08:00-16:00"]] * 2,
        {day: ["09:00-15:00"] for day in range(13, 45) if day % 7 != 5},
    ),
    ([["00:00-24:00"]] * 7, {}),
    ([DAY] * 5 + [HALF, []], {}),
    ([NIGHT[1:]] + [NIGHT] * 4 + [NIGHT[:1], []], {}),
    ([["07:30-17:00"]] * 5 + [[], []], {day: [] for day in range(15, 27)}),
]


def site_calendar(key):
    week, dated = SITES[key]
    days = "".join(f"(0||{(n + 1) % 7 + 1}()({p6_shifts(*times)}))" for n, times in enumerate(week))
    others = "".join(p6_exceptions([day], p6_shifts(*times)) for day, times in dated.items())
    return {"clndr_id": key, "clndr_data": f"(0||DaysOfWeek()({days}))(0||Exceptions()({others}))"}


def hours_on(key, day):
    week, dated = SITES[key]
    clocks = [
        [int(x[:2]) + int(x[3:]) / 60 for x in time.split("-")]
        for time in dated.get(day, week[(day - 1) % 7])
    ]
    return sum(end - start for start, end in clocks)


def hours_between(key, first, stop):
    return sum(hours_on(key, day) for day in range(first, stop)) - sum(
        hours_on(key, day) for day in range(stop, first)
    )


def random_site(rng):
    keys = rng.sample(range(len(SITES)), rng.randint(1, 3))
    tasks = {code: (rng.choice([2, 8, 12, 16, 20, 40, 70]), rng.choice(keys)) for code in "ABCDEFGHIJ"}
    links = [
        (
            *sorted(rng.sample(list(tasks), 2)),
            rng.choice(["FS", *LINK_TYPES]),
            rng.choice([0, 0, 4, 24, 36, -12]),
        )
        for _ in range(12)
    ]
    text = xer(
        [p6_task(code, hours, clndr_id=key) for code, (hours, key) in tasks.items()],
        [p6_link(*link) for link in links],
        {"clndr_id": keys[0]},
        CALENDAR=[site_calendar(key) for key in keys],
        RSRC=[p6_crew(1, "limited"), p6_crew(2, "free")],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 99}],
        TASKRSRC=[p6_assignment(code, 1 + ord(code) % 2, hours, 1) for code, (hours, _) in tasks.items()],
    )
    return text, tasks, links


def site_faults(project, marks, tasks, links):
    """Work or a lag that is a day or more short, and ends on a day off."""
    spans, zero = {}, date(2027, 2, 28)
    for activity, mark in zip(project.activities, marks, strict=True):
        ends = clocks(project).of_activity(activity).segment(mark, mark + activity.duration)
        first, last = ((timeline(project).start_of(period).date() - zero) // timedelta(1) for period in ends)
        spans[activity.id] = {"S": first, "F": last + 1}

    def lacks_a_day(key, first, stop, hours):
        return hours_between(key, first, stop) <= hours - max(
            hours_on(key, first + n) for n in range(-14, 14)
        )

    faults = [
        x
        for x, (_, key) in tasks.items()
        if not hours_on(key, spans[x]["S"]) * hours_on(key, spans[x]["F"] - 1)
    ]
    faults += [
        x for x, (hours, key) in tasks.items() if lacks_a_day(key, spans[x]["S"], spans[x]["F"], hours)
    ]
    return faults + [
        (a, b, kind, lag)
        for a, b, kind, lag in links
        if lacks_a_day(tasks[a][1], spans[a][kind[0]], spans[b][kind[1]], lag)
    ]


@pytest.mark.parametrize("seed", [*range(20), 91, 161, 194, 229])
def test_the_earliest_and_the_latest_plan_are_true_on_odd_calendars(tmp_path, seed):
    text, tasks, links = random_site(random.Random(seed))
    project = read_text(tmp_path, text)
    for marks in (project.cpm.early_marks, project.cpm.late_marks):
        assert site_faults(project, marks, tasks, links) == []


@pytest.mark.parametrize("seed", range(12))
def test_a_crew_with_no_calendar_is_never_off_while_it_has_work(tmp_path, seed):
    text, _, _ = random_site(random.Random(seed))
    project = changed(read_text(tmp_path, text, period=GRAINS[seed % 3]), capacities=True, deadline="+30")
    for resource in project.resources:
        limits = capacities(project, resource) or [1] * project.horizon
        for activity in (a for a in project.activities if resource.id in a.uses):
            assert all(
                limits[t - 1] for t in clocks(project).of_activity(activity).periods([(1, project.horizon)])
            )
