"""A cost sheet carries costs and site limits out of a project and back in."""

from dataclasses import replace

import pytest

import levelot
from levelot.formats._convert import write_project
from levelot.formats._cost_sheet import write_cost_sheet
from tests.formats.samples import dated_project, odd_project, quoted_project

TABLE = "id,duration,resource: crew,material: steel\nA,4,2,1\nB,3,1,\n"


def read_with(folder, sheet):
    (folder / "site.csv").write_text(TABLE)
    (folder / "costs.csv").write_text(sheet)
    return levelot.read(folder / "site.csv", costs=folder / "costs.csv")


@pytest.mark.parametrize("sheet", ["costs.xlsx", "costs.csv"])
@pytest.mark.parametrize("project", [quoted_project(), *map(odd_project, range(6))])
def test_the_sheet_restores_what_a_csv_file_loses(tmp_path, project, sheet):
    write_project(project, tmp_path / "site.csv")
    write_cost_sheet(project, tmp_path / sheet)
    back = levelot.read(tmp_path / "site.csv", costs=tmp_path / sheet)
    for own, theirs in zip(
        (*project.resources, *project.materials), (*back.resources, *back.materials), strict=True
    ):
        for name in set(own.__slots__) - {"name", "stated_capacity"}:
            assert getattr(theirs, name) == getattr(own, name)
    assert back.activities == project.activities
    assert back.options == {"calendars": "all", "defaults": 2, "costs": str(tmp_path / sheet)}
    assert not any("Default costs" in note for note in back.notes)


@pytest.mark.parametrize("sheet", ["costs.xlsx", "costs.csv"])
def test_a_sheet_that_is_read_back_unchanged_changes_nothing(tmp_path, sheet):
    (tmp_path / "site.csv").write_text(TABLE)
    project = levelot.read(tmp_path / "site.csv")
    write_cost_sheet(project, tmp_path / sheet)
    back = levelot.read(tmp_path / "site.csv", costs=tmp_path / sheet)
    assert back == project
    assert back.default_costs and back.release_at_end and back.activities[0].delay_cost


def test_a_sheet_restores_the_new_costs(tmp_path):
    project = dated_project(3)
    write_project(project, tmp_path / "site.csv")
    write_cost_sheet(project, tmp_path / "costs.csv")
    back = levelot.read(tmp_path / "site.csv", costs=tmp_path / "costs.csv")
    assert list(back.resources) == [replace(r, name="", calendar=None) for r in project.resources]


def test_a_users_own_crew_costs_end_the_default_delay_and_release(tmp_path):
    crews = read_with(tmp_path, "id,acquire_cost,release_cost\n*,7,8\n")
    assert (crews.release_at_end, crews.activities[0].delay_cost, crews.default_costs) == (False, 0, True)
    whole = read_with(
        tmp_path, "id,acquire_cost,release_cost,order_cost,delay_cost\ncrew,7,8,,\nsteel,,,9,\nA,,,,2\n"
    )
    assert ([a.delay_cost for a in whole.activities], whole.default_costs) == ([2, 0], False)
    assert read_with(tmp_path, "id,acquire_cost\ncrew,7\n").release_at_end


def test_units_count_and_a_column_that_is_not_modelled_is_named(tmp_path):
    project = read_with(tmp_path, "id,Lead time (weeks),Holding cost per week,Safety stock\nsteel,2,10,25\n")
    assert (project.materials[0].lead_time, project.materials[0].holding_cost) == (10, 2)
    assert any("'Safety stock' was not used: a safety stock" in note for note in project.notes)


def test_blank_cells_change_nothing_and_a_star_means_all(tmp_path):
    sheet = "ID;Acquire cost;Split cost;Max splits;Why\ncrew;7,5;;;quoted\nA;;3;none;\n*;;9;1;\n"
    project = read_with(tmp_path, sheet)
    default = levelot.read(tmp_path / "site.csv").resources[0].release_cost
    assert (project.resources[0].acquire_cost, project.resources[0].release_cost) == (7.5, default)
    assert [(a.split_cost, a.max_splits) for a in project.activities] == [(3, None), (9, 1)]
    assert any("Default costs" in note for note in project.notes)


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("id,acquire_cost\ncrow,1\n", "row 2: unknown resource 'crow'; did you mean 'crew'"),
        ("id,order_cost,holdng_cost\nsteel,1,2\n", "unknown column 'holdng_cost'; did you mean"),
        ("id,order_cost\nsteel,-1\n", "row 2, 'order_cost': .* must not be negative"),
        ("id,capacity\ncrew,1/2\n", "has 2 values, but the project runs for 4"),
        ("id,split_cost\nA,1\nA,2\n", "row 3: 'A' is in row 2 too"),
        ("kind,id,lead_time\nresource,crew,1\n", "lead_time is for materials"),
        (TABLE, "no cost sheet"),
    ],
)
def test_a_bad_sheet_is_refused(tmp_path, sheet, message):
    with pytest.raises(levelot.InputError, match=f"costs.csv: .*{message}"):
        read_with(tmp_path, sheet)
