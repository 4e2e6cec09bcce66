"""Leaving idle work out of the search, and mixing two schedules, keep every rule and the true cost."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot.encodings._network import build_network
from levelot.encodings._spans import early_spans, schedule_from, spans_from
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._plans import build_plan
from levelot.heuristics._core import Core
from levelot.heuristics._worker import Anneal, Stage, Worker
from tests.enumeration import optimum
from tests.tiny_projects import small_project, tiny_project


def mostly_idle(project, seed):
    random = Random(seed)
    return replace(
        project, activities=[replace(a, uses={}) if random.random() < 0.6 else a for a in project.activities]
    )


def walked(network, data, seed, **settings):
    worker = Worker(network, data, np.zeros(1, np.uint8))
    return worker.anneal(Anneal(early_spans(network), [Stage(300.0, 3.0, 1500)], seed, **settings))


def test_a_schedule_of_the_core_is_one_of_the_whole_at_no_more_cost():
    left_out = 0
    for seed in range(120):
        project = mostly_idle(small_project(seed, ("splitting", "calendars")[: 1 + seed % 2]), seed)
        network = build_network(project)
        core = Core(project, network, build_cost_data(project, network))
        left_out += len(network.activities) - len(core.network.activities)
        best = walked(core.network, core.data, seed).best
        whole = core.whole_of(best.spans)
        plan = build_plan(project, schedule_from(network, whole))
        assert not levelot.check(project, plan).faults
        assert schedule_from(network, spans_from(network, list(plan.segments.values()))) == list(
            plan.segments.values()
        )
        assert plan.cost.total == pytest.approx(best.cost)
    assert left_out > 300


@pytest.mark.parametrize("seed", range(24))
def test_leaving_idle_work_out_loses_no_plan(seed):
    project = mostly_idle(tiny_project(seed, ("calendars",)[: seed % 2], most_schedules=500), seed)
    found = levelot.solve(project, iterations=50_000, jobs=1)
    assert (math.inf if found.status == "overloaded" else found.cost.total) == pytest.approx(optimum(project))


def test_a_mixture_takes_the_cheaper_side_of_each_part():
    activities = [
        Activity(f"{crew}{n}", 2, uses={crew: 1}, splittable=False) for crew in "ab" for n in (1, 2)
    ]
    resources = [Resource(crew, acquire_cost=10, release_cost=10) for crew in "ab"]
    project = Project(activities, resources=resources, deadline=4, release_at_end=True)
    network = build_network(project)
    first, second = [(1, 2)], [(3, 4)]
    own, mate = (
        spans_from(network, s) for s in ([first, second, first, first], [first, first, second, first])
    )
    worker = Worker(network, build_cost_data(project, network), np.zeros(1, np.uint8))
    best = worker.anneal(Anneal(own, [Stage(1.0, 1.0, 0)], 0, mates=[mate])).best
    assert (best.cost, schedule_from(network, best.spans)) == (
        40,
        [((1, 2),), ((3, 4),), ((3, 4),), ((1, 2),)],
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_mixture_keeps_every_rule_and_is_no_dearer(seed):
    project = small_project(seed, ("splitting", "shelf_life", "square", "calendars")[: 1 + seed % 4])
    network = build_network(project)
    data = build_cost_data(project, network)
    alone = walked(network, data, seed).best
    mixed = walked(network, data, seed, mates=[walked(network, data, seed + 1).best.spans]).best
    verdict = levelot.check(project, build_plan(project, schedule_from(network, mixed.spans)))
    assert not verdict.faults
    assert mixed <= alone
    assert verdict.overloads or mixed.cost == pytest.approx(verdict.cost.total)


def test_without_a_time_limit_an_easy_project_ends_early_and_with_one_it_does_not():
    activities = [Activity(f"a{n}", 1 + n % 3, uses={"crew": 1}) for n in range(6)]
    project = Project(activities, resources=[Resource("crew", acquire_cost=5)], deadline=12)
    result = levelot.solve(project, jobs=1)
    assert (result.cost.total, result.stopped_by) == (5, "convergence")
    assert levelot.solve(project, jobs=1, time_limit=0.2).stopped_by == "time limit"
