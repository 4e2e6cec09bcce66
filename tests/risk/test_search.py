import signal
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import levelot
from levelot import Activity, InputError, Material, Project, Resource
from levelot.evaluation._plans import build_plan
from levelot.risk._carrying import Carrier
from levelot.risk._durations import Durations
from levelot.risk._lookups import Lookups
from levelot.risk._pricing import price
from levelot.risk._settings import risk_settings
from levelot.risk.anneal._annealer import Annealer, StintPlanner
from levelot.risk.anneal._choices import choices_of, plan_of
from levelot.risk.anneal._setup import Setup
from tests.risk.by_hand import expected_cost, some_plan
from tests.tiny_projects import EVERYTHING, LIMITS, NEW_COSTS, small_project, tiny_project

SPREAD = (0.7, 1.5)
QUICK = {"spread": SPREAD, "iterations": 3000, "jobs": 1}


def annealed(project, start, seed):
    """An annealer after some hot moves, and its plan."""
    random = np.random.default_rng(seed)
    setup = Setup(Carrier(project, start, Lookups()), Durations(project, SPREAD), 50, None, random)
    annealer, choices = (
        Annealer(setup, np.zeros(1, np.uint8)),
        choices_of(setup.carrier, setup.graph, setup.movable),
    )
    annealer.adopt(choices)
    if setup.movable.any():
        annealer.anneal(StintPlanner(setup, 15, 30.0, random).stint(0, 1, 500, 50.0), choices)
    assert not annealer._space.execution.rises.any(), "the postings have drifted from the marks"
    return setup, annealer, plan_of(setup.carrier, annealer.choices, annealer.planned_starts())


@pytest.mark.parametrize("seed", range(24))
def test_the_kernels_keep_the_rules_and_agree_with_the_simulation(seed):
    """Leaves out what the search only estimates: orders, lost pauses, and on calendars shapes and the end."""
    project = tiny_project(seed, ("capacity", "calendars", "delay") if seed % 2 else ("capacity", *NEW_COSTS))
    crews = {resource.id for resource in project.resources}
    activities = [
        replace(a, uses={name: rate for name, rate in a.uses.items() if name in crews}, split_cost=0)
        for a in project.activities
    ]
    project = replace(project, activities=activities, materials=[], release_at_end=bool(seed % 2 or seed % 4))
    start = some_plan(project, seed)
    if seed % 2:
        steady = [replace(r, capacity=r.capacity and np.max(r.capacity)) for r in project.resources]
        project = replace(project, resources=steady, deadline=25)
        start = replace(start, status=build_plan(project, list(start.segments.values())).status)
    setup, annealer, plan = annealed(project, start, seed)
    assert levelot.check(project, plan).faults == ()
    assert plan.status == "feasible" or start.status == "overloaded"

    carrier = Carrier(project, plan, Lookups())
    runs = carrier.carry_out(setup.graph.pool[setup.graph.nodes["row"][: len(activities)], 1:])
    first = np.zeros(1, np.int64)
    assert annealer.ends(first).tolist() == runs.ends.tolist()
    mean = price(carrier, runs).cost["total"].mean()
    assert setup.unit * annealer.mean_cost(first) == pytest.approx(mean, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_passes_and_is_no_worse_than_its_rivals(seed):
    project = small_project(seed, EVERYTHING if seed % 2 else LIMITS[1::2])
    result = levelot.solve(project, seed=seed, **QUICK)
    risk = result.risk
    assert levelot.check(project, result.plan).faults == ()
    assert levelot.simulate(project, result.plan, seed=seed).plan == risk.plan
    if result.early_start.status != "overloaded":
        assert risk.slip <= risk.max_slip
        assert risk.saving.mean >= -risk.saving.standard_error
    if risk.ordinary.p80_finish - risk.plan.p80_finish + risk.slip <= risk.max_slip:
        assert risk.plan.mean_cost <= risk.ordinary.mean_cost + 2 * risk.ordinary.standard_error


def one_crew(rates=(2, 5, 3)):
    activities = [Activity(name, 4, uses={"crew": rate}) for name, rate in zip("abc", rates, strict=True)]
    resources = [Resource("crew", acquire_cost=10, release_cost=10)]
    return Project(activities, resources=resources, deadline=12, release_at_end=True)


def test_the_best_chain_of_crew_links_is_found():
    project = one_crew()
    chains = [
        replace(
            build_plan(project, [[(4 * order.index(x) + 1, 4 * order.index(x) + 4)] for x in "abc"]),
            follows={order[1]: order[:1], order[2]: order[1:2]},
            held=dict.fromkeys("abc", False),
        )
        for order in permutations("abc")
    ]
    result = levelot.solve(project, max_slip=4, **QUICK)
    best = min(expected_cost(project, chain, SPREAD) for chain in chains)
    assert expected_cost(project, result.plan, SPREAD) == pytest.approx(best) == result.risk.plan.mean_cost
    assert (len(result.plan.follows), result.plan.options["max_slip"]) == (2, "4")
    assert result.risk.ordinary.mean_cost > 1.2 * best


def test_less_slip_costs_more_and_is_kept():
    project = one_crew(rates=(4, 4, 4))
    options = QUICK | {"spread": (0.9, 2)}
    tight, loose = (levelot.solve(project, max_slip=slip, **options).risk for slip in (0, "50%"))
    assert tight.slip <= 0 < loose.slip <= 6
    assert loose.plan.mean_cost < tight.plan.mean_cost < tight.early_start.mean_cost


def test_a_slip_that_the_capacity_rules_out_is_reported():
    activities = [
        Activity("first", 8, uses={"crane": 1}, latest_finish=8),
        Activity("second", 2, uses={"crane": 1}, duration_range=[2, 10]),
    ]
    project = Project(activities, resources=[Resource("crane", capacity=1)], deadline=10)
    result = levelot.solve(project, max_slip=1, **QUICK | {"spread": "file"})
    assert result.status == "feasible"
    assert result.risk.slip in (4, 5)
    assert any("keeps both the limits and the allowed slip of 1" in note for note in result.notes)


@pytest.mark.parametrize(("holding", "delivery"), [(0.01, 5), (100, 9)])
def test_orders_come_sooner_only_where_a_handover_is_worth_the_holding(holding, delivery):
    activities = [
        Activity("dig", 8, duration_range=[4, 8], uses={"crew": 5}),
        Activity("pour", 1, predecessors=["dig"], uses={"crew": 5, "mix": 10}),
    ]
    resources, materials = (
        [Resource("crew", acquire_cost=10)],
        [Material("mix", order_cost=5, holding_cost=holding)],
    )
    plan = levelot.solve(
        Project(activities, resources=resources, materials=materials), **QUICK | {"spread": "file"}
    ).plan
    assert [(order.period, order.quantity) for order in plan.orders] == [(delivery, 10)]


def test_the_same_seed_and_iterations_give_the_same_plan_on_two_cores():
    project = small_project(3, ())
    first, second = (levelot.solve(project, **QUICK | {"jobs": 2}) for _ in range(2))
    assert replace(first.plan, seconds=0) == replace(second.plan, seconds=0)
    assert first.history[-1].iterations <= QUICK["iterations"]


def test_a_plan_to_start_from_is_never_lost():
    project = one_crew()
    good = levelot.solve(project, max_slip=4, **QUICK)
    again = levelot.solve(project, max_slip=4, start_from=good.plan, **QUICK | {"iterations": 1})
    assert again.risk.plan.mean_cost == good.risk.plan.mean_cost


def test_crew_links_that_do_not_fit_are_left_out_with_a_note():
    project = one_crew()
    circular = replace(levelot.solve(project, iterations=100, jobs=1).plan, follows={"a": ["b"], "b": ["a"]})
    notes = levelot.solve(project, start_from=circular, **QUICK).notes
    assert any("crew links are not used" in note and "form a cycle" in note for note in notes)


def test_ctrl_c_ends_the_search_with_a_measured_plan():
    stages = []

    def interrupt_the_second_search(_):
        if stages.count("searching") > 1:
            signal.raise_signal(signal.SIGINT)

    options = QUICK | {"iterations": 300_000, "max_slip": "50%"}
    result = levelot.solve(
        one_crew(), on_stage=stages.append, on_progress=interrupt_the_second_search, **options
    )
    assert result.interrupted
    assert result.history[-1].iterations < 200_000
    assert result.risk.saving.mean > 0


@pytest.mark.parametrize("slip", [-1, "-2%", "soon", "", "nan", True])
def test_a_bad_slip_is_refused(slip):
    with pytest.raises(InputError, match=r"the max slip is .* such as 5 or 3%"):
        risk_settings(one_crew(), SPREAD, slip)
