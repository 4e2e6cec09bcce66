"""The result's summary and tables give the figures and dates that are worked out on paper."""

import random
from dataclasses import replace
from datetime import date

import pandas
import pytest

import levelot
from levelot import Activity, Calendar, Link, Project
from levelot.results._words import aligned, counted, numbers
from tests.sample_results import DEPOT_SCHEDULE, SPLIT_SCHEDULE, depot, result_of


def test_summary_sets_each_part_beside_the_early_start_plan():
    lines = [" ".join(line.split()) for line in result_of(depot(), DEPOT_SCHEDULE).summary().splitlines()]
    assert lines[0].endswith("6 working days from 2027-03-04 to 2027-03-12")
    assert {"acquire 40 30 10", "release 40 10 30", "holding 5 5 0", "total 125 85 40"} <= set(lines)
    assert "Saving: 40 (32.0%) on the early-start plan" in lines


def test_a_saving_that_purchases_would_hide_is_also_given_without_them():
    project = depot()
    dear = replace(project, materials=[replace(project.materials[0], unit_cost=1000)])
    assert "40 (0.4%) on the early-start plan; 38.1% leaving out" in result_of(dear, DEPOT_SCHEDULE).summary()


@pytest.mark.parametrize(
    ("status", "bound", "sentence"),
    [
        ("optimal", 85, "Status: optimal, proven"),
        ("feasible", 68, "no plan costs less than 68 (gap 20.0%)"),
        ("feasible", None, "no proof"),
    ],
)
def test_summary_says_optimal_only_with_a_proof(status, bound, sentence):
    result = result_of(depot(), DEPOT_SCHEDULE)
    summary = replace(result, plan=replace(result.plan, status=status, lower_bound=bound)).summary()
    assert sentence in summary
    assert ("optimal" in summary) == (status == "optimal")


def test_no_saving_is_claimed_over_an_early_start_plan_that_cannot_be_followed():
    summary = result_of(depot(capacity=3), DEPOT_SCHEDULE).summary()
    assert "the early-start plan breaks the limits" in summary
    assert "%" not in summary


@pytest.mark.parametrize("proven", [False, True])
def test_an_overloaded_result_names_the_overload_and_a_way_out(proven):
    remedies = ["A plan fits with --deadline 7, which ends on 2027-03-15."]
    result = result_of(depot(capacity=2), DEPOT_SCHEDULE, proven_infeasible=proven, remedies=remedies)
    summary = result.summary()
    assert all(words in summary for words in ("'crew'", "3..4", "'B'", "--deadline 7", "2027-03-15"))
    assert "'crew' is over its capacity on 2027-03-09..2027-03-10." in summary
    assert ("not proven" in summary) != proven
    assert "%" not in summary


def test_schedule_table_dates_skip_weekends_and_holidays():
    table = result_of(depot(), SPLIT_SCHEDULE).schedule_table().set_index("id")
    fence = table.loc["D"]
    assert (fence.start_date.date(), fence.finish_date.date()) == (date(2027, 3, 5), date(2027, 3, 11))
    assert (fence.segments, fence.segment_dates) == ("2, 5", "2027-03-05, 2027-03-11")
    assert (fence["splits"], fence["shift"], fence["total_float"]) == (1, 1, 4)
    assert table.loc["B"].segment_dates == "2027-03-09..2027-03-10"


def test_a_milestone_is_dated_with_the_work_that_it_ends_or_begins():
    project = Project(
        [
            Activity("permit", 0, earliest_start=6),
            Activity("work", 5, predecessors=["permit"]),
            Activity("begun", 0, predecessors=[Link("work", "SS")]),
            Activity("done", 0, predecessors=["work"]),
        ],
        start=date(2027, 3, 1),
    )
    assert list(result_of(project).schedule_table().finish_date.dt.day) == [8, 12, 8, 12]


def test_a_milestone_follows_its_moved_predecessor():
    milestone = result_of(depot(), SPLIT_SCHEDULE).schedule_table().set_index("id").loc["M"]
    assert (milestone["finish"], milestone["shift"], milestone.finish_date.day) == (5, 3, 11)


def test_hourly_periods_carry_the_time_of_day():
    project = Project([Activity("A", 10)], start=date(2027, 3, 5), calendar=Calendar(period="hour"))
    assert result_of(project).schedule_table().segment_dates[0] == "2027-03-05 08:00..2027-03-08 10:00"


def test_an_order_is_placed_its_lead_time_in_working_days_before_delivery():
    (order,) = result_of(depot(), DEPOT_SCHEDULE).order_table().itertuples()
    assert (order.place, order.delivery, order.quantity, order.cost) == (-1, 3, 10, 40)
    assert (order.place_date.date(), order.delivery_date.date()) == (date(2027, 3, 2), date(2027, 3, 9))


def test_profile_table_has_use_before_and_after_capacity_and_stock():
    table = result_of(depot(capacity=3), DEPOT_SCHEDULE).profile_table()
    crew, steel = table[table.id == "crew"], table[table.id == "steel"]
    assert list(crew.use) == [2, 2, 3, 3, 2, 2]
    assert list(crew.early_start_use) == [4, 4, 3, 3, 0, 0]
    assert set(crew.capacity) == {3}
    assert (list(steel.delivered), list(steel.stock)) == ([0, 0, 10, 0, 0, 0], [0, 0, 5, 0, 0, 0])


def test_tables_of_a_bare_project_have_no_dates_and_keep_their_columns():
    result = result_of(Project([Activity("M", 0)]))
    assert not [name for name in result.schedule_table() if "date" in name]
    assert result.order_table().empty and "place" in result.order_table()
    assert result.profile_table().empty and "stock" in result.profile_table()
    assert list(result.history_table()) == ["seconds", "iterations", "cost"]


@pytest.mark.parametrize("seed", range(5))
def test_the_tables_add_up_to_the_plans_cost(seed):
    project = levelot.example("irlls-v")
    evaluator = levelot.Evaluator(project)
    plan = evaluator.plan(evaluator.encoding.random(1, seed)[0])
    result = replace(result_of(project), plan=plan)
    profiles = result.profile_table()
    rises = pandas.Series([0, *profiles[profiles.id == "R1"].use]).diff().clip(lower=0).sum()
    assert 20 * rises == plan.cost.acquire
    assert profiles.stock.sum() == plan.cost.holding
    assert result.schedule_table().splits.sum() == plan.cost.split
    assert result.order_table().cost.sum() == plan.cost.order + plan.cost.purchase


def test_figures_keep_their_meaning_at_any_size():
    assert numbers([1234, -0.0]) == ["1,234", "0"]
    assert numbers([1234.5, 1e-13]) == ["1,234.50", "0.00"]
    assert numbers([0.000123]) == ["0.000123"]
    assert [counted(2, noun) for noun in ("day", "activity")] == ["2 days", "2 activities"]


def test_a_narrow_table_cuts_names_and_never_figures():
    rng = random.Random(0)
    rows = [["鉄x" * rng.randint(1, 30), rng.randrange(10**9)] for _ in range(20)]
    for width in (1, 25, 60):
        lines = aligned(rows, "cr", width)
        assert [int(line.split()[-1]) for line in lines] == [figure for _, figure in rows]
        assert {len(line) + line.count("鉄") for line in lines} == {max(width, 19)}
