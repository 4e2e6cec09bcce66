"""Under a supplier's terms, the search and the exact method find what trying everything finds."""

import math

import pytest

import levelot
from levelot import Activity, Material, Project, Resource
from tests.enumeration import optimum
from tests.tiny_projects import mix_of_limits, tiny_project


def tiny(seed):
    return tiny_project(seed, ("terms", *mix_of_limits(seed % 16), *["calendars"] * (seed % 5 == 0)), 200)


def cost_of(result):
    return pytest.approx(math.inf if result.status == "overloaded" else result.cost.total)


# Seed 8 takes ten seconds to enumerate.
@pytest.mark.parametrize("seed", [*range(8), *range(9, 24)])
def test_the_search_equals_enumeration(seed):
    project, method = tiny(seed), ("auto", "sa", "ga", "pso-sa")[seed // 6]
    result, best = levelot.solve(project, method=method, iterations=10_000, jobs=1), optimum(project)
    assert cost_of(result) == best
    assert not result.proven_infeasible or best == math.inf


@pytest.mark.parametrize("seed", [4, 9])
def test_the_exact_method_proves_it(seed):
    result = levelot.solve(tiny(seed), method="exact", jobs=1)
    assert (result.status, cost_of(result)) == ("optimal", optimum(tiny(seed)))


def site(deadline, **terms):
    work = [Activity(name, 2, uses={"Gang": 1, "Mix": 3}, splittable=False, delay_cost=1) for name in "AB"]
    mix = Material("Mix", order_cost=50, unit_cost=2, lead_time=9, earliest_order=1, **terms)
    return Project(work, resources=[Resource("Gang", acquire_cost=1)], materials=[mix], deadline=deadline)


@pytest.mark.parametrize("shelf_life", [None, 1])
def test_work_waits_for_what_is_on_order_and_no_longer(shelf_life):
    project = site(None, on_order=[(2, 6), (5, 6)], shelf_life=shelf_life)
    result = levelot.solve(project, deadline="shortest", iterations=20_000, jobs=1)
    assert (sorted(result.plan.segments.values()), result.plan.orders) == ([((2, 3),), ((5, 6),)], ())


def test_the_quick_proof_counts_what_is_on_order():
    result = levelot.solve(site(5, on_order=[(2, 6), (5, 5)]), iterations=5000, jobs=1)
    assert result.proven_infeasible
    assert "with 11 on order by then" in result.cause


def test_the_evaluator_gives_the_true_cost():
    evaluator = levelot.Evaluator(site(12, pack=5, load=5, on_order=[(2, 6)]))
    candidates = evaluator.encoding.random(6, 0)
    plans = [evaluator.plan(candidate) for candidate in candidates]
    assert evaluator.price(candidates).tolist() == [plan.cost.total for plan in plans]
    assert (evaluator.overload(candidates) > 0).tolist() == [plan.status == "overloaded" for plan in plans]


def test_a_plan_for_varying_durations_keeps_the_terms():
    project = site(9, pack=5, on_order=[(2, 6), (5, 6)])
    result = levelot.solve(project, spread=(0.5, 2), iterations=20_000, jobs=1)
    assert (result.status, result.plan.orders) == ("feasible", ())
