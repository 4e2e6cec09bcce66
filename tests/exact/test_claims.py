"""Every bound and every "optimal" is true. `claims.bounds` has all that a run cut short could state."""

import math
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot._solving._proving import solve_exactly
from levelot.checking._proofs import Prover
from levelot.exact._messages import Report
from levelot.heuristics._control import Control
from levelot.heuristics._parameters import Parameters
from tests.enumeration import optimum
from tests.exact.claims import cheapest_known, claims_on, early_start, false_claims, trial
from tests.exact.magnitudes import rescaled
from tests.tiny_projects import EVERYTHING, LIMITS, NEW_COSTS, small_project, tiny_project

DATA = Path(__file__).with_name("data")
MIXES = [
    LIMITS,
    EVERYTHING,
    ("calendars", "capacity"),
    ("calendars", "supply", "shelf_life"),
    ("calendars", "splitting", "delay"),
    *((cost, "no_crew_costs") for cost in NEW_COSTS),
]


def require_optimum(project, sequential=False):
    best, claims = optimum(project, sequential), claims_on(project, sequential=sequential)
    assert not false_claims(project, claims, best)
    if best == math.inf:
        assert claims.nothing_fits
    else:
        assert (claims.plan.status, claims.plan.cost.total) == ("optimal", pytest.approx(best, rel=1e-9))


@pytest.mark.parametrize("seed", range(4 * len(MIXES)))
def test_it_equals_enumeration(seed):
    require_optimum(tiny_project(seed, MIXES[seed % len(MIXES)], most_schedules=150))


@pytest.mark.parametrize("seed", range(100, 106))
def test_sequential_equals_enumeration(seed):
    require_optimum(tiny_project(seed, ("splitting", "shelf_life", "peak", "delay"), 150), sequential=True)


@pytest.mark.parametrize("most_levels", [2, 300], ids=["products", "layers"])
@pytest.mark.parametrize("seed", range(3))
def test_squares_of_fractional_rates_are_exact(monkeypatch, seed, most_levels):
    monkeypatch.setattr("levelot.exact._variables.MOST_LEVELS", most_levels)
    require_optimum(rescaled(tiny_project(seed, ("square", "no_crew_costs"), 60), "fractions", seed))


@pytest.mark.parametrize("solver", ["milp", "dp"])
@pytest.mark.parametrize("seed", range(18))
def test_no_claim_is_false_at_any_magnitudes(seed, solver):
    kind, claims, faults = trial(seed, solver)
    assert not faults
    if kind == "units":
        assert claims.plan.status == "optimal" or claims.nothing_fits


@pytest.mark.parametrize(("name", "best"), [("huge-costs", 305.2333333333), ("huge-quantities", 432.75)])
def test_huge_numbers_hide_no_cheaper_plan(name, best):
    project = levelot.read(DATA / f"{name}.json")
    claims = claims_on(project)
    assert not false_claims(project, claims, best)
    assert (claims.plan.status, claims.plan.cost.total) == ("optimal", pytest.approx(best))
    assert levelot.check(project, claims.plan)


@pytest.mark.parametrize("solver", ["milp", "dp"])
@pytest.mark.parametrize(("name", "best"), [("leveling", 122), ("irlls-v", 998)])
def test_it_proves_the_optima_of_the_thesis(name, best, solver):
    plan = claims_on(levelot.example(name), solver=solver).plan
    assert (plan.status, plan.cost.total, plan.lower_bound) == ("optimal", best, best)


def test_no_bound_on_the_way_is_above_a_heuristics_plan():
    projects = [levelot.read(DATA / "initial-stock.json")]
    projects += [rescaled(small_project(seed, ("supply", "delay")), "items", seed) for seed in (1, 2)]
    for project in projects:
        found = levelot.solve(project, iterations=100_000, jobs=1).plan
        best = found.cost.total if found.status == "feasible" else math.inf
        assert not false_claims(project, claims_on(project, control=Control(0.5)), best)


def test_a_difference_too_fine_for_the_solver_leaves_a_true_bound_and_a_note():
    work = [Activity("a", 2, uses={"crew": [1e9 + 1, 1e9]}, splittable=False)]
    claims = claims_on(Project(work, resources=[Resource("crew", release_cost=5, peak_cost=1e-6)]))
    assert (claims.plan.status, claims.plan.cost.total) == ("feasible", pytest.approx(1005))
    assert 900 < claims.plan.lower_bound <= 1005
    assert "not proven optimal" in claims.notes[-1]


def test_an_overload_too_small_for_the_solver_is_no_plan_and_no_proof():
    work = [Activity("a", 1, uses={"crew": 1e6}), Activity("b", 1, uses={"crew": 1})]
    claims = claims_on(Project(work, resources=[Resource("crew", capacity=1e6 + 0.5)]))
    assert (claims.plan.status, claims.nothing_fits) == ("overloaded", False)
    assert "not known whether any fits" in claims.notes[-1]


@pytest.mark.parametrize("report", [Report(bound=600, least=600), Report(nothing_fits=True)])
def test_a_solver_that_a_plan_contradicts_is_not_believed(monkeypatch, report):
    monkeypatch.setattr("levelot._solving._proving.reports", lambda *_: (x for x in [report]))
    project, notes = levelot.example("leveling"), []
    early, milp = early_start(project), Parameters(solver="milp")
    assert solve_exactly(project, early, Control(60), False, notes.append, milp) == (early, False)
    assert "nothing is claimed" in notes[-1]


def test_the_quick_proofs_are_true_for_every_deadline():
    proofs = 0
    for seed in range(40):
        features = ("capacity", "supply", *["calendars"] * (seed % 4 > 0))
        project = tiny_project(seed, features, most_schedules=60)
        project = rescaled(project, Random(seed).choice(["units", "close", "all"]), seed)
        prover = Prover(project)
        for deadline in range(max(project.cpm.length, 1), project.horizon + 1):
            if prover.reason(deadline):
                proofs += 1
                assert cheapest_known(replace(project, deadline=deadline)) == math.inf, seed
    assert proofs > 10


@pytest.mark.parametrize("size", [1e-6, 1, 1e12])
def test_work_that_fills_a_capacity_to_the_brim_is_not_said_to_overflow(size):
    def reason(capacity):
        work = [Activity(f"a{n}", 30, uses={"crew": 0.1 * size}) for n in range(7)]
        return Prover(Project(work, resources=[Resource("crew", capacity=capacity * size)])).reason(30)

    assert not reason(0.7)
    assert "unit-periods of 'crew'" in reason(0.5)
