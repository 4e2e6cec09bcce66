"""The rough kernel steers by the true costs, finds the best splits, and keeps every rule."""

from dataclasses import replace
from itertools import combinations
from random import Random

import numpy as np
import pytest

import levelot
from levelot import Activity, Material, Project, Resource
from levelot._compiled._jit import kernel
from levelot.checking._check import schedule_faults
from levelot.encodings._network import build_network
from levelot.encodings._spans import early_spans, schedule_from
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._plans import build_plan
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._anchors import Anchors, anchored
from levelot.heuristics._repertoire import new_repertoire, rough_of
from levelot.heuristics._worker import Anneal, Stage, Worker
from levelot.heuristics.rough._mix import RESPLIT
from levelot.heuristics.rough._state import State, post
from levelot.heuristics.rough._tables import Tables, can_be_rough
from tests.enumeration import optimum, runs_of
from tests.tiny_projects import small_project, tiny_project

TRAITS = [(), ("splitting",), ("splitting", "delay"), ("splitting", "supply", "delay")]


def rough_worker(project, anchors=None, **changes):
    """One that makes no move in the exact kernel."""
    network = build_network(project)
    data = anchored(project, network, build_cost_data(project, network), anchors)
    repertoire = new_repertoire(network, data)
    rough = rough_of(network, data, 30.0, repertoire.quick)._replace(exact_share=0, coldest=0)
    rough = rough._replace(mixes=tuple(mix._replace(**changes) for mix in rough.mixes))
    return network, data, Worker(network, data, np.zeros(1, np.uint8), repertoire._replace(rough=rough))


@pytest.mark.parametrize("seed", range(200))
def test_a_walk_keeps_every_rule_and_reports_the_true_cost(seed):
    project = small_project(seed, TRAITS[seed % 4])
    network, data, worker = rough_worker(project)
    temperature = (1.0, 30.0, 1000.0)[seed % 3]
    task = Anneal(
        early_spans(network), [Stage(temperature, temperature, 4000)], seed, seeks_splits=seed % 5 > 0
    )
    outcome = worker.anneal(task)

    assert not schedule_faults(project, build_plan(project, schedule_from(network, outcome.last)))
    verdict = levelot.check(project, build_plan(project, schedule_from(network, outcome.best.spans)))
    assert not verdict.faults
    assert bool(verdict.overloads) == bool(outcome.best.breach)
    # A walk may leave a milestone later than it falls in the plan.
    if not (verdict.overloads or data.prices_milestones):
        assert outcome.best.cost == pytest.approx(verdict.cost.total, abs=1e-6)


@kernel
def cost_in_singles(tables: Tables, state: State, spans: np.ndarray, counts: np.ndarray) -> float:
    cost = 0.0
    for number in range(len(counts)):
        cost += post(tables, state, number, spans, counts[number], 1.0)
    return cost * tables.unit


@pytest.mark.parametrize("seed", range(60))
def test_two_schedules_differ_by_their_true_costs(seed):
    project = small_project(seed, ("delay",))
    crews = {resource.id for resource in project.resources}
    activities = [
        replace(a, uses={name: a.uses[name] for name in a.uses if name in crews}) for a in project.activities
    ]
    project = replace(project, activities=activities, materials=[])
    anchors = Anchors({window.id: window.es + window.total_float // 2 for window in project.cpm.windows})
    network, data, worker = rough_worker(project, anchors, split_bias=0.0)
    tables, state, errors = worker._repertoire.rough.tables, worker._rough_state, []
    for own_seed in range(3):
        spans = worker.anneal(
            Anneal(early_spans(network), [Stage(300.0, 300.0, 2000)], own_seed, seeks_splits=True)
        ).last
        state.rises.fill(0)
        rough = cost_in_singles(tables, state, spans, state.seats["count"].copy())
        errors.append(rough - price_spans(network, data, worker.walker.state, spans)[1])
    assert errors == pytest.approx([errors[0]] * 3, abs=0.05)


@pytest.mark.parametrize("seed", range(40))
def test_one_cold_resplit_is_the_cheapest_of_all_placements(seed):
    random, horizon = Random(seed), 9 if seed % 4 else 19
    duration = random.randint(2, 5 if horizon < 10 else 3)

    def rates(count):
        return [random.randint(0, 6) for _ in range(count)]

    free = Activity(
        "free",
        duration,
        uses={"a": rates(duration), "b": random.randint(1, 4), "m": rates(duration)},
        split_cost=random.randint(0, 6),
        delay_cost=random.choice([0, 1]),
    )
    # Free orders in every period make a material a price by period, whatever the schedule.
    material = Material("m", order_cost=0, unit_cost=rates(horizon), holding_cost=100)
    fixed = Activity("fixed", horizon, uses={"a": rates(horizon), "b": rates(horizon), "m": 1})
    crews = [
        Resource(name, acquire_cost=random.randint(1, 9), release_cost=random.randint(0, 9)) for name in "ab"
    ]
    project = Project([free, fixed], resources=crews, materials=[material], release_at_end=seed % 2 == 0)
    network, _, worker = rough_worker(project, kinds=np.array([RESPLIT]))

    found = worker.anneal(Anneal(early_spans(network), [Stage(1e-3, 1e-3, 2)], seed)).best.cost
    placements = combinations(range(1, horizon + 1), duration)
    assert found == pytest.approx(
        min(build_plan(project, [runs_of(p), ((1, horizon),)]).cost.total for p in placements)
    )


def test_alone_it_nearly_always_finds_the_enumerated_optimum():
    hits = 0
    for seed in range(30):
        project = tiny_project(seed, ("splitting",), 600)
        network, _, worker = rough_worker(project)
        tasks = (
            Anneal(early_spans(network), [Stage(100.0, 0.5, 20_000)], n, seeks_splits=True) for n in range(4)
        )
        hits += min(worker.anneal(task).best.cost for task in tasks) == pytest.approx(optimum(project))
    # It moves no order with its users, which the exact kernel does.
    assert hits >= 27


@pytest.mark.parametrize("seed", range(6))
def test_long_activities_are_split_within_their_rules(seed):
    base, random = levelot.experiments.generate(25, seed=seed), Random(seed)
    activities = [
        replace(
            a,
            duration=a.duration * 15,
            uses={
                name: np.repeat(rate, 15).tolist() if isinstance(rate, tuple) else rate
                for name, rate in a.uses.items()
            },
            split_cost=0,
            min_segment=random.choice([1, 10]),
            max_splits=random.choice([None, 1]),
        )
        for a in base.activities
    ]
    project = replace(base, activities=activities, deadline=None)
    network, _, worker = rough_worker(project, split_bias=-1.0)
    spans = worker.anneal(
        Anneal(early_spans(network), [Stage(1e4, 1e4, 20_000)], seed, seeks_splits=True)
    ).last
    plan = build_plan(project, schedule_from(network, spans))
    assert any(len(segments) > 1 for segments in plan.segments.values())
    assert not schedule_faults(project, plan)


def test_a_fenced_walk_changes_only_what_lies_in_its_stretch():
    project = levelot.experiments.generate(200, seed=1)
    network, _, worker = rough_worker(project)
    begin, end = project.horizon // 4, 3 * project.horizon // 4
    task = Anneal(early_spans(network), [Stage(1e3, 1e3, 20_000, (begin, end), fenced=True)], 1)
    before, after = (schedule_from(network, spans) for spans in (task.spans, worker.anneal(task).last))
    changed = [old + new for old, new in zip(before, after, strict=True) if old != new]
    assert changed
    assert all(begin < first and last <= end for segments in changed for first, last in segments)


def test_an_anneal_does_not_depend_on_the_one_before():
    network, _, worker = rough_worker(levelot.experiments.generate(40, seed=2))
    one, other = (
        Anneal(early_spans(network), [Stage(200.0, 20.0, 20_000)], n, seeks_splits=True) for n in (1, 2)
    )
    first, _, again = (schedule_from(network, worker.anneal(task).last) for task in (one, other, one))
    assert first == again


@pytest.mark.parametrize("trait", ["capacity", "shelf_life", "peak", "square", "excess", "calendars"])
def test_it_is_not_used_for_what_it_cannot_price(trait):
    project = small_project(3, (trait,))
    network = build_network(project)
    assert not can_be_rough(network, build_cost_data(project, network))
