"""CPM, and the messages for projects that are wrong."""

from dataclasses import replace
from datetime import date
from itertools import product

import pytest

import levelot
from levelot import Activity, InputError, Link, Material, Project, Resource
from levelot.model._changes import changed
from levelot.model._set_values import parse_assignments
from tests.tiny_projects import tiny_project


def test_cpm_gives_table_1_of_the_thesis():
    windows = {w.id: (w.es, w.lf, w.total_float) for w in levelot.example("leveling").cpm.windows}
    assert windows == {
        **{
            "A": (1, 2, 0),
            "B": (3, 5, 0),
            "C": (6, 7, 0),
            "D": (8, 10, 0),
            "E": (11, 13, 0),
            "F": (14, 15, 0),
        },
        **{"G": (1, 7, 3), "H": (5, 10, 3), "K": (3, 9, 5), "L": (5, 13, 5)},
    }


@pytest.mark.parametrize("seed", range(25))
def test_a_window_spans_exactly_the_starts_that_some_unsplit_schedule_uses(seed):
    project = tiny_project(seed)
    ranges = [
        range((a.earliest_start or 1) - 1, min(a.latest_finish or 99, project.horizon) - a.duration + 1)
        for a in project.activities
    ]
    feasible = []
    for starts in product(*ranges):
        ends = {a.id: {"S": s, "F": s + a.duration} for a, s in zip(project.activities, starts, strict=True)}
        links = ((a.id, link) for a in project.activities for link in a.predecessors)
        if all(ends[after][link.type[1]] >= ends[link.id][link.type[0]] + link.lag for after, link in links):
            feasible.append(starts)
    expected = [(min(starts) + 1, max(starts) + 1) for starts in zip(*feasible, strict=True)]
    assert [(window.es, window.ls) for window in project.cpm.windows] == expected


def test_a_long_chain_needs_no_recursion():
    chain = [Activity(str(n), 1, predecessors=[str(n + 1)] * (n < 4999)) for n in range(5000)]
    assert Project(chain).horizon == 5000


def one(**fields):
    return [Activity("a", 3, **fields)]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Project([]), "no activities"),
        (lambda: Project(one() + one()), "duplicate activity id 'a': entries 1 and 2"),
        (lambda: Project(one(), resources=[Resource("x")], materials=[Material("x")]), "duplicate .* 'x'"),
        (lambda: Project(one(predecessors=["b"])), "activity 'a': unknown predecessor 'b'"),
        (lambda: Project(one(uses={"crews": 1}), resources=[Resource("crew")]), "did you mean 'crew'"),
        (
            lambda: Project([*one(predecessors=["b"]), Activity("b", 1, predecessors=["a"])]),
            "cycle: a -> b -> a",
        ),
        (lambda: Project(one(), deadline=2), "deadline is 2.* at least 3"),
        (lambda: Project(one(earliest_start=2, latest_finish=3)), "'a': latest_finish is 3.* period 4"),
        (lambda: Project(one(), resources=[Resource("r", capacity=[1])]), "'r': capacity has 1 values"),
        (lambda: Project([Activity("a", 10**8)]), "the limit is"),
        (lambda: one(uses={"r": [1, 2]}), "'a': the rate list of 'r' has 2 values"),
        (lambda: one(uses={"r": [1, -2, 1]}), "'a': value 2 of the rate of 'r' is -2"),
        (lambda: one(split_cost=float("inf")), "'a': split_cost is inf"),
        (lambda: one(split_cost=float("nan")), "'a': split_cost is nan"),
        (lambda: Activity("a", 1.5), "duration is 1.5; it must be a whole number"),
        (lambda: Activity("a", True), "duration is True"),
        (lambda: Link("a", "XX"), "FS, SS, FF or SF"),
    ],
)
def test_a_wrong_project_names_the_place_and_the_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_set_changes_costs_rates_and_all_activities_and_is_recorded():
    values = parse_assignments(["R3.holding_cost=50", "*.split_cost=9", "G.split_cost=2", "G.R1=5/3/8/0"])
    project = changed(levelot.example("irlls-v"), set=values)
    assert project.materials[1].holding_cost == 50
    assert [activity.split_cost for activity in project.activities] == [9] * 6 + [2] + [9] * 3
    assert project.activities[6].uses["R1"] == (5, 3, 8, 0)
    assert changed(levelot.example("irlls-v"), set=project.options["set"]) == project


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("R3.holding=5", "did you mean 'holding_cost'"),
        ("R1.holding_cost=5", "no 'R1' among the project's materials"),
        ("R3.holding_cost=much", "'much' is not a number"),
        ("R3.holding_cost=-1", "must not be negative"),
        ("R3.holding_cost", "ID.FIELD=VALUE"),
    ],
)
def test_a_wrong_set_is_explained(assignment, message):
    with pytest.raises(InputError, match=message):
        changed(levelot.example("irlls-v"), set=parse_assignments([assignment]))


@pytest.mark.parametrize(
    ("deadline", "periods"),
    [(20, 20), ("20", 20), ("+5", 20), ("+10%", 17), ("+20%", 18), ("2027-01-31", 20)],
)
def test_each_way_to_give_a_deadline(deadline, periods):
    project = replace(levelot.example("leveling"), start=date(2027, 1, 4))
    assert changed(project, deadline=deadline).horizon == periods
