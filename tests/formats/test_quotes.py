"""A supplier's quote is read as a cost sheet or as a workbook's list, in whatever units it has."""

import pytest

import levelot
from levelot import InputError
from tests.formats.tables.typed import workbook

WORK = [["ID", "Duration", "Start", "Resources"], ["A", "4 days", "2027-03-01", "Gang[2]; Cement[8 t]"]]


def read_with(folder, sheet, work=WORK):
    (folder / "site.csv").write_text("\n".join(map(",".join, work)))
    (folder / "costs.csv").write_text(sheet, encoding="utf-8")
    return levelot.read(folder / "site.csv", costs=folder / "costs.csv")


@pytest.mark.parametrize("in_workbook", [False, True])
@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Unit price": "150", "Delivery cost": "90"}, {"unit": "t", "unit_cost": 150, "order_cost": 90}),
        ({"Unit": "kg", "Unit cost (€/1000 kg)": "150"}, {"unit": "kg", "unit_cost": 0.15}),
        ({"Unit": "kg", "Unit cost (per 1000)": "150"}, {"unit_cost": 0.15}),
        ({"Unit": "kg", "Price per 1 000": "150"}, {"unit_cost": 0.15}),
        ({"Unit": "kg", "Price": "£150 per thousand"}, {"unit_cost": 0.15}),
        ({"Unit": "kg", "Price": "$150/1000"}, {"unit_cost": 0.15}),
        ({"Unit": "t", "Price": "14 €/100 kg"}, {"unit_cost": 140}),
        ({"Unit": "t", "Price": "14/100 kg"}, {"unit_cost": 140}),
        ({"Unit": "t", "Price (€/1000 kg)": "0.2 €/kg"}, {"unit_cost": 200}),
        ({"Unit": "t", "Price": "4 per 25 kg bag"}, {"unit_cost": 160}),
        ({"Unit": "t", "Price per bag": "4", "Pack size": "25 kg bag"}, {"unit_cost": 160, "pack": 0.025}),
        ({"Pallet": "1.4 t", "MOQ": "3 pallets"}, {"pack": 1.4, "min_order": 4.2}),
        ({"Truckload (t)": "24", "Delivery cost (per load)": "90"}, {"load": 24, "order_cost": 90}),
        ({"Unit": "t", "Storage limit (kg)": "5000", "Pack": "0"}, {"max_stock": 5, "pack": None}),
        ({"Price break": "20", "Discount": "8"}, {"price_breaks": ((20, 0.08),)}),
        ({"Price": "100", "Break qty": "20", "Break price": "95"}, {"price_breaks": ((20, 0.05),)}),
        (
            {"Break 1": "20", "Discount 1": "3%", "Break 2": "50", "Discount 2": "0.06"},
            {"price_breaks": ((20, 0.03), (50, 0.06))},
        ),
        ({"Unit": "kg", "Price breaks": "3% from 2 t"}, {"price_breaks": ((2000, 0.03),)}),
        ({"On order": "5", "Due": "2027-03-06"}, {"on_order": ((6, 5),)}),
        ({"On order": "5", "Due date": "15 Feb 2027"}, {"on_order": ((1, 5),)}),
        ({"On order": "5 on 3/15/2027; 2 on 3/2/2027"}, {"on_order": ((2, 2), (11, 5))}),
        ({"On order": "0", "Shelf life": "3 calendar days"}, {"on_order": (), "shelf_life": 1}),
        ({"Lead time": "11 calendar days"}, {"lead_time": 9}),
    ],
)
def test_headers_and_cells(tmp_path, cells, expected, in_workbook):
    rows = [["Material", *cells], ["Cement", *cells.values()]]
    if in_workbook:
        project = levelot.read(workbook(tmp_path, {"Activities": WORK, "Materials": rows}))
    else:
        project = read_with(tmp_path, "\n".join(map(",".join, rows)))
    (cement,) = project.materials
    assert {key: getattr(cement, key) for key in expected} == expected
    assert project.activities[0].uses["Cement"] == {"t": 2, "kg": 2000}[cement.unit]


def test_a_material_may_have_a_row_for_each_break_and_delivery(tmp_path):
    rows = "Cement,9,20,3%,4,2\nCement,9,50,6%,,\nCement,,,,1,3"
    (cement,) = read_with(tmp_path, f"Material,Price,Price break,Discount,On order,Due\n{rows}").materials
    assert (cement.price_breaks, cement.on_order) == (((20, 0.03), (50, 0.06)), ((2, 4), (3, 1)))


def test_default_costs_stay_defaults_in_another_unit(tmp_path):
    work = [WORK[0], [*WORK[1][:3], "Cement[8 t]"]]
    project = read_with(tmp_path, "Material,Unit\nCement,lb", work)
    assert project.default_costs
    assert project.materials[0].holding_cost == project.stand_ins["holding_cost"]["Cement"]


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("Material,Unit\nCement,m3", "'m3' in row 2, 'Unit', but in 't' in the project"),
        ("Material,Unit,Price\nCement,kg,4 €/l", "'l' in row 2, 'Price', but in 'kg' in row 2, 'Unit'"),
        ("Material,MOQ\nCement,3 pallets", "'pallets' in row 2, 'MOQ', but in 't'"),
        ("Material,Minimum order\nCement,€500", "row 2, 'Minimum order': that is a sum of money"),
        ("Material,Delivery cost\nCement,5 €/t", "row 2, 'Delivery cost': that is a cost for each t"),
        ("Material,Price break\nCement,20", "row 2, 'Price break': a price break needs a discount"),
        ("Material,On order\nCement,5", "row 2, 'On order': '5' is not dated"),
        ("Material,On order,Due\nCement,5,03/04/2027", "may be day/month/year or month/day/year"),
        ("Material,Pallet,Storage limit\nCement,5,4", "max_stock is 4, but with pack 5"),
        ("Material,Price,On order,Due\nCement,5,1,1\nCement,6,1,2", "row 3: 'Cement' is in row 2 too"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, sheet, message):
    with pytest.raises(InputError, match=message):
        read_with(tmp_path, sheet)


@pytest.mark.parametrize(
    ("label", "unit"),
    [
        *((word, word) for word in ("each", "ea", "gallons", "sheets", "rolls", "pallets", "panels", "nos")),
        *(("cubic yards", "yd3"), ("sq ft", "ft2"), ("m³", "m3")),
        *((word, None) for word in ("men", "workers", "crews", "Things", "hrs", "days", "FTE")),
    ],
)
def test_a_quantity_with_a_label_is_one_of_material(tmp_path, label, unit):
    (tmp_path / "site.csv").write_text(f"id,duration,resources\nA,4,Thing[80 {label}]", encoding="utf-8")
    project = levelot.read(tmp_path / "site.csv")
    assert [material.unit for material in project.materials] == ([unit] if unit else [])
