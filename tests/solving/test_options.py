"""The options that change what a run minimises, and what it may use."""

from dataclasses import replace
from datetime import date

import pytest

import levelot
from levelot import Activity, Calendar, InputError, Project, Resource
from levelot.model._changes import changed
from levelot.model._narrowing import with_windows_narrowed
from tests.enumeration import optimum
from tests.tiny_projects import EVERYTHING, small_project, tiny_project

QUICK = {"iterations": 20_000, "jobs": 1}
TABLE = "id,duration,predecessors,Crew\nframe,20,,\ndig,3,,4\ndrains,3,,4\n"


def table_project(tmp_path, text=TABLE):
    (tmp_path / "site.csv").write_text(text)
    return levelot.read(tmp_path / "site.csv")


@pytest.mark.parametrize(("objective", "key"), [("peak", "peak_cost"), ("squares", "square_cost")])
def test_an_objective_is_short_for_setting_the_costs(objective, key):
    project = tiny_project(5, ("splitting",))
    priced = [replace(r, acquire_cost=0, release_cost=0, **{key: 1}) for r in project.resources]
    result = levelot.solve(project, objective=objective, **QUICK)
    assert result.cost.total == pytest.approx(optimum(replace(project, resources=priced)))
    assert levelot.check(project, result.plan).ok
    assert not levelot.check(project, replace(result.plan, options={})).ok


def test_default_costs_do_not_outweigh_an_objective(tmp_path):
    result = levelot.solve(table_project(tmp_path), objective="peak", **QUICK)
    assert (result.cost.peak, result.cost.total) == (4, 4)


def test_what_is_set_has_the_last_word_in_either_order():
    project, values = levelot.example("leveling"), {"R1.acquire_cost": 3}
    at_once = changed(project, set=values, objective="peak")
    assert at_once.resources[0].acquire_cost == 3
    assert changed(changed(project, set=values), objective="peak") == at_once
    assert changed(changed(project, objective="squares"), set=values, objective="peak") == at_once


@pytest.mark.parametrize(("keep", "last"), [(15, 5), ("15", 5), ("85%", 6), (99, 3), ("100%", 3)])
def test_kept_float_is_not_spent_but_still_shown(tmp_path, keep, last):
    project = table_project(tmp_path)
    result = levelot.solve(project, keep_float=keep, objective="squares", **QUICK)
    assert max(result.plan.segments[name][-1][1] for name in ("dig", "drains")) == last
    assert result.project.cpm.windows == project.cpm.windows


def test_the_check_fails_a_plan_that_spends_the_float_it_claims_to_keep(tmp_path):
    project = table_project(tmp_path)
    plan = levelot.solve(project, **QUICK).plan
    assert levelot.check(project, replace(plan, options={**plan.options, "keep_float": "14"})).ok
    assert not levelot.check(project, replace(plan, options={**plan.options, "keep_float": "15"})).ok


def test_kept_float_counts_the_activitys_own_days():
    week = Calendar(work_days=["mon", "tue", "wed", "thu", "fri", "sat", "sun"])
    project = Project([Activity("a", 1)], deadline=9, start=date(2027, 3, 1), calendars={"week": week})
    # From Tuesday 9 March, two working days back is Friday the 5th.
    assert with_windows_narrowed(changed(project, keep_float=2)).cpm.windows[0].lf == 5


@pytest.mark.parametrize("seed", range(12))
def test_keeping_half_of_the_float_leaves_at_most_the_other_half(seed):
    project = small_project(seed, EVERYTHING)
    narrow = with_windows_narrowed(changed(project, keep_float="50%"))
    assert with_windows_narrowed(narrow) is narrow
    for whole, half in zip(project.cpm.windows, narrow.cpm.windows, strict=True):
        assert half.es == whole.es
        assert half.total_float <= whole.total_float - whole.total_float // 2


@pytest.mark.parametrize("method", ["sa", "exact", "plain-sa"])
def test_no_method_leaves_idle_work_waiting(method):
    work = [Activity("idle", 2), Activity("a", 2, uses={"r": 1}), Activity("b", 2, uses={"r": 1})]
    project = Project(work, resources=[Resource("r", acquire_cost=1)], deadline=9)
    plan = levelot.solve(project, method=method, iterations=3000, jobs=1).plan
    assert sorted(plan.segments.values()) == [((1, 2),), ((1, 2),), ((3, 4),)]
    assert (plan.status == "optimal") == (method == "exact")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"objective": "flat"}, "must be peak or squares"),
        ({"keep_float": "101%"}, "a share from 0% to 100%"),
        ({"keep_float": -1}, "a whole number of periods"),
        ({"keep_float": True}, "a whole number of periods"),
        ({"set": {"a.duration": 3}}, "a list of 2 rates.*--set a.r=2"),
        ({"set": {"b.duration": 9}}, "outside its duration_range.*--set b.duration_range=1/9"),
    ],
)
def test_a_bad_change_says_what_would_be_right(changes, message):
    work = [Activity("a", 2, uses={"r": [1, 2]}), Activity("b", 2, duration_range=[1, 4])]
    project = Project(work, resources=[Resource("r")])
    with pytest.raises(InputError, match=message):
        changed(project, **changes)
    mended = {"a.duration": 3, "a.r": "1/2/2", "b.duration": 9, "b.duration_range": "1/9"}
    assert changed(project, set=mended).horizon == 9
