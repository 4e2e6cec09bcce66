"""The annealing kernel's running account is right, and its schedule is feasible, wherever it stops."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import levelot
from levelot.checking._check import schedule_faults
from levelot.encodings._network import build_network
from levelot.encodings._spans import early_spans, place_milestones, schedule_from
from levelot.evaluation._cost_data import build_cost_data
from levelot.evaluation._cost_state import new_cost_state
from levelot.evaluation._plans import build_plan
from levelot.evaluation._pricing import price_spans
from levelot.heuristics._candidate import spliced, starts_of
from levelot.heuristics._repertoire import new_repertoire
from levelot.heuristics._worker import Anneal, Stage, Worker
from levelot.heuristics.anneal._move_mix import PART, STRETCH
from tests.tiny_projects import EVERYTHING, mix_of_limits, small_project


def prepared(project):
    network = build_network(project)
    data = build_cost_data(project, network)
    return network, data, Worker(network, data, np.zeros(1, np.uint8))


@settings(max_examples=300, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.integers(0, 10**6), st.integers(0, 31), st.sampled_from([1.0, 30.0, 1000.0]), st.integers(1, 4000))
def test_incremental_pricing_equals_pricing_from_scratch(seed, mix, temperature, moves):
    project = small_project(seed, mix_of_limits(mix) + EVERYTHING[4:] * (mix > 15))
    network, data, worker = prepared(project)
    outcome = worker.anneal(
        Anneal(early_spans(network), [Stage(temperature, temperature, moves)], seed, 1.0, seed % 2 == 1)
    )

    state = new_cost_state(network, data)
    state.totals["shortage_price"] = worker.walker.state.totals["shortage_price"]
    price_spans(network, data, state, outcome.last)
    for name in ("cost", "overload"):
        assert worker.walker.state.totals[name] == pytest.approx(state.totals[name], abs=1e-6)

    assert not schedule_faults(project, build_plan(project, schedule_from(network, outcome.last)))
    plan = build_plan(project, schedule_from(network, outcome.best.spans))
    verdict = levelot.check(project, plan)
    assert not verdict.faults
    assert bool(verdict.overloads) == bool(outcome.best.breach)
    # A walk may leave a milestone later than it falls in the plan.
    settled = outcome.best.spans.copy()
    place_milestones(network, settled)
    cost = price_spans(network, data, state, settled)[1] if data.prices_milestones else outcome.best.cost
    assert verdict.overloads or cost == pytest.approx(verdict.cost.total, abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_shifting_stretches_keeps_the_account_and_every_rule(seed):
    project = small_project(seed, ("splitting", "supply")[: seed % 3])
    network, data, _ = prepared(project := replace(project, deadline=70))
    repertoire = new_repertoire(network, data)
    repertoire = repertoire._replace(
        quick=repertoire.quick._replace(kinds=np.array([PART, STRETCH, STRETCH]))
    )
    worker = Worker(network, data, np.zeros(1, np.uint8), repertoire)
    outcome = worker.anneal(Anneal(early_spans(network), [Stage(100.0, 100.0, 3000)], seed))
    assert not schedule_faults(project, build_plan(project, schedule_from(network, outcome.last)))
    verdict = levelot.check(project, build_plan(project, schedule_from(network, outcome.best.spans)))
    assert verdict.overloads or outcome.best.cost == pytest.approx(verdict.cost.total, abs=1e-6)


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
