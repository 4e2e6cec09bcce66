"""Order lists that a buyer could not send, each with its right value."""

from datetime import date
from pathlib import Path

import pytest

import levelot
from levelot.cli._app import run
from levelot.results._tables import order_rows

FILES = Path(__file__).parent / "orders"


def solve(name, costs=None, **options):
    project = levelot.read(FILES / name, costs=costs and FILES / costs)
    return levelot.solve(project, iterations=3000, jobs=1, **options)


def orders(result):
    header, rows = order_rows(result)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("costs", ["price-per-1000-costs.csv", "price-header-costs.csv"])
def test_a_price_for_many_is_not_one_for_each(costs):
    assert solve("price-per-1000.csv", costs).cost.purchase == 1800


def test_the_work_is_counted_in_the_sheets_unit():
    result = solve("sheet-unit.csv", "sheet-unit-costs.csv")
    assert [(order["quantity"], order["unit"]) for order in orders(result)] == [(9000, "kg")]
    assert result.cost.purchase == 1350


def test_a_quantity_with_a_label_is_a_material():
    project = levelot.read(FILES / "material-label.csv")
    assert {m.id: m.unit for m in project.materials} == {"Bricks": "each", "Water": "gallons"}
    assert [resource.id for resource in project.resources] == ["Mason"]


def test_every_order_has_its_unit_and_stock_on_default_costs_is_named():
    result = solve("blocks-each.csv")
    units = {order["material"]: order["unit"] for order in orders(result)}
    assert units == {"Concrete": "m3", "Rebar": "t", "Blocks": "ea", "Cement": "t"}
    assert any("'Concrete'" in note and "shelf_life" in note for note in result.notes)


def test_the_suppliers_terms_are_used():
    result = solve("week1.csv", "quote-costs.csv")
    assert [(order["quantity"], order["unit"]) for order in orders(result)] == [(3024, "pcs")]
    assert (result.cost.order, round(result.cost.purchase, 2)) == (360, 5007.74)
    assert "Waste: 24 pcs of Blocks" in result.summary()
    assert result.plan.materials["Blocks"].waste == 24


@pytest.mark.parametrize(
    ("week", "line"),
    [
        ("week2.csv", "On order: 3,000 pcs of Blocks for 2027-03-15"),
        ("week4.csv", "In stock: 2,000 pcs of Blocks"),
    ],
)
def test_an_order_that_was_placed_is_not_placed_again(tmp_path, capsys, week, line):
    first, second = tmp_path / "w1.json", tmp_path / "w2.json"
    quick = ["--costs", str(FILES / "week-costs.csv"), "--iterations", "3000", "--jobs", "1"]
    assert run(["solve", str(FILES / "week1.csv"), *quick, "--out", str(first)]) == 0
    assert run(["solve", str(FILES / week), *quick, "--replan", str(first), "--out", str(second)]) == 0
    assert line in capsys.readouterr().out
    plan = levelot.read_plan(second)
    assert (plan.orders, plan.segments) == ((), levelot.read_plan(first).segments)
    assert run(["check", str(FILES / week), str(second)]) == 0


def test_a_lead_time_in_calendar_days_holds_in_full():
    (order,) = orders(solve("lead-time.xer", "lead-time-costs.csv"))
    assert (order["place_date"], order["delivery_date"]) == (date(2027, 3, 5), date(2027, 3, 18))


def test_nothing_is_ordered_before_a_data_date_that_is_the_start():
    result = solve("order-in-past.xer", "order-in-past-costs.csv", deadline="+3")
    assert ([order["place_date"] for order in orders(result)], result.plan.segments["B"]) == (
        [date(2027, 3, 1)],
        ((6, 7),),
    )


def test_a_list_of_prices_goes_on_at_its_last_value():
    work = [levelot.Activity("A", 2, uses={"m": 1})]
    project = levelot.Project(work, materials=[levelot.Material("m", unit_cost=[5, 3], holding_cost=1)])
    assert levelot.solve(project, deadline="+5", iterations=3000, jobs=1).cost.total == 6
