"""The annealing kernel's prices are right, and its schedule is feasible, wherever it stops."""

from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot.checking._check import schedule_faults
from levelot.encodings._network import build_network
from levelot.encodings._spans import early_spans, schedule_from
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._plans import build_plan
from levelot.heuristics._candidate import spliced, starts_of
from levelot.heuristics._worker import Anneal, Stage, Worker
from levelot.heuristics.anneal._mix import RESPLIT, STRETCH, SWAP, Mixes, mixes_for
from tests.enumeration import costs_of
from tests.tiny_projects import EVERYTHING, mix_of_limits, small_project


def prepared(project):
    network = build_network(project)
    data = build_cost_data(project, network)
    return network, data, Worker(network, data, np.zeros(1, np.uint8))


def walker_of(project, kinds, reordering_share):
    network = build_network(project)
    data = build_cost_data(project, network)
    kinds = np.array(kinds)
    mix = mixes_for(network, data, 1.0).usual._replace(
        kinds=kinds,
        reordering_kinds=kinds,
        reordering_share=reordering_share,
        reordering_growth=0.0,
        split_bias=0.0,
    )
    return network, data, Worker(network, data, np.zeros(1, np.uint8), Mixes(mix, mix, mix))


@pytest.mark.parametrize("kind", range(STRETCH + 1))
def test_each_move_keeps_every_rule_and_finds_true_costs(kind):
    moved = 0
    for seed in range(40):
        project = small_project(seed, mix_of_limits(seed) + EVERYTHING[4:] * (seed % 32 > 15))
        network, _, worker = walker_of(project, [kind, kind, RESPLIT], seed % 3 / 2)
        temperature = (1.0, 30.0, 1000.0)[seed % 5 % 3]
        outcome = worker.anneal(
            Anneal(early_spans(network), [Stage(temperature, temperature, 1500)], seed, 1.0)
        )
        moved += schedule_from(network, outcome.last) != schedule_from(network, early_spans(network))
        assert not schedule_faults(project, build_plan(project, schedule_from(network, outcome.last)))
        verdict = levelot.check(project, build_plan(project, schedule_from(network, outcome.best.spans)))
        assert not verdict.faults
        assert bool(verdict.overloads) == bool(outcome.best.breach)
        assert verdict.overloads or outcome.best.cost == pytest.approx(verdict.cost.total, abs=1e-6)
    assert moved > 30


@pytest.mark.parametrize("kind", range(STRETCH + 1))
@pytest.mark.parametrize("reorders", [0.0, 1.0])
def test_frozen_a_move_never_raises_the_true_cost(kind, reorders):
    """Each posting is then seen to be the true change. With the orders held that needs none of materials."""
    fell = 0
    for seed in range(25):
        project = small_project(
            seed, ("splitting", "square", "excess", "calendars", *["shelf_life", "supply"][: seed % 3])
        )
        if not reorders:
            work = [
                replace(a, uses={k: v for k, v in a.uses.items() if k[0] == "R"}) for a in project.activities
            ]
            project = replace(project, activities=work)
        project = replace(project, resources=[replace(r, calendar=None) for r in project.resources])
        network, _, worker = walker_of(project, [kind], reorders)
        hot = prepared(project)[2].anneal(Anneal(early_spans(network), [Stage(1e3, 1e3, 500)], seed))
        if hot.best.breach:
            continue
        costs = worker.anneal(
            Anneal(hot.best.spans, [Stage(1e-7, 1e-7, 0), *[Stage(1e-7, 1e-7, 5)] * 20], seed, 1e12)
        ).costs
        assert all(after <= before + 1e-4 for before, after in pairwise(costs)), seed
        fell += costs[-1] < costs[0] - 1e-4
    assert fell or kind == SWAP


@pytest.mark.parametrize("seed", range(30))
def test_a_cold_split_is_the_cheapest_of_all(seed):
    """One activity is free, among others that are pinned down."""
    random = Random(seed)
    pinned = [
        Activity(
            f"p{n}",
            1,
            uses={"a": random.randint(0, 4), "b": random.randint(0, 2)},
            earliest_start=n,
            latest_finish=n,
        )
        for n in range(1, 13)
    ]
    free = Activity(
        "free", 4, uses={"a": [random.randint(1, 3) for _ in range(4)], "b": 1}, split_cost=2, delay_cost=0.3
    )
    resources = [
        Resource("a", acquire_cost=5, release_cost=3, square_cost=seed % 2),
        Resource("b", acquire_cost=7),
    ]
    project = Project([free, *pinned], resources=resources, release_at_end=seed % 3 == 0)
    network, _, worker = walker_of(project, [RESPLIT], 0.0)
    found = worker.anneal(Anneal(early_spans(network), [Stage(1e-7, 1e-7, 1)], seed)).best.cost
    rest = [(n,) for n in range(1, 13)]
    assert found == pytest.approx(
        min(sum(costs_of(project, [own, *rest])) for own in combinations(range(1, 13), 4))
    )


@pytest.mark.parametrize("seed", range(40))
def test_crossover_keeps_every_link_and_rule(seed):
    project = small_project(seed, ("splitting", "calendars")[: 1 + seed % 2])
    network, _, worker = prepared(project)
    mother, father = (
        worker.anneal(Anneal(early_spans(network), [Stage(1e3, 1e3, 3000)], n)).last for n in (1, 2)
    )
    taken = np.random.default_rng(seed).random(len(project.activities)) < 0.5
    child = spliced(network, mother, father, taken)
    assert not schedule_faults(project, build_plan(project, schedule_from(network, child)))
    assert (starts_of(network, spliced(network, mother, mother, taken)) == starts_of(network, mother)).all()


def test_a_fenced_anneal_changes_only_what_lies_in_its_stretch():
    project = levelot.experiments.generate(200, seed=1)
    network, _, worker = prepared(project)
    begin, end = project.horizon // 4, 3 * project.horizon // 4
    stage = Stage(1e3, 1e3, 20_000, (begin, end), fenced=True)
    before = schedule_from(network, early_spans(network))
    after = schedule_from(network, worker.anneal(Anneal(early_spans(network), [stage], 1)).last)
    changed = [old + new for old, new in zip(before, after, strict=True) if old != new]
    assert changed
    assert all(begin < first and last <= end for segments in changed for first, last in segments)
