"""`levelot.write` picks the format by extension, and spreadsheets hold what the plan holds."""

import csv
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import levelot
from tests.sample_results import (
    DEPOT_SCHEDULE,
    SPLIT_SCHEDULE,
    awkward_project,
    depot,
    quoted_blocks,
    replanned_site,
    result_of,
    risky_site,
    with_plan,
)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_result_or_its_plan_is_written_as_a_plan_file(tmp_path):
    result = result_of(depot(), SPLIT_SCHEDULE)
    for item in (result, result.plan):
        assert levelot.write(item, tmp_path / "plan.JSON") == []
        assert levelot.read_plan(tmp_path / "plan.JSON") == result.plan


def test_a_project_is_written_as_a_project(tmp_path):
    levelot.write(depot(), str(tmp_path / "depot.json"))
    assert levelot.read(tmp_path / "depot.json") == depot()


def test_csv_is_three_files_and_says_so(tmp_path):
    (note,) = levelot.write(result_of(depot(), SPLIT_SCHEDULE), tmp_path / "plan.v2.csv")
    assert "plan.v2-orders.csv" in note and "plan.v2-profiles.csv" in note
    assert rows_of(tmp_path / "plan.v2.csv")[3]["segment_dates"] == "2027-03-05, 2027-03-11"
    assert rows_of(tmp_path / "plan.v2-orders.csv")[0]["place_date"] == "2027-03-02"
    assert [row["crew: use"] for row in rows_of(tmp_path / "plan.v2-profiles.csv")] == list("243320")


def test_no_csv_file_is_written_unless_all_three_can_be(tmp_path):
    (tmp_path / "plan-profiles.csv").mkdir()
    with pytest.raises(levelot.InputError, match=r"plan-profiles\.csv"):
        levelot.write(result_of(depot()), tmp_path / "plan.csv")
    assert not (tmp_path / "plan.csv").exists()


def test_a_workbook_has_real_numbers_and_dates(tmp_path):
    levelot.write(result_of(depot(), DEPOT_SCHEDULE), tmp_path / "plan.xlsx")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}
    assert list(sheets) == ["Summary", "Schedule", "Orders", "Profiles", "Resources", "Buyer"]
    assert ("total", 125, 85, 40) in sheets["Summary"]
    assert sheets["Summary"][-1][0] == "Note: One calendar was left out."
    assert sheets["Schedule"][2][:5] == ("B", "Pour", 2, datetime(2027, 3, 9), datetime(2027, 3, 10))
    assert sheets["Orders"][1][:5] == ("steel", "Rebar", 10, datetime(2027, 3, 2), datetime(2027, 3, 9))


def test_a_workbook_has_filters_and_the_wbs_crews_links_moves_and_risk(tmp_path):
    result = with_plan(replanned_site(), follows={"F": ["D"]}, held={"F": False})
    levelot.write(replace(result, risk=risky_site().risk), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert all(sheet.auto_filter.ref == sheet.dimensions for sheet in book.worksheets[1:])
    header, *rows = book["Schedule"].values
    dig, fence = (dict(zip(header, rows[place], strict=True)) for place in (1, 3))
    assert (dig["wbs"], dig["resources"], dig["held"]) == ("Works > Ground", "crew (2)", True)
    assert (fence["predecessors"], fence["follows"], fence["held"]) == ("S (SS+2)", "D", False)
    assert [row[2:4] for row in book["Crews"].values][1:] == [(1, "D"), (2, "F")]
    assert [row[0] for row in book["Moves"].values][1:] == ["D", "F", "C", "=X"]
    assert list(book["Resources"].values)[1][:6] == ("crew", "Labourers", 4, 2, 7, 3)
    assert ("plan", 17, datetime(2027, 3, 17), 4, 1) in book["Risk finishes"].values


def test_names_never_become_formulas(tmp_path):
    for name in ("plan.xlsx", "plan.csv"):
        levelot.write(result_of(awkward_project()), tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book["Schedule"]["B2"].value == "=1+1"
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    rows = [row for path in tmp_path.glob("*.csv") for row in rows_of(path)]
    assert not [cell for row in rows for cell in (*row, *row.values()) if cell.startswith(("=", "@"))]


def test_xml_is_a_schedule_that_reads_back(tmp_path):
    levelot.write(result_of(depot(), DEPOT_SCHEDULE), tmp_path / "plan.xml")
    assert {window.id: window.es for window in levelot.read(tmp_path / "plan.xml").cpm.windows}["D"] == 5


def test_what_cannot_be_written_is_refused(tmp_path):
    result = result_of(depot())
    with pytest.raises(levelot.InputError, match=r"plan\.pdf: .*\.html"):
        levelot.write(result, tmp_path / "plan.pdf")
    with pytest.raises(levelot.InputError, match="need the result"):
        levelot.write(result.plan, tmp_path / "plan.html")
    assert not list(tmp_path.iterdir())


def test_the_buyers_sheet_has_this_weeks_orders_as_numbers(tmp_path):
    levelot.write(levelot.solve(quoted_blocks(), iterations=1000, jobs=1), tmp_path / "plan.xlsx")
    header, title, order, *_ = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Buyer"].values
    cells = dict(zip(header, order, strict=True))
    assert title[0] == "To place this week, up to 2027-03-07"
    figures = [cells[name] for name in ("Quantity", "Price", "Total", "Waste", "Stock then")]
    assert figures == pytest.approx([3024, 1.656, 5367.744, 24, 2824])
