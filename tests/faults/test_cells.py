"""A workbook's cell is read as the planner sees it, or is refused."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

import levelot
from levelot import InputError
from tests.formats.tables.typed import account, network, uses, workbook

OTHER = Path(__file__).parent / "other"
HEADER = ["ID", "Duration", "Predecessors", "Resources"]
NO_RESULT = "the formula has no saved result"


def gang_costs(folder, *rows):
    sheet = workbook(folder, {"Costs": [["id", "acquire_cost", "release_cost"], *rows]})
    gang = levelot.read(OTHER / "gang.csv", costs=sheet).resources[0]
    return gang.acquire_cost, gang.release_cost


def with_merges(folder, rows, *ranges):
    book = openpyxl.load_workbook(path := workbook(folder, {"Plan": rows}))
    for cells in ranges:
        book["Plan"].merge_cells(cells)
    book.save(path)
    return levelot.read(path)


def with_xml_changed(folder, old, new):
    """The workbook that XlsxWriter made, in which B's duration and crew are formulas."""
    with (
        zipfile.ZipFile(OTHER / "uncalculated-formulas.xlsx") as source,
        zipfile.ZipFile(folder / "changed.xlsx", "w") as target,
    ):
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return levelot.read(folder / "changed.xlsx")


def test_a_point_beside_a_decimal_comma_sets_off_thousands():
    gang = levelot.read(OTHER / "gang.csv", costs=OTHER / "costs-thousands-point.xlsx").resources[0]
    assert (gang.acquire_cost, gang.release_cost) == (1500, 80.25)


@pytest.mark.parametrize(
    ("cells", "costs"),
    [
        (["1,500", "$80.25"], (1500, 80.25)),
        (["1.500", "80.25"], (1.5, 80.25)),
        (["EUR 1.500", "EUR 80,25"], (1500, 80.25)),
        ([1.125, "80,25"], (1.125, 80.25)),
        (["1.125", 80], (1.125, 80)),
    ],
)
def test_text_is_settled_by_other_text_and_a_number_stays_what_it_is(tmp_path, cells, costs):
    assert gang_costs(tmp_path, ["Gang", *cells]) == costs


def test_a_stored_fraction_does_not_tell_how_text_was_typed(tmp_path):
    with pytest.raises(InputError, match=r"row 2, 'acquire_cost': .* may be a decimal mark"):
        gang_costs(tmp_path, ["Gang", "1.500 €", 80.25])


def test_thousands_are_read_on_every_sheet(tmp_path):
    sheets = {
        "Activities": [["ID", "Duration", "material: Sand", "split_cost"], ["A", 2, "2.400", "7,5"]],
        "Materials": [["id", "order_cost", "unit_cost"], ["Sand", "1.500 €", "80,25 €"]],
    }
    project = levelot.read(workbook(tmp_path, sheets))
    assert (uses(project), project.materials[0].order_cost) == ({"A": {"Sand": 2400}}, 1500)


@pytest.mark.parametrize("total", [["Total", "=SUM(B2:B2)", 4], ["Grand total:", 3, 4]])
def test_a_total_in_a_cost_sheet_is_skipped(tmp_path, total):
    assert gang_costs(tmp_path, ["Gang", 3, 4], total) == (3, 4)


def test_a_resource_named_total_keeps_its_costs(tmp_path):
    (tmp_path / "site.csv").write_text("ID,Duration,Resources\nA,2,Total[2]\n")
    (tmp_path / "costs.csv").write_text("name,id,acquire_cost\n,Total,7\nSum,,7\n")
    project = levelot.read(tmp_path / "site.csv", costs=tmp_path / "costs.csv")
    assert project.resources[0].acquire_cost == 7 and "Left out as a total: row 3." in account(project)


def test_a_merged_cell_holds_for_each_of_its_rows():
    project = levelot.read(OTHER / "merged-cells.xlsx")
    assert network(project) == "A:2 B:5 C:3<B D:3<B"
    assert uses(project) == {"C": {"Crane": 2}, "D": {"Crane": 2}}


def test_merged_titles_and_headers_give_the_rows_nothing(tmp_path):
    rows = [
        ["Depot"],
        HEADER,
        [None, None, None, "Crane", "Gang"],
        ["A", 2, None, 1],
        ["B", None, "A", None, 3],
    ]
    project = with_merges(tmp_path, rows, "A1:E1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "B4:B5")
    assert (network(project), uses(project)) == ("A:2 B:2<A", {"A": {"Crane": 1}, "B": {"Gang": 3}})


def test_cells_merged_along_a_table_that_runs_across(tmp_path):
    rows = [["ID", "A", "B", "C"], ["Duration", 1, 2, 3], ["Predecessors", None, "A"]]
    assert network(with_merges(tmp_path, rows, "C3:D3")) == "A:1 B:2<A C:3<A"


@pytest.mark.parametrize("first", ["ID", "Name"])
def test_one_activity_merged_over_two_rows_is_not_read_twice(tmp_path, first):
    rows = [[first, *HEADER[1:]], ["Dig", 2, None, "Crane"], [None, None, None, "Gang"]]
    with pytest.raises(InputError, match="row 2 and row 3"):
        with_merges(tmp_path, rows, "A2:A3", "B2:B3")


@pytest.mark.parametrize(
    ("name", "column"), [("uncalculated-formulas", "Duration"), ("prefixed-formula", "Crew")]
)
def test_a_formula_that_was_never_calculated_is_refused(name, column):
    with pytest.raises(InputError, match=f"row 3, '{column}': {NO_RESULT}"):
        levelot.read(OTHER / f"{name}.xlsx")


@pytest.mark.parametrize("formula", [b'<f t="shared" si="0"/>', b"<f>B2*2</f>\n  <v></v>\n"])
def test_a_missing_result_is_seen_however_it_is_written(tmp_path, formula):
    with pytest.raises(InputError, match=f"row 3, 'Duration': {NO_RESULT}"):
        with_xml_changed(tmp_path, b"<f>B2*2</f><v>0</v>", formula)


def test_an_id_with_no_result_is_refused(tmp_path):
    with pytest.raises(InputError, match=f"row 3: {NO_RESULT}"):
        levelot.read(workbook(tmp_path, {"Plan": [HEADER, [1, 2], ["=A2+1", 3]]}))


def test_a_zero_that_was_calculated_stands(tmp_path):
    assert network(with_xml_changed(tmp_path, b' fullCalcOnLoad="1"', b"")) == "A:2 B:0<A"
    assert network(with_xml_changed(tmp_path, b"D2*2</f><v>0", b"D2*2</f><v>4")) == "A:2 B:0<A"


def test_a_percentage_with_a_space_before_its_sign():
    project = levelot.read(OTHER / "percent-space.csv", costs=OTHER / "percent-space-costs.xlsx")
    assert project.materials[0].holding_cost == pytest.approx(0.769, abs=0.001)


@pytest.mark.parametrize(
    ("value", "shown_as", "a_year"),
    [
        *((0.2, form, 200) for form in ("0.0%", "0.0%_)", "[Blue]0%;[Red]-0%", "_(* 0.0%_)", '0% "p.a."')),
        (20, '0" %"', 200),
        (20, r"0\%", 200),
        (0.01, '0% "per month"', 120),
    ],
)
def test_a_percentage_in_any_format(tmp_path, value, shown_as, a_year):
    book = openpyxl.load_workbook(OTHER / "percent-space-costs.xlsx")
    book.active["C2"], book.active["C2"].number_format = value, shown_as
    book.save(tmp_path / "costs.xlsx")
    project = levelot.read(OTHER / "percent-space.csv", costs=tmp_path / "costs.xlsx")
    assert project.materials[0].holding_cost == pytest.approx(a_year / 260, rel=0.005)
