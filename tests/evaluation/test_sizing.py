"""Orders on a supplier's terms are the cheapest, or say truly how far off they can be."""

import math
from dataclasses import replace
from random import Random

import pytest

import levelot
from levelot import Activity, InputError, Material, Order, Project, wagner_whitin
from levelot.evaluation import _lot_sizing
from levelot.evaluation._plans import build_plan
from levelot.evaluation.sizing import _cheapest
from levelot.model._plan import early_start_schedule
from tests.enumeration import cheapest_orders
from tests.tiny_projects import with_terms


def drawn_case(seed):
    random = Random(seed)
    length = random.randint(1, 7)

    def costs(most):
        by_period = [random.randint(0, most) for _ in range(length)]
        return random.choice([by_period, by_period, 0, random.randint(1, most), random.randint(1, most) / 8])

    material = Material(
        "m",
        order_cost=costs(30),
        unit_cost=costs(6),
        holding_cost=costs(3),
        earliest_order=random.choice([None, None, 2, 3]),
        initial_stock=random.choice([0, 0, 3, 9]),
        shelf_life=random.choice([None, None, 0, 1, 2, 3]),
    )
    demand = tuple(random.choice([0, random.randint(1, 6), random.randint(1, 3)]) for _ in range(length))
    return demand, with_terms(random, material, length)


def planned(demand, material):
    project = Project([Activity("a", len(demand), uses={"m": demand})], materials=[material])
    return project, build_plan(project, early_start_schedule(project))


def test_it_equals_brute_force_and_passes_the_check():
    for seed in range(500):
        case = drawn_case(seed)
        lots, verdict = wagner_whitin(*case), levelot.check(*planned(*case))
        assert (lots.cost if lots.feasible else math.inf) == pytest.approx(cheapest_orders(*case)), seed
        assert (verdict.faults, bool(verdict.overloads)) == ((), not lots.feasible), seed


def test_the_unit_makes_no_difference():
    for seed in range(200):
        (demand, material), factor = drawn_case(seed), (1 / 3, 1e-5, 0.1, 7e6)[seed % 4]
        sizes = ("initial_stock", "pack", "min_order", "load", "max_stock")
        scaled = replace(
            material,
            **{key: getattr(material, key) * factor for key in sizes if getattr(material, key)},
            price_breaks=[(least * factor, discount) for least, discount in material.price_breaks],
            on_order=[(period, quantity * factor) for period, quantity in material.on_order],
            unit_cost=0,
            holding_cost=1 / factor,
        )
        project, plan = planned([need * factor for need in demand], scaled)
        assert not levelot.check(project, plan).faults, seed
        expected = wagner_whitin(demand, replace(material, unit_cost=0, holding_cost=1)).cost
        assert plan.cost.total == pytest.approx(expected, abs=1e-6), seed


def test_orders_that_are_not_proven_are_valid_and_within_their_doubt(monkeypatch):
    monkeypatch.setattr(_cheapest, "_THOROUGH", _cheapest._THOROUGH._replace(most_work=60))
    monkeypatch.setattr(_lot_sizing, "_lots_on_terms", _lot_sizing._lots_on_terms.__wrapped__)
    doubted = 0
    for seed in range(300):
        case = drawn_case(seed)
        if (lots := wagner_whitin(*case)).feasible:
            assert lots.cost - lots.doubt - 1e-6 <= cheapest_orders(*case) <= lots.cost + 1e-6, seed
            assert levelot.check(*planned(*case)), seed
            doubted += 0 < lots.doubt < lots.cost / 2
    assert doubted > 10


@pytest.mark.parametrize("terms", [{"pack": 1}, {"load": 2}, {"pack": 1, "shelf_life": 2}])
def test_rounded_rates_begin_no_other_pack_or_load(terms):
    lots = wagner_whitin([0.666666667] * 3, Material("m", order_cost=9, unit_cost=1, **terms))
    assert (lots.orders, lots.cost) == ((Order("m", 1, 2),), 11)


def test_buying_more_can_cost_less():
    lots = wagner_whitin([95], Material("m", unit_cost=1, price_breaks=[{"from": 100, "discount": 0.1}]))
    assert (lots.orders, lots.cost) == ((Order("m", 1, 100),), 90)


@pytest.mark.parametrize(
    ("terms", "quantity", "fault"),
    [
        ({"pack": 4}, 10, "not in whole packs of 4"),
        ({"min_order": 11}, 10, "below the minimum of 11"),
        ({"max_stock": 4}, 10, "its max_stock is 4"),
        ({"load": 4}, 11, "left over"),
        ({"pack": 10, "shelf_life": 0}, 10, "runs 5 short in period 2"),
        ({"on_order": [(3, 9)]}, 5, "runs 5 short in period 2"),
    ],
)
def test_the_check_knows_each_term(terms, quantity, fault):
    project, plan = planned([5, 5], Material("m", **terms))
    assert fault in " ".join(levelot.check(project, replace(plan, orders=[Order("m", 1, quantity)])).faults)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"pack": 72, "min_order": 700, "max_stock": 700}, "max_stock is 700, but .* smallest order is 720"),
        ({"pack": 0}, "pack is 0; it must be above 0"),
        ({"price_breaks": [(10, 8)]}, "such as 0.08 for 8%"),
        ({"price_breaks": [(10, 0.1), (10, 0.2)]}, "two discounts from 10"),
        ({"on_order": [{"period": 1}]}, "entry 1 of on_order .* with 'period' and 'quantity'"),
        ({"on_order": 5}, "on_order is 5; it must be a list"),
        ({"unit_cost": []}, "unit_cost is an empty list"),
    ],
)
def test_bad_terms_are_refused(terms, message):
    with pytest.raises(InputError, match=message):
        Material("m", **terms)
