"""`max_shift` and its default, `only`, `until` and `pin`."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from random import Random

import pytest

import levelot
from levelot import Activity, Calendar, InputError, Link, Project, Resource
from levelot.cli._app import run
from levelot.evaluation._plans import build_plan
from tests.enumeration import optimum
from tests.tiny_projects import EVERYTHING, small_project, tiny_project

QUICK = {"iterations": 20_000, "jobs": 1, "method": "sa"}
LIVE = Path(__file__).parents[1] / "faults" / "live"


def site(wait=10, **changes):
    """From Monday 1 March 2027. Each trade's first job saves a change of crew by waiting for its second."""
    work = [Activity("wait", wait)]
    for trade, area in (("masons", "North"), ("painters", "South")):
        job = {"uses": {trade: 1}, "wbs": ["Site", area], "splittable": False}
        work += [
            Activity(f"{trade}1", 2, earliest_start=3 if area == "South" else None, **job),
            Activity(f"{trade}2", 2, predecessors=["wait"], **job),
        ]
    trades = [Resource(id_, name=id_.title(), acquire_cost=10) for id_ in ("masons", "painters")]
    return Project(work, resources=trades, **{"start": date(2027, 3, 1)} | changes)


def first_jobs(project, **options):
    result = levelot.solve(project, **QUICK | options)
    assert levelot.check(project, result.plan).ok
    return [result.plan.segments[id_][0][0] for id_ in ("masons1", "painters1")]


@pytest.mark.parametrize(
    ("options", "starts"),
    [
        ({}, [9, 9]),
        ({"max_shift": 6}, [1, 9]),
        ({"only": "north"}, [9, 3]),
        ({"only": ["Painters"]}, [1, 9]),
        ({"only": ["North", "painters"]}, [9, 9]),
        ({"until": "2027-03-02"}, [9, 3]),
        ({"until": 3, "only": "South"}, [1, 9]),
        ({"pin": {"masons1": date(2027, 3, 8)}}, [6, 9]),
        ({"pin": {"masons1": 4}, "max_shift": 0}, [4, 3]),
    ],
)
def test_only_what_may_move_moves(options, starts):
    assert first_jobs(site(), **options) == starts


@pytest.mark.parametrize("seed", range(8))
def test_a_bound_on_shifts_gives_the_optimum_of_the_project_with_those_finish_dates(seed):
    project, most = tiny_project(seed, ("splitting", "delay")), seed % 3
    rows = zip(project.activities, project.cpm.windows, strict=True)
    dated = [replace(a, latest_finish=min(w.ef + most, w.lf)) for a, w in rows]
    result = levelot.solve(project, max_shift=most, **QUICK)
    assert result.cost.total == pytest.approx(optimum(replace(project, activities=dated)))


@pytest.mark.parametrize("seed", range(6))
def test_shifts_count_the_periods_of_an_activitys_own_calendar(seed):
    project = small_project(seed, [kind for kind in EVERYTHING if kind not in ("capacity", "supply")])
    table = levelot.solve(project, max_shift=(most := Random(seed).randint(0, 2)), **QUICK).schedule_table()
    assert (table.total_float - table.float_left).max() <= most


def test_a_check_repeats_them():
    free = levelot.solve(site(), **QUICK).plan
    for options in ({"max_shift": "7"}, {"only": ["North"]}, {"until": "1"}, {"pin": {"masons1": "2"}}):
        assert levelot.check(site(), replace(free, options=options)).faults


def test_in_a_replan_the_rest_keeps_the_earlier_plans_dates():
    earlier = levelot.solve(site(), **QUICK).plan
    assert first_jobs(site(wait=11), replan=earlier, move_penalty=0) == [10, 10]
    assert first_jobs(site(wait=11), replan=earlier, move_penalty=0, only="South") == [9, 10]


def test_a_limit_is_met_by_the_work_that_may_move():
    work = [Activity(id_, days, uses={"crew": 1}, wbs=[id_]) for id_, days in (("A", 1), ("B", 3), ("C", 2))]
    project = Project(work, resources=[Resource("crew")])
    segments = levelot.solve(project, limit={"crew": 1}, only=["A", "C"], pin={"A": 6}, **QUICK).plan.segments
    assert segments == {"A": ((6, 6),), "B": ((1, 3),), "C": ((4, 5),)}
    stuck = levelot.solve(project, limit={"crew": 1}, max_shift=1, **QUICK)
    assert stuck.status == "overloaded" and any("--max-shift" in note for note in stuck.notes)


def test_a_pin_moves_what_follows_and_is_given_as_the_reason():
    result = levelot.solve(site(), pin={"wait": "2027-03-03"}, **QUICK)
    assert result.plan.segments["masons2"] == ((13, 14),)
    row = result.reason_table().iloc[0]
    assert (row.id, row.reason, row.because, row.why) == (
        "wait",
        "held",
        "pin",
        "Is pinned to start on 2027-03-03",
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_shift": -1}, "a whole number of periods, or none"),
        ({"only": "Mason"}, "the nearest are 'masons'"),
        ({"only": "Roof"}, "it has 'masons', 'North'"),
        ({"until": "soon"}, "--until is 'soon'; it must be a date"),
        ({"pin": {"mason1": 2}}, "did you mean 'masons1'"),
        (
            {"pin": {"masons1": "2027-03-06"}},
            r"does not work then; the next start is period 6 \(2027-03-08\)",
        ),
        ({"pin": {"masons1": "2026-03-06"}}, "before the project starts"),
        (
            {"pin": {"masons2": 11, "wait": 2}},
            "masons2=11: its links and dates do not let it start before period 12",
        ),
        ({"pin": {"masons1": 20}, "deadline": 15}, "must be at least 21"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(options, message):
    with pytest.raises(InputError, match=message):
        levelot.solve(site(), **options, **QUICK)


def test_default_costs_and_dates_bound_shifts_to_44_working_days():
    project = site(wait=48, default_costs=True)
    assert first_jobs(project) == [1, 47]
    assert "44 working days" in (summary := levelot.solve(project, **QUICK).summary())
    assert "1 is at that bound; --max-shift none lifts it" in summary
    for lifted in ({"max_shift": "none"}, {"deadline": "+0"}, {"limit": {"masons": 5}}):
        assert first_jobs(project, **lifted) == [47, 47]
    assert first_jobs(site(wait=48)) == first_jobs(replace(project, start=None)) == [47, 47]
    assert first_jobs(site(wait=12, default_costs=True, calendar=Calendar(period="week"))) == [1, 11]


@pytest.mark.parametrize("option", ["start_from", "replan"])
def test_the_default_bound_leaves_an_earlier_plan_alone(option):
    project = site(wait=60, default_costs=True)
    split = replace(project.activities[1], splittable=True)
    after = Activity("after", 1, predecessors=[Link("masons1", "SS")])
    project = replace(project, activities=[project.activities[0], split, *project.activities[2:], after])
    earlier = build_plan(
        project, [[(1, 60)], [(1, 1), (60, 60)], [(61, 62)], [(59, 60)], [(61, 62)], [(1, 1)]]
    )
    assert levelot.check(project, earlier).ok
    frozen = {"freeze": 100} if option == "replan" else {}
    plan = levelot.solve(project, **{option: earlier}, **frozen, **QUICK).plan
    assert plan.cost.total <= earlier.cost.total and (not frozen or plan.segments == earlier.segments)


def test_an_open_end_stays_near_its_dates_and_is_named_when_it_does_not(capsys):
    def solved(name, *flags):
        assert run(["solve", str(LIVE / name), "--iterations", "20000", "--jobs", "1", *flags]) == 0
        return capsys.readouterr().out

    assert "No activity is moved" in solved("open-end.xer")
    assert "1 open end" in solved("open-end.xer", "--max-shift", "none")
    plan = levelot.solve(levelot.read(LIVE / "open-end-split.xer"), **QUICK).plan
    assert plan.segments["A"][-1][1] <= 6 + 44


def test_the_flags_are_recorded_in_the_plan_file(tmp_path, capsys):
    levelot.write(site(), file := tmp_path / "site.json")
    flags = "--max-shift 9 --only North --only South --until 2027-03-02 --pin masons1=2027-03-04"
    assert (
        run(["solve", str(file), "--iterations", "100", "--out", str(tmp_path / "p.json"), *flags.split()])
        == 0
    )
    assert run(["check", str(file), str(tmp_path / "p.json")]) == 0
    assert f"The plan records {flags}." in capsys.readouterr().err
