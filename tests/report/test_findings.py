"""What a summary claims: real gains, bounds, variation, re-planning and crews."""

import random
from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest

from levelot import Activity, Project, Resource
from levelot.results._plan_view import PlanView
from levelot.results._words import at_least
from tests.sample_results import (
    DEPOT_SCHEDULE,
    SITE_SCHEDULE,
    depot,
    replanned_site,
    result_of,
    risky_site,
    site,
    with_plan,
)


def test_default_costs_come_after_the_finish_peaks_crew_changes_and_float():
    lines = result_of(site(default_costs=True), SITE_SCHEDULE).summary().splitlines()
    assert lines[0].endswith("2 calendars, 15 days from 2027-03-01 to 2027-03-15; data date 2027-03-03")
    assert lines[2] == "Finish: 2027-03-15, as at the early start"
    assert lines[6:10] == [
        "Peak: 2 for Labourers, against 4 at the early start",
        "Crew changes: 57.1% fewer; 3 units taken on or released, against 7",
        "Float used: 66.7% of all float",
        "Score: 50.0% better than the early-start plan, by default costs that are not money",
    ]


def test_what_a_planner_must_know_comes_before_the_gain():
    work = [
        Activity("A", 2, name="Survey", uses={"crew": 1}),
        Activity("B", 20, name="Approvals"),
        Activity("C", 2, predecessors=["B"], uses={"crew": 2}),
        Activity("D", 2, uses={"crew": 1}, latest_finish=9),
    ]
    project = Project(work, resources=[Resource("crew", acquire_cost=1)], start=date(2027, 3, 1))
    lines = result_of(project, [[(4, 4), (21, 21)], [(1, 20)], [(21, 22)], [(6, 7)]]).summary().splitlines()
    assert lines[2:8] == [
        "Finish: 2027-03-30, as at the early start",
        "Higher peaks: crew from 2 to 3",
        "Longest shifts: D, 5 working days; Survey (A), 3 working days",
        "Longest pauses: Survey (A), 16 working days",
        "Warning: the plan uses the float of 1 open end, which may not be real, since no successor or date "
        "bounds it: Survey (A), 19 working days",
        "",
    ]
    assert lines[8].startswith("Cost")


def test_the_last_activity_and_those_of_a_bare_network_are_no_open_ends():
    work = [Activity("A", 1), Activity("B", 5)]
    assert "open end" not in result_of(Project(work), [[(5, 5)], [(1, 5)]]).summary()
    dated = Project(work, start=date(2027, 3, 1), deadline=9)
    assert "open end" not in result_of(dated, [[(1, 1)], [(5, 9)]]).summary()


def test_a_peak_before_the_data_date_does_not_hide_the_gain():
    survey, *rest = site().activities
    project = site(activities=[replace(survey, uses={"crew": 50}), *rest], default_costs=True)
    assert "Peak: 2 for Labourers, against 4" in result_of(project, SITE_SCHEDULE).summary()


def test_open_work_before_the_data_date_still_counts():
    project = site(data_date=date(2027, 3, 12), default_costs=True)
    assert "Peak: 2 for Labourers, against 4" in result_of(project, SITE_SCHEDULE).summary()


def test_a_peak_that_rises_is_told_beside_those_that_fall():
    uses = [{"a": 3}, {"a": 3, "b": 1}, {"b": 1}]
    activities = [Activity(f"A{n}", 1, uses=use, earliest_start=1 + n // 2) for n, use in enumerate(uses)]
    project = Project(activities, resources=[Resource("a"), Resource("b")], default_costs=True)
    summary = result_of(project, [[(1, 1)], [(2, 2)], [(2, 2)]]).summary()
    assert "Peaks: 1 lower and 1 higher of 2 resources; a from 6 to 3" in summary


def test_a_cost_part_is_shown_only_where_the_project_has_it():
    summary = result_of(site(resources=[Resource("crew", peak_cost=5)]), SITE_SCHEDULE).summary()
    rows = [line.split() for line in summary.splitlines()]
    assert ["peak", "20", "10", "10"] in rows and "square" not in summary


def test_a_printed_bound_is_never_above_the_true_one_and_never_far_below():
    rng = random.Random(0)
    for bound in [84.999, 68, 0.1, 0, 1e17, *(10 ** rng.uniform(-6, 12) for _ in range(300))]:
        assert bound - min(0.0101, bound / 90) <= float(at_least(bound).replace(",", "")) <= bound
    assert "less than 84.99 " in with_plan(result_of(depot(), DEPOT_SCHEDULE), lower_bound=84.999).summary()


def test_only_an_ordinary_dated_plan_says_that_it_assumes_exact_durations():
    line = "the saving assumes exact durations; --spread"
    assert line in result_of(depot(), DEPOT_SCHEDULE).summary()
    assert "--spread" not in result_of(depot(dated=False), DEPOT_SCHEDULE).summary() + risky_site().summary()


def test_the_mean_cost_and_its_error_stand_beside_the_saving_on_paper():
    assert (
        "Saving: 40 (50.0%) on the early-start plan, on paper\n"
        "Mean cost: 50 (standard error 2) when durations vary, against 100 for the early-start plan\n"
    ) in risky_site().summary()
    summary = risky_site(default_costs=True).summary()
    assert "Mean gain: 50.0% better" in summary and "saving" not in summary.lower()
    assert "Mean saving" not in risky_site(resources=[Resource("crew", capacity=3)]).summary()


@pytest.mark.parametrize(("reason", "ending"), [("target", "stopped at the target"), ("time limit", "moves")])
def test_the_summary_says_why_a_search_stopped_early(reason, ending):
    assert result_of(depot(), stopped_by=reason).summary().endswith(ending)


@pytest.mark.parametrize(
    ("gain", "words"), [(40, "40 (50.0%) on"), (-8, "none; a loss of 8"), (None, "this plan keeps")]
)
def test_a_replan_tells_what_moved_and_what_that_gained(gain, words):
    result = replanned_site()
    summary = replace(result, replanned=replace(result.replanned, gain=gain)).summary()
    changed = "2 of 2 activities changed since the earlier plan: 2 starts moved (1 forced by links, dates"
    assert f"{changed} or limits); 1 added" in summary
    assert f"Gain by moving: {words}" in summary and "1 had to move: D" in summary


@pytest.mark.parametrize("seed", range(10))
def test_every_crew_link_is_one_step_for_each_resource_that_it_hands_on(seed):
    rng = random.Random(seed)
    uses = [set(rng.sample("abc", rng.randint(1, 2))) for _ in range(12)]
    activities = [
        Activity(str(n), 1, uses=dict.fromkeys(use, 1), earliest_start=n + 1) for n, use in enumerate(uses)
    ]
    links = {tuple(sorted(rng.sample(range(12), 2))) for _ in range(15)}
    follows = {str(n): [str(before) for before, after in links if after == n] for n in range(12)}
    project = Project(activities, resources=[Resource(name) for name in "abc"])
    crews = PlanView(with_plan(result_of(project), follows=follows)).crews
    steps = [
        (*step, name)
        for c in crews
        for step in pairwise(c.work)
        for name in [r.id for r in c.resources] or [""]
    ]
    assert sorted(steps) == sorted((a, b, name) for a, b in links for name in uses[a] & uses[b] or [""])
    assert len({crew.label for crew in crews}) == len(crews)
