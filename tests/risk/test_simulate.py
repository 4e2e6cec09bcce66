from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from levelot import Activity, InputError, Link, Material, Project, Resource
from levelot.evaluation._plans import build_plan
from levelot.model._costs import ALL_PARTS
from levelot.model._plan import early_start_schedule
from levelot.risk import _outcomes
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk._lookups import Lookups
from levelot.risk._pricing import price
from levelot.risk._simulate import simulate, unheld_early_start
from tests.risk.by_hand import Site, all_durations, chances, some_plan
from tests.tiny_projects import EVERYTHING, LIMITS, NEW_COSTS, tiny_project

WIDE = (0.5, 1.8)


def tiny_case(seed):
    project = tiny_project(seed, [(), (*LIMITS, *NEW_COSTS), EVERYTHING, ("terms", *EVERYTHING)][seed % 4])
    return project, some_plan(project, seed)


def early_plan(project):
    return build_plan(project, early_start_schedule(project))


@pytest.mark.parametrize("seed", range(48))
def test_each_run_costs_what_it_does_by_hand(seed):
    project, plan = tiny_case(seed)
    drawn = Durations(project, (0.2, 2)).draw(np.random.default_rng(seed), 8)
    carrier, site = Carrier(project, plan, Lookups()), Site(project, plan)
    runs = carrier.carry_out(drawn)
    prices = price(carrier, runs)
    for run, durations in enumerate(drawn.T.tolist()):
        cost, finish, _ = site.run(durations)
        assert runs.ends[run] == finish
        assert {part: prices.cost[part][run] for part in ALL_PARTS} == pytest.approx(
            {part: cost[part] for part in ALL_PARTS}, abs=1e-7
        )


@pytest.mark.parametrize("seed", range(15))
def test_without_variation_every_run_is_the_plan(seed):
    project, plan = tiny_case(seed)
    risk = simulate(project, plan, runs=3)
    for side, own in ((risk.plan, plan), (risk.early_start, early_plan(project))):
        for part, figures in side.cost.items():
            assert (figures.mean, figures.standard_error) == pytest.approx(
                (getattr(own.cost, part), 0), abs=1e-7
            )
        assert side.deadline_chance == 1
    assert "no duration varies" in risk.notes[-1]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_means_and_chances_agree_with_all_durations_enumerated(seed):
    project, _ = tiny_case(seed)
    finished = [replace(a, progress="finished" * (place > 2)) for place, a in enumerate(project.activities)]
    project = replace(project, activities=finished)
    plan = some_plan(project, seed)
    risk = simulate(project, plan, spread=WIDE, runs=20_000, seed=seed)
    for side, own in ((risk.plan, plan), (risk.early_start, unheld_early_start(project))):
        site = Site(project, own)
        cases = [(*site.run(durations), chance) for durations, chance in all_durations(project, WIDE)]
        mean = sum(cost["total"] * chance for cost, _, _, chance in cases)
        assert 0 < side.standard_error < 0.005 * mean
        assert side.mean_cost == pytest.approx(mean, abs=4 * side.standard_error)
        for finish, runs in side.finishes.items():
            assert runs / 20_000 == pytest.approx(
                sum(c for _, end, _, c in cases if end == finish), abs=0.015
            )


@pytest.mark.parametrize(
    ("ends", "likely"),
    [
        *((ends, None) for ends in [(3, 9), (0, 4), (4, 4.7), (3.6, 4.4), None]),
        *(((0, 9), likely) for likely in (0, 2.5, 9)),
    ],
)
def test_durations_follow_the_rounded_triangle(ends, likely):
    activity = Activity("a", 4, duration_range=ends, likely_duration=likely)
    drawn = Durations(Project([activity]), WIDE).at((np.arange(10_000)[None] + 0.5) / 10_000)
    values, counts = np.unique(drawn, return_counts=True)
    assert dict(zip(values, counts / 10_000, strict=True)) == pytest.approx(chances(activity, WIDE), abs=2e-4)


def test_milestones_and_work_that_is_done_never_vary():
    activities = [
        Activity("milestone", 0, duration_range=[0, 5]),
        Activity("finished", 10, duration_range=[5, 20], progress="finished"),
        Activity("half done", 10, progress="started"),
        Activity("to come", 10),
        Activity("past its likely end", 10, duration_range=[1, 30], likely_duration=2, progress="started"),
    ]
    project = Project(activities, start=date(2027, 3, 1), data_date=date(2027, 3, 8))
    assert Durations(project, (0.6, 2)).at(np.array([[0, 1.0]])).tolist() == [
        [0, 0],
        [10, 10],
        [8, 15],
        [6, 20],
        [5, 30],
    ]


def two_crews(**crew):
    """`dig` takes 2, 3 or 4 periods, with the chances 1/8, 3/4 and 1/8."""
    activities = [
        Activity("dig", 3, duration_range=[2, 4], uses={"crew": 2}),
        Activity("lay", 2, uses={"crew": 2}, latest_finish=5),
    ]
    project = Project(activities, resources=[Resource("crew", acquire_cost=10, **crew)], deadline=5)
    return project, build_plan(project, [[(1, 3)], [(4, 5)]])


def test_a_plan_held_to_dates_loses_the_handover_and_a_crew_link_keeps_it():
    project, plan = two_crews(capacity=2)
    held = simulate(project, plan, runs=8000).plan
    assert held.mean_cost == pytest.approx(25, abs=0.4)
    assert held.overloads["crew"] == pytest.approx((1 / 8, 1 / 8, 2 / 8), abs=0.025)
    assert held.bands["crew"] == ((2, 2, 0, 2, 2), (2, 2, 2, 2, 2), (2, 2, 2, 4, 2))
    assert (held.deadline_chance, held.drivers, held.missed_dates) == (1, (), {})

    risk = simulate(project, replace(plan, follows={"lay": ["dig"]}, held={"lay": False}), runs=8000)
    linked = risk.plan
    assert (linked.mean_cost, linked.standard_error, linked.overloads["crew"].chance) == (20, 0, 0)
    assert (linked.p50_finish, linked.p80_finish, risk.slip, risk.saving.mean) == (5, 5, 0, 20)
    assert (
        linked.deadline_chance
        == pytest.approx(1 - linked.missed_dates["lay"])
        == pytest.approx(7 / 8, abs=0.02)
    )
    assert linked.drivers == (("dig", 1, 1),)


def test_drivers_are_ranked_and_leave_out_work_with_float():
    activities = [
        Activity("short", 10, duration_range=[9, 11]),
        Activity("long", 30, duration_range=[20, 50], predecessors=["short"]),
        Activity("aside", 5, duration_range=[1, 20]),
    ]
    project = Project(activities)
    drivers = simulate(project, early_plan(project)).early_start.drivers
    assert [(driver.id, driver.criticality) for driver in drivers] == [("long", 1), ("short", 1)]


def test_work_waits_for_its_material_and_late_work_lets_it_spoil():
    activities = [
        Activity("dig", 3, duration_range=[2, 4]),
        Activity("pour", 1, predecessors=[Link("dig")], uses={"mix": 5}),
    ]
    project = Project(activities, materials=[Material("mix", holding_cost=8, shelf_life=0)])
    side = simulate(project, early_plan(project), runs=8000).early_start
    assert list(side.finishes) == [4, 5]
    assert side.material_waits == pytest.approx({"mix": 1 / 8}, abs=0.02)
    assert side.spoilage == pytest.approx({"mix": 1 / 8}, abs=0.02)
    assert side.cost["holding"].mean == pytest.approx(40 * side.spoilage["mix"])


def test_the_seed_alone_decides_the_figures(monkeypatch):
    project, plan = tiny_case(4)
    whole = simulate(project, plan, spread="0.5, 1.8", runs=70, seed=5)
    assert simulate(project, plan, spread=WIDE, runs=70, seed=6).plan.cost != whole.plan.cost
    monkeypatch.setattr(_outcomes, "_BATCH_CELLS", 1)
    batched = simulate(project, replace(plan, options={"spread": "0.5,1.8"}), runs=70, seed=5)
    assert replace(batched.plan, bands=whole.plan.bands) == whole.plan


@pytest.mark.parametrize(
    "spread",
    ["", "1.2", "0,85,1,35", "a,b", "nan,2", "1.35,0.85", "0,2", "-1,2", "1.1,1.3", "85,135", 1.2, (1,)],
)
def test_a_bad_spread_is_refused(spread):
    with pytest.raises(InputError, match=r"the spread is .*such as 0\.85,1\.35"):
        simulate(*two_crews(), spread=spread)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"follows": {"lay": ["dog"]}}, "'lay' follows 'dog', which the project does not have"),
        ({"follows": {"lay": ["dig"], "dig": ["lay"]}}, "form a cycle"),
        ({"follows": {"dig": ["lay"]}}, "'dig' follows 'lay', but starts before"),
        ({"held": {"lay": False}}, "'lay' is not held"),
        ({"segments": {"x": [(1, 2)]}, "project": "quay"}, "no activity 'x'.* another project's.* 'quay'"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(change, message):
    project, plan = two_crews()
    with pytest.raises(InputError, match=message):
        simulate(project, replace(plan, **change))


def test_changed_prices_are_used_and_noted():
    project, plan = two_crews()
    risk = simulate(replace(project, resources=[Resource("crew", acquire_cost=1)]), plan)
    assert risk.plan.planned_cost == 2
    assert "its total is 20, and is now 2" in risk.notes[0]


def test_a_range_beyond_all_bounds_is_refused():
    project = Project([Activity("a", 3, duration_range=[1, 1e12])])
    with pytest.raises(InputError, match="activity 'a' may take 1,000,000,000,000 periods"):
        simulate(project, early_plan(project))
