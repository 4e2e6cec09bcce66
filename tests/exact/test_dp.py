"""The dynamic programme, against enumeration and the MILP."""

import math
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from random import Random

import pytest

from levelot import Activity, Link, Material, Project, Resource
from levelot.exact.dp._effort import Effort
from levelot.exact.dp._periods import periods_of
from levelot.exact.dp._scope import refused_key
from levelot.exact.dp._states import all_layers, estimated_steps
from levelot.experiments import generate
from levelot.heuristics._control import Control
from levelot.model._items import Hammock
from tests.enumeration import optimum
from tests.exact.claims import claims_on, early_start, false_claims
from tests.tiny_projects import EVERYTHING, tiny_project

TAKEN = tuple(name for name in EVERYTHING if name != "peak")


class Countdown(Control):
    """Calls the run off when it has been asked `iterations` times."""

    @property
    def must_stop(self):
        self.moves += 1
        return self.moves > self.iterations


def any_mix(seed):
    random = Random(seed)
    return tiny_project(seed, [name for name in TAKEN if random.random() < 0.55], most_schedules=150)


def require_optimum(project, claims, best):
    assert not false_claims(project, claims, best)
    if best == math.inf:
        assert claims.nothing_fits
    else:
        assert (claims.plan.status, claims.plan.cost.total) == ("optimal", pytest.approx(best, rel=1e-9))


@pytest.mark.parametrize("seed", range(60))
def test_both_solvers_equal_enumeration(seed):
    project, sequential = any_mix(seed), seed % 4 == 3
    best = optimum(project, sequential)
    for solver in ("dp", "milp") if seed < 20 else ("dp",):
        require_optimum(project, claims_on(project, sequential=sequential, solver=solver), best)


@pytest.mark.parametrize("seed", range(200, 208))
def test_a_run_cut_short_at_any_point_states_a_true_bound(monkeypatch, seed):
    monkeypatch.setattr("levelot.exact.dp._solver._FIRST_WIDTH", 1)
    projects = map(any_mix, count(100 * seed))
    project = next(each for each in projects if early_start(each).status == "feasible")
    best, whole, stated = optimum(project), Countdown(), []
    require_optimum(project, claims_on(project, control=whole, solver="dp"), best)
    for polls in range(whole.moves - 1, 0, -3):
        claims = claims_on(project, control=Countdown(iterations=polls), solver="dp")
        assert not false_claims(project, claims, best)
        assert claims.plan.status == "feasible"
        stated.append(claims.plan.lower_bound or 0)
    assert stated == sorted(stated, reverse=True)
    assert stated[0] > 0.8 * best
    assert stated[-1] == 0


@pytest.mark.parametrize("seed", range(3))
def test_threads_and_lack_of_room_change_no_optimum(monkeypatch, seed):
    """With so many exits expected, the wide periods are blurred."""
    project = generate(10, seed=seed, max_duration=4, extra_float=0.2, split_ratio=0.05)
    best = claims_on(project, solver="dp").plan.cost.total
    cramped = {"_backward._FEWEST_EXITS": 30_000, "_solver._FIRST_WIDTH": 2, "_states._BATCH": 64}
    for name, value in (
        cramped | {"_forward._BATCH": 4, "_forward._ROOM": 4, "_lanes._MOST_AGES": 1}
    ).items():
        monkeypatch.setattr(f"levelot.exact.dp.{name}", value)
    require_optimum(project, claims_on(project, control=Control(jobs=3), solver="dp"), best)


def test_a_pass_that_is_short_of_time_bounds_coarsely_and_truly(monkeypatch):
    monkeypatch.setattr("levelot.exact.dp._solver._ENOUGH_TO_TIME", 0)
    project = generate(10, seed=1)
    calm, hasty = (claims_on(project, control=Countdown(limit), solver="dp") for limit in (math.inf, 0))
    require_optimum(project, hasty, calm.plan.cost.total)
    assert hasty.bounds[project.horizon] < 0.95 * calm.bounds[project.horizon]


def test_memory_that_runs_out_leaves_a_true_bound_and_says_so():
    project, outcomes = generate(12, seed=1), set()
    best = claims_on(project, solver="dp").plan.cost.total
    for kilobytes in (25 * 2**n for n in range(8)):
        claims = claims_on(project, solver="dp", memory=kilobytes / 1e6)
        assert not false_claims(project, claims, best)
        assert (claims.plan.status == "optimal") != ("do not fit in the memory allowed" in claims.notes[0])
        outcomes.add((claims.plan.status, claims.plan.lower_bound is not None))
    assert outcomes == {("feasible", False), ("feasible", True), ("optimal", True)}


def test_a_plan_that_the_programme_cannot_find_again_voids_its_proof():
    project = generate(6)
    start = early_start(project)
    too_cheap = replace(start, cost=replace(start.cost, total=start.cost.total / 2))
    claims = claims_on(project, too_cheap, solver="dp")
    assert (claims.plan.status, claims.plan.lower_bound) == ("feasible", None)
    assert "contradicted" in claims.notes[-1]


def test_running_work_may_be_over_a_limit_but_nothing_comes_on_top():
    work = [
        Activity("running", 2, uses={"crew": 5}, progress="started", latest_finish=2),
        Activity("next", 1, uses={"crew": 1}, delay_cost=10),
    ]
    dates = {"start": date(2027, 3, 1), "data_date": date(2027, 3, 2)}
    project = Project(work, resources=[Resource("crew", capacity=3)], deadline=4, **dates)
    require_optimum(project, claims_on(project, solver="dp"), 20)


def test_a_project_of_milestones_alone_has_no_periods():
    project = Project([Activity("gate", 0, delay_cost=1)], materials=[Material("sand", initial_stock=1)])
    require_optimum(project, claims_on(project, solver="dp"), 0)


def test_a_key_that_it_has_never_heard_of_is_refused_by_name():
    @dataclass(frozen=True, slots=True)
    class Later(Link):
        most_lag: int | None = None

    def project(**keys):
        return Project([Activity("a", 1), Activity("b", 1, predecessors=[Later("a", **keys)])])

    assert refused_key(project()) is None
    assert refused_key(project(most_lag=0)) == "most_lag of link 'a'"
    assert refused_key(replace(project(), hammocks=[Hammock("site")])) == "hammocks"
    assert refused_key(replace(project(), materials=[Material("sand", pack=5)])) == "pack of material 'sand'"


@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_of_the_steps_is_near_their_count(seed):
    effort = Effort(lambda: False)
    periods = periods_of(generate(15, seed=seed), effort)
    steps = sum(layer.steps for layer in all_layers(periods, effort))
    assert estimated_steps(periods, effort) == pytest.approx(steps, rel=0.3)
