"""Last week's plan, taken to this week's project."""

import math
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise
from random import Random

import pytest

import levelot
from levelot import Activity, Calendar, InputError, Project, Resource
from levelot._solving.replanning._account import restated
from levelot.evaluation._plans import build_plan
from tests.enumeration import optimum
from tests.tiny_projects import EVERYTHING, small_project, tiny_project

MONDAY = date(2027, 3, 1)
QUICK = {"iterations": 5000, "jobs": 1, "method": "sa"}


def site(*extra, dig=3, start=MONDAY, capacity=None, cost=10, **settings):
    work = {"uses": {"crew": 4}, "splittable": False}
    return Project(
        [Activity("dig", dig, **work), Activity("drains", 3, **work), *extra],
        resources=[Resource("crew", acquire_cost=cost, release_cost=cost, capacity=capacity)],
        **{"deadline": 20, "start": start, "release_at_end": True} | settings,
    )


def issued(project, **segments):
    """A plan with just these segments, as `solve` would hand it over."""
    plan = build_plan(project, [segments[activity.id] for activity in project.activities])
    dates = levelot.solve(project, replan=plan, freeze=10**6, **QUICK).plan.dates
    return replace(plan, dates=dates)


@pytest.fixture
def last_week():
    """Digging from Monday 8 March, and drains from the Thursday."""
    return issued(site(), dig=[(6, 8)], drains=[(9, 11)])


def test_an_unchanged_project_keeps_its_plan_although_it_could_start_sooner(last_week):
    result = levelot.solve(site(), replan=last_week, **QUICK)
    assert result.plan.segments == last_week.segments
    assert (result.replanned.moves, result.replanned.compared, result.replanned.gain) == ((), 2, 0)


def test_work_that_stays_has_the_earlier_plan_as_its_reason(last_week):
    table = levelot.solve(site(), replan=last_week, freeze="2027-03-10", **QUICK).reason_table()
    assert table[["id", "reason", "because"]].values.tolist() == [
        ["dig", "held", "freeze"],
        ["drains", "held", "earlier plan"],
    ]


def chain(*work, **settings):
    """Each activity follows the one before it."""
    linked = [replace(after, predecessors=[before.id]) for before, after in pairwise(work)]
    return Project([work[0], *linked], start=MONDAY, **settings)


DIG, POUR, ROOF = Activity("dig", 5), Activity("pour", 5), Activity("roof", 5)


@pytest.mark.parametrize(
    ("update", "finish", "drivers"),
    [
        (
            chain(DIG, replace(POUR, duration=15), Activity("cure", 2), ROOF),
            "2027-04-06, 12 working days later than",
            "pour takes 10 working days longer; cure is new, and takes 2 working days",
        ),
        (
            chain(replace(DIG, duration=8, progress="started", latest_finish=8), POUR, ROOF),
            "2027-03-24, 3 working days later than",
            "dig is under way, and ends 3 working days later",
        ),
        (
            chain(DIG, replace(POUR, earliest_start=11), ROOF, data_date=date(2027, 3, 15)),
            "2027-03-26, 5 working days later than",
            "pour starts 5 working days later, as it had not begun by the data date",
        ),
        (chain(DIG, POUR), "2027-03-12, 5 working days sooner than", None),
    ],
)
def test_a_replan_leads_with_the_finish_against_last_times_and_what_drove_it(update, finish, drivers):
    earlier = levelot.solve(chain(DIG, POUR, ROOF), **QUICK).plan
    first, second = levelot.solve(update, replan=earlier, **QUICK).summary().splitlines()[2:4]
    assert first == f"Finish: {finish} the earlier plan's 2027-03-19"
    assert second == f"Driven by: {drivers}" if drivers else second.startswith("Re-plan")


def test_later_finishes_and_new_splits_count_as_changes(last_week):
    result = levelot.solve(site(dig=4), replan=last_week, freeze=20, **QUICK)
    assert "Re-plan: 1 of 2 activities changed since the earlier plan: 1 ending later" in result.summary()
    split = replace(result, plan=build_plan(result.project, [[(6, 9)], [(9, 9), (12, 13)]]))
    assert (
        "2 of 2 activities changed since the earlier plan: 1 newly split, 2 ending later" in split.summary()
    )
    assert split.move_table()[["id", "change", "shift", "finish_shift", "new_splits"]].values.tolist() == [
        ["drains", "split", 0, 2, 1],
        ["dig", "ends later", 0, 1, 0],
    ]


def test_a_longer_duration_moves_one_activity_and_tells_the_gain(last_week):
    since = levelot.solve(site(dig=4), replan=last_week, **QUICK).replanned
    [move] = since.moves
    assert (move.id, move.earlier_start, move.start, move.shift) in [
        ("dig", date(2027, 3, 8), date(2027, 3, 5), -1),
        ("drains", date(2027, 3, 11), date(2027, 3, 12), 1),
    ]
    assert not move.forced
    # Overlapping, a second crew of 4 is taken on and released.
    assert (since.carried_cost.total, since.gain) == (160, 80)


@pytest.mark.parametrize(
    ("changes", "first_period"),
    [
        ({"start": date(2027, 3, 4)}, 3),
        ({"start": date(2027, 2, 22)}, 11),
        ({"calendar": Calendar(holidays=[date(2027, 3, 2)])}, 5),
        ({"calendars": {"all": Calendar(work_days=["mon", "tue", "wed", "thu", "fri", "sat", "sun"])}}, 8),
    ],
)
def test_plans_are_matched_by_date_through_the_file(last_week, tmp_path, changes, first_period):
    levelot.write(last_week, tmp_path / "plan.json")
    result = levelot.solve(site(**changes), replan=levelot.read_plan(tmp_path / "plan.json"), **QUICK)
    assert result.plan.segments["dig"][0][0] == first_period
    assert result.plan.dates[first_period] == datetime(2027, 3, 8, 8)
    assert not result.replanned.moves


def test_days_are_matched_to_hours(last_week):
    hourly = site(dig=24, calendar=Calendar(period="hour"), deadline=160)
    assert levelot.solve(hourly, replan=last_week, **QUICK).plan.segments == {
        "dig": ((41, 64),),
        "drains": ((65, 67),),
    }


def test_a_start_that_has_become_a_holiday_is_a_forced_move(last_week):
    project = site(calendar=Calendar(holidays=[date(2027, 3, 8)]), cost=0)
    [move] = levelot.solve(project, replan=last_week, **QUICK).replanned.moves
    assert (move.id, move.start, move.forced) == ("dig", date(2027, 3, 9), True)


def test_a_plan_without_dates_is_matched_by_period_with_a_note(last_week):
    result = levelot.solve(site(start=date(2027, 3, 4)), replan=replace(last_week, dates={}), **QUICK)
    assert result.plan.segments == last_week.segments
    assert any("matched by period" in note for note in result.notes)


def test_progress_and_activities_added_or_gone(last_week):
    project = site(Activity("fence", 2))
    begun = replace(project.activities[0], earliest_start=2, latest_finish=4, progress="started")
    result = levelot.solve(
        replace(project, activities=[begun, project.activities[2]]), replan=last_week, **QUICK
    )
    since = result.replanned
    assert result.plan.segments == {"dig": ((2, 4),), "fence": ((1, 2),)}
    assert (since.added, since.gone, since.moves, since.compared) == (("fence",), ("drains",), (), 0)


@pytest.mark.parametrize(("freeze", "moved"), [("2027-03-10", ["drains"]), (date(2027, 3, 11), []), (9, [])])
def test_frozen_work_stays_even_where_moving_would_pay(last_week, freeze, moved):
    result = levelot.solve(site(dig=4), replan=last_week, freeze=freeze, **QUICK)
    assert [move.id for move in result.replanned.moves] == moved
    assert levelot.check(site(dig=4), result.plan).ok


def test_a_link_forces_frozen_work_to_move_and_that_is_reported(last_week):
    project = site(dig=5)
    linked = replace(project.activities[1], predecessors=["dig"])
    project = replace(project, activities=[project.activities[0], linked])
    [move] = levelot.solve(project, replan=last_week, freeze="2027-03-31", **QUICK).replanned.moves
    assert (move.id, move.shift, move.forced, move.frozen) == ("drains", 2, True, True)


def test_a_capacity_forces_only_the_frozen_work_that_it_must():
    spare = Activity("tidy", 2, uses={"crew": 4}, splittable=False)
    earlier = issued(site(spare), dig=[(1, 3)], drains=[(4, 6)], tidy=[(18, 19)])
    result = levelot.solve(site(spare, dig=4, capacity=4), replan=earlier, freeze=20, **QUICK)
    [move] = result.replanned.moves
    assert (result.status, move.forced, move.frozen) == ("feasible", True, True)
    assert move.id != "tidy"


def test_a_frozen_split_stays_and_progress_is_told_at_its_true_cost():
    def project(duration):
        return site(Activity("pour", duration, uses={"crew": 4}, split_cost=7, delay_cost=1))

    earlier = issued(project(3), dig=[(8, 10)], drains=[(11, 13)], pour=[(2, 3), (6, 6)])
    result = levelot.solve(project(4), replan=earlier, freeze=2, **QUICK)
    assert result.plan.segments["pour"] == ((2, 3), (6, 7))
    assert result.history[-2].cost == pytest.approx(result.cost.total)


@pytest.mark.parametrize("seed", range(16))
def test_any_change_of_durations_gives_a_valid_plan_whose_moves_are_all_listed(seed):
    random, before = Random(seed), small_project(seed, EVERYTHING if seed % 2 else ("splitting", "delay"))
    earlier = levelot.solve(before, **QUICK).plan
    after = before
    for place in random.sample(range(len(before.activities)), 3):
        activities = list(after.activities)
        try:
            activities[place] = replace(activities[place], duration=activities[place].duration + 1)
            after = replace(after, activities=activities)
        except InputError:
            continue
    last_frozen = random.randint(0, before.horizon)
    result = levelot.solve(after, replan=earlier, freeze=last_frozen, **QUICK)
    assert not levelot.check(after, result.plan).faults
    starts = {name: own[0][0] for name, own in earlier.segments.items() if own}
    moved = {name for name, first in starts.items() if result.plan.segments[name][0][0] != first}
    assert {move.id for move in result.replanned.moves} == moved
    for move in result.replanned.moves:
        assert move.frozen == (starts[move.id] <= last_frozen)
        assert move.forced or not move.frozen


@pytest.mark.parametrize("seed", range(4))
def test_with_no_penalty_a_replan_finds_the_optimum(seed):
    project = tiny_project(seed, ("capacity", "splitting"))
    earlier = levelot.solve(project, **QUICK).early_start
    result = levelot.solve(project, replan=earlier, move_penalty=0, iterations=200_000, jobs=1)
    found = math.inf if result.status == "overloaded" else result.cost.total
    assert found == pytest.approx(optimum(project))


def test_crew_links_outlive_a_run_only_with_their_schedule(last_week):
    linked = replace(last_week, follows={"drains": ("dig",)}, held={"drains": False})
    same = levelot.solve(site(), replan=linked, **QUICK).plan
    assert (same.follows, same.held) == (linked.follows, linked.held)
    other = levelot.solve(site(dig=4), replan=linked, **QUICK)
    assert not other.plan.follows and any("crew links" in note for note in other.notes)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"replan": None, "freeze": 3}, "--freeze applies to an earlier plan"),
        ({"freeze": "next week"}, "must be a date like"),
        ({"method": "exact"}, "exact knows no penalty for moving work"),
        ({"move_penalty": -1}, "must not be negative"),
        ({"replan": "plan.json"}, "it must be a Plan"),
    ],
)
def test_settings_that_make_no_sense_are_refused(last_week, settings, message):
    with pytest.raises(InputError, match=message):
        levelot.solve(site(), **{"replan": last_week} | settings)


def test_the_plan_of_another_project_is_refused(last_week):
    with pytest.raises(InputError, match="no activity id in common"):
        levelot.solve(levelot.example("leveling"), replan=last_week)


def test_a_replan_for_varying_durations_keeps_frozen_work_and_passes_the_check(last_week):
    project = site(dig=4)
    project = replace(project, activities=[replace(each, delay_cost=0.1) for each in project.activities])
    result = levelot.solve(project, replan=last_week, freeze="2027-03-08", spread=(0.8, 1.3), **QUICK)
    assert result.plan.segments["dig"] == ((6, 9),)
    assert result.risk and levelot.check(project, result.plan).ok


def test_work_that_p6_moves_after_the_run_is_listed_too(last_week):
    result = levelot.solve(site(), replan=last_week, **QUICK)
    later = build_plan(site(), [[(6, 8)], [(12, 14)]])
    again = restated(replace(result, plan=later), last_week)
    assert [(move.id, move.shift) for move in again.replanned.moves] == [("drains", 3)]
    assert (again.replanned.gain, again.plan.dates[12]) == (-80, datetime(2027, 3, 16, 8))
