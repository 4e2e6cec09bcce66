"""Modes and money: pricing, the check, the windows, the proofs and the MILP against trying everything."""

import math
from dataclasses import replace
from random import Random

import pytest

import levelot
from levelot.checking._proofs import reason_nothing_fits, unfit_modes
from levelot.evaluation._plans import build_plan
from levelot.model._modes import in_modes, mode_windows
from levelot.model._plan import schedule_of, with_modes
from levelot.model._profiles import profiles
from levelot.results._spending import cumulative_cost
from tests.enumeration import choices, costs_of, optimum, schedules, segments_of
from tests.exact.claims import claims_on, false_claims
from tests.modes.sites import crashable, uneven
from tests.solving.test_against_enumeration import HEURISTICS, cost_found
from tests.tiny_projects import EVERYTHING, MODES_AND_MONEY, tiny_project


def mixed_project(seed, most_schedules=400):
    random = Random(seed)
    old = [name for name in (*EVERYTHING, "terms") if random.random() < 0.3]
    new = [name for name in MODES_AND_MONEY if random.random() < (0.9 if name == "modes" else 0.5)]
    return tiny_project(seed, [*old, *new], most_schedules)


def every_plan(project):
    """Each with what enumeration says that it costs."""
    for numbers, plain in choices(project):
        modes = dict(zip((a.id for a in project.activities), numbers, strict=True))
        for schedule in schedules(plain):
            own = with_modes(project, segments_of(plain, schedule), modes)
            yield build_plan(project, own), sum(costs_of(plain, schedule, project))


@pytest.mark.parametrize("seed", range(14))
def test_every_plan_is_priced_and_checked_as_enumeration_has_it(seed):
    project = mixed_project(seed, 120)
    unfit, places = unfit_modes(project), {a.id: place for place, a in enumerate(project.activities)}
    for plan, cost in every_plan(project):
        verdict = levelot.check(project, plan)
        assert not verdict.faults
        assert (plan.status == "overloaded") == bool(verdict.overloads) == (cost == math.inf)
        if cost < math.inf:
            plain = in_modes(project, plan.modes)
            assert plan.cost.total == pytest.approx(cost)
            assert build_plan(plain, schedule_of(plain, plan)).cost == plan.cost
            assert cumulative_cost(project, plan)[-1] == pytest.approx(cost)
            assert not reason_nothing_fits(project)
            assert not any((place, plan.modes.get(name, 0)) in unfit for name, place in places.items())


@pytest.mark.parametrize("seed", range(14))
def test_the_milp_proves_what_enumeration_finds(seed):
    project = mixed_project(100 + seed)
    best, claims = optimum(project), claims_on(project)
    assert not false_claims(project, claims, best)
    if best == math.inf:
        assert claims.nothing_fits
    else:
        assert (claims.plan.status, claims.plan.cost.total) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("seed", range(6))
def test_the_time_cost_model_proves_what_enumeration_finds(seed):
    project = tiny_project(seed, ("modes", "overhead", "delay", "use", "no_crew_costs", "total_limit"), 400)
    free = [replace(m, order_cost=0, unit_cost=0, holding_cost=0) for m in project.materials]
    project = replace(project, materials=free)
    best, claims = optimum(project), claims_on(project)
    assert claims.nothing_fits if best == math.inf else claims.plan.lower_bound == pytest.approx(best)


@pytest.mark.parametrize("seed", range(20))
def test_a_deadline_is_allowed_just_when_some_modes_reach_it_and_windows_hold_each_choice(seed):
    project = tiny_project(seed, ("modes", *["calendars"] * (seed % 2)))
    windows = mode_windows(project)
    for numbers, plain in choices(project):
        for own, mode, early, late in zip(
            windows, numbers, plain.cpm.early_marks, plain.cpm.late_marks, strict=True
        ):
            assert any(w.mode == mode and w.early <= early and late <= w.late for w in own)
    least = min(plain.cpm.length for _, plain in choices(project))
    assert replace(project, deadline=max(least, 1))
    with pytest.raises(levelot.InputError):
        replace(project, deadline=least - 1)


@pytest.mark.filterwarnings("ignore:No plan can")
@pytest.mark.parametrize("seed", range(205, 213))
def test_the_heuristics_find_what_enumeration_finds(seed):
    project = mixed_project(seed)
    best, method = optimum(project), HEURISTICS[seed % len(HEURISTICS)]
    assert cost_found(project, best, method=method, seed=seed, jobs=1 + seed % 2) == best


@pytest.mark.parametrize("seed", range(2, 6))
def test_every_candidate_is_a_plan_at_its_price_and_every_plan_a_candidate(seed):
    project = mixed_project(300 + seed, 120)
    evaluator = levelot.Evaluator(project)
    encoding = evaluator.encoding
    for candidate in encoding.random(10, seed):
        plan = evaluator.plan(candidate)
        assert (plan.status == "overloaded") == bool(evaluator.overload(candidate))
        assert plan.status == "overloaded" or evaluator.price(candidate) == pytest.approx(plan.cost.total)
        use = profiles(project, schedule_of(project, plan))
        assert all(own == pytest.approx(use[name]) for name, own in encoding.profiles(candidate).items())
    for plan, _ in every_plan(project):
        again = evaluator.plan(encoding.encode(plan))
        assert (again.segments, again.modes) == (plan.segments, plan.modes)


@pytest.mark.parametrize("method", ["plain-ga", "plain-pso", "plain-sa"])
def test_the_plain_methods_choose_modes(method):
    for project in (uneven(), crashable(overhead_cost=35)):
        found = levelot.solve(project, method=method, iterations=600, jobs=1)
        assert optimum(project) <= found.cost.total < optimum(in_modes(project, {}))


@pytest.mark.filterwarnings("ignore:No plan can")
@pytest.mark.parametrize("seed", range(3))
def test_shortest_is_the_first_deadline_at_which_some_modes_fit(seed):
    project = tiny_project(seed, ("modes", "capacity", "total_limit"), 400)
    result = levelot.solve(project, deadline="shortest", iterations=400_000, jobs=1)
    for deadline in range(
        max(min(plain.cpm.length for _, plain in choices(project)), 1), project.horizon + 1
    ):
        if optimum(replace(project, deadline=deadline)) < math.inf:
            assert (result.project.horizon, result.status) == (deadline, "feasible")
            return
    assert result.status == "overloaded" or result.project.horizon > project.horizon
