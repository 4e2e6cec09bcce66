"""Runs on projects with modes, and what they tell."""

from dataclasses import replace
from random import Random

import numpy as np
import openpyxl
import pytest

import levelot
from levelot import Activity, InputError, Material, Mode, Project, Resource
from levelot.experiments import generate, sweep
from levelot.model._changes import changed
from levelot.model._head_counts import head_counts
from levelot.model._modes import least_length
from levelot.model._values import peak_of
from levelot.risk._pricing import kept_to_the_end, on_site
from tests.enumeration import cheapest_heads
from tests.modes.sites import crashable, uneven
from tests.modes.test_against_enumeration import every_plan, mixed_project

QUICK = {"method": "exact", "parameters": {"warm_start": 0}}


@pytest.fixture(scope="module")
def evened():
    return levelot.solve(uneven(), **QUICK)


def test_the_sweep_draws_the_time_cost_curve_below_the_cpm_length():
    table = sweep(crashable(), deadline="4..9", method="exact", jobs=1, progress=False)
    assert list(table.total[1:]) == [260, 170, 140, 110, 100]
    assert "below what any choice of modes reaches; it must be at least 5" in table.error[0]


def test_a_crashed_plan_is_reported_beside_the_early_start_of_mode_0(tmp_path):
    project = replace(uneven(), activities=[*uneven().activities[:2], Activity("Z", 9, modes=[Mode(6)])])
    result = levelot.solve(project, deadline=6, **QUICK)
    assert result.early_start.segments["Z"] == ((1, 9),) and levelot.check(project, result.early_start)
    assert "period 6, against period 9 at the early start" in result.summary()
    for name in ("plan.html", "plan.xlsx", "plan.csv"):
        levelot.write(result, tmp_path / name)
    assert "Cumulative cost" in (tmp_path / "plan.html").read_text()
    assert {"Hiring", "Cumulative cost"} <= set(openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames)
    last = result.spending_table().iloc[-1]
    assert (last.period, last.early_start_cost, last.cost) == (9, result.early_start.cost.total, 88)


def test_the_tables_show_the_crew_chosen_and_the_hiring(evened):
    row = evened.schedule_table().set_index("id").loc["B"]
    assert (row["mode"], row.resources, row.given_resources) == (1, "Crew (2)", "Crew (4)")
    assert evened.hiring_table().to_numpy()[:, 2:].tolist() == [[1, 2, 2, 0, 10, 0], [6, 2, 0, 2, 2, 0]]


def test_why_puts_an_activity_back_in_mode_0():
    result = levelot.solve(crashable(overhead_cost=35), **QUICK)
    rows = result.reason_table().set_index("id")
    assert (rows.reason["A"], rows.because["A"]) == ("limit", "B")
    assert (rows.reason["B"], rows.amount["B"]) == ("cost", 25)
    assert rows.why["B"].startswith("Takes 4 periods, in place of 5 periods")


def test_a_replan_keeps_the_modes_of_the_earlier_plan(evened):
    again = levelot.solve(uneven(), replan=evened.plan, freeze=6, iterations=5000, jobs=1)
    assert (again.plan.modes, again.plan.segments) == (evened.plan.modes, evened.plan.segments)


def test_a_plan_for_varying_durations_keeps_its_modes_and_is_set_against_mode_0(evened):
    result = levelot.solve(uneven(), start_from=evened.plan, spread=(1, 1.01), iterations=2000, jobs=1)
    assert result.plan.modes == {"B": 1}
    assert result.risk.early_start.mean_cost == result.early_start.cost.total


@pytest.mark.parametrize("seed", range(10))
def test_carried_out_as_planned_a_plan_costs_what_it_says(seed):
    project = mixed_project(seed, 120)
    plans = [plan for plan, _ in every_plan(project) if plan.status != "overloaded"]
    for plan in Random(seed).sample(plans, min(len(plans), 2)):
        assert levelot.simulate(project, plan, runs=2).plan.mean_cost == pytest.approx(plan.cost.total)


@pytest.mark.parametrize("seed", range(15))
def test_head_counts_are_the_cheapest(seed):
    random = Random(seed)
    busy, at_end = random.choices([0, 0, 1, 2, 2.5, 4], k=25), seed % 2 == 0
    crew = Resource(
        "R", acquire_cost=random.randint(0, 9), release_cost=random.randint(0, 9), idle_cost=seed % 4
    )
    project = Project([Activity("A", 25, uses={"R": busy})], resources=[crew], release_at_end=at_end)
    plan = levelot.solve(project, iterations=1).plan
    assert plan.cost.total == pytest.approx(cheapest_heads(crew, busy, [True] * 25, at_end))
    rows, wages = np.array([busy], float), np.full(25, float(crew.idle_cost))
    heads = on_site(rows, wages, crew.acquire_cost + crew.release_cost)
    if not at_end:
        heads = np.maximum(heads, kept_to_the_end(rows, wages, crew.release_cost, np.array([25])))
    assert heads[0].tolist() == head_counts(project, crew, busy)


@pytest.mark.parametrize("seed", range(4))
def test_crew_range_keeps_the_work_whole_crews_equipment_and_materials(seed):
    project = generate(30, seed=seed, max_duration=20, resource_use=0.3)
    resized = changed(project, set={"R1.is_equipment": True}, crew_range="0.7,1.5")
    assert (
        sum(bool(a.modes) for a in resized.activities) > 10
        and changed(resized, crew_range=(0.7, 1.5)) == resized
    )
    for activity in resized.activities:
        assert len(activity.modes) <= 4
        for name, given in activity.uses.items():
            whole, *totals = activity.totals(name)
            for mode, total in zip(activity.modes, totals, strict=True):
                factor = peak_of(mode.uses[name]) / peak_of(given)
                if name.startswith("M"):
                    assert total == pytest.approx(whole)
                elif name == "R1":
                    assert factor == 1
                else:
                    assert total >= whole and 0.7 <= factor <= 1.5 and not np.mod(mode.uses[name], 1).any()


def test_a_rate_that_stands_in_is_named_and_is_not_in_the_saving():
    crews = [Resource("Paid", stated_rate=100), Resource("Unknown")]
    work = [Activity(f"{r.id}{n}", 1, uses={r.id: 1}) for r in crews for n in range(2)]
    project = Project(work, resources=crews, deadline=2, release_at_end=True)
    result = levelot.solve(project, mobilisation=3, **QUICK)
    assert "no rate for 'Unknown' (100.00 a day)" in result.project.notes[0]
    assert result.early_start.cost.total - result.cost.total == 1200
    assert "Saving: 600 (" in result.summary() and levelot.check(project, result.plan)
    with pytest.raises(InputError, match="no resource has one"):
        levelot.solve(uneven(), mobilisation=3)


def test_what_can_never_fit_is_told_before_the_search():
    with pytest.warns(UserWarning, match=r"mode 0 of 'B' \(it needs 4 of 'Crew', which has 3\)"):
        assert levelot.solve(uneven(), limit={"Crew": 3}, deadline=6, **QUICK).plan.modes == {"B": 1}
    work = Activity("A", 2, uses={"M": 4}, modes=[Mode(1, uses={"M": 7})])
    with pytest.warns(UserWarning, match="most sparing mode, 7 of 'M' is used, and its total_limit is 6"):
        result = levelot.solve(Project([work], materials=[Material("M", total_limit=6)]), iterations=10)
    assert result.proven_infeasible


def test_generate_makes_modes_and_leaves_the_rest_as_it_was():
    plain, rich = generate(20, seed=1), generate(20, seed=1, modes=2)
    assert [replace(a, modes=()) for a in rich.activities] == list(plain.activities)
    assert rich.overhead_cost and {len(a.modes) for a in rich.activities} <= {1, 2}


@pytest.mark.filterwarnings("ignore:No plan can")
def test_a_replan_keeps_starts_that_only_the_modes_allow():
    project = generate(15, seed=1, modes=3)
    plan = levelot.solve(project, iterations=100_000, jobs=1).plan
    again = levelot.solve(project, replan=plan, move_penalty=20, iterations=30_000, jobs=1).plan
    assert (again.modes, again.segments) == (plan.modes, plan.segments)


def test_a_high_overhead_shortens_a_large_project():
    project = replace(generate(60, seed=2, modes=3), overhead_cost=3000)
    plan = levelot.solve(project, iterations=100_000, jobs=1).plan
    assert plan.cost.overhead == 3000 * least_length(project)
