"""What a summary claims is true, and leaves out nothing that a planner would object to."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

import levelot
from levelot import Activity, Project
from levelot.cli._app import run
from levelot.formats._cost_sheet import write_cost_sheet

LIVE = Path(__file__).parent / "live"
QUICK = {"iterations": 5000, "jobs": 1}
OWN_SAVING = "180 (75.0%) on the early-start plan, in your own costs"


def every_report(name, folder, capsys, with_costs=True):
    """The text of the terminal, the page and the workbook's first sheet."""
    page, book = folder / "plan.html", folder / "plan.xlsx"
    line = ["solve", LIVE / f"{name}.csv", "--iterations", 5000, "--jobs", 1, "--out", page, "--out", book]
    line += ["--costs", LIVE / f"{name}-costs.csv"] * with_costs
    assert run([str(word) for word in line]) == 0
    sheet = "\n".join(str(row[0]) for row in load_workbook(book)["Summary"].values)
    return capsys.readouterr().out, page.read_text(encoding="utf-8"), sheet


def mixed_costs(folder, sheet):
    (folder / "costs.csv").write_text(sheet)
    return levelot.read(LIVE / "mixed-costs.csv", costs=folder / "costs.csv")


@pytest.fixture
def crew_costs_only():
    return levelot.read(LIVE / "mixed-costs.csv", costs=LIVE / "mixed-costs-costs.csv")


@pytest.mark.parametrize("with_costs", [True, False])
def test_a_peak_that_rose_is_named(tmp_path, capsys, with_costs):
    for text in every_report("higher-peak", tmp_path, capsys, with_costs):
        assert "Higher peaks" in text and "Crane from 1 to 2" in text


def test_a_default_cost_is_named_apart_from_the_saving(tmp_path, capsys):
    terminal, page, sheet = every_report("mixed-costs", tmp_path, capsys)
    for text in (terminal, page, sheet):
        assert OWN_SAVING in text and "split from 0 to 50" in text
        assert "54.2%" not in text and "Higher peaks" not in text
    assert "<span>Saving</span><strong>180</strong>" in page


@pytest.mark.parametrize("name", ["project.json", "project.xlsx"])
def test_a_converted_project_remembers_its_defaults(tmp_path, crew_costs_only, name):
    levelot.write(crew_costs_only, tmp_path / name)
    assert OWN_SAVING in levelot.solve(levelot.read(tmp_path / name), **QUICK).summary()


def test_a_default_left_alone_in_our_own_sheet_is_still_no_money(tmp_path, crew_costs_only):
    write_cost_sheet(crew_costs_only, tmp_path / "all.csv")
    project = levelot.read(LIVE / "mixed-costs.csv", costs=tmp_path / "all.csv")
    assert OWN_SAVING in levelot.solve(project, **QUICK).summary()


def test_a_cost_that_is_given_is_money_even_at_the_default_value(tmp_path, crew_costs_only):
    typed = mixed_costs(tmp_path, "id,acquire_cost,release_cost,split_cost\nCrew,30,30,\nE,,,50\n")
    set_ = levelot.solve(crew_costs_only, set={"*.split_cost": 50}, **QUICK)
    for result in (levelot.solve(typed, **QUICK), set_):
        assert "Saving: 130 (54.2%) on the early-start plan\n" in result.summary()


def test_one_part_may_hold_both_money_and_defaults(tmp_path):
    (tmp_path / "costs.csv").write_text("id,acquire_cost,release_cost\nCrew,100,100\n")
    project = levelot.read(LIVE / "higher-peak.csv", costs=tmp_path / "costs.csv")
    summary = levelot.solve(project, keep_float=0, **QUICK).summary()
    # Crew goes from 8, 0, 4 to a steady 4: 24 units taken on or released become 8.
    assert "Saving: 1,600 (66.7%) on the early-start plan, in your own costs" in summary
    assert "acquire from 100 to 200" in summary


def test_a_mean_that_holds_a_default_cost_is_a_score(tmp_path, capsys, crew_costs_only):
    levelot.write(levelot.solve(crew_costs_only, **QUICK), plan := tmp_path / "plan.json")
    assert run(["risk", str(LIVE / "mixed-costs.csv"), str(plan), "--spread", "1,1", "--runs", "10"]) == 0
    out = capsys.readouterr().out
    assert "Mean gain in score" in out and "Mean saving" not in out


def test_float_that_is_kept_is_no_date_to_miss(tmp_path, capsys):
    file, plan = LIVE / "keep-float.csv", tmp_path / "plan.json"
    result = levelot.solve(levelot.read(file), keep_float=10, **QUICK)
    assert levelot.simulate(result.project, result.plan, spread=(0.85, 1.35)).plan.missed_dates == {}
    levelot.write(result, plan)
    assert run(["risk", str(file), str(plan), "--spread", "0.85,1.35", "--json"]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["plan"]["missed_dates"] == figures["early_start"]["missed_dates"] == {}


def test_only_a_date_that_was_set_can_be_missed():
    activities = [
        Activity("walls", 30),
        Activity("set", 10, latest_finish=12),
        Activity("derived", 10, latest_finish=10),
        Activity("tightened", 10, latest_finish=10),
    ]
    project = Project(activities, own_latest_finishes={"derived": None, "tightened": 12})
    plan = levelot.solve(project, keep_float="100%", **QUICK).plan
    missed = levelot.simulate(project, plan, spread=(1, 1.5), runs=4000).plan.missed_dates
    # A triangle that falls from 10 to 15 has a quarter of its area beyond 12.5.
    assert missed == pytest.approx({"set": 0.25, "tightened": 0.25}, abs=0.03)


def three_point_project(folder, **estimate):
    first = {"id": "A", "duration": 20, "duration_range": [8, 72], "likely_duration": 10} | estimate
    document = {"activities": [first, {"id": "B", "duration": 1, "predecessors": ["A"]}]}
    (folder / "site.json").write_text(json.dumps(document))
    return levelot.read(folder / "site.json")


def test_durations_are_drawn_around_the_likely_value_and_planned_at_the_mean(tmp_path):
    project = three_point_project(tmp_path)
    plan = levelot.solve(project, **QUICK).plan
    for outcomes in (
        levelot.simulate(project, plan, spread="file", runs=10_000).plan,
        levelot.solve(project, spread="file", **QUICK).risk.plan,
    ):
        # A's quantiles are 72 - sqrt(64 * 62 * share left): 27.5 and 43.8. B adds 1.
        assert (outcomes.p50_finish, outcomes.p80_finish) == pytest.approx((28, 45), abs=1)
        assert outcomes.planned_finish == 21


@pytest.mark.parametrize("ends", [[12, 72], None])
def test_a_likely_duration_needs_a_range_around_it(tmp_path, ends):
    with pytest.raises(
        levelot.InputError, match="'A': likely_duration is 10; it must lie within duration_range"
    ):
        three_point_project(tmp_path, duration_range=ends)


def test_the_likely_duration_is_written_and_goes_with_its_range(tmp_path):
    project = three_point_project(tmp_path)
    for name in ("copy.json", "copy.xlsx"):
        levelot.write(project, tmp_path / name)
    assert levelot.read(tmp_path / "copy.json") == project
    assert ("likely_duration", 10, None) in load_workbook(tmp_path / "copy.xlsx")["Activities"].iter_cols(
        values_only=True
    )
    (tmp_path / "costs.csv").write_text("id,duration_range\nA,none\n")
    for lifted in (
        levelot.read(tmp_path / "site.json", costs=tmp_path / "costs.csv"),
        levelot.solve(project, set={"A.duration_range": "none"}, **QUICK).project,
    ):
        assert lifted.activities[0].likely_duration is None
