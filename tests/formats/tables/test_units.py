"""On every sheet, a unit in a header or a cell counts, and a column that is not used is named."""

import openpyxl
import pytest

import levelot
from levelot import InputError
from tests.formats.tables.typed import account, network, read_text, uses, workbook

WORK = [["ID", "Duration", "Start", "Resources"], ["A", "4 days", "2027-03-01", "Gang[2]; Steel[8 t]"]]


def listed(folder, sheet, header, cell, **options):
    rows = [["ID", *header], ["Steel" if sheet == "Materials" else "Gang", *cell]]
    return levelot.read(workbook(folder, {"Activities": WORK, sheet: rows}), **options)


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Lead time (weeks)", 4, "lead_time", 20),
        ("lead_time_weeks", 1.5, "lead_time", 8),
        ("Lead time in hours", 20, "lead_time", 3),
        ("Lead time [calendar days]", 14, "lead_time", 10),
        ("Delivery time (weeks)", "3 days", "lead_time", 3),
        ("Lead time", "3 months", "lead_time", 65),
        ("Shelf life (hours)", 20, "shelf_life", 2),
        ("Shelf life", "1 year", "shelf_life", 260),
        ("Holding cost (€/t/week)", 10, "holding_cost", 2),
        ("Weekly holding cost", 10, "holding_cost", 2),
        ("Holding cost", "$520 per year", "holding_cost", 2),
        ("Order cost (k€)", 1.5, "order_cost", 1500),
        ("Earliest order", "2027-03-02", "earliest_order", 2),
        ("Earliest order (week)", 0, "earliest_order", -4),
    ],
)
def test_a_materials_units(tmp_path, header, cell, field, value):
    assert getattr(listed(tmp_path, "Materials", [header], [cell]).materials[0], field) == value


@pytest.mark.parametrize(
    ("header", "cell", "limit"),
    [
        *(("Max Units/Time", cell, 2) for cell in ("16h/d", "16/d", "2d/d", "80 h/w", "2.00h/h")),
        *(("Max. Units", cell, 3) for cell in ("300%", "3 men", 3)),
        ("Max Units (%)", 300, 3),
        ("Max Units (%)", "300%", 3),
        ("Availability (hours per day)", 24, 3),
        ("Capacity (h/week)", 120, 3),
        ("Availability", "40 hours", None),
    ],
)
def test_a_resources_limit(tmp_path, header, cell, limit):
    project = listed(tmp_path, "Resources", [header], [cell])
    assert project.resources[0].stated_capacity == limit
    assert ("Warning: under" in account(project)) == (limit is None)


def test_a_material_is_brought_to_one_measure(tmp_path):
    header = ["Unit", "Price (€/t)", "Initial stock", "Holding cost (% per year)"]
    project = listed(tmp_path, "Materials", header, ["kg", 900, "2 t", 26])
    (steel,) = project.materials
    assert (uses(project)["A"]["Steel"], steel.unit_cost, steel.initial_stock) == (2000, 0.9, 2000)
    assert steel.holding_cost == pytest.approx(0.9 * 0.26 / 260)
    table = "id,duration,materials\nA,1,Steel[2 t]\nB,1,Steel[500 kg]\n"
    mixed = read_text(tmp_path, table)
    assert ([use["Steel"] for use in uses(mixed).values()], mixed.materials[0].unit) == ([2, 0.5], "t")
    with pytest.raises(InputError, match=r"row 4, 'materials': 'Steel' .* 'm3' here, but in 't' in row 2"):
        read_text(tmp_path, table + "C,1,Steel[3 m3]\n")


def test_a_unit_that_only_the_cells_format_shows(tmp_path):
    path = workbook(
        tmp_path, {"Plan": [["ID", "Duration", "resource: Crane (%)"], ["A", 2, 0.5], ["B", "1d", 25]]}
    )
    book = openpyxl.load_workbook(path)
    book["Plan"]["B2"].number_format, book["Plan"]["C2"].number_format = '0 "weeks"', "0%"
    book.save(path)
    project = levelot.read(path)
    assert network(project) == "A:10 B:1"
    assert uses(project) == {"A": {"Crane (%)": 0.5}, "B": {"Crane (%)": 0.25}}


@pytest.mark.parametrize(
    ("header", "cell", "rate"),
    [
        *(("Resources", f"Gang[{amount}]", 2) for amount in ("16h/d", "64h", "8 days")),
        ("Gang (hours)", "64", 2),
        ("Gang hours", "64", 2),
        ("Gang (h/day)", "16", 2),
        ("Gang", "16 h/d", 2),
        ("Gang (D)", "3", 3),
        ("Crane (50 t)", "3", 3),
        ("Steel", "8 t", 2),
        ("Steel (t per week)", "10", 2),
        ("material: steel (t/week)", "10", 2),
        ("resource: crane (%)", "50", 0.5),
    ],
)
def test_units_of_use(tmp_path, header, cell, rate):
    assert list(uses(read_text(tmp_path, f"id,duration,{header}\nA,4 days,{cell}\n"))["A"].values()) == [rate]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Units", "200%"),
        ("Units", "16h/d"),
        ("Budgeted Units / Time", "16/d"),
        ("Work", "64 hrs"),
        ("Budgeted Units(h)", "8d"),
    ],
)
def test_units_of_assignments(tmp_path, header, cell):
    rows = [["Activity ID", "Resource", header, "Assignment Delay"], ["A", "Fitter", cell, "2 days"]]
    project = levelot.read(workbook(tmp_path, {"Activities": WORK, "Assignments": rows}))
    assert uses(project) == {"A": {"Fitter": 2}}
    assert "Warning: the column 'Assignment Delay' was not used" in account(project)


def test_a_unit_that_we_do_not_know_is_named(tmp_path):
    assert "'fortnights' is no unit" in account(
        listed(tmp_path, "Materials", ["Lead time (fortnights)"], [2])
    )
    with pytest.raises(InputError, match="row 2, 'Lead time': '2 fortnights' is not a span"):
        listed(tmp_path, "Materials", ["Lead time"], ["2 fortnights"])


def test_columns_that_are_not_used_are_named_on_every_sheet(tmp_path):
    sheets = {
        "Activities": [[*WORK[0], "Leveling Delay"], [*WORK[1], "3 edays"], ["B", 1]],
        "Materials": [["Material", "Unit cost", "Safety stock", "Supplier"], ["Steel", 900, 25, "Mill"]],
        "Resources": [
            ["Name", "Max Units", "Std. Rate", "Available From"],
            ["Gang", 2, "$30/h", "2027-04-01"],
        ],
        "Links": [["Predecessor", "Successor", "Maximum lag"], ["A", "B", 3]],
    }
    project = levelot.read(workbook(tmp_path, sheets))
    warnings = "".join(note for note in project.notes if note.startswith("Warning"))
    assert "'Safety stock' was not used: a safety stock" in warnings
    assert all(title in warnings for title in ("Leveling Delay", "Available From", "Maximum lag"))
    assert "Supplier" in account(project) and "Supplier" not in warnings
    assert project.resources[-1].stated_rate == 240


@pytest.mark.parametrize("header", ["schedule_var_index_labor_units", "Offset", "Labour change"])
def test_numbers_that_are_no_resource_do_not_stop_the_reading(tmp_path, header):
    project = read_text(tmp_path, f"id,duration,predecessors,{header}\nA,3,,0\nB,2,A,-1\n")
    assert (network(project), project.resources) == ("A:3 B:2<A", ())
    assert f"Columns not used: {header!r}" in account(project)


@pytest.mark.parametrize("deadline", [10, "2 weeks", "2027-03-14"])
def test_the_deadline_on_the_project_sheet(tmp_path, deadline):
    sheets = {"Activities": WORK, "Project": [["setting", "value"], ["deadline", deadline]]}
    assert levelot.read(workbook(tmp_path, sheets)).deadline == 10
