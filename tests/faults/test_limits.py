"""A limit on a running project gets a true answer."""

import re
import shlex
from pathlib import Path

import pytest

import levelot
from levelot import Activity, Project, Resource
from levelot.cli._app import run
from levelot.experiments import compare, sweep
from levelot.results._dates import Dates

LIVE = Path(__file__).parent / "live"
QUICK = {"iterations": 60_000, "jobs": 1}


def solve(name, reading=None, **options):
    project = levelot.read(LIVE / name, **reading or {})
    result = levelot.solve(project, **QUICK | options)
    assert result.status == "overloaded" or levelot.check(project, result.plan)
    return result


def days(result, name):
    return Dates(result.project).stretches(result.plan.segments[name]).replace("2027-03-", "")


def last_day(result):
    assert result.status != "overloaded"
    return Dates(result.project).end(max(own[-1][1] for own in result.plan.segments.values() if own)).day


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("past-overload.xer", {}),
        ("past-overload.xml", {}),
        ("past-overload.csv", {"set": {"Crew.capacity": 2}}),
        ("past-overload.csv", {"limit": {"Crew": 2}, "deadline": None}),
    ],
)
def test_finished_work_does_not_count_against_a_limit(name, options):
    assert last_day(solve(name, **{"deadline": "shortest"} | options)) == 15


def test_a_date_that_is_missed_gives_way_and_is_listed():
    result = solve("missed-milestone.xer", deadline="shortest")
    assert last_day(result) == 12
    sentence = "M: Handover ends 7 working days after 2027-03-03; 2 late before leveling"
    assert f"Late: {sentence}" in result.summary()
    assert f"Warning: {sentence}." in result.notes


def test_finished_work_stays_whatever_is_set():
    result = solve("lifted-finishes.xer", set={"*.latest_finish": "none"})
    assert (days(result, "A"), result.cost.total) == ("01..02", result.early_start.cost.total)


def test_a_limit_does_not_bring_in_the_crews_days_off():
    bound = solve("crew-calendar.xer", set={"Crew.capacity": 1000})
    assert (bound.status, bound.workable_deadline) == ("overloaded", 9)
    assert "A plan fits with --deadline 9, which ends on 2027-03-10." in bound.summary()
    assert last_day(solve("crew-calendar.xer", set={"Crew.capacity": 1000}, deadline=9)) == 10
    assert days(solve("crew-calendar.xer", limit={"Crew": 1000}), "A") == "01..06"


def test_a_limit_brings_in_no_other():
    assert solve("one-limit.xer", set={"Crew.capacity": 2}, deadline="shortest").project.horizon == 8
    assert solve("one-limit.xer", limit={"Crew": 2}, capacities=True).project.horizon == 8
    for deadline in (None, "shortest"):
        result = solve("one-limit.xer", limit={"Crew": 2}, deadline=deadline)
        assert result.project.horizon == 4
        assert any("exceeds the limit of 'Crane'" in note for note in result.notes)


@pytest.mark.parametrize(
    ("name", "who"), [("late-project.xer", "the project"), ("late-milestone.xer", "Handover")]
)
def test_the_summary_and_the_report_say_how_late_it_is(tmp_path, name, who):
    result, sentence = solve(name), f"{who} ends 5 working days after 2027-03-05"
    levelot.write(result, tmp_path / "plan.html")
    assert sentence in result.summary()
    assert sentence in re.sub("<[^>]+>", "", (tmp_path / "plan.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("options", [{"deadline": "shortest"}, {"limit": {"Crew": 9}}])
def test_each_row_of_a_sweep_has_its_own_shortest_deadline(options):
    vary = {"Crew.capacity": "1,2,3"}
    table = sweep(LIVE / "sweep-shortest.csv", vary, progress=False, **QUICK, **options)
    assert (list(table["deadline"]), set(table["status"])) == ([6, 3, 2], {"feasible"})


def test_the_runs_of_a_comparison_share_the_dates_that_gave_way():
    table = compare(
        LIVE / "missed-milestone.xer", ["sa", "ga"], seeds=1, deadline="shortest", progress=False, **QUICK
    )
    assert set(table["status"]) == {"feasible"}
    assert table["plan"][0].options == table["plan"][1].options


@pytest.mark.parametrize("seed", range(4))
def test_priority_decides_who_waits(seed):
    result = solve("priority.xml", deadline="shortest", seed=seed)
    drains = next(a.id for a in result.project.activities if a.name == "Drains")
    assert days(result, drains).startswith("01")


@pytest.mark.parametrize("name", ["level-of-effort.xer", "summary-crew.xml"])
@pytest.mark.parametrize("method", ["auto", "exact", "plain-sa"])
def test_the_crew_of_a_hammock_counts(name, method):
    result = solve(name, deadline="shortest", method=method, iterations=3000)
    assert (result.project.horizon, last_day(result)) == (6, 8)


def test_projects_that_share_a_crane_are_levelled_together():
    assert last_day(solve("two-projects.xer", {"project": "all"}, deadline="shortest")) == 8
    alone = solve("two-projects.xer", {"project": "NORTH"}, deadline="shortest")
    assert any("SOUTH" in note and "Crane" in note for note in alone.project.notes)


@pytest.mark.parametrize("name", ["shortest-keep-float.json", "shortest-keep-float-supply.json"])
def test_a_deadline_leaves_room_for_the_float_to_keep(name):
    result = solve(name, deadline="shortest", keep_float=1)
    assert (result.status, result.project.horizon) == ("feasible", 5)
    assert solve(name, keep_float=1).workable_deadline == 5


def test_a_deadline_that_is_found_is_valid_on_every_calendar():
    result = solve("shortest-false-proof.json", deadline="shortest")
    assert (result.status, result.project.horizon) == ("feasible", 17)


@pytest.mark.parametrize("spread", [None, "0.9,1.2"])
def test_frozen_work_may_be_split_across_a_finish_link(spread):
    earlier = levelot.read_plan(LIVE / "freeze-split-plan.json")
    result = solve("freeze-split.json", replan=earlier, freeze=3, spread=spread, iterations=3000)
    assert spread or result.plan.segments == earlier.segments


def crowded(**own):
    work = [Activity(name, 2, uses={"Crew": 2}, **own) for name in "ABC"]
    return Project(work, resources=[Resource("Crew", acquire_cost=1)])


def test_running_work_may_exceed_a_limit_with_nothing_on_top():
    running = Activity("R", 3, uses={"Crew": 5}, progress="started", earliest_start=1, latest_finish=3)
    project = Project([running, *crowded().activities], resources=crowded().resources)
    result = levelot.solve(project, limit={"Crew": 4}, **QUICK)
    assert result.project.horizon == 6
    assert min(result.plan.segments[name][0][0] for name in "ABC") == 4
    assert any("alone needs 5 of 'Crew' against a limit of 4" in note for note in result.notes)


def test_a_past_overload_hides_no_cause():
    done = Activity("D", 3, uses={"Crew": 5}, progress="finished", earliest_start=1, latest_finish=3)
    project = Project([done, *crowded(earliest_start=4).activities], resources=crowded().resources)
    result = levelot.solve(project, limit={"Crew": 1}, **QUICK)
    assert (result.cause, result.proven_infeasible) == (
        "activity 'A' alone needs 2 of 'Crew', which has 1",
        True,
    )


@pytest.mark.parametrize(
    ("own", "flags", "advice"),
    [
        ({}, "--limit Crew=2 --deadline 4", ["--deadline 6", "--limit Crew=4"]),
        ({}, "--limit Crew=1", ["--limit Crew=2"]),
        ({}, "--set Crew.capacity=3", ["--deadline 6", "--set Crew.capacity=6"]),
        ({"latest_finish": 4}, "--limit Crew=2", [".latest_finish=6", "--limit Crew=4"]),
    ],
)
def test_when_no_plan_fits_the_nearest_options_that_work_are_named(tmp_path, capsys, own, flags, advice):
    levelot.write(crowded(**own), tmp_path / "site.json")
    line = ["solve", str(tmp_path / "site.json"), "--iterations", "60000", "--jobs", "1", *flags.split()]
    assert run(line) == 3
    told = capsys.readouterr().err
    assert "The cause: " in told
    remedies = [row[row.index("--") :].rstrip(".") for row in told.splitlines() if "A plan fits" in row]
    assert len(remedies) == len(advice)
    for remedy, expected in zip(remedies, advice, strict=True):
        assert expected in remedy
        assert run([*line, *shlex.split(remedy)]) == 0
