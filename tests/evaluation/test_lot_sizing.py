import math
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from levelot import Material, Order, wagner_whitin
from tests.enumeration import cheapest_orders

AMOUNTS = st.integers(0, 40).map(lambda quarters: quarters / 4)


@st.composite
def cases(draw):
    length = draw(st.integers(1, 8))

    def series(values):
        return values | st.lists(values, min_size=length, max_size=length)

    material = Material(
        "m",
        order_cost=draw(series(st.integers(0, 100))),
        unit_cost=draw(series(AMOUNTS)),
        holding_cost=draw(series(AMOUNTS)),
        lead_time=draw(st.integers(0, 2)),
        earliest_order=draw(st.none() | st.integers(-1, 2)),
        initial_stock=draw(st.just(0) | AMOUNTS),
        shelf_life=draw(st.none() | st.integers(0, 3)),
    )
    return tuple(draw(st.lists(st.just(0) | AMOUNTS, min_size=length, max_size=length))), material


@settings(max_examples=600, deadline=None, derandomize=True)
@given(cases())
def test_it_equals_brute_force(case):
    lots = wagner_whitin(*case)
    assert (lots.cost if lots.feasible else math.inf) == pytest.approx(cheapest_orders(*case))


def test_it_gives_the_cost_that_wagner_and_whitin_published():
    demand = [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]
    setups = [85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]
    assert wagner_whitin(demand, Material("m", order_cost=setups, holding_cost=1)).cost == 864


def test_the_best_order_may_fall_in_a_period_with_no_demand():
    lots = wagner_whitin(
        [0, 0, 0, 0, 0, 7], Material("m", order_cost=[110, 108, 110, 120, 125, 134], holding_cost=1)
    )
    assert (lots.cost, lots.orders) == (131, (Order("m", 3, 7),))


def test_rounding_does_not_call_for_an_order():
    assert not wagner_whitin([0.1, 0.1, 0.1], Material("m", order_cost=9, initial_stock=0.3)).orders


def test_a_short_cost_list_goes_on_at_its_last_value():
    assert wagner_whitin([1, 1, 1], Material("m", order_cost=[1, 2], holding_cost=9)).cost == 5


@pytest.mark.parametrize("seed", range(30))
def test_a_shelf_life_over_many_periods_agrees_with_the_plain_recursion(seed):
    random = Random(seed)
    demand = [random.choice([0, 0, random.randint(1, 9)]) for _ in range(120)]
    order_costs = [random.choice([500, 500, random.randint(0, 900)]) for _ in demand]
    holding, life = random.choice([0.01, 0.3, 2]), random.randint(0, 40)
    least = [0.0]
    for end in range(len(demand)):
        lots = (
            least[first]
            + order_costs[first]
            + holding * sum(n * x for n, x in enumerate(demand[first : end + 1]))
            for first in range(max(end - life, 0), end + 1)
        )
        least.append(min(lots) if demand[end] else least[-1])
    material = Material("M", order_cost=order_costs, holding_cost=holding, shelf_life=life)
    assert wagner_whitin(demand, material).cost == pytest.approx(least[-1])


def test_a_long_shelf_life_over_forty_thousand_periods():
    """Too many for a scan of every order that is still fresh. The order cost makes the shelf life bind."""
    lots = wagner_whitin([1] * 40_000, Material("M", order_cost=1e7, holding_cost=0.01, shelf_life=9999))
    assert [order.period for order in lots.orders] == [1, 10_001, 20_001, 30_001]
