"""What `solve` promises, whatever the method."""

import logging
import os
import random
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import levelot
from levelot import Activity, InputError, Material, Project, Resource
from levelot.experiments import generate

HEURISTICS = ("sa", "ga", "pso-sa", "auto")
CREW = Resource("crew", acquire_cost=10, release_cost=10)
STEEL = Material("steel", order_cost=50, unit_cost=2, holding_cost=1)


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize(
    ("name", "early", "best", "unsplit"),
    [("leveling", 520, 122, 280), ("irlls-c", 1121, 768, 907), ("irlls-v", 1239, 998, 1071)],
)
def test_the_worked_example_reaches_its_enumerated_optima(method, name, early, best, unsplit):
    project = levelot.example(name)
    result = levelot.solve(project, method=method, iterations=1_000_000, jobs=2)
    assert (result.early_start.cost.total, result.cost.total) == (early, best)
    assert levelot.solve(project, method=method, iterations=100_000, no_split=True).cost.total == unsplit


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("activities", [40, 600])
def test_the_same_seed_iterations_and_jobs_give_the_same_plan(method, activities):
    project = generate(activities, seed=1)
    first, again, other = (
        levelot.solve(project, method=method, iterations=150_000, seed=seed, jobs=2) for seed in (1, 1, 2)
    )
    assert (first.plan.segments, first.plan.orders) == (again.plan.segments, again.plan.orders)
    # Two seeds may well end at the same plan, but not by the same way.
    ways = [[step.cost for step in result.history] for result in (first, again, other)]
    assert ways[0] == ways[1] != ways[2]


@pytest.mark.parametrize("method", HEURISTICS)
def test_a_result_is_never_dearer_than_the_plan_it_starts_from(method):
    project = generate(60, seed=2)
    good = levelot.solve(project, iterations=1_000_000)
    brief = levelot.solve(project, method=method, iterations=50, start_from=good.plan)
    assert brief.cost.total <= good.cost.total < good.early_start.cost.total


def test_the_history_falls_and_ends_at_the_plan():
    result = levelot.solve(generate(60, seed=3), iterations=500_000)
    costs = [entry.cost for entry in result.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[-2] == pytest.approx(costs[-1]) == result.cost.total


def test_scaling_all_costs_scales_the_cost_found():
    project = levelot.example("irlls-v")
    for factor in (1000, 0.001):
        costs = {"acquire_cost": 20, "release_cost": 20, "split_cost": 1, "holding_cost": 1}
        values = {f"*.{name}": factor * cost for name, cost in costs.items()}
        for material in project.materials:
            values[f"{material.id}.order_cost"] = factor * material.order_cost
            values[f"{material.id}.unit_cost"] = factor * material.unit_cost
        assert levelot.solve(project, set=values, iterations=1_000_000).cost.total == pytest.approx(
            998 * factor
        )


@pytest.mark.parametrize("method", [*HEURISTICS, "exact"])
@pytest.mark.parametrize(
    ("project", "cost"),
    [
        (Project([Activity("a", 2, uses={"crew": 3})], resources=[CREW]), 30),
        (Project([Activity("a", 2, uses={"steel": 3})], materials=[STEEL], deadline=4), 65),
        (Project([Activity("a", 2), Activity("b", 1)]), 0),
        (Project([Activity("milestone", 0, uses={"crew": 5})], resources=[CREW], materials=[STEEL]), 0),
    ],
    ids=["no float", "no resources", "nothing to pay for", "no periods"],
)
def test_degenerate_projects_just_work(project, cost, method):
    assert levelot.solve(project, method=method, iterations=5_000).cost.total == cost


def test_ctrl_c_ends_the_search_with_the_best_plan_so_far():
    def interrupt(progress):
        if progress.iterations:
            os.kill(os.getpid(), signal.SIGINT)

    result = levelot.solve(generate(60, seed=4), iterations=10**12, on_progress=interrupt)
    assert result.interrupted
    assert result.cost.total < result.early_start.cost.total
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_run_leaves_the_callers_random_numbers_and_logging_alone():
    def state():
        return random.getstate(), np.random.get_state()[1].tolist(), list(logging.root.handlers)

    before = state()
    for method in ("ga", "pso-sa"):
        levelot.solve(levelot.example("irlls-c"), method=method, iterations=50_000)
    assert state() == before


def test_importing_and_solving_write_no_file_and_add_no_log_handler(tmp_path):
    script = (
        "import logging, sys, levelot; assert 'numpy' not in sys.modules; "
        "levelot.solve(levelot.example('leveling'), method='pso-sa', iterations=9999); "
        "assert not logging.root.handlers"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "psosa"}, "did you mean 'pso-sa'"),
        ({"time_limit": 0}, "above 0"),
        ({"time_limit": float("nan")}, "time limit is nan"),
        ({"iterations": 0}, "iterations is 0"),
        ({"seed": -1}, "seed is -1"),
        ({"jobs": 0}, "jobs is 0"),
        ({"deadline": 14}, "at least 15"),
        ({"parameters": {"populaton": 4}}, "did you mean 'population'"),
        ({"parameters": {"crossover_rate": 2}}, "at most 1"),
        ({"parameters": {"hot": 1, "cold": 2}}, "not be above hot"),
    ],
)
def test_a_bad_setting_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        levelot.solve(levelot.example("leveling"), **settings)


def test_a_start_that_breaks_this_runs_rules_is_refused():
    project = levelot.example("leveling")
    split = levelot.solve(project, iterations=200_000).plan
    with pytest.raises(InputError, match="is split, but may not be"):
        levelot.solve(project, no_split=True, start_from=split)


def cranes(capacity, **limits):
    lifts = [Activity(name, 2, uses={"crane": 1}) for name in "abc"]
    return Project(
        lifts, resources=[Resource("crane", acquire_cost=1, capacity=capacity, **limits)], deadline=4
    )


def test_when_nothing_fits_the_least_overloaded_plan_comes_with_a_proof_and_a_deadline():
    result = levelot.solve(cranes(1), iterations=100_000)
    assert (result.status, result.proven_infeasible, result.workable_deadline) == ("overloaded", True, 6)
    assert (
        max(
            levelot.Encoding(result.project).profiles(levelot.Encoding(result.project).encode(result.plan))[
                "crane"
            ]
        )
        == 2
    )
    assert "'crane'" in levelot.check(cranes(1), result.plan).overloads[0]
    assert levelot.solve(cranes(1), deadline=6, iterations=100_000).status == "feasible"


def test_a_files_capacities_bind_only_when_asked_for():
    project = cranes(None, stated_capacity=1)
    ignoring = levelot.solve(project, iterations=10_000)
    assert ignoring.status == "feasible"
    assert "--capacities" in ignoring.notes[0]
    assert levelot.solve(project, capacities=True, iterations=10_000).status == "overloaded"
    shortest = levelot.solve(project, deadline="shortest", iterations=100_000)
    assert shortest.plan.options == {"capacities": True, "deadline": 6}
    assert levelot.check(project, shortest.plan).ok


def test_late_supply_delays_work_or_is_proven_impossible():
    steel = replace(STEEL, earliest_order=1, lead_time=3)
    project = Project([Activity("a", 2, uses={"steel": 3})], materials=[steel], deadline=5)
    assert levelot.solve(project, iterations=10_000).plan.segments["a"] == ((4, 5),)
    result = levelot.solve(project, deadline=4, iterations=10_000)
    assert (result.status, result.proven_infeasible, result.workable_deadline) == ("overloaded", True, 5)


def test_it_solves_without_semaphores():
    script = """
import _multiprocessing

class Missing:
    SEM_VALUE_MAX = 1

    def __init__(self, *_, **__):
        raise OSError(38, "Function not implemented")

_multiprocessing.SemLock = Missing
import levelot
print(levelot.solve(levelot.example("irlls-v"), method="sa", iterations=2000, jobs=2).status)
"""
    root = Path(levelot.__file__).parents[1]
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=root, capture_output=True, text=True, timeout=120
    )
    assert (done.stdout, done.returncode) == ("feasible\n", 0)
