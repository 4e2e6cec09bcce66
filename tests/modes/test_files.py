"""Modes and money in project files, tables, research files and the planner's own."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import levelot
from levelot import InputError, Mode
from levelot.evaluation._plans import build_plan
from levelot.formats._cost_sheet import write_cost_sheet
from levelot.formats._write_back import prepare
from levelot.model._changes import changed
from levelot.model._modes import in_modes
from levelot.model._plan import early_start_in
from tests.formats.test_changed_work import JOBS, work
from tests.formats.test_write_back import Site
from tests.modes.sites import crashable, uneven
from tests.running_sites import FORMATS
from tests.tiny_projects import MODES_AND_MONEY, tiny_project

XER = Path(__file__).parents[1] / "faults" / "live" / "set-write-back.xer"


def read_text(folder, name, text, **options):
    (folder / name).write_text(text)
    return levelot.read(folder / name, **options)


def options_of(project):
    return [[(own.duration, own.direct_cost) for own in (a, *a.modes)] for a in project.activities]


@pytest.mark.parametrize("extension", [".json", ".xlsx"])
@pytest.mark.parametrize("seed", range(4))
def test_a_project_file_and_a_workbook_keep_every_key(tmp_path, seed, extension):
    project = tiny_project(seed, MODES_AND_MONEY)
    project = changed(project, set={"R0.stated_rate": 2.5, "R0.is_equipment": True})
    levelot.write(project, tmp_path / f"p{extension}")
    again = levelot.read(tmp_path / f"p{extension}", **({"defaults": 1} if extension == ".xlsx" else {}))
    assert again == project


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
def test_a_cost_sheet_carries_the_keys(tmp_path, extension):
    rich = changed(uneven(overhead_cost=7), set={"Steel.total_limit": 12, "A.direct_cost": 5})
    bare = changed(uneven(), set={"B.modes": "none", "Crew.use_cost": 0, "Crew.idle_cost": "none"})
    levelot.write(bare, tmp_path / "bare.json")
    write_cost_sheet(rich, tmp_path / f"costs{extension}")
    assert levelot.read(tmp_path / "bare.json", costs=tmp_path / f"costs{extension}") == rich


def test_modes_are_set_in_one_line_and_the_plan_records_them(tmp_path):
    values = {"A.modes": "1, Crew: 4, direct_cost: 2.5, name: Rush; 3", "overhead_cost": "9"}
    result = levelot.solve(uneven(), set=values, method="exact", parameters={"warm_start": 0})
    rush = Mode(1, uses={"Crew": 4}, direct_cost=2.5, name="Rush")
    assert (result.project.activities[0].modes, result.project.overhead_cost) == ((rush, Mode(3)), 9)
    levelot.write(result, tmp_path / "plan.json")
    plan = levelot.read_plan(tmp_path / "plan.json")
    assert plan.modes == {"B": 1} and levelot.check(uneven(), plan)
    assert levelot.check(uneven(), replace(plan, modes={"B": 2})).faults == ("activity 'B' has no mode 2",)
    assert "its duration is 2" in levelot.check(uneven(), replace(plan, modes={})).faults[0]


@pytest.mark.parametrize(
    ("activity", "message"),
    [
        ({"modes": [{"duration": 0}]}, "'A': mode 1: duration is 0"),
        ({"modes": [{"direct_cost": 1}]}, "mode 1 has no duration"),
        ({"modes": [{"duration": 1, "cost": 1}]}, "mode 1: unknown key 'cost'"),
        ({"modes": [{"duration": 1, "uses": {"X": 1}}]}, "unknown resource or material 'X'"),
        ({"modes": [{"duration": 1}], "uses": {"R": [1, 2]}}, "mode 1, which has the activity's uses"),
        ({"modes": [{"duration": 1}], "duration": 0}, "only work can have modes"),
        ({"modes": [{"duration": 2}], "latest_finish": 1}, "do not let it finish before period 2"),
        ({"modes": 3}, "modes is 3"),
    ],
)
def test_a_bad_mode_is_named(tmp_path, activity, message):
    document = {"resources": [{"id": "R"}], "activities": [{"id": "A", "duration": 2} | activity]}
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, "p.json", json.dumps(document))


@pytest.mark.parametrize(
    "text",
    [
        "Activity,Predecessors,D1,C1,D2,C2,D3,C3\nA,-,4,1000,3,1300,2,1600\nB,A,5,0,4,10,,\n",
        "ID;Pred;Duration 1 (days);Cost 1 ($);Duration 2 (days);Cost 2 ($);Duration 3 (days);Cost 3 ($)\n"
        "A;;4;1000;3;1300,00;2;$1600\nB;A;5;0;4;10;-;-\n",
        ",,Option 1,,Option 2,,Option 3,\nActivity,Predecessors,Duration,Cost,Duration,Cost,Duration,Cost\n"
        'A,,4,"1,000",3,"1,300",2,"1,600"\nB,A,5,0,4,10,,\n',
        "Activity,Predecessors,Option,Duration,Cost\nA,,1,4,1000\n,,2,3,1300\n,,3,2,1600\nB,A,1,5,0\nB,A,2,4,10\n",
        "Activity,Pred,Normal time,Crash time,Normal cost,Crash cost\nA,,4,2,1000,1600\nB,A,5,4,0,10\n",
    ],
)
def test_a_time_cost_table_is_read_in_each_layout(tmp_path, text):
    project = read_text(tmp_path, "t.csv", text)
    assert options_of(project) == [[(4, 1000), (3, 1300), (2, 1600)], [(5, 0), (4, 10)]]
    assert project.cpm.length == 9 and not project.default_costs and not project.resources


def test_an_option_without_its_cost_is_refused(tmp_path):
    with pytest.raises(InputError, match="row 2: an option has a duration or a cost"):
        read_text(tmp_path, "t.csv", "Activity,D1,C1,D2,C2\nA,4,10,3,\n")


def test_a_column_of_durations_without_one_of_costs_is_named(tmp_path):
    project = read_text(tmp_path, "t.csv", "Activity,D1,C1,D2,C2,D3\nA,4,10,3,20,2\n")
    assert any("'D3' is not read as an option" in note for note in project.notes)


def test_a_multi_mode_file_has_its_modes_and_limits(tmp_path):
    lines = ["PRECEDENCE RELATIONS:", "jobnr. #modes #successors", "1 1 1 2", "2 2 1 3", "3 1 0", "***"]
    lines += ["REQUESTS/DURATIONS", "jobnr. mode dur R1 N1", "---", "1 1 0 0 0", "2 1 2 5 8", "2 4 3 6"]
    lines += ["3 1 0 0 0", "***", "RESOURCE AVAILABILITIES", "R 1 N 1", "4 7", "***"]
    project = read_text(tmp_path, "j.mm", "\n".join(lines))
    assert project.activities[1].modes == (Mode(4, uses={"R1": 3, "N1": 1.5}),)
    assert (project.resources[0].stated_capacity, project.materials[0].total_limit) == (4, 7)
    with pytest.raises(InputError, match="line 12: it must hold mode 2 of job 2"):
        read_text(tmp_path, "j.mm", "\n".join(lines).replace("2 4 3 6", "2 4 3"))


def test_rates_come_from_p6_with_its_currency(tmp_path):
    rates = "%T\tRSRCRATE\n%F\trsrc_rate_id\trsrc_id\tcost_per_qty\n%R\t1\t1\t45\n"
    rates += "%T\tCURRTYPE\n%F\tcurr_id\tcurr_short_name\n%R\t2\tGBP\n%R\t1\tUSD\n%E"
    project = read_text(tmp_path, "p.xer", XER.read_text().replace("%E", rates))
    assert (project.resources[0].stated_rate, project.currency) == (360, "USD")
    assert "--mobilisation 3" in levelot.solve(project, iterations=1).summary()
    priced = changed(project, mobilisation=2).resources[0]
    assert (priced.use_cost, priced.idle_cost, priced.acquire_cost, priced.release_cost) == (
        360,
        360,
        720,
        720,
    )


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("mode", [1, 3])
def test_chosen_crews_are_written_back_and_lifted_again(tmp_path, form, mode):
    site = Site(tmp_path, FORMATS[form](JOBS))
    project = changed(site.project, crew_range=(0.4, 2))
    [resized] = [a for a in project.activities if a.name.startswith("B")]
    plan = build_plan(project, early_start_in(project, {resized.id: mode}))
    notes = prepare(site.source, site.out, site.project).save(project, plan)
    assert "The next import lifts them" in "".join(notes)
    assert work(levelot.read(site.out)) == work(site.project)
    site.out.write_bytes(site.out.read_bytes().replace(b"levelot plan", b"another field"))
    assert work(levelot.read(site.out)) == work(in_modes(project, plan.modes))


def test_ms_project_xml_has_the_plan_in_its_modes(tmp_path):
    result = levelot.solve(crashable(), deadline=6, method="exact", parameters={"warm_start": 0})
    levelot.write(result, tmp_path / "plan.xml")
    assert [a.duration for a in levelot.read(tmp_path / "plan.xml").activities] == [2, 4]
