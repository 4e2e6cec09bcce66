"""Week after week, a buyer places what the plan says. Nothing is bought twice, in the past or short."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from random import Random

import pytest

import levelot
from levelot.results._buying import order_change_lines, this_week
from levelot.results._plan_view import PlanView
from levelot.results._replanning import changes

START = date(2027, 3, 1)
DAYS = [day for day in (START + timedelta(n) for n in range(200)) if day.weekday() < 5]
# The duration, the predecessor, and what is used each day.
WORK = {
    "Dig": (6, "", {}),
    "Footings": (4, "Dig", {"Concrete": 11, "Rebar": 0.9}),
    "Drains": (5, "Dig", {"Blocks": 90}),
    "Walls": (12, "Footings", {"Blocks": 310, "Cement": 0.4}),
    "Slab": (3, "Walls", {"Concrete": 14, "Rebar": 1.3}),
    "Partitions": (6, "Slab", {"Blocks": 150, "Cement": 0.2}),
}
UNITS = {"Concrete": "m3", "Rebar": "t", "Blocks": "pcs", "Cement": "t"}
QUOTE = """Material,Price,Freight,Holding cost,Lead time,MOQ,Pack,Load,Break,Discount,Max stock,Shelf life
Concrete,110,40,0,2,4,0.5,8,,,,0
Rebar,900,150,20%,5,2,,,6,4%,,
Blocks,1.8,120,20%,6,720,72,1440,2880,5%,3000,
Cement,150,60,20%,3,,1.4,,,,4.2,15
"""


def plan_week(folder, today, worked, earlier=None, work=WORK, **options):
    """`worked` has the days on which each activity has worked so far."""
    lines = [
        "ID,Duration,Start,Predecessors,Resources,Remaining Duration,Actual Start,Actual Finish,Data Date"
    ]
    for name, (duration, before, rates) in work.items():
        uses = "".join(f"; {m}[{rate * duration:g} {UNITS[m]}]" for m, rate in rates.items())
        days = worked.get(name, [])
        actual = f"{days[0] if days else ''},{days[-1] if len(days) == duration else ''}"
        start = START if name == "Dig" else ""
        lines.append(
            f"{name},{duration},{start},{before},Gang[4]{uses},{duration - len(days)},{actual},{DAYS[today]}"
        )
    (folder / "site.csv").write_text("\n".join(lines))
    (folder / "quote.csv").write_text(QUOTE)
    project = levelot.read(folder / "site.csv", costs=folder / "quote.csv")
    result = levelot.solve(project, replan=earlier, iterations=3000, jobs=1, no_split=True, **options)
    levelot.write(result, folder / "plan.json")
    plan = levelot.read_plan(folder / "plan.json")
    assert levelot.check(project, plan)
    return result, plan


@pytest.mark.parametrize("seed", range(3))
def test_a_project_from_start_to_finish(tmp_path, seed):
    """With seed 0 all goes to plan. With the others, work that uses nothing perishable loses days."""
    random, plan, worked = Random(seed), None, {}
    stock, bought, due = Counter(), Counter(), Counter()
    for monday in range(0, 50, 5):
        result, plan = plan_week(tmp_path, monday, worked, plan)
        assert all(row.place >= DAYS[monday] for row in this_week(PlanView(result))[1])
        if len(worked.get("Partitions", ())) == 6:
            break
        for material in result.project.materials if monday else ():
            if material.shelf_life is None:
                assert material.initial_stock == pytest.approx(stock[material.id], abs=1e-6)
        for row in this_week(PlanView(result))[1]:
            due[row.delivery, row.material] += row.quantity
            bought[row.material] += row.quantity
        for today in range(monday, monday + 5):
            stock["Concrete"] = 0
            stock.update({name: due[DAYS[today], name] for name in UNITS})
            for name, (duration, _, rates) in WORK.items():
                is_on = plan.segments[name][0][0] <= today + 1 and len(worked.get(name, ())) < duration
                is_lost = (
                    seed and name in ("Drains", "Partitions") and name in worked and random.random() < 0.3
                )
                if is_on and not is_lost:
                    worked.setdefault(name, []).append(DAYS[today])
                    stock.subtract(rates)
            assert min(stock.values()) > -1e-6, DAYS[today]
    needed = Counter()
    for duration, _, rates in WORK.values():
        needed.update({name: rate * duration for name, rate in rates.items()})
    assert len(worked["Partitions"]) == 6
    for name, most in {"Concrete": 0, "Rebar": 2, "Blocks": 720, "Cement": 2.8}.items():
        assert -1e-6 <= bought[name] - needed[name] <= most + 1e-6, name


@pytest.fixture
def second_week(tmp_path):
    """Week one placed the orders for the footings, which were to begin on 9 March."""
    first = plan_week(tmp_path, 0, {})[1]
    return lambda worked=None, earlier=first, today=5, **options: plan_week(
        tmp_path, today, worked or {"Dig": DAYS[:5]}, earlier, **options
    )[0]


def rebar(result):
    return next(material for material in result.project.materials if material.id == "Rebar")


def test_a_late_delivery_holds_work_up_and_says_so(second_week):
    quantity = rebar(second_week()).on_order[0].quantity
    result = second_week(set={"Rebar.on_order": f"2027-03-11:{quantity}"})
    view = PlanView(result)
    whys = {change.placed.activity.id: change.why for change in changes(view)}
    assert (result.status, whys["Footings"], whys["Walls"]) == (
        "feasible",
        "waits for a delivery of Rebar",
        "forced",
    )
    assert any(
        line.startswith("Rebar") and "sooner; ask for 2027-03-09" in line for line in order_change_lines(view)
    )


def test_a_delay_on_site_asks_for_a_later_delivery(second_week):
    lines = order_change_lines(PlanView(second_week(work=WORK | {"Dig": (9, "", {})})))
    assert any(line.startswith("Rebar") and "later; ask for 2027-03-12" in line for line in lines)
    assert any(line.startswith("Blocks") and "instead of" in line for line in lines)


def test_what_the_user_gives_replaces_what_is_carried(second_week):
    assert rebar(second_week(set={"Rebar.on_order": "none"})).on_order == ()
    worked = {"Dig": DAYS[:6], "Footings": DAYS[6:10]}
    assert rebar(second_week(worked, today=10, set={"Rebar.initial_stock": 0.25})).initial_stock == 0.25


def test_a_stock_that_is_given_again_unchanged_is_as_of_the_earlier_plan(tmp_path):
    counted = {"set": {"Rebar.initial_stock": 10}}
    first = plan_week(tmp_path, 0, {}, **counted)[1]
    result = plan_week(tmp_path, 10, {"Dig": DAYS[:6], "Footings": DAYS[6:10]}, first, **counted)[0]
    assert rebar(result).initial_stock == 6.4


def test_a_plan_that_records_no_materials_is_carried_too(tmp_path, second_week):
    first = plan_week(tmp_path, 0, {})[1]
    assert rebar(second_week(earlier=replace(first, materials={}))) == rebar(second_week())


def test_running_work_is_taken_to_be_supplied(tmp_path):
    result, _ = plan_week(tmp_path, 8, {"Dig": DAYS[:6], "Footings": DAYS[6:8]}, deadline="+10")
    assert result.status == "feasible"
    assert any("1.8 t of 'Rebar' from 2027-03-11" in note for note in result.notes)


def test_so_is_frozen_work(tmp_path, second_week):
    result = second_week(set={"Rebar.on_order": "none"}, freeze="2027-03-10")
    assert (result.plan.segments["Footings"], rebar(result).on_order) == (((7, 10),), ((7, 3.6),))


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("price_breaks", "10:8%/20:0.1", ((10, 0.08), (20, 0.1))),
        ("price_breaks", '[{"from": 10, "discount": 0.5}]', ((10, 0.5),)),
        ("on_order", [{"period": 2, "quantity": 3}], ((2, 3),)),
        ("on_order", "2027-03-06:3/2:1", ((2, 1), (6, 3))),
        ("min_order", "none", 0),
        ("unit", "t", "t"),
    ],
)
def test_terms_can_be_set(tmp_path, name, given, value):
    result, _ = plan_week(tmp_path, 0, {}, set={f"Rebar.{name}": given})
    assert getattr(rebar(result), name) == value


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [("on_order", "3000", "not a list like 2027-03-15:3000"), ("unit", "kg", "is counted in t")],
)
def test_a_term_that_cannot_be_set(tmp_path, name, given, message):
    with pytest.raises(levelot.InputError, match=message):
        plan_week(tmp_path, 0, {}, set={f"Rebar.{name}": given})
